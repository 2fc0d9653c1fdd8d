"""The claims of Yaacob & Mustapha (2022), in the paper's order, each with its evidence."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import sympy as sp

from helpers import (
    Claims,
    Fault,
    Model,
    Values,
    at,
    characteristic,
    digits,
    parse,
    positive,
    routh_hurwitz,
    same,
    solve,
)

CITATION = (
    'N. Yaacob and F. Mustapha, "Stability analysis of predator-prey model with stage-structured '
    "and the effect of harvesting\", *Annals of Mathematical Modeling* 2(1), 2022. [The paper's "
    "record in an index](https://garuda.kemdiktisaintek.go.id/documents/detail/3501358)."
)
SYSTEM = {
    "X1": "a X2 - b X1 - c X1^2 - d X1 Y",
    "X2": "X1 - X2",
    "Y": "Y (X1 - Y - e) - qE Y",
}

PREY_EQUATION = Fault(
    "prey-equation",
    "The text copy has the equation for immature prey three times, each with a wrong index or "
    "power, but all the results come from the right one.",
    title="Three misprinted equations for immature prey",
)
DAMAGED_SCALING = Fault(
    "damaged-scaling",
    "The formulas that make the model dimensionless are garbled in the text copy, and no result "
    "depends on them.",
    title="Garbled formulas for the units",
)
TERM_IN_A2 = Fault(
    "term-in-a2",
    "The formula for the coefficient A₂ lacks one term, but Table 1 has its right values.",
    title="A term missing from A₂",
)

X1, X2, Y, a, b, c, d, e, qE = sp.symbols("X1 X2 Y a b c d e qE")
x1, x2, y, t = sp.symbols("x1 x2 y t")
alpha, beta, gamma, mu, mu1, r, r1, r2, k = sp.symbols("alpha beta gamma mu mu1 r r1 r2 k")
s = sp.Symbol("s")  # any positive number, so that "a > b" can be written a = b + s

ASSUMED = {  # assumptions (i) to (iv), term by term
    x1: alpha * x2 - r1 * x1 - gamma * x1 - mu1 * x1**2 - beta * x1 * y,
    x2: gamma * x1 - r2 * x2,
    y: k * beta * x1 * y - mu * y**2 - r * y,
}
COEFFICIENTS = {
    "A₁": "(c d e + c d qE - c e - c qE + 2 a c + a d - b c + a - b + c + d)/(c + d)",
    "A₂": """-c d qE^2/(c + d) + qE (-2 c d e - 2 a c + a d + b c - b d + c d)/(c + d)
        + -c d e^2/(c + d) + e (-2 a c + a d + b c - b d + c d - c)/(c + d)
        + (2 a^2 - 3 a b + a c + b^2 - b c + a - b)/(c + d)""",
    "A₃": """-c d qE^2/(c + d) + qE (-2 c d e - a c + a d + b c - b d)/(c + d)
        + -c d e^2/(c + d) + e (-a c + a d + b c - b d)/(c + d) + (a - b)^2/(c + d)""",
}
TABLE_1 = [  # qE, the point, its coordinates then its eigenvalues or (A₁, A₂, A₃, A₁A₂), its label
    (0, "E₀", "0, 0, 0; -1, 0.74, -6.74", "unstable"),
    (0, "E₁", "5, 5, 0; 4, -0.32, -15.68", "unstable"),
    (0, "E₂", "2, 2, 1; 14, 21, 8, 294", "stable"),
    (1, "E₀", "0, 0, 0; -2, -6.74, 0.74", "unstable"),
    (1, "E₁", "5, 5, 0; -15.68, -0.32, 3", "unstable"),
    (1, "E₂", "2.75, 2.75, 0.75; 14.5, 19.25, 8.25, 279.13", "stable"),
    (8, "E₀", "0, 0, 0; -6.74, -9, 0.74", "unstable"),
    (8, "E₁", "5, 5, 0; -15.68, -0.32, -4", "stable"),
]
LAMBDAS = {  # the table's names for the eigenvalues, largest first
    (0, "E₀"): "λ₂ λ₁ λ₃",
    (0, "E₁"): "λ₁ λ₂ λ₃",
    (1, "E₀"): "λ₃ λ₁ λ₂",
    (1, "E₁"): "λ₃ λ₂ λ₁",
    (8, "E₀"): "λ₃ λ₁ λ₂",
    (8, "E₁"): "λ₂ λ₃ λ₁",
}
ORDER = """equation-2:1 scaling:2 equilibria:4 equilibria:1 equilibria:2 equilibria:3 figure-1:1
    table-1:1 table-1:2 table-1:3 table-1:4 table-1:5 table-1:6 table-1:7 table-1:8 table-1:9
    table-1:10"""  # as printed
RUN = "The text gives no start. From our choice, (1, 1, 1), a run to τ = 100 reaches"


def audit(claims: Claims, model: Model, published: Values) -> None:
    formulation(claims)
    scaling(claims, model)
    scaled_systems(claims, model)
    equilibria(claims, model)
    existence(claims, model)
    stability_on_the_boundary(claims, model)
    stability_of_coexistence(claims, model)
    table_1(claims, model, published)
    figures(claims, model, published)
    conclusion(claims, model, published)
    claims.in_order(ORDER)


@cache
def points(model: Model) -> dict[str, Values]:
    """All solutions of "every rate is zero", by the paper's names."""
    found = solve(list(model.rates.values()), model.states)
    found.sort(key=lambda point: (point[Y] != 0, point[X1] != 0))
    return dict(zip(["E₀", "E₁", "no prey", "E₂"], found, strict=True))


