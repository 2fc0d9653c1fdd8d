from sympy.abc import d, x, y

from helpers import Claims, Fault, Model, Values, positive, solve, value

SYSTEM = {"x": "x (1 - x/k) - x y/(1 + x)", "y": "x y/(1 + x) - d y"}
SIGN = Fault("sign", "The prey's level has a wrong sign, but Table 1 uses the right one.")


def audit(claims: Claims, model: Model, published: Values) -> None:
    level = solve(model.rates[y] / y, x)[0][x]
    claims.formula("Equation (2)", "Prey settle at", "d/(1 + d)", level, fix={"+": "-"}, fault=SIGN)
    claims.number("Table 1", "The prey level", "1.00", value(level, published))
    claims.theorem(
        "Theorem 1",
        "Prey gain as predators die faster",
        positive(level.diff(d) * (1 - d) ** 2),
        proof="The derivative is 1/(1 - d)².",
    )
