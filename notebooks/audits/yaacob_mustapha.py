"""The claims of Yaacob & Mustapha (2022), in the paper's order, each with its evidence."""

from functools import cache

import sympy as sp

from helpers import Claims, Fault, Model, Values
from helpers.display import digits
from helpers.files.notation import parse
from helpers.symbolic import at, characteristic, positive, routh_hurwitz, same, solve

SYSTEM = {
    "X1": "a X2 - b X1 - c X1^2 - d X1 Y",
    "X2": "X1 - X2",
    "Y": "Y (X1 - Y - e) - qE Y",
}

PREY_EQUATION = Fault(
    "prey-equation",
    "The equation for immature prey is printed three times, each with a wrong index or power, but "
    "all the results come from the right one.",
)
DAMAGED_SCALING = Fault(
    "damaged-scaling",
    "The text copy has garbled the formulas of the scaling, on which no result depends.",
)
TERM_IN_A2 = Fault(
    "term-in-a2", "The coefficient A₂ lacks one term, but Table 1 uses its right value."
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
    (0, "E₀", "0, 0, 0; 0.74, -1, -6.74", "unstable"),
    (0, "E₁", "5, 5, 0; 4, -0.32, -15.68", "unstable"),
    (0, "E₂", "2, 2, 1; 14, 21, 8, 294", "stable"),
    (1, "E₀", "0, 0, 0; 0.74, -2, -6.74", "unstable"),
    (1, "E₁", "5, 5, 0; 3, -0.32, -15.68", "unstable"),
    (1, "E₂", "2.75, 2.75, 0.75; 14.5, 19.25, 8.25, 279.13", "stable"),
    (8, "E₀", "0, 0, 0; 0.74, -6.74, -9", "unstable"),
    (8, "E₁", "5, 5, 0; -0.32, -4, -15.68", "stable"),
]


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


@cache
def points(model: Model) -> dict[str, Values]:
    """All solutions of "every rate is zero", by the paper's names."""
    found = solve(list(model.rates.values()), model.states)
    found.sort(key=lambda point: (point[Y] != 0, point[X1] != 0))
    return dict(zip(["E₀", "E₁", "no prey", "E₂"], found, strict=True))


def formulation(claims: Claims) -> None:
    claims.formula(
        "Equation (1)",
        "The system follows from assumptions (i) to (iv)",
        """alpha x1 - r1 x1 - gamma x1 - mu1 x1^2 - beta x1 y,
        gamma x1 - r2 x2,  k beta x1 y - mu y^2 - r y""",
        ASSUMED.values(),
        fix={"alpha x1": "alpha x2"},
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
        "The new variables X₁, X₂ and Y",
        "k beta x1/r2,  k beta x2/gamma,  mu y/r^2",
        [old / found[unit] for old, unit in zip(ASSUMED, units)],
        fix={"r^2": "r2"},
        note="A subscript has become a power, as conversion may well have done.",
        fault=DAMAGED_SCALING,
    )
    claims.formula("Scaling", "The new time τ", "r2 t", found[pace] * t, n=3)
    numerators = [sp.numer(found[constant]) for constant in (a, b, c, d, e)]
    assert same(numerators, [alpha * gamma, r1 + gamma, mu1, beta, r])
    claims.unverifiable(
        "Scaling",
        "The constants a to e, in terms of the original ones",
        "The text copy has αγ/(r₁ + γ), μ₁/γ, β/γ and r/γ for five constants. These hold the five "
        "true numerators in order, so conversion has run the fractions together. The scaling gives "
        "a = αγ/r₂², b = (r₁ + γ)/r₂, c = μ₁/(kβ), d = β/μ and e = r/r₂.",
        fault=DAMAGED_SCALING,
        n=2,
    )