def named(words: str, things: Iterable[Any], names: str = "X₁ X₂ Y") -> dict[str, Any]:
    return {f"{words} {name}": thing for name, thing in zip(names.split(), things, strict=True)}


def formulation(claims: Claims) -> None:
    claims.formula(
        "Equation (1)",
        "The three equations of the model follow from assumptions (i) to (iv)",
        """alpha x1 - r1 x1 - gamma x1 - mu1 x1^2 - beta x1 y,
        gamma x1 - r2 x2,  k beta x1 y - mu y^2 - r y""",
        named("the equation for", ASSUMED.values(), "x₁ x₂ y"),
        fix={"alpha x1": "alpha x2"},
        note="Assumption (ii) has the young born to mature prey, and itself writes αx₂.",
        fault=PREY_EQUATION,
    )


def scaling(claims: Claims, model: Model) -> None:
    """Find the units, and the constants, that turn the assumptions into the unharvested model."""
    *units, pace = sp.symbols("u1 u2 u3 pace")
    rescale = {old: unit * new for old, unit, new in zip(ASSUMED, units, model.states)}
    gaps = [
        sp.expand(at(old, rescale) / (unit * pace) - at(new, {qE: 0}))
        for old, unit, new in zip(ASSUMED.values(), units, model.rates.values())
    ]
    terms = [term for gap in gaps for term in sp.Poly(gap, *model.states).coeffs()]
    [found] = (f for f in solve(terms, [*units, pace, a, b, c, d, e]) if all(f.values()))
    claims.formula(
        "Scaling",
        "The dimensionless variables X₁, X₂ and Y that turn system (1) into system (2)",
        "k beta x1/r2,  k beta x2/gamma,  mu y/r^2",
        named("the formula for", [old / found[unit] for old, unit in zip(ASSUMED, units)]),
        fix={"r^2": "r2"},
        note="A subscript has become a power, perhaps only in the conversion from PDF to text.",
        fault=DAMAGED_SCALING,
    )
    claims.formula("Scaling", "The new time τ of system (2)", "r2 t", found[pace] * t, n=3)
    numerators = [sp.numer(found[constant]) for constant in (a, b, c, d, e)]
    assert same(numerators, [alpha * gamma, r1 + gamma, mu1, beta, r])
    claims.unverifiable(
        "Scaling",
        "The constants a to d of system (2), in terms of those of system (1)",
        "The text copy has a = αγ/(r₁ + γ), b = μ₁/γ, c = β/γ and d = r/γ, and no e. These hold "
        "the five true numerators in order, so the conversion from PDF to text seems to have run "
        "the fractions together. The change of variables gives "
        "a = αγ/r₂², b = (r₁ + γ)/r₂, c = μ₁/(kβ), d = β/μ and e = r/r₂.",
        fault=DAMAGED_SCALING,
        n=2,
    )


def scaled_systems(claims: Claims, model: Model) -> None:
    rates = list(model.rates.values())
    claims.formula(
        "Equation (2)",
        "In the dimensionless variables, system (1) becomes system (2)",
        "a X1 - b X1 - c X1 - d X1 Y,  X1 - X2,  Y (X1 - Y - e)",
        named("the equation for", at(rates, {qE: 0})),
        fix={"a X1": "a X2", "c X1": "c X1^2"},
        note="By assumption (ii), births come from mature prey, and competition is a square.",
        fault=PREY_EQUATION,
    )
    claims.formula(
        "Equation (3)",
        "With predators harvested at the rate qE, system (2) becomes system (3)",
        "a X2 - b X1 - c X2 - d X1 Y,  X1 - X2,  Y (X1 - Y - e) - qE Y",
        named("the equation for", rates),
        fix={"c X2": "c X1^2"},
        note="By assumption (ii), it is the immature prey that compete.",
        fault=PREY_EQUATION,
    )


