import pickle

import pytest

from dfactor import InputError, parse, riemann_scheme


def table(text):
    return {c.point: (c.type, c.exponents) for c in riemann_scheme(parse(text)).columns}


def test_the_scheme_of_a_hypergeometric_equation():
    assert table("theta*(theta - 1/5) - x*(theta + 1/2)*(theta + 1/3)") == {
        "0": ("regular", ("0", "1/5")),
        "1": ("regular", ("-1/30", "0")),
        "infinity": ("regular", ("1/3", "1/2")),
    }


def test_apparent_ordinary_and_irregular_points():
    assert table("x*Dx - 2") == {"0": ("apparent", ("2",)), "infinity": ("apparent", ("-2",))}
    assert table("x^2*Dx - 1") == {"0": ("irregular", ("u1^-1",)), "infinity": ("ordinary", ("0",))}
    assert table("Dx^2 - x") == {"infinity": ("irregular", ("u1^-3 + 1/4", "conjugate"))}


def test_algebraic_points_and_exponents_are_named():
    scheme = riemann_scheme(parse("(x^2 + 1)*Dx - 1"))  # exp(arctan x)
    assert (scheme.columns[0].count, scheme.columns[0].exponents) == (2, ("-1/2*r1",))
    assert "r1: each of the 2 roots of x^2 + 1" in str(scheme)
    assert pickle.loads(pickle.dumps(scheme)) == scheme
    assert r"\infty" in scheme._repr_latex_() and scheme.to_json()["fuchsian"]
    assert table("(x - sqrt(2))*Dx - sqrt(8)")["a"] == ("regular", ("2*a",))


@pytest.mark.parametrize(
    "text", ["(x^2 - I)^3*Dx^3 + x*Dx + 1", "(x^3 - 2)^2*Dx^2 + x", "x^5*Dx^4 - 3", "Dx^3 - 2"]
)
def test_every_column_has_as_many_exponents_as_the_order(text):
    assert {len(exponents) for _, exponents in table(text).values()} == {parse(text).order()}


def test_the_plot_has_the_points_and_a_closed_loop_for_each_true_one():
    axes = pytest.importorskip("matplotlib.figure").Figure().add_subplot()
    assert parse("Dx - 2/x - 1/(x^2 + 1) - 1/(x - 3)^2").plot(axes=axes) is axes
    drawn = [(line.get_label(), [complex(*p) for p in line.get_xydata()]) for line in axes.lines]
    points = dict(drawn)
    assert sorted(z.imag for z in points["regular"]) == pytest.approx([-1, 1])
    assert (points["apparent"], points["irregular"]) == ([0], [3])
    loops = [path for label, path in drawn if "loop" in label]
    assert [(path[0], path[-1]) for path in loops] == [tuple(points["base point"] * 2)] * 3
    with pytest.raises(InputError, match="order 0"):
        parse("x").plot(axes=axes)
