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
