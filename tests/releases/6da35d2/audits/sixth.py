from sympy.abc import d, x, y

from helpers import Claims, Fault, Model, Values, positive, solve_one, value

CITATION = "*An imaginary paper*, 2020."
SYSTEM = {"x": "x (1 - x/k) - x y/(1 + x)", "y": "x y/(1 + x) - d y"}
SIGN = Fault("sign", "The prey's level has a wrong sign, but Table 1 uses the right one.")
RICH = Fault("rich", "Coexistence is called stable even in a rich habitat.", True)


def audit(claims: Claims, model: Model, published: Values) -> None:
    level = solve_one(model.rates[y] / y, x)[x]
    claims.formula("Equation (2)", "Prey settle at", "d/(1 + d)", level, fix={"+": "-"}, fault=SIGN)
    claims.number("Table 1", "The prey level", "1.00", value(level, published))
    claims.theorem(
        "Theorem 1",
        "Prey gain as predators die faster",
        positive(level.diff(d) * (1 - d) ** 2),
        proof="The derivative is 1/(1 - d)².",
    )
    [point] = model.equilibria({**published, "k": 5}).positive
    claims.counterexample(
        "Theorem 2",
        "Coexistence is stable wherever it exists",
        point.stability == "unstable",
        f"At k = 5 an eigenvalue has the real part {point.eigenvalues[0].real:.2g}.",
        {"k": 5},
        instead="At the published d it is stable only for 1 < k < 3.",
        fault=RICH,
    )
