"""Seeded operators that are reducible by construction, for the soundness of every criterion."""

from flint import fmpq

from dfactor import NumberField, generators, lclm

x, Dx = generators("x")
theta = x * Dx
FIELDS = [NumberField([1, 0, 1]), NumberField([-2, 0, 1]), NumberField([1, 1, 1])]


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


def gauge(rng, operator):
    """The operator of G(y), for a random G of order 1."""
    transform = (x + rng.randint(2, 5)) * Dx + rng.randint(5, 9) * x + 1
    return (lclm(operator, transform) // transform).primitive()


def loosened(operator):
    """The same module with lower exponents, which Fuchs' relation alone does not decide."""
    return lclm(operator, Dx**2 + x**3) // (Dx**2 + x**3)


def conjugate(operator):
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
        whole = gauge(rng, a * b)
    elif kind == "square":
        whole = b * b
    elif kind == "twin":
        whole = lclm(gauge(rng, b), b)
    elif kind == "norm":
        whole = lclm(conjugate(b.over(field)), b).over(x.field)
    else:
        whole = a * b
    degenerate = whole.order() <= b.order() or (kind == "gauge" and whole.order() < (a * b).order())
    return reducible(rng) if degenerate else (whole, b.order())