def equilibria(claims: Claims, model: Model) -> None:
    printed = {
        "E₀": "0, 0, 0",
        "E₁": "(a - b)/c,  (a - b)/c,  0",
        "E₂": """(a - b + d (e + qE))/(c + d),  (a - b + d (e + qE))/(c + d),
            (a - b - c (e + qE))/(c + d)""",
    }
    for name, formula in printed.items():
        derived = named("the coordinate", at(model.states, points(model)[name]))
        claims.formula("Equilibria", f"The equilibrium point {name}", formula, derived)
    claims.theorem(
        "Equilibria",
        "System (3) has no non-negative equilibrium besides E₀, E₁ and E₂",
        positive(-points(model)["no prey"][Y]),
        proof="All three rates are zero at only one other point, where Y = -(e + qE) is negative.",
    )


def existence(claims: Claims, model: Model) -> None:
    E1, E2 = points(model)["E₁"], points(model)["E₂"]
    claims.theorem(
        "Condition (v)",
        "E₁ exists when a > b",
        positive(E1[X1] / (a - b)),
        proof="There X₁ = X₂ = (a - b)/c, which is positive just when a > b.",
    )
    claims.theorem(
        "Condition (vi)",
        "E₂ exists when (b - a)/d < e + qE < (a - b)/c",
        positive(E2[X1] / (e + qE - (b - a) / d)),
        positive(E2[Y] / ((a - b) / c - e - qE)),
        proof="At E₂, the left inequality says that X₁ and X₂ are positive, and the right one "
        "that Y is.",
    )


def stability_on_the_boundary(claims: Claims, model: Model) -> None:
    """Without predators, one eigenvalue is theirs and a quadratic holds those of the prey."""
    J0, J1 = (at(model.jacobian, points(model)[name]) for name in ("E₀", "E₁"))
    damping, determinant = characteristic(J0[:2, :2])
    claims.theorem(
        "Stability (i)",
        "E₀ is stable when a < b",
        positive(-J0[2, 2]),
        positive(damping),
        same(determinant, b - a),
        proof="One eigenvalue is -(e + qE). The other two have a negative sum and the product "
        "b - a, so their real parts are negative just when a < b.",
    )
    claims.theorem(
        "Stability (ii)",
        "E₁ is stable when b < a < b + c(e + qE)",
        all(map(positive, at(characteristic(J1[:2, :2]), {a: b + s}))),
        positive(J1[2, 2] / (a - b - c * (e + qE))),
        proof="For a > b, two eigenvalues have a negative sum and a positive product, and so "
        "negative real parts. The third, (a - b)/c - e - qE, is negative by the right inequality.",
    )


def stability_of_coexistence(claims: Claims, model: Model) -> None:
    where, E2 = "Stability (iii)", points(model)["E₂"]
    A1, A2, A3 = derived = characteristic(at(model.jacobian, E2))
    polynomial = "of the characteristic polynomial P(λ) at E₂"
    claims.formula(where, f"The coefficient A₁ {polynomial}", COEFFICIENTS["A₁"], A1)
    claims.formula(
        where,
        f"The coefficient A₂ {polynomial}",
        COEFFICIENTS["A₂"],
        A2,
        fix={"+ c d)": "+ c d - c)"},
        note="The bracket that multiplies qE lacks the -c that ends the bracket multiplying e.",
        fault=TERM_IN_A2,
    )
    claims.formula(where, f"The coefficient A₃ {polynomial}", COEFFICIENTS["A₃"], A3)
    printed = [parse(formula, {}) for formula in COEFFICIENTS.values()]
    [producing] = solve([E2[X1] - X1, E2[Y] - Y], [a, e])  # the a and e that give any positive E₂
    claims.theorem(
        where,
        "E₂ is stable just when A₁ > 0, A₃ > 0 and A₁A₂ > A₃",
        all(map(positive, at(routh_hurwitz(derived), producing))),
        all(map(positive, at(routh_hurwitz(printed), producing))),
        proof="Written in terms of the coordinates of E₂, each of A₁, A₃ and A₁A₂ - A₃ is positive "
        "whenever those are, with the derived A₂ or the printed one. So wherever E₂ exists, it is "
        "stable and the three conditions hold.",
        finding="Coexistence is stable wherever it exists, which is more than the paper claims.",
    )


