"""Seeded operators that are reducible by construction, for the soundness of every criterion.

`reducible` is made of pieces with random coefficients. `with_factor` is made of classical
equations, which are hard locally, and lets the caller choose the orders.
"""

from flint import fmpq

from dfactor import QQ, NumberField, generators, lclm
from dfactor.operators.powers import symmetric_product

x, Dx = generators("x")
theta = x * Dx
FIELDS = [NumberField([1, 0, 1]), NumberField([-2, 0, 1]), NumberField([1, 1, 1])]
RADICANDS = (-1, 2, 5)


def number(rng, unit=0):
    """Often an integer or a half, so that exponents collide. 13 and 17 make bad primes."""
    denominator = rng.choice([1, 1, 1, 2, 2, 3, 4, 13, 17])
    return fmpq(rng.randint(-4, 4), denominator) + unit * rng.randint(-1, 1)


def polynomial(rng, degree, unit=0):
    return sum((number(rng, unit) * x**i for i in range(degree + 1)), 0 * x)


def hypergeometric(rng, order, unit=0):
    """Fuchsian, or confluent with an irregular and often ramified point."""
    left, right = x**0, x * rng.choice([1, -1, 4])
    for i in range(order):
        left = left * (theta + number(rng, unit))
        if i or rng.random() < 0.7:
            right = right * (theta + number(rng, unit))
    return left - right


def fuchsian(rng, order, unit=0):
    """With singular points that may be algebraic, and exponents that are then algebraic too."""
    base = rng.choice([x, x * (x - 1), x**2 + 1, x**2 - 2, x * (x**2 + x + 1), x**3 - 2])
    degree = base.degree() - 1
    lower = (polynomial(rng, (order - i) * degree, unit) * base**i * Dx**i for i in range(order))
    return sum(lower, base**order * Dx**order)


def irregular(rng, order, unit=0):
    lead = rng.choice([x**0, x**0, x, x**3, (x**2 + 1) ** 2])
    lower = (polynomial(rng, rng.randint(0, 2), unit) * Dx**i for i in range(order))
    return sum(lower, lead * Dx**order)


def piece(rng, order, unit=0):
    return rng.choice([hypergeometric, hypergeometric, fuchsian, irregular])(rng, order, unit)


def gauge(operator, transform):
    """The operator of the images of the solutions under ``transform``."""
    return (lclm(operator, transform) // transform).primitive()


def gauged(rng, operator):
    """`gauge`, by a random transform of order 1."""
    return gauge(operator, (x + rng.randint(2, 5)) * Dx + rng.randint(5, 9) * x + 1)


def loosened(operator):
    """The same module with lower exponents, which Fuchs' relation alone does not decide."""
    return lclm(operator, Dx**2 + x**3) // (Dx**2 + x**3)


def conjugate(operator):
    """The conjugate over Q of an operator over a quadratic field, with no denominator."""
    field = operator.field
    other = -field.minimal_polynomial[1] - field.gen
    terms = (
        (field.components(a)[0] + other * (x**0 * field.components(a)[1])) * Dx**i
        for i, a in enumerate(operator.numerators)
    )
    return sum(terms, 0 * x)


def reducible(rng):
    """An operator, and the order of one of its proper right factors over Qbar(x)."""
    kind = rng.choice(["product", "product", "lclm", "gauge", "square", "twin", "norm", "field"])
    field = rng.choice(FIELDS)
    unit = field.gen if kind in ("norm", "field") else 0
    a, b = (piece(rng, rng.randint(1, 2 if unit else 3), unit) for _ in range(2))
    if kind == "lclm":
        whole = lclm(a, b)
    elif kind == "gauge":
        whole = gauged(rng, a * b)
    elif kind == "square":
        whole = b * b
    elif kind == "twin":
        whole = lclm(gauged(rng, b), b)
    elif kind == "norm":
        whole = lclm(conjugate(b.over(field)), b).over(x.field)
    else:
        whole = a * b
    degenerate = whole.order() <= b.order() or (kind == "gauge" and whole.order() < (a * b).order())
    return reducible(rng) if degenerate else (whole, b.order())


def _parameter(rng, field):
    value = fmpq(rng.randint(-4, 4), rng.choice([1, 1, 2, 3]))
    return value + field.gen * fmpq(rng.randint(-2, 2), 2) if field is not QQ else value


def _first_order(rng, field):
    terms = [1 / x, 1 / (x - 1), 1 / (x**2 + 1), x / (x**2 - 2), 1 / x**2, x**0, x]
    terms += [1 / (x**2 + 1) ** 2, 1 / (x**3 - x - 1)]
    return Dx - sum(_parameter(rng, field) * term for term in rng.sample(terms, rng.randint(1, 2)))


def classical(rng, order, field=QQ):
    """An operator of order 1, 2 or 3, reducible or not."""
    if order == 1:
        return _first_order(rng, field).primitive().over(field)
    a, b, c = (_parameter(rng, field) for _ in range(3))
    if order == 2:
        choices = [
            Dx**2 - x - a,  # Airy
            theta**2 + x**2 - a * a,  # Bessel
            theta * (theta + b) - x * (theta + a),  # Kummer
            theta * (theta + c) - x * (theta + a) * (theta + b),  # Gauss
            theta * (theta + a) - x,
            theta**2 + a * theta + b,
            Dx**2 - x**3 - a * x,
        ]
    else:
        choices = [
            Dx**3 - x - a,
            theta * (theta + a) * (theta + b) - x,
            theta * (theta + a) * (theta + b) - x * (theta + c),
            theta**3 - x * (theta + a) * (theta + b) * (theta + c),
        ]
    operator = rng.choice(choices)
    if rng.random() < 0.4:
        images = [x**2 + 1, 1 / x, x + 1, 1 / (x**2 + 1), x / (x - 1), 3 * x]
        operator = operator.change_variable(rng.choice(images))
    if rng.random() < 0.3:
        operator = symmetric_product(operator, _first_order(rng, field))
    return operator.primitive().over(field)


def with_factor(rng, k, rest, over=None):
    """An operator with a proper right factor of order k over Qbar(x), of order k + rest."""
    while True:
        field = NumberField([-rng.choice(RADICANDS), 0, 1]) if rng.random() < 0.3 else QQ
        field = over or field
        right, left = classical(rng, k, field), classical(rng, rest, field)
        shape = rng.choice(
            ["product", "product", "lclm", "twin"] if k == rest else ["product", "lclm"]
        )
        if shape == "product":
            operator = left * right
        elif shape == "lclm":
            operator = lclm(left, right)
        elif field.degree != 2:
            operator = rng.choice([right * right, lclm(right, gauge(right, x * Dx + x + 2))])
        else:
            operator = lclm(right, conjugate(right)).over(QQ)
        if rng.random() < 0.3:
            transform = Dx + rng.randint(1, 3) * x + 7
            operator = gauge(operator, transform)
        if operator.order() == k + rest:
            return operator.primitive()
