"""Seeded operators with a right factor of known order, made of pieces that are hard locally."""

from flint import fmpq

from dfactor import QQ, NumberField, Operator, generators
from dfactor.operators.lclm import lclm
from dfactor.operators.powers import symmetric_product

x, Dx = generators("x")
RADICANDS = (-1, 2, 5)


def gauge(operator, transform):
    """The operator of the images of the solutions under ``transform``."""
    return (lclm([operator, transform]) // transform).primitive()


def conjugate(operator):
    """The conjugate over Q of an operator over Q(sqrt(d))."""
    field = operator.field
    flip = [field.from_components([c.components[0], -c.components[1]]) for c in operator.numerators]
    return Operator(flip, field=field)


def _number(rng, field):
    value = fmpq(rng.randint(-4, 4), rng.choice([1, 1, 2, 3]))
    return value + field.gen * fmpq(rng.randint(-2, 2), 2) if field is not QQ else value


def _first_order(rng, field):
    terms = [1 / x, 1 / (x - 1), 1 / (x**2 + 1), x / (x**2 - 2), 1 / x**2, x**0, x]
    terms += [1 / (x**2 + 1) ** 2, 1 / (x**3 - x - 1)]
    return Dx - sum(_number(rng, field) * term for term in rng.sample(terms, rng.randint(1, 2)))


def piece(rng, order, field=QQ):
    """An operator of order 1, 2 or 3, reducible or not."""
    if order == 1:
        return _first_order(rng, field).primitive().over(field)
    a, b, c = (_number(rng, field) for _ in range(3))
    theta = x * Dx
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


def reducible(rng, k, rest, over=None):
    """An operator with a proper right factor of order k over Qbar(x), of order k + rest."""
    while True:
        field = NumberField([-rng.choice(RADICANDS), 0, 1]) if rng.random() < 0.3 else QQ
        field = over or field
        right, left = piece(rng, k, field), piece(rng, rest, field)
        shape = rng.choice(
            ["product", "product", "lclm", "twin"] if k == rest else ["product", "lclm"]
        )
        if shape == "product":
            operator = left * right
        elif shape == "lclm":
            operator = lclm([left, right])
        elif field.degree != 2:
            operator = rng.choice([right * right, lclm([right, gauge(right, x * Dx + x + 2)])])
        else:
            operator = lclm([right, conjugate(right)]).over(QQ)
        if rng.random() < 0.3:
            transform = Dx + rng.randint(1, 3) * x + 7
            operator = gauge(operator, transform)
        if operator.order() == k + rest:
            return operator.primitive()