def table_1(claims: Claims, model: Model, published: Values) -> None:
    labels = []
    for harvest, name, printed, label in TABLE_1:
        values, point = {**published, "qE": harvest}, points(model)[name]
        found = model.equilibria(values).at(state := at(model.states, point, values))
        assert found
        if name == "E₂":
            A1, A2, A3 = characteristic(at(model.jacobian, point, values))
            what, column = "Routh-Hurwitz numbers", "row E₂, column Routh-Hurwitz:"
            numbers = named(column, [A1, A2, A3, A1 * A2], "A₁ A₂ A₃ A₁A₂")
        else:
            what, column = "eigenvalues", f"row {name}, column Eigenvalues:"
            roots = [root.real for root in found.eigenvalues]
            numbers = dict(sorted(named(column, roots, LAMBDAS[harvest, name]).items()))
        claims.number(
            "Table 1",
            f"For qE = {harvest}, the coordinates of {name} and its {what}",
            printed,
            named(f"row {name}, column EP:", state) | numbers,
        )
        labels.append(found.stability == label)
    infeasible = at(model.states, points(model)["E₂"], {**published, "qE": 8})
    claims.number(
        "Table 1",
        "For qE = 8, the coordinates of E₂, whose negative Y rules it out",
        "8, 8, -1",
        named("row E₂, column EP:", infeasible),
    )
    claims.behaviour(
        "Table 1",
        "The eight labels “stable” and “unstable” in the last column",
        all(labels),
        f"Of these, {sum(labels)} agree with the Routh-Hurwitz test in exact arithmetic.",
        finding="Every entry of Table 1 is right, given the corrected prey equation.",
    )


def exchange(model: Model) -> tuple[Values, Values, sp.Expr]:
    """The prey alone, coexistence, and the harvest at which the two meet."""
    found = points(model)
    return found["E₁"], found["E₂"], solve(found["E₂"][Y], qE)[0][qE]


def figures(claims: Claims, model: Model, published: Values) -> None:
    E1, E2, threshold = exchange(model)
    claims.theorem(
        "Figure 1",
        "E₂ is stable under a low harvest (region A), and E₁ under a high one (region B)",
        not threshold.has(d),
        positive(E2[Y] / (threshold - qE)),
        same(at(model.jacobian[2, 2], E1), threshold - qE),
        proof="Below qE = (a - b)/c - e, E₂ exists and so is stable; above it, E₁ is stable. At "
        f"the figure's values that border is qE = {at(threshold, published)}, whatever d is.",
    )
    none, light, heavy = (
        model.simulate({**published, "qE": harvest}, [1, 1, 1], 100).final for harvest in (0, 1, 8)
    )
    claims.behaviour(
        "Figure 2",
        "Without harvest all three populations persist",
        min(none.values()) > 0.01,
        f"{RUN} (X₁, X₂, Y) = {digits(none.values(), 4)}.",
    )
    claims.behaviour(
        "Figure 3",
        "The light harvest qE = 1 lowers the density of predators",
        0.01 < light["Y"] < none["Y"],
        f"{RUN} Y = {digits(light['Y'], 4)}, against {digits(none['Y'], 4)} without harvest.",
    )
    claims.behaviour(
        "Figure 4",
        "The heavy harvest qE = 8 removes the predators, and both stages of prey increase",
        heavy["Y"] < 1e-9
        and all(heavy[stage] > light[stage] > none[stage] for stage in ("X1", "X2")),
        f"{RUN} (X₁, X₂, Y) = {digits(heavy.values(), 3)}.",
    )


def attracts(model: Model, point: Values, surplus: sp.Expr = 0) -> bool:
    """Whether a Volterra function falls, by three squares and `surplus`, towards this point."""
    rate = sum(w * (1 - point[v] / v) * model.rates[v] for w, v in zip([1, a, d], model.states))
    stages = a * point[X1] * (X1 - X2) ** 2 / (X1 * X2)
    return same(-rate, stages + c * (X1 - point[X1]) ** 2 + d * (Y - point[Y]) ** 2 + surplus)


def conclusion(claims: Claims, model: Model, published: Values) -> None:
    E1, E2, threshold = exchange(model)
    claims.theorem(
        "Conclusion",
        "Harvest lowers the density of predators, and a high rate drives them to extinction",
        positive(-E2[Y].diff(qE)),
        positive(E2[X1].diff(qE)),
        attracts(model, E2),
        attracts(model, E1, d * Y * (qE - threshold)),
        proof="Let V be the sum of u - u* ln u over u = X₁, X₂ and Y, with the weights 1, a and d, "
        "where u* is the value at E₂, or at E₁ once E₂ is gone. For a > b, V falls along every "
        "positive solution until it reaches that point. At E₂, Y falls linearly to 0 as qE rises. "
        "The harm is to the predators only: prey increase.",
        finding=f"At the paper's values, a harvest rate of {at(threshold, published)} or more "
        "removes the predator from any start.",
    )
