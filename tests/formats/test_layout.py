import json

import pytest

from dfactor import InputError, ParseError, ReadingWarning, parse, read_collection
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


LINES = [
    "theta^2 - 1",
    "Tx^2 - x",
    "y*Dy - 1",
    "x*D^2 + 1",
    "Dx - sqrt(2)",
    "xy'' + y = 0",
    "0 = y^(4) - x y",
    "x*diff(y(x), x$2) + y(x);",
    "Derivative[3][y][x] == y[x]",
    r"\frac{d^2y}{dx^2} + y = 0",
    r"\theta^2 - 5z",
]


@pytest.mark.parametrize("first", LINES)
def test_a_line_without_a_label_is_read_as_if_it_were_alone(tmp_path, first):
    for second in LINES:
        found = collection(tmp_path, f"{first}\n{second}\n")
        assert found == {"1": parse(first), "2": parse(second)}


def test_lines_without_labels_keep_their_continuations_and_positions(tmp_path):
    assert collection(tmp_path, "\\theta\n\\cdot 2\nDz") == {"1": 2 * parse("theta"), "2": Dz}
    with pytest.warns(ReadingWarning, match="minus sign"):
        assert collection(tmp_path, "Dz\n-z\n-1\nDz") == {"1": Dz - z - 1, "2": Dz}
    error = collection(tmp_path, "Dz\ny' = * y\n", strict=False)["2"]
    assert (error.line, error.column) == (2, 6)


@pytest.mark.parametrize("joint", [", ", "\n", "; ", " where ", ", with "])
def test_initial_values_are_skipped_wherever_they_stand(tmp_path, joint):
    text = f"y'' + z y = 0{joint}y(0) = 1, y'(0) = 0"
    assert parse(text) == Dz**2 + z
    assert collection(tmp_path, f"{text}\nz y' = y") == {"1": Dz**2 + z, "2": theta - 1}


def test_a_certificate_is_no_operator():
    with pytest.raises(InputError, match="is a certificate"):
        parse(json.dumps((Dz**2).factorization().certificate()))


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
