import random
import subprocess
import sys
import warnings

import pytest

from dfactor import InputError, Operator, parse
from tests.formats.table import CASES, x

BOMBS = [
    "'x^99999999999'",
    "'(x+Dx)^100000'",
    "'(' * 100_000",
    "'(x+Dx)^1000'",
    "'(x+1)^100000'",
    "'(9^999999)^999999'",
    "'1e9999999999'",
    "'x^999999 + 1'",
    "'Dx^1000*(1/(x^2+1))'",
    "'y^(999999999) + y = 0'",
    "'2^(1/999999)'",
    "'RootOf(_Z^1000 - 2)'",
    "'+'.join(f'sqrt({p})' for p in (2, 3, 5, 7, 11, 13, 17))",
    "'+'.join(f'1/{2**61 + i}*x^{i}' for i in range(20_000))",
    "'a0:=x+1;' + ''.join(f'a{i+1}:=a{i}*a{i};' for i in range(60)) + 'L:=a60*Dx;'",
    "'a1' * 100_000",
]


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_bombs_are_refused_under_a_cap_on_memory():
    script = f"""
import resource, dfactor
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
for text in [{", ".join(BOMBS)}]:
    try:
        dfactor.parse(text)
    except dfactor.InputError as error:
        print("limit" in str(error))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["True"] * len(BOMBS), done.stderr


def test_what_is_within_the_limits_is_read():
    assert parse("(" * 999 + "x" + "+1)" * 999) == x + 999
    assert parse("-" * 5001 + "x") == -x
    assert parse("x^100000 + Dx^1000").order() == 1000


PIECES = [
    *"xDy'()[]{}^*/+-=;:,.01$\\Iθ∂#&~\"²½٣",
    *("Dx", "**", ":=", "999999", "0.5", "\\frac", "sqrt(", "diff(", "D[", "Der[x]", "RootOf("),
    *("Root[{", "where", "Eq(", "q0", "dy/dx", "(x)", "^(1/2)", "operator", "\\text{"),
]
OPTIONS = [
    {},
    {},
    {},
    {"homogenize": True},
    {"euler": True},
    {"format": "latex"},
    {"field": "a^2+1"},
]


def test_damaged_text_gives_an_operator_or_one_line_of_error():
    draw, outcomes = random.Random(0), set()
    for _ in range(1500):
        text = draw.choice(CASES)[1] if draw.random() < 0.7 else ""
        for _ in range(draw.randint(1, 2 if text else 8)):
            at, piece = draw.randrange(len(text) + 1), draw.choice([*PIECES, "", "\n", "\t", " "])
            text = text[:at] + piece + text[at + draw.choice([0, 1, 5]) :]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                outcomes.add(type(parse(text, **draw.choice(OPTIONS))))
            except InputError as error:
                assert "\n" not in str(error) and getattr(error, "position", 0) <= len(text)
                outcomes.add(InputError)
    assert outcomes == {Operator, InputError}


def random_expression(draw, depth):
    """A text and its value, which `Operator`'s own arithmetic computes."""
    if depth == 0:
        n = draw.randint(1, 9)
        derivation = Operator([0, 1])
        return draw.choice([(str(n), n * x**0), ("x", x), ("Dx", derivation), (f"x^{n}", x**n)])
    terms, total = [], 0 * x
    for _ in range(draw.randint(1, 3)):
        sign, texts, product = draw.choice("+-"), [], x**0
        for _ in range(draw.randint(1, 3)):
            inner = draw.choice([0, 0, depth - 1])
            text, value = random_expression(draw, inner)
            divides = bool(texts) and value.order() == 0 and draw.random() < 0.2
            texts.append("*/"[divides] * bool(texts) + (f"({text})" if inner else text))
            product = product / value if divides else product * value
        terms.append(sign + "".join(texts))
        total = total + product if sign == "+" else total - product
    return draw.choice(["", " "]).join(terms), total


TERMS = [
    *("{a}/{b}*x^{i}*Dx^{j}", "({a}/{b})*x^{i}*Dx^{j}", "({a}*x^{i}*Dx^{j})/{b}"),
    *("{a}*x**{i}*Dx**{j}/{b}", "{a}*x^{i}/{b}*Dx ^{j}", "({a}*x^{i}/2)*Dx^{j}/{b}*2"),
    *("(-{a}/{b})*x^{i}*Dx^{j}", "(-{a}*x^{i})/{b}*Dx^{j}", "({a}/2)/{b}*x^{i}*Dx^{j}*2"),
    *("({a}*x^{i})/{b}^1*Dx^{j}", "(x)^{i}/{b}*{a}*Dx^{j}", "{a}*x^{i}/{b}.0*Dx^{j}"),
]


def test_each_way_to_print_a_fraction_of_a_monomial():
    draw, derivation = random.Random(2), Operator([0, 1])
    for _ in range(200):
        text, total = "", 0 * x
        for term in draw.choices(TERMS, k=4):
            a, b, i, j = (draw.randint(1, 12) for _ in range(4))
            sign = draw.choice(["+", "-", " + ", " - "])
            text += sign + term.format(a=a, b=b, i=i, j=j)
            total += (-1) ** (sign + term).count("-") * a * x**i / b * derivation**j
        assert parse(text.lstrip("+ "), format="sage") == total, text


def test_random_expressions_have_the_value_that_arithmetic_gives():
    draw = random.Random(1)
    for _ in range(300):
        text, value = random_expression(draw, 2)
        assert parse(text, format="sage") == value, text