def scaled_systems(claims: Claims, model: Model) -> None:
    rates = list(model.rates.values())
    claims.formula(
        "Equation (2)",
        "Scaling gives this system",
        "a X1 - b X1 - c X1 - d X1 Y,  X1 - X2,  Y (X1 - Y - e)",
        at(rates, {qE: 0}),
        fix={"a X1": "a X2", "c X1": "c X1^2"},
        fault=PREY_EQUATION,
    )
    claims.formula(
        "Equation (3)",
        "Harvest gives this system",
        "a X2 - b X1 - c X2 - d X1 Y,  X1 - X2,  Y (X1 - Y - e) - qE Y",
        rates,
        fix={"c X2": "c X1^2"},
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
        claims.formula(
            "Equilibria", f"The point {name}", formula, at(model.states, points(model)[name])
        )
    claims.theorem(
        "Equilibria",
        "No other equilibrium is non-negative",
        positive(-points(model)["no prey"][Y]),
        proof="The fourth and last solution has Y = -(e + qE).",
    )


def existence(claims: Claims, model: Model) -> None:
    E1, E2 = points(model)["E₁"], points(model)["E₂"]
    claims.theorem(
        "Condition (v)",
        "E₁ exists when a > b",
        positive(E1[X1] / (a - b)),
        proof="Its prey level is a positive multiple of a - b.",
    )
    claims.theorem(
        "Condition (vi)",
        "E₂ exists when (b - a)/d < e + qE < (a - b)/c",
        positive(E2[X1] / (e + qE - (b - a) / d)),
        positive(E2[Y] / ((a - b) / c - e - qE)),
        proof="The two margins are positive multiples of X₁ and of Y.",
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
        proof="The only coefficient whose sign can change is b - a.",
    )
    claims.theorem(
        "Stability (ii)",
        "E₁ is stable when b < a < b + c(e + qE)",
        all(map(positive, at(characteristic(J1[:2, :2]), {a: b + s}))),
        positive(J1[2, 2] / (a - b - c * (e + qE))),
        proof="The first bound makes the prey's quadratic stable, and the second the predators' "
        "eigenvalue.",
    )


def stability_of_coexistence(claims: Claims, model: Model) -> None:
    where, E2 = "Stability (iii)", points(model)["E₂"]
    A1, A2, A3 = derived = characteristic(at(model.jacobian, E2))
    claims.formula(where, "The coefficient A₁", COEFFICIENTS["A₁"], A1)
    claims.formula(
        where,
        "The coefficient A₂",
        COEFFICIENTS["A₂"],
        A2,
        fix={"+ c d)": "+ c d - c)"},
        fault=TERM_IN_A2,
    )
    claims.formula(where, "The coefficient A₃", COEFFICIENTS["A₃"], A3)
    printed = [parse(formula, {}) for formula in COEFFICIENTS.values()]
    [producing] = solve([E2[X1] - X1, E2[Y] - Y], [a, e])  # the a and e that give any positive E₂
    claims.theorem(
        where,
        "E₂ is stable just when A₁ > 0, A₃ > 0 and A₁A₂ > A₃",
        all(map(positive, at(routh_hurwitz(derived), producing))),
        all(map(positive, at(routh_hurwitz(printed), producing))),
        proof="Wherever E₂ is positive it is stable, and the printed coefficients pass the test.",
        finding="Coexistence is stable wherever it exists, which is more than the paper claims.",
    )


def table_1(claims: Claims, model: Model, published: Values) -> None:
    labels = []
    for harvest, name, printed, label in TABLE_1:
        values, point = {**published, "qE": harvest}, points(model)[name]
        found = model.equilibria(values).at(state := at(model.states, point, values))
        assert found
        what, numbers = "eigenvalues, largest first,", [root.real for root in found.eigenvalues]
        if name == "E₂":
            A1, A2, A3 = characteristic(at(model.jacobian, point, values))
            what, numbers = "Routh-Hurwitz numbers", [A1, A2, A3, A1 * A2]
        claims.number(
            "Table 1", f"{name} and its {what} at qE = {harvest}", printed, state + numbers
        )
        labels.append(found.stability == label)
    infeasible = at(model.states, points(model)["E₂"], {**published, "qE": 8})
    claims.number("Table 1", "E₂ at qE = 8 has negative predators", "8, 8, -1", infeasible)
    claims.behaviour(
        "Table 1",
        "The eight labels “stable” and “unstable”",
        all(labels),
        f"{sum(labels)} agree with the exact test.",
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
        "E₂ is stable under low harvest and E₁ under high",
        not threshold.has(d),
        positive(E2[Y] / (threshold - qE)),
        same(at(model.jacobian[2, 2], E1), threshold - qE),
        proof=f"They trade places at qE = {at(threshold, published)}, whatever d is.",
    )
    none, light, heavy = (
        model.simulate({**published, "qE": harvest}, [1, 1, 1], 100).final for harvest in (0, 1, 8)
    )
    claims.behaviour(
        "Figure 2",
        "Without harvest all three populations persist",
        min(none.values()) > 0.01,
        f"From the chosen start (1, 1, 1) they reach {digits(none, 4)}.",
    )
    claims.behaviour(
        "Figure 3",
        "A light harvest lowers the predators",
        0.01 < light["Y"] < none["Y"],
        f"They reach {digits(light['Y'], 4)}.",
    )
    claims.behaviour(
        "Figure 4",
        "A heavy harvest removes the predators, and both prey stages gain",
        heavy["Y"] < 1e-9
        and all(heavy[stage] > light[stage] > none[stage] for stage in ("X1", "X2")),
        f"The run reaches {digits(heavy, 3)}.",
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
        "Harvest lowers the harvested population, and a high rate removes it",
        positive(-E2[Y].diff(qE)),
        positive(E2[X1].diff(qE)),
        attracts(model, E2),
        attracts(model, E1, d * Y * (qE - threshold)),
        proof="By a Lyapunov function every positive run ends at E₂, whose Y falls linearly to 0 "
        "as qE rises, and after that at E₁. The harm is to the predators only: prey rise.",
        finding=f"From any start, a harvest rate of {at(threshold, published)} or more removes the "
        "predator.",
    )
