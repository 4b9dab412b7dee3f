"""Operators built by arithmetic, each with the ways in which people write it."""

import math
from fractions import Fraction

from dfactor import generators

x, Dx = generators("x")
z, Dz = generators("z")
t, Dt = generators("t")
theta = z * Dz

BESSEL = x**2 * Dx**2 + x * Dx + x**2 - Fraction(1, 4)
QUINTIC = theta**4 - 5 * z * math.prod(5 * theta + j for j in range(1, 5))
THIRD = 1234567 * (t**2 - 1) * Dt**3 - 1 / (t + 1) * Dt + Fraction(5, 2)

TABLE = {
    "bessel": (
        BESSEL,
        {
            "sage": "x^2*Dx^2 + x*Dx + x^2 - 1/4",
            "python": "x**2*Dx**2 + x*Dx + x**2 - 0.25",
            "sage_session": "sage: from ore_algebra import DifferentialOperators\n"
            "sage: Dops, x, Dx = DifferentialOperators(QQ, 'x')\n"
            "sage: dop = (x^2*Dx^2 + x*Dx\n....:   + x^2 - 1/4)",
            "bare_D": "x^2*D^2 + x*D + x^2 - 1/4",
            "bare_d": "x^2 d^2 + x d + x^2 - 1/4",
            "maple": "L := x^2*Dx^2 + x*Dx + (x^2 - 1/4);",
            "maple_DF": "restart: with(DEtools):\nL := x^2*DF^2 + x*DF + x^2 - 1/4:",
            "maple_domain": "_Envdiffopdomain := [Del, x]:\nL := x^2*Del^2 + x*Del + x^2 - 1/4;",
            "maple_diff": "ode := x^2*diff(y(x), x$2) + x*diff(y(x), x) + (x^2 - 1/4)*y(x) = 0;",
            "maple_nested": "x^2*diff(diff(y(x),x),x)+x*(diff(y(x),x))+(x^2-1/4)*y(x)",
            "maple_D": "x^2*(D@@2)(y)(x) + x*D(y)(x) + (x^2 - 1/4)*y(x)",
            "gfun": "{x^2*diff(y(x),x,x)+x*diff(y(x),x)+(x^2-1/4)*y(x), y(1) = _C[0], D(y)(1) = 1}",
            "dsolve": "dsolve(x*diff(x*diff(f(x),x),x) = (1/4 - x^2)*f(x), f(x));",
            "mathematica": "x^2 y''[x] + x y'[x] + (x^2 - 1/4) y[x] == 0",
            "mathematica_D": "x^2 D[y[x], {x, 2}] + x D[y[x], x] == (1/4 - x^2) y[x]",
            "mathematica_full": "(* Bessel *)\neq = (-1/4 + x^2)*y[x] + x*Derivative[1][y][x] + \n"
            "  x^2*Derivative[2][y][x] == 0;",
            "mathematica_Der": "x^2 Der[x]^2 + x Der[x] + (x^2 - 1/4)",
            "mathematica_ore": "x ** Der[x] ** x ** Der[x] + x^2 - 1/4",
            "DSolve": "DSolve[{x^2 y''[x] + x y'[x] + (x^2 - 1/4) y[x] == 0, y[1] == 2}, y[x], x]",
            "primes": "x^2 y'' + x y' + (x^2 - 1/4) y = 0",
            "primes_tight": "0 = x^2y''+xy'+(x^2-1/4)y",
            "primes_outside": "x (x y')' + (x^2 - 1/4) y = 0",
            "primes_argument": "x^2 u''(x) + x u'(x) + (x^2 - 1/4) u(x) = 0",
            "leibniz": "x^2 d^2y/dx^2 + x dy/dx + (x^2 - 1/4) y = 0",
            "applied": "(x^2*Dx^2 + x*Dx + x^2 - 1/4) y = 0",
            "unicode": "x²·y″ + x·y′ + (x² − ¼)·y = 0",
            "partial": "x²∂² + x∂ + x² − 1/4",
            "sympy": "Eq(x**2*Derivative(y(x), (x, 2)) + x*Derivative(y(x), x)"
            " + (x**2 - 1/4)*y(x), 0)",
            "sympy_method": "x**2*y(x).diff(x, 2) + x*y(x).diff(x) + (x**2 - Rational(1, 4))*y(x)",
            "theta": "theta^2 + x^2 - 1/4",
            "greek_theta": "θ² + x² − 1/4",
            "Tx": "Tx^2 + x^2 - 1/4",
            "latex": r"$x^{2} \partial_x^2 + x\,\partial_{x} + \left(x^2 - \frac{1}{4}\right)$",
            "latex_leibniz": r"\[ x^2 \frac{\mathrm{d}^2 y}{\mathrm{d}x^2} + x\frac{dy}{dx}"
            r" + \bigl(x^2 - \tfrac14\bigr) y = 0 . \]",
            "latex_primes": r"x^2 y^{\prime\prime} + xy^\prime + (x^2 - {1 \over 4})y = 0",
            "latex_operator": r"x^2\frac{d^2}{dx^2} + x\frac{d}{dx} + x^2 - \frac 1 4",
            "list": "[x^2 - 1/4, x, x^2]",
            "mathematica_list": "{x^2 - 1/4, x, x^2}",
            "nested_list": "[[-1/4, 0, 1], [0, 1], [0, 0, 1]]",
            "assignments": "q0 := x^2 - 1/4;\nq1 := x;\nq2 := x^2;",
            "definitions": "nu := 1/2: p[2] := x^2: L := p[2]*Dx^2 + x*Dx + x^2 - nu^2:",
            "json": '{"format": 1, "variable": "x", "coefficients": ["x^2 - 1/4", "x", "x^2"]}',
            "json_list": '["x^2 - 1/4", "x", "x^2"]',
            "title": "Bessel's equation of order 1/2\n\nx^2 y'' + x y' + (x^2 - 1/4) y = 0",
            "label": "Bessel 1/2: x^2*Dx^2 + x*Dx + x^2 - 1/4",
        },
    ),
    "quintic": (
        QUINTIC,
        {
            "sage": "(z*Dz)^4 - 5*z*(5*z*Dz + 1)*(5*z*Dz + 2)*(5*z*Dz + 3)*(5*z*Dz + 4)",
            "theta": "theta^4 - 5*z*(5*theta+1)*(5*theta+2)*(5*theta+3)*(5*theta+4)",
            "greek": "θ⁴ − 5z(5θ+1)(5θ+2)(5θ+3)(5θ+4)",
            "latex": r"\theta^4 - 5z(5\theta+1)(5\theta+2)(5\theta+3)(5\theta+4)",
            "latex_aligned": "\\begin{align*}\n\\mathcal{L}_{4} &= \\theta^4 \\\\ % first row\n"
            "&\\quad - 5z\\,(5\\theta+1)(5\\theta+2) \\nonumber \\\\\n"
            "& (5\\theta+3)(5\\theta+4).\n\\end{align*}",
            "latex_aside": r"$$\mathcal D = \vartheta^4 - 5^5 z\prod_{j=1}^{4}"
            r"\left(\vartheta + \frac j5\right), \qquad \vartheta = z\frac{d}{dz}.$$",
            "latex_applied": r"\left[\theta_z^4 - 5z(5\theta_z+1)(5\theta_z+2)(5\theta_z+3)"
            r"(5\theta_z+4)\right]\Pi(z) = 0",
            "latex_period": r"\theta^4\varpi - 5z(5\theta+1)(5\theta+2)(5\theta+3)(5\theta+4)"
            r"\varpi = 0,\quad \theta=z\partial_z",
        },
    ),
    "third": (
        THIRD,
        {
            "sage": "# A comment\n(1234567*t^2 - 1234567)*Dt^3\n- 1/(t + 1)*Dt\n+ 5/2\n",
            "maple_wrapped": "L := (123\\\n4567*t^2-1234567)*Dt^\n3-1/(t+1)*D\\\nt+5/2:",
            "mathematica": "1234567 (t^2 - 1) D[f[t], {t, 3}] - f'[t]/(t + 1) + 2.5 f[t] == 0",
            "primes": "1234567 (t^2 - 1) y^(3) - y'/(t + 1) + 5y/2 = 0",
            "latex": r"1234567(t^2-1)\,y^{(3)}(t) - \frac{y'(t)}{t+1} + \frac{5}{2}y(t) = 0",
            "latex_dots": r"1234567(t^2-1)\dddot{y} - \frac{\dot y}{t+1} + \frac52 y = 0",
            "list": "[5/2, -1/(t + 1), 0, 1234567*(t^2 - 1)]",
        },
    ),
}
CASES = [
    (f"{name}-{form}", text, operator)
    for name, (operator, forms) in TABLE.items()
    for form, text in forms.items()
]
