import pytest

from dfactor import InputError, ParseError, parse, read_collection
from tests.formats.table import Dz, theta, z

pytestmark = pytest.mark.filterwarnings("error")

OPERATORS = [theta**2 - z, -Dz + 3, z * Dz**2 + 1]
TEXTS = ["theta^2 - z", "-Dz + 3", "z y'' + y = 0"]


def collection(tmp_path, text, **options):
    (tmp_path / "table").write_text(text, encoding="utf-8")
    return read_collection(tmp_path / "table", **options)


@pytest.mark.parametrize("title", ["", "Calabi-Yau operators of order 4\n\n"])
@pytest.mark.parametrize(
    "line",
    [
        "{}: {}",
        "'{}', {}",
        '"{}": {},',
        "{}\t{}",
        "{} {}",
        "{} | {}",
        "{};{}",
        '{},"{}"',
        "({}) {}",
    ],
)
def test_labels(tmp_path, title, line):
    labels = ["1.1", "1.2", "4.10"]
    text = title + "\n".join(line.format(*pair) for pair in zip(labels, TEXTS))
    assert collection(tmp_path, text) == dict(zip(labels, OPERATORS))


def test_a_table_with_more_columns(tmp_path):
    rows = [f'"{text}";AESZ {i};"a; remark"' for i, text in enumerate(TEXTS)]
    found = collection(tmp_path, "\n".join(["My table;;", ";;", "Operator;name;note", *rows]))
    assert found == {f"AESZ {i}": operator for i, operator in enumerate(OPERATORS)}


def test_collections_without_labels(tmp_path):
    assert collection(tmp_path, "Dz\n+ 1\n2*Dz") == {"1": Dz + 1, "2": 2 * Dz}
    assert collection(tmp_path, "A := Dz:\nB := z*Dz;") == {"A": Dz, "B": theta}
    assert collection(tmp_path, "[Dz + 1, z*Dz]") == {"[1]": Dz + 1, "[2]": theta}
    assert collection(tmp_path, "A: Dz\nA: z*Dz") == {"A": Dz, "A (2)": theta}
    with pytest.raises(InputError, match="several operators"):
        parse("Dz + 1\nz*Dz")


def test_a_bad_line_costs_only_itself(tmp_path):
    text = "A: Dz\nB: (Dz + \nC: unknown\nD1: z*Dz"
    found = collection(tmp_path, text, strict=False)
    assert (found["A"], found["D1"]) == (Dz, theta)
    assert (found["B"].line, found["B"].column, found["C"].line) == (2, 4, 3)
    with pytest.raises(ParseError, match="line 2"):
        collection(tmp_path, text)


def test_a_table_is_labelled_by_its_names_wherever_they_stand(tmp_path):
    (tmp_path / "t").write_text("order,operator,Name\n1,Dx - 1,exp\n1,Dx,\n")
    assert list(read_collection(tmp_path / "t")) == ["exp", "2"]
    with pytest.raises(InputError, match="no operator below"):
        parse("name,operator,order\n")


def test_a_damaged_json_line_costs_only_itself(tmp_path):
    (tmp_path / "t").write_text('{"operator": "Dx"}\n{"operator": "D\n{"operator": "Dx - 1"}\n')
    first, damaged, last = read_collection(tmp_path / "t", strict=False).values()
    assert (first, damaged.line, last) == (parse("Dx"), 2, parse("Dx - 1"))
