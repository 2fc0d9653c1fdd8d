"""The claims of Divya & Kavitha (2025), in the paper's order, each with its evidence."""

from functools import cache
from itertools import pairwise, product

import numpy as np
import sympy as sp

from helpers import (
    Claims,
    Equilibrium,
    Fault,
    Model,
    Values,
    aligned,
    as_printed,
    at,
    by_terms,
    characteristic,
    digits,
    factor,
    markdown_table,
    parse,
    positive,
    routh_hurwitz,
    same,
    settings,
    solve,
    target,
    tex,
    value,
)

CITATION = (
    'B. Divya and K. Kavitha, "Stability analysis of stage-structured prey with selective '
    'harvesting in a predator-prey model", *Malaysian Journal of Mathematical Sciences* 19(4), '
    "1507-1524, 2025. We found no lasting address for it."
)
SYSTEM = {
    "x": "x r (1 - x/k) - beta x - alpha x z",
    "y": "beta x - epsilon y z/(1 + m y) - mu1 y - h y",
    "z": "alpha1 x z + epsilon1 y z/(1 + m y) - mu2 z",
}

E1_MOVES = Fault(
    "e1-no-equilibrium",
    "E₁, with young prey and no adults, is counted and analysed as an equilibrium, but the young "
    "grow up, so nothing can rest there.",
    changes_conclusion=True,
    title="E₁ is no equilibrium",
)
E2_NEGATIVE = Fault(
    "e2-negative",
    "E₂, with adults and predators but no young, is said to exist, but one of its populations is "
    "always negative.",
    changes_conclusion=True,
    title="E₂ has a negative population",
)
LYAPUNOV = Fault(
    "lyapunov-argument",
    "The function V of Section 6 does not always fall, and a stable coexistence point need not "
    "attract every start, although at the paper's own values it does.",
    changes_conclusion=True,
    title="The proof of global stability fails",
)
FIGURE_VALUES = Fault(
    "figure-values",
    "Figures 2, 3 and 5 are called unstable, but with the printed values all three settle from "
    "every positive start, and no change in α or in ε alone makes E₄ unstable.",
    changes_conclusion=True,
    title="The figures called unstable settle",
)
F2 = Fault(
    "f2-not-smooth",
    "The growth per head f₂ is called smooth at y = 0, which it is not and need not be.",
    title="f₂ is not smooth at y = 0",
)
WEIGHTS = Fault(
    "weights-in-u",
    "Predation does not cancel in the total U as weighted, but solutions are bounded all the same.",
    title="Predation does not cancel in U",
)
BOUND_M = Fault(
    "bound-m",
    "The bound M is too small, and the step to its limit drops a factor, but a larger region does "
    "hold all solutions.",
    title="The bound M is too small",
)
E0_CONDITION = Fault(
    "e0-condition",
    "E₀ is called unstable without the condition r > β, which the paper's own proof supplies.",
    title="The instability of E₀ needs r > β",
)
C3_TERM = Fault(
    "term-in-c3",
    "Written out, C₃ loses most of one term, but its form in the Jacobian's entries is right.",
    title="One term of C₃ is incomplete",
)
TYPOS = Fault(
    "typos",
    "A star, a plus sign, two Greek letters and a d/dt are mistyped, and nothing depends on them.",
    title="Slips of typing",
)
GAPS = Fault("gaps", "The text gives no values for Figure 4.", title="Figure 4 has no values")

x, y, z, r, k, beta, m, h, mu1, mu2 = sp.symbols("x y z r k beta m h mu1 mu2")
alpha, alpha1, epsilon, epsilon1 = sp.symbols("alpha alpha1 epsilon epsilon1")
xstar, ystar, zstar, ell, gamma, M, U0, t = sp.symbols("xstar ystar zstar l gamma M U0 t")
s, u, w = sp.symbols("s u w")  # any positive numbers
STARRED = {x: xstar, y: ystar, z: zstar}

START = [1.1, 0.6, 0.6]
LATER = {"k": 1.5, "r": 1.4, "alpha": 1.3, "alpha1": 1.5, "epsilon": 1.8}
FIGURES: dict[str, tuple[Values, str]] = {  # the change from Figure 1's values, and what is said
    "Figure 1": ({}, "stable, with ε > k"),
    "Figure 2": ({"epsilon": 0.9}, "unstable and oscillating, with ε < k"),
    "Figure 3": ({"epsilon": 0.47}, "unstable"),
    "Figures 5, 6": (LATER, "unstable"),
    "Figures 7, 8": (LATER | {"epsilon1": 1.5}, "stable"),
}
SLIPS = [{"epsilon1": 8}, {"k": 14}]  # a lost decimal point in either would explain Figure 3
IF_CANCELLING = "For the true dU/dt we have checked this only where l = 1, α₁ = α and ε₁ = ε."

# Our proof of global stability. The weights in the function are chosen.
TOTAL, FOOD = alpha1 / alpha * x + epsilon1 / epsilon * y + z, y / (1 + m * y)
BY_FOOD = {y: u / (1 - m * u), ystar: w / (1 - m * w)}
HYPOTHESES = (r > beta) & (r - beta <= mu2) & (mu1 + h <= mu2)
OUR_FUNCTION = """2 (x - xstar - xstar log(x/xstar)) + (z - zstar - zstar log(z/zstar)),
    (y - ystar)^2/2 + (y - ystar) (z - zstar)"""

# Pieces that recur in the printed formulas.
Z2 = "(-epsilon1 (mu1 + h)/(epsilon (epsilon1 - m mu2)))"
N11 = "(r (1 - 2 xstar/k) - beta)"
L11 = "(r (1 - 2 xstar/k) - beta - alpha zstar)"
L22 = "(-epsilon zstar/(1 + m ystar)^2 - mu1 - h)"
L33 = "(alpha1 xstar + epsilon1 ystar/(1 + m ystar) - mu2)"
IN_ENTRIES = {
    "m": "-(m11 + m22),  m11 m22 - m23 m32,  m11 m23 m32",
    "n": "-(n11 + n22 + n33),  n11 n22 + n11 n33 + n22 n33,  -n11 n22 n33",
    "l": """-(l11 + l22 + l33),  (l11 l22 + l11 l33 + l22 l33) - (l31 l13 + l23 l32),
        (l23 l32 l11 + l13 l22 l31) - (l11 l22 l33 + l13 l21 l32)""",
}
C3_WRITTEN_OUT = f"""{L11} (-epsilon epsilon1 zstar ystar/(1 + m ystar)^3)
    + alpha alpha1 epsilon xstar zstar/(1 + m ystar)^2
    + alpha beta epsilon1 xstar zstar/(1 + m ystar)^2
    + {L11} (epsilon zstar/(1 + m ystar)^2 + mu1 + h) {L33}"""
V_BY_THE_CHAIN_RULE = """(x - xstar) (r (1 - x/k) - beta - alpha z)
    + (y - ystar) (beta x/y - epsilon z/(1 + m y) - mu1 - h)
    + (z - zstar) (alpha1 x + epsilon1 y/(1 + m y) - mu2)"""
V_IN_DISTANCES = """(x - xstar) (-r/k (x - xstar) - alpha (z - zstar))
    + (y - ystar) (beta (x - xstar)/(y - ystar) - epsilon (z - zstar)/(1 + m (y - ystar)))
    + (z - zstar) (alpha1 (x - xstar) + epsilon1 (y - ystar)/(1 + m (y - ystar)))"""
V_IN_TWO_TERMS = "-r/k (x - xstar)^2 + beta (x - xstar)"
ORDER = """theorem-3-1:1 theorem-3-1-proof:1 theorem-3-2:1 theorem-3-2-proof:1
    theorem-3-2-proof:2 theorem-3-2-proof:3 theorem-3-2-proof:7 theorem-3-2-proof:4
    theorem-3-2-proof:5 theorem-3-2-proof:6 section-4:1 section-4:3 section-4:4
    section-4:5 section-4:2 theorem-5-1:1 theorem-5-1-proof:1 theorem-5-1-proof:2
    theorem-5-2:1 theorem-5-2-proof:1 theorem-5-3:1 theorem-5-3-proof:1
    theorem-5-3-proof:2 theorem-5-3-proof:3 theorem-5-4:1 theorem-5-4-proof:1
    theorem-5-4-proof:2 theorem-5-4-proof:3 theorem-5-5:1 theorem-5-5-proof:1
    theorem-5-5-proof:2 theorem-5-5-proof:3 theorem-5-5-proof:4 section-6:1
    section-6-proof:4 section-6-proof:1 section-6-proof:2 section-6-proof:3
    section-6-proof:5 section-6-proof:7 section-6-proof:6 figure-4:1 section-7:4
    figures-5-6:1 figure-5:1 figures-7-8:1"""  # as printed


def audit(claims: Claims, model: Model, published: Values) -> None:
    abstract_and_introduction(claims, model, published)
    well_posed(claims, model)
    positivity(claims, model)
    total_population(claims, model)
    bound_on_the_total(claims, model, published)
    boundedness(claims, model)
    equilibria_without_predators(claims, model, published)
    equilibria_with_predators(claims, model, published)
    theorem_5_1(claims, model, published)
    theorem_5_2(claims, model)
    theorem_5_3(claims, model)
    theorem_5_4(claims, model)
    proof_of_theorem_5_5(claims, model, published)
    theorem_5_5(claims, model)
    lyapunov_algebra(claims, model)
    lyapunov_inequalities(claims, model, published)
    global_stability(claims, model, published)
    figures(claims, model, published)
    remarks_on_the_figures(claims, model, published)
    effects_of_the_rates(claims, model, published)
    conclusion(claims, model, published)
    claims.in_order(ORDER)


@cache
def points(model: Model) -> dict[str, Values]:
    """E₀, E₂ and E₃ solve the equations. The paper's E₁ is E₃ without its adults."""
    dx, dy, dz = model.rates.values()
    E0, E3 = ({**point, z: 0} for point in solve(at([dx, dy], {z: 0}), [x, y]))
    [E2] = ({**point, x: 0} for point in solve(at([dy / y, dz / z], {x: 0}), [y, z]))
    return {"E₀": E0, "E₁": E3 | {y: 0}, "E₂": E2, "E₃": E3}


def named(letter: str, coefficients: list[sp.Expr]) -> Values:
    return {letter + index: item for index, item in zip("₁₂₃", coefficients, strict=True)}


def coexistence(model: Model, published: Values, change: Values) -> Equilibrium:
    [point] = model.equilibria({**published, **change}).positive
    return point


def survivors(model: Model, published: Values, change: Values) -> str:
    """The populations present at the stable equilibrium, such as "xy"; or "" if none is stable."""
    stable = model.equilibria({**published, **change}).stable
    return "".join(name for point in stable for name, level in point.state.items() if level)


def abstract_and_introduction(claims: Claims, model: Model, published: Values) -> None:
    feasible = sum(point.feasible for point in model.equilibria(published))
    claims.counterexample(
        "Abstract",
        "Each of the five possible equilibrium points exists",
        feasible < 5,
        f"At Figure 1's values, which meet all the paper's conditions, only {feasible} equilibria "
        "have no negative population.",
        {},
        look="The notebook's table of equilibria marks three as feasible.",
        instead="Only E₀, E₃ and E₄ can ever exist.",
        fault=E1_MOVES,
    )
    touchy = {"r": 5, "k": 16, "epsilon": 0.05, "epsilon1": 1, "m": 2}
    cycle = model.limit_cycle({**published, **touchy, "h": 0.75}, START)
    E3 = points(model)["E₃"]
    assert cycle and not model.rates[x].has(y, h)
    assert all(map(positive, at([E3[x], E3[y]], {r: beta + s})))
    claims.behaviour(
        "Introduction",
        "More harvest can cause oscillation, or the extinction of the prey or of the predators "
        "(the “or” holds, though not for the extinction of the prey)",
        [survivors(model, published, v) for v in ({}, {"h": 0.6}, touchy)] == ["xyz", "xy", "xyz"]
        and cycle.stability == "stable",
        "At Figure 1's values, raising h to 0.6 removes the predators. With the chosen "
        f"{settings(touchy)}, raising h to 0.75 turns rest into a cycle of period "
        f"{cycle.period:.1f}.",
        note="If r > β, the young renew the prey for every h.",
    )


def well_posed(claims: Claims, model: Model) -> None:
    claims.counterexample(
        "Section 2",
        "The functions f₁, f₂ and f₃ are smooth and Lipschitz wherever x, y, z ≥ 0",
        positive(at(model.rates[y], {y: 0})),
        "f₂ contains βx/y, which is infinite at y = 0.",
        {"initial": [1.1, 0, 0.6]},
        instead="The rates xf₁, yf₂ and zf₃ are smooth, and so locally Lipschitz, which is all "
        "that is needed.",
        fault=F2,
    )
    denominators = [sp.denom(rate) for rate in factor(list(model.rates.values()))]
    claims.theorem(
        "Section 2",
        "Solutions of system (1) exist and are unique",
        all(map(positive, denominators + at(denominators, {x: 0, y: 0, z: 0}))),
        proof="No denominator vanishes where x, y, z ≥ 0, and Theorem 3.2 extends solutions to "
        "all times.",
    )


def positivity(claims: Claims, model: Model) -> None:
    dx, dy, dz = model.rates.values()
    claims.formula(
        "Theorem 3.1, proof",
        "The rates of growth per head of x, y and z, which Section 6 uses too",
        """r (1 - x/k) - beta - alpha z,  beta x/y - epsilon z/(1 + m y) - mu1 - h,
        alpha1 x + epsilon1 y/(1 + m y) - mu2""",
        named("f", [sp.expand_mul(rate / v, deep=False) for v, rate in model.rates.items()]),
    )
    claims.theorem(
        "Theorem 3.1",
        "Positive solutions stay positive",
        same(at(dx, {x: 0}), 0),
        positive(at(dy, {y: 0})),
        same(at(dz, {z: 0}), 0),
        proof="No solution can cross x = 0 or z = 0, and at y = 0 the flow points inwards.",
    )


def total_population(claims: Claims, model: Model) -> None:
    where, (dx, dy, dz) = "Theorem 3.2, proof", model.rates.values()
    claims.theorem(
        where,
        "In the limit, x is at most k",
        positive(r * x * (1 - x / k) - dx),
        proof="dx/dt is below the logistic rate rx(1 - x/k), whose solutions tend to k.",
    )
    printed, rate = "l r x (1 - x/k) - mu1 y - h y - mu2 z", ell * dx + dy + dz
    claims.formula(
        where,
        "The rate of change dU/dt of the total U = lx + y + z",
        printed,
        rate,
        instead="Maturation and predation cancel only if l = 1, α₁ = α and ε₁ = ε.",
        fault=WEIGHTS,
    )
    cancelling = {ell: 1, alpha1: alpha, epsilon1: epsilon}
    income = parse("x (l r (1 - x/k) + gamma l)", {})
    slack = income - (mu1 - gamma) * y - (mu2 - gamma) * z - gamma * (ell * x + y + z)
    claims.theorem(
        where,
        "The printed bound on dU/dt + γU follows from the printed dU/dt",
        positive(slack - parse(printed, {})),
        positive(at(slack - rate, cancelling)),
        proof="The step only drops the harvest term -hy, which is negative.",
        note=IF_CANCELLING,
    )
    surplus = at(income - rate - gamma * (ell * x + y + z), cancelling)
    claims.theorem(
        where,
        "Choosing γ = min(μ₁, μ₂) removes y and z from the bound on dU/dt + γU",
        positive(at(surplus, {mu1: gamma, mu2: gamma + s})),
        positive(at(surplus, {mu1: gamma + s, mu2: gamma})),
        proof="Whichever death rate is the smaller, the terms dropped are not positive.",
        note=IF_CANCELLING,
        n=7,
    )


def bound_on_the_total(claims: Claims, model: Model, published: Values) -> None:
    where, income = "Theorem 3.2, proof", parse("x (l r (1 - x/k) + gamma l)", {})
    claims.formula(
        where,
        "The largest value M of the bound on dU/dt + γU",
        "l k (r/4 + gamma/2)",
        factor(at(income, *solve(income.diff(x), x))),
        instead="The true maximum is larger, by lkγ²/(4r).",
        fault=BOUND_M,
        n=4,
    )
    printed_bound = M / gamma * (1 - sp.exp(-gamma * t)) + U0
    claims.formula(
        where,
        "The limit, as t grows, of the printed bound (M/γ)(1 - exp(-γt)) + U₀, where U₀ is U at "
        "the start",
        "M/gamma",
        printed_bound.subs(sp.exp(-gamma * t), 0),
        instead="Gronwall's inequality has U₀ exp(-γt) for U₀, and that bound does tend to M/γ.",
        fault=BOUND_M,
        n=5,
    )
    change = {"r": 0.5, "beta": 0.05, "mu1": 0.7, "alpha1": 0.1}
    values = {**published, **change}
    resting = model.simulate(values, START, 200, points=2).final["x"]
    allowed = value(
        k * (r / 4 + gamma / 2) / gamma, {gamma: min(values["mu1"], values["mu2"])}, values
    )
    claims.counterexample(
        where,
        "All solutions end up in the region U ≤ M/γ",
        resting > allowed,
        f"With the chosen {settings(change)} and Figure 1's other values, x settles at "
        f"{resting:g}. So U ends above {resting:g} l, while M/γ = {allowed:g} l, whatever l is.",
        change,
        instead="A larger region does hold them, so Theorem 3.2 itself stands.",
        fault=BOUND_M,
        n=6,
    )


def boundedness(claims: Claims, model: Model) -> None:
    dx, dy, dz = model.rates.values()
    young, hunter = epsilon * alpha1 / (epsilon1 * alpha), epsilon / epsilon1
    gain = factor(young * dx + dy + hunter * dz + (mu1 + h) * y + mu2 * hunter * z)
    claims.theorem(
        "Theorem 3.2",
        "All solutions are uniformly bounded",
        not gain.has(y, z),
        positive(-gain.diff(x, 2)),
        proof="Predation cancels in the total (εα₁/(ε₁α))x + y + (ε/ε₁)z. Its rate is a quadratic "
        "in x that opens downwards, less fixed shares of y and z, so it falls when it is large.",
        finding="Populations stay positive and bounded, as the paper says.",
    )


def equilibria_without_predators(claims: Claims, model: Model, published: Values) -> None:
    where, (E0, E1, _, E3) = "Section 4", points(model).values()
    claims.formula(
        where,
        "The coordinates of the equilibria E₀ and E₃",
        "[0, 0, 0],  [k (1 - beta/r), beta k (r - beta)/(r (mu1 + h)), 0]",
        {f"{v} at {name}": E[v] for name, E in [("E₀", E0), ("E₃", E3)] for v in model.states},
    )
    claims.theorem(
        where,
        "E₃ exists only if r > β",
        positive(E3[x] / (r - beta)),
        positive(E3[y] / (r - beta)),
        proof="Its x* and y* are positive multiples of r - β.",
    )
    drift = value(model.rates[y], E1, published)
    claims.counterexample(
        where,
        "E₁ = (k(1 - β/r), 0, 0) is an equilibrium",
        drift > 0,
        f"The young mature, so there dy/dt = βx = {drift:.4f} at Figure 1's values.",
        {"initial": [round(value(E1[x], published), 6), 0, 0], "t_end": 10},
        look="In the first figure the mature prey rise from zero at once.",
        instead="A run from E₁ goes to E₃. Even its x is positive only if r > β.",
        fault=E1_MOVES,
    )


def equilibria_with_predators(claims: Claims, model: Model, published: Values) -> None:
    where, E2, (dx, dy, dz) = "Section 4", points(model)["E₂"], model.rates.values()
    claims.formula(
        where,
        "The y* and z* of E₂ solve the equations for an equilibrium with x = 0",
        "mu2/(epsilon1 - m mu2),  -epsilon1 (mu1 + h)/(epsilon (epsilon1 - m mu2))",
        {"y*": E2[y], "z*": E2[z]},
    )
    claims.counterexample(
        where,
        "The equilibrium E₂ exists, though only if ε₁ > mμ₂",
        value(epsilon1 - m * mu2, published) > 0 and positive(-E2[y] / E2[z]),
        "It exists for no values, whether they meet that condition or not. Figure 1's do, and give "
        f"z* = {value(E2[z], published):.4f}.",
        {},
        look="In the notebook's table of equilibria the one without immature prey has z < 0.",
        instead="Its y* and z* have opposite signs for all parameters.",
        note="It solves the equations, but lies outside the state space x, y, z ≥ 0 of Section 2.",
        fault=E2_NEGATIVE,
    )
    levels = {"x*": solve(dx / x, x)[0][x], "y*": solve(dz / z, y)[0][y], "z*": solve(dy, z)[0][z]}
    claims.formula(
        where,
        "The formulas for x*, y* and z* at E₄, each in terms of the others",
        """k (1 - (alpha zstar + beta)/r),
        (mu2 - alpha1 xstar)/(epsilon1 - m (mu2 - alpha1 xstar)),
        (1 + m ystar)/(epsilon y) (beta xstar - mu1 ystar - h ystar)""",
        at(levels, STARRED),
        fix={"epsilon y)": "epsilon ystar)"},
        fault=TYPOS,
    )
    claims.theorem(
        where,
        "E₄ exists only if μ₂ > α₁x*",
        positive(at(mu2 - alpha1 * x, *solve(dz / z, x))),
        proof="At E₄, μ₂ - α₁x* equals the predators' gain ε₁y*/(1 + my*), which is positive.",
    )


def theorem_5_1(claims: Claims, model: Model, published: Values) -> None:
    J = by_terms(model.jacobian, z)
    claims.formula(
        "Equation (2)",
        "The Jacobian of system (1), which Theorem 5.5 repeats at E₄",
        """[r (1 - 2 x/k) - beta - alpha z, 0, -alpha x],
        [beta, -epsilon z/(1 + m y)^2 - mu1 - h, -epsilon y/(1 + m y)],
        [alpha1 z, epsilon1 z/(1 + m y)^2, alpha1 x + epsilon1 y/(1 + m y) - mu2]""",
        J,
    )
    J = at(J, points(model)["E₀"])
    growth, *losses = J.diagonal()
    cells = {f"row {i + 1}, column {j + 1}": J[i, j] for i, j in product(range(3), repeat=2)}
    claims.formula(
        "Theorem 5.1, proof",
        "The Jacobian at E₀, and its three eigenvalues",
        "[r - beta, 0, 0],  [beta, -mu1 - h, 0],  [0, 0, -mu2],  [r - beta, -mu1 - h, -mu2]",
        {**cells, **named("λ", [growth, *losses])},
    )
    steps = [J.is_lower, same(growth, r - beta), all(positive(-loss) for loss in losses)]
    claims.theorem(
        "Theorem 5.1, proof",
        "E₀ is stable if r < β and unstable if r > β",
        *steps,
        proof="Its eigenvalues are r - β and two that are always negative.",
    )
    origin = model.equilibria({**published, "r": 1})[0]
    claims.counterexample(
        "Theorem 5.1",
        "E₀ is unstable",
        origin.stability == "stable",
        f"With the chosen r = 1 and Figure 1's other values, its eigenvalues are "
        f"{digits(origin.eigenvalues)}.",
        {"r": 1},
        look="In the first figure all three populations die out.",
        fix={"": "r > β"},
        mended=steps,
        note="The theorem's own proof has that condition.",
        fault=E0_CONDITION,
    )


def theorem_5_2(claims: Claims, model: Model) -> None:
    E1 = points(model)["E₁"]
    J = at(by_terms(model.jacobian, z), E1)
    claims.formula(
        "Theorem 5.2, proof",
        "The Jacobian at the point E₁, with the eigenvalues on its diagonal",
        """[-r + beta, 0, -alpha k (1 - beta/r)],  [beta, -mu1 - h, 0],
        [0, 0, alpha1 k (1 - beta/r) - mu2]""",
        J,
    )
    rates = at(list(model.rates.values()), E1, {r: beta + s})
    claims.readings(
        "Theorem 5.2",
        "E₁ is unstable; it is stable only if r > β and α₁k(1 - β/r) < μ₂",
        {
            "it means that the populations do not stay near that point": (
                positive(rates[1]),
                "wherever its x is positive, so is dy/dt, and a run leaves it at once.",
            ),
            "it means that the point is an unstable equilibrium": (
                same(rates, [0, 0, 0]),
                "the point is no equilibrium, so its eigenvalues say nothing.",
            ),
        },
        fault=E1_MOVES,
    )


def entries(letter: str, jacobian: sp.Matrix) -> Values:
    """A name such as m11 for each entry that is not zero."""
    every = {
        sp.Symbol(f"{letter}{i + 1}{j + 1}"): entry for (i, j), entry in jacobian.todok().items()
    }
    return {name: entry for name, entry in every.items() if not same(entry, 0)}


def polynomial_in_entries(letter: str, jacobian: sp.Matrix) -> list[sp.Expr]:
    names = sp.Matrix(3, 3, sp.symbols(f"{letter}1:4(1:4)"))
    return characteristic(at(names, dict.fromkeys(set(names) - set(entries(letter, jacobian)), 0)))


def is_the_test(letter: str, jacobian: sp.Matrix) -> bool:
    """Whether the three printed conditions are Routh and Hurwitz's for this very Jacobian."""
    first, second, third = at(parse(IN_ENTRIES[letter], {}), entries(letter, jacobian))
    return same([first, first * second - third, third], routh_hurwitz(characteristic(jacobian)))


def theorem_5_3(claims: Claims, model: Model) -> None:
    where, J = "Theorem 5.3, proof", factor(at(model.jacobian, points(model)["E₂"]))
    claims.formula(
        where,
        "The Jacobian at E₂",
        f"""[r - beta - a {Z2}, 0, 0],  [beta, -m mu2 (mu1 + h)/epsilon1, -epsilon mu2/epsilon1],
        [a1 {Z2}, (-mu1 - h) (epsilon1 - m mu2)/epsilon, 0]""",
        J,
        fix={"- a (": "- alpha (", "a1 (": "alpha1 ("},
        fault=TYPOS,
    )
    A = named("A", polynomial_in_entries("m", J))
    claims.formula(where, "A₁, A₂ and A₃ in the entries of the Jacobian at E₂", IN_ENTRIES["m"], A)
    claims.formula(
        where,
        "The coefficients A₁, A₂ and A₃ at E₂, written out in the parameters",
        f"""-(r - beta - a {Z2} - m mu2 (mu1 + h)/epsilon1),
        (r - beta + a epsilon1 (mu1 + h)/(epsilon (epsilon1 - m mu2))) (-m mu2 (mu1 + h)/epsilon1)
        - (-mu1 - h) (epsilon1 - m mu2) (-epsilon mu2)/(epsilon epsilon1),
        (r - beta - a {Z2}) ((-epsilon mu2) (-mu1 - h) (epsilon1 - m mu2)/(epsilon epsilon1))""",
        at(A, entries("m", J)),
        fix={"- a (": "- alpha (", "+ a epsilon1": "+ alpha epsilon1"},
        fault=TYPOS,
    )
    claims.theorem(
        "Theorem 5.3",
        "E₂ is stable if A₁, A₃ and A₁A₂ - A₃ are positive (but it never passes this test for "
        "ε₁ > mμ₂, where the paper has it exist)",
        is_the_test("m", J),
        positive(-at(J[1:, 1:].det(), {epsilon1: m * mu2 + s})),
        proof="That is the Routh-Hurwitz test for its Jacobian. But where ε₁ > mμ₂, E₂ has a "
        "positive eigenvalue and never passes it.",
    )


def theorem_5_4(claims: Claims, model: Model) -> None:
    where, J = "Theorem 5.4, proof", at(by_terms(model.jacobian, z), {z: 0}, STARRED)
    claims.formula(
        where,
        "The Jacobian at E₃",
        f"[{N11}, 0, -alpha xstar],  [beta, -mu1 - h, -epsilon ystar/(1 + m ystar)],  [0, 0, "
        f"{L33}]",
        J,
    )
    B = named("B", polynomial_in_entries("n", J))
    claims.formula(where, "B₁, B₂ and B₃ in the entries of the Jacobian at E₃", IN_ENTRIES["n"], B)
    claims.formula(
        where,
        "The coefficients B₁, B₂ and B₃ at E₃, written out in the parameters",
        f"""-({N11} - mu1 - h + {L33}),
        {N11} (-mu1 - h) + {L33} (-mu1 - h) + {N11} {L33},  -({N11} (-mu1 - h) {L33})""",
        at(B, entries("n", J)),
    )
    prey = at(model.jacobian, points(model)["E₃"], {r: beta + s})[:2, :2]
    claims.theorem(
        "Theorem 5.4",
        "E₃ is stable if B₁, B₃ and B₁B₂ - B₃ are positive",
        is_the_test("n", J),
        all(map(positive, characteristic(prey))),
        proof="That is the Routh-Hurwitz test for its Jacobian; for r > β it asks only that "
        "predators cannot invade.",
    )


def what_the_slip_in_c3_allows(model: Model, published: Values) -> str:
    change = {"k": 12, "epsilon": 0.47}
    spiral = coexistence(model, published, change)
    there = dict(zip(STARRED.values(), spiral.state.values())) | {**published, **change}
    C1, C2, _ = characteristic(at(model.jacobian, STARRED, there))
    assert min(routh_hurwitz([C1, C2, at(parse(C3_WRITTEN_OUT, {}), there)])) > 0
    assert spiral.stability == "unstable"
    return (
        f"With the chosen {settings(change)} and Figure 1's other values, the printed form passes "
        f"the theorem's test, although E₄ has the eigenvalue {digits(spiral.eigenvalues[0], 3)}."
    )


def proof_of_theorem_5_5(claims: Claims, model: Model, published: Values) -> None:
    where, J = "Theorem 5.5, proof", at(by_terms(model.jacobian, z), STARRED)
    C = named("C", polynomial_in_entries("l", J))
    C1, C2, C3 = at(C, entries("l", J)).values()
    claims.formula(where, "C₁, C₂ and C₃ in the entries of the Jacobian at E₄", IN_ENTRIES["l"], C)
    claims.formula(
        where,
        "The coefficient C₁ at E₄, written out in the parameters",
        "-(r (1 - 2 xstar/k) - beta - alpha zstar (-epsilon zstar/(1 + m ystar)^2) - mu1 - h + "
        f"{L33})",
        C1,
        fix={"alpha zstar (": "alpha zstar + ("},
        fault=TYPOS,
    )
    claims.formula(
        where,
        "The coefficient C₂ at E₄, written out in the parameters",
        f"""{L11} {L22} + alpha alpha1 zstar xstar + epsilon epsilon1 zstar ystar/(1 + m ystar)^3
        + {L11} {L33} + {L22} {L33}""",
        C2,
    )
    assert same(
        C3,
        parse(
            C3_WRITTEN_OUT.replace(
                "alpha1 epsilon xstar zstar/(1 + m ystar)^2", f"alpha1 xstar zstar (-{L22})"
            ),
            {},
        ),
    )
    claims.formula(
        where,
        "The coefficient C₃ at E₄, written out in the parameters",
        C3_WRITTEN_OUT,
        C3,
        instead="Its second term should be αα₁x*z*(εz*/(1 + my*)² + μ₁ + h).",
        note=what_the_slip_in_c3_allows(model, published),
        fault=C3_TERM,
    )


def theorem_5_5(claims: Claims, model: Model) -> None:
    claims.theorem(
        "Theorem 5.5",
        "E₄ is stable if C₁, C₃ and C₁C₂ - C₃, in the Jacobian's entries, are positive",
        is_the_test("l", model.jacobian),
        proof="That is the Routh-Hurwitz test for its Jacobian.",
    )


def lyapunov(model: Model) -> tuple[sp.Expr, sp.Expr]:
    """The paper's V, and its rate of change."""
    V: sp.Expr = sum(state - star - star * sp.log(state / star) for state, star in STARRED.items())
    return V, sum(factor(V.diff(state)) * rate for state, rate in model.rates.items())


def lyapunov_algebra(claims: Claims, model: Model) -> None:
    where, (V, rate), printed = "Section 6, proof", lyapunov(model), parse(V_BY_THE_CHAIN_RULE, {})
    claims.counterexample(
        where,
        "V equals (x - x*)f₁ + (y - y*)f₂ + (z - z*)f₃",
        not same(V, printed),
        "By the chain rule that sum is dV/dt, and not V.",
        {},
        fix={"V": "dV/dt"},
        mended=[same(rate, printed)],
        fault=TYPOS,
    )
    [at_rest] = solve(
        at([rate / state for state, rate in model.rates.items()], STARRED), [beta, h, mu2]
    )
    claims.formula(
        where,
        "dV/dt written in the distances x - x*, y - y* and z - z* from E₄",
        V_IN_DISTANCES,
        rate,
        at_rest,
        instead="The paper's line before it is right. But the change in a ratio, such as βx/y, is "
        "not the ratio of the changes.",
        fault=LYAPUNOV,
    )
    claims.formula(
        where,
        "The printed dV/dt in the distances from E₄ reduces to two terms in x - x*",
        V_IN_TWO_TERMS,
        parse(V_IN_DISTANCES, {}),
        instead="The terms in z - z* cancel only if α₁ = α and ε₁ = ε.",
        fault=LYAPUNOV,
    )
    claims.theorem(
        where,
        "V is continuous where x, y and z are positive",
        all(positive(sp.denom(factor(V.diff(state)))) for state in STARRED),
        proof="It is differentiable there, though infinite where a population is zero.",
    )


def lyapunov_inequalities(claims: Claims, model: Model, published: Values) -> None:
    where, bound = "Section 6, proof", -((x - xstar) ** 2)
    values = dict(zip(STARRED.values(), coexistence(model, published, {}).state.values())) | dict(
        published
    )
    claims.counterexample(
        where,
        "In the last step, -(r/k)(x - x*)² + β(x - x*) is at most -(x - x*)²",
        value(parse(V_IN_TWO_TERMS, {}) - bound, {x: 0.4}, values) > 0,
        "At Figure 1's values it fails for x = 0.4, and for every x a little above x*.",
        {"initial": [0.4, 0.6, 0.6]},
        instead="Near x* the term in β decides the sign.",
        fault=LYAPUNOV,
    )
    level = {x: values[xstar], y: 0.2, z: 1}
    claims.counterexample(
        where,
        "The bound -(x - x*)² makes dV/dt negative definite",
        value(bound, level, values) == 0,
        "The bound is zero on the whole plane x = x*, and not just at E₄.",
        {"initial": [round(level[x], 6), 0.2, 1]},
        instead="It is only semi-definite, so LaSalle's invariance principle would be needed.",
        fault=LYAPUNOV,
    )
    point = [0.1, 0.2, 1]
    rising = value(lyapunov(model)[1], dict(zip(STARRED, point)), values)
    claims.counterexample(
        where,
        "dV/dt ≤ -(x - x*)², so V never rises",
        rising > 0,
        f"At Figure 1's values and the chosen (x, y, z) = {digits(point)}, dV/dt = +{rising:.5f}.",
        {"initial": point},
        instead="Other functions do fall; they are given under the claim of global stability.",
        fault=LYAPUNOV,
    )


def weighted_function_falls(model: Model) -> bool:
    """Weigh the terms so that predation cancels, and measure y by the food y/(1 + my) it gives."""
    dx, dy, dz = model.rates.values()
    food = (y / (1 + m * y)) / (ystar / (1 + m * ystar))
    rate = (
        alpha1 / alpha * (1 - xstar / x) * dx
        + epsilon1 / epsilon * (1 - 1 / food) * dy
        + (1 - zstar / z) * dz
    )
    margin = alpha1 * r * xstar / (alpha * k) - epsilon1 * beta / epsilon
    squares = [  # in which x = x* s²
        beta * xstar * (food - s) ** 2 / food,
        beta * xstar * (s - 1) ** 2 * s * (s + 2),
        (mu1 + h) * (1 - 1 / food) * (y - food * ystar),
    ]
    [at_rest] = solve(at([dx / x, dy / y, dz / z], STARRED), [beta, h, mu2])
    remainder = rate + margin * (x - xstar) ** 2 / xstar + epsilon1 / epsilon * sum(squares)
    return all(positive(square, or_zero=True) for square in squares) and same(
        at(remainder, {x: xstar * s**2}, at_rest), 0
    )


def ceilings(model: Model, values: Values) -> Values:
    """Rational bounds on x, y, a weighted total and z in the long run; none if a step fails.

    Each follows from those before it, as the quantity's rate, or its rate per head, is at most
    a positive multiple of its distance below the bound.
    """
    dx, dy, dz = rates = at(list(model.rates.values()), values)
    E3, growth = at(points(model)["E₃"], values), factor(dz / z)
    total = at(TOTAL, values)
    gain = sum(total.diff(state) * rate for state, rate in zip(model.states, rates))
    crowding = min(at(growth.diff(prey) / total.diff(prey), E3) for prey in (x, y))
    top = {x: E3[x], y: E3[y], total: at(total, E3), z: at(growth, E3) / crowding}
    below = {x: top[x] / (1 + s), y: top[y] / (1 + u)}
    room = at(top[total] - (total - z), below)
    steps = [  # the quantity, its rate, the multiple, and where the inequality is needed
        (x, dx / x, r / k, {}),
        (y, dy, mu1 + h, {x: below[x]}),
        (total, gain, mu2, below),
        (z, growth, crowding, {**below, z: room / (1 + w)}),
    ]
    holds = all(
        min(top[level], at(pull, values)) > 0
        and positive(at(pull * (top[level] - level) - rate, region, values), or_zero=True)
        for level, rate, pull, region in steps
    )
    return top if holds else {}


def slopes(functions: list[sp.Expr]) -> sp.Matrix:
    """The matrix that turns the distances from E₄ into the changes of these functions, exactly."""
    stages = [at(functions, dict(list(STARRED.items())[:count])) for count in range(4)]
    columns = [
        factor((sp.Matrix(far) - sp.Matrix(near)) / (state - star))
        for (far, near), (state, star) in zip(pairwise(stages), STARRED.items())
    ]
    return sp.Matrix.hstack(*columns)


def our_function() -> sp.Expr:
    """L: the paper's terms for x and z, a square for y, and a cross term."""
    return sum(parse(OUR_FUNCTION, {}))


@cache
def factors_of_the_rate(model: Model) -> list[sp.Matrix]:
    """K and S, for which dL/dt = Kd · Sd in the distances d from E₄.

    Here y and y* give way to the food y/(1 + my), called u and w.
    """
    heads, L = [x, 1, z], our_function()
    gradient = factor([head * L.diff(state) for head, state in zip(heads, STARRED)])
    rates = factor([rate / head for head, rate in zip(heads, model.rates.values())])
    assert same(at(gradient, STARRED), [0, 0, 0])  # as the rates are, at E₄
    return list(at([slopes(gradient), slopes(rates)], BY_FOOD))


@cache
def decline(model: Model) -> sp.Matrix:
    """Q, the symmetric matrix whose quadratic form in the distances from E₄ is -dL/dt."""
    K, S = factors_of_the_rate(model)
    return factor(-(K.T * S + S.T * K) / 2)


def box(model: Model, values: Values) -> Values:
    """The ranges of u, w and z in the long run; none if a step fails."""
    top, growth = ceilings(model, values), factor(at(model.rates[z] / z, values))
    if not top or growth.has(z) or not all(positive(growth.diff(prey)) for prey in (x, y)):
        return {}
    [least] = solve(at(growth, {x: top[x]}), y)  # y* is no less, since x* is at most that x
    most = at(FOOD, {y: top[y]}, values)
    return {u: (0, most), w: (at(FOOD, least, values), most), z: (0, top[z])}


def least_minor(form: sp.Matrix, ranges: Values) -> sp.Expr:
    """The least of the leading minors at the corners of a box."""
    corners = [at(form, dict(zip(ranges, corner))) for corner in product(*ranges.values())]
    return min(corner[:size, :size].det() for corner in corners for size in (1, 2, 3))


def attracts_every_start(model: Model, values: Values) -> bool:
    """True only if proved, in rationals, that E₄ is stable and all positive solutions tend to it.

    `written_proof` has the argument that joins the steps.
    """
    inside = model.equilibria(values).positive
    if [point.stability for point in inside] != ["stable"] or not (ranges := box(model, values)):
        return False
    form = at(decline(model), values)
    is_linear = all(same(form.diff(v, 2), [0] * 9) for v in ranges)
    return is_linear and form.free_symbols <= set(ranges) and bool(least_minor(form, ranges) > 0)


def written_ceilings(model: Model) -> list[str]:
    E3, growth = points(model)["E₃"], by_terms(model.rates[z] / z, y)
    gain = sum(TOTAL.diff(v) * (at(model.rates[v], {z: 0}) + mu2 * v) for v in (x, y))
    assert same(gain, sum(TOTAL.diff(v) * rate for v, rate in model.rates.items()) + mu2 * TOTAL)
    pulls = at(factor([growth.diff(v) / TOTAL.diff(v) for v in (x, y)]), {y: sp.Symbol("y3")})
    return [
        aligned(
            *(rf"\dot {v} &= {tex(rate)}" for v, rate in model.rates.items()),
            rf"x_3 &= {tex(E3[x])}, \qquad y_3 = {tex(E3[y])}",
            rf"W &= {tex(TOTAL)}, \qquad u = {tex(FOOD)}, \qquad g = \dot z / z",
            rf"c &= \min{tex(pulls)}, \qquad Z = g_3 / c",
        ),
        "The index 3 marks a value at E₃ = (x₃, y₃, 0), and a star one at E₄. We need "
        "0 < r - β ≤ μ₂, μ₁ + h ≤ μ₂ and 0 < Z < 1, which the table shows at each set. Then E₄ "
        "exists: along the curve where x and y are at rest, g goes from g₃ > 0 to -μ₂ as z rises "
        "from 0 to (r - β)/α. Take any positive solution. A bound *in the limit* is one on the "
        "upper limit, and o(1) is a term that tends to 0.",
        "**1. The prey and the total W.** Drop predation from the first two equations. In W it "
        "cancels:",
        aligned(
            r"\dot x / x &\le (r/k)(x_3 - x)",
            r"\dot y &\le \beta (x - x_3) + (\mu_1 + h)(y_3 - y)",
            rf"\dot W + \mu_2 W &= {tex(gain)}",
        ),
        "So in the limit x ≤ x₃, and then y ≤ y₃. By the hypotheses the last right side does not "
        "fall as x or y rises to those levels, where it is μ₂W₃. So in the limit W ≤ W₃, and the "
        "solution is bounded.",
        "**2. The predators.** g is concave, so it lies below its tangent plane at E₃. With step "
        "1 this gives z ≤ Z in the limit, as",
        aligned(
            rf"g &\le g_3 - c \left({tex(TOTAL.diff(x))} (x_3 - x) + {tex(TOTAL.diff(y))} "
            r"(y_3 - y)\right) + o(1)",
            r"&= g_3 - c (W_3 - W + z) + o(1) \le c (Z - z) + o(1)",
        ),
    ]


def written_decline(model: Model) -> list[str]:
    in_p = {u: (1 - sp.Symbol("p") / (1 - m * w)) / m}
    K, S, Q = (
        sp.expand(factor(at(A, in_p))) for A in [*factors_of_the_rate(model), decline(model)]
    )
    return [
        r"**3. A function that falls.** Let d be the column (x - x\*, y - y\*, z - z\*), w = u\* "
        r"and p = (1 - mu)(1 - mw), so that u - w = p(y - y\*). Subtract from each rate its value "
        "0 at E₄. With subscripts on L for its partial derivatives,",
        aligned(
            "L &= " + r" \\ & \quad + ".join(as_printed(OUR_FUNCTION)),
            rf"(x L_x, L_y, z L_z)^T &= K d, \qquad K = {tex(K)}",
            rf"(\dot x / x, \dot y, g)^T &= S d, \qquad S = {tex(S)}",
            r"\dot L &= (K d)^T S d = -d^T Q d, \qquad 2 Q = -K^T S - S^T K",
        ),
        aligned(f"2 Q &= {tex(2 * Q)}"),
        r"E₄ is a solution too, so x\* ≤ x₃, y\* ≤ y₃ and z\* ≤ Z; and g\* = 0 gives w ≥ w₀ = "
        "(μ₂ - α₁x₃)/ε₁. So (u, w, z) approaches the box 0 ≤ u ≤ u₃, w₀ ≤ w ≤ u₃, 0 ≤ z ≤ Z. 2Q is "
        "linear in each of u, w and z, so in the box it is a weighted mean of its values at the "
        "eight corners. Those are positive definite, by Sylvester's test: each has three leading "
        "minors, and the table gives the least of the 24. Its entries are rounded fractions.",
    ]


def written_proof(model: Model, published: Values) -> str:
    """Markdown for the evidence page."""
    rows = []
    for where, (change, _) in FIGURES.items():
        values = {**published, **change}
        ranges, (*tops, Z) = box(model, values), ceilings(model, values).values()
        assert attracts_every_start(model, values) and at(HYPOTHESES, values) and Z < 1
        minor = least_minor(2 * at(decline(model), values), ranges)
        numbers = [at(r - beta, values), *tops, Z, *ranges[w], minor]
        rows.append([where, *(digits(number, 4) for number in numbers)])
    changes = (f"{where}: {settings(change)}." for where, (change, _) in FIGURES.items() if change)
    header = ["set", "r - β", "x₃", "y₃", "W₃", "Z", "w₀", "u₃", "least minor of 2Q"]
    parts = [
        target("the-proof-of-global-stability"),
        "#### The proof of global stability",
        "**Theorem.** At each of the paper's five sets of values, there is a coexistence point "
        "E₄. It is stable, and every solution that starts with x, y and z positive tends to it.",
        f"Figure 1 has {settings(published)}. The other four sets differ from it as follows. "
        f"{' '.join(changes)} So μ₁ + h = {digits(at(mu1 + h, published))} and μ₂ = "
        f"{digits(published['mu2'])} in all five. The system, and our notation, are",
        *written_ceilings(model),
        *written_decline(model),
        markdown_table(header, rows),
        "**4. Convergence.** Q stays positive definite near the box, so from some time on "
        "dL/dt ≤ -δ‖d‖² for some δ > 0. L is bounded below, since its two brackets with "
        "logarithms are never negative, and y and z are bounded. So ‖d‖² has a finite integral "
        "over time. Its derivative is bounded, so by Barbalat's lemma d tends to 0. Lastly, "
        r"z\* < 1 makes the Hessian of L positive definite at E₄. So L is a Lyapunov function "
        "there, and E₄ is stable. ∎",
    ]
    return "\n\n".join(parts)


def global_stability(claims: Claims, model: Model, published: Values) -> None:
    change = {"r": 10, "k": 3.9, "epsilon": 0.01}
    cycle = model.limit_cycle({**published, **change}, START)
    assert cycle and weighted_function_falls(model)
    claims.counterexample(
        "Section 6",
        "A locally stable E₄ is globally asymptotically stable",
        coexistence(model, published, change).stability == cycle.stability == "stable",
        f"With the chosen {settings(change)}, far from the paper's values, E₄ is stable, yet the "
        f"start {digits(START)} settles on a cycle of period {cycle.period:.3f}. On it x falls to "
        f"{cycle.minimum['x']:.0e}, which is extinction in all but name.",
        change | {"t_end": 600},
        look="In the first figure the swings grow until about time 400, and then repeat, although "
        "a stable equilibrium is marked.",
        instead="E₄ is globally stable at all five of the paper's own sets of values, by a proof "
        "of ours in exact fractions.",
        note="At other values, εα₁rx* > ε₁αβk is enough: (α₁/α)V₁ + (ε₁/ε)G + V₃ then never rises, "
        "where V₁ and V₃ are the paper's, and G is the integral of 1 - y*(1 + my)/(y(1 + my*)) "
        "over y.",
        workings=written_proof(model, published),
        fault=LYAPUNOV,
    )


def figures(claims: Claims, model: Model, published: Values) -> None:
    slipped = [
        coexistence(model, published, {**FIGURES[f"Figure {n}"][0], **SLIPS[0]}) for n in (1, 2, 3)
    ]
    assert all(survivors(model, published, {**FIGURES["Figure 3"][0], **v}) == "" for v in SLIPS)
    remarks: dict[str, Values] = {
        "Figure 1": {
            "finding": "At each of the paper's five sets of values, all three populations settle "
            "at one balance from every positive start."
        },
        "Figure 3": {
            "note": "If ε₁ were 8, and not 0.8, it would be unstable: the largest real parts in "
            f"Figures 1 to 3 are then {digits([p.eigenvalues[0].real for p in slipped], 3)}. "
            "k = 14 has a like effect, but Section 7 has ε > k in Figure 1."
        },
    }
    for where, (change, said) in FIGURES.items():
        point, is_called_stable = coexistence(model, published, change), said.startswith("stable")
        end = model.simulate({**published, **change}, START, 1000, points=2).y[:, -1]
        settles = point.stability == "stable" and np.allclose(
            end, list(point.state.values()), rtol=1e-8, atol=0
        )
        why = dict(remarks.get(where, {}))
        if not is_called_stable:
            why |= {"instead": "The system is stable.", "fault": FIGURE_VALUES}
        claims.behaviour(
            where,
            f"At the values given for {where.replace(', ', ' and ')}, the system is {said}",
            settles == is_called_stable,
            f"The eigenvalues at E₄ have real parts of at most {point.eigenvalues[0].real:.4f}, "
            f"and a run from {digits(START)} ends there. So does every positive start, by the "
            "proof given under Section 6.",
            **why,
        )


def remarks_on_the_figures(claims: Claims, model: Model, published: Values) -> None:
    claims.unverifiable(
        "Figure 4",
        "All three populations die out",
        "The text gives no values. It needs r ≤ β, which none of the published sets has.",
        fault=GAPS,
    )
    claims.counterexample(
        "Section 7",
        "E₀ is never stable",
        model.equilibria({**published, "r": 1})[0].stability == "stable",
        "With the chosen r = 1 and Figure 1's other values, its eigenvalues are all negative.",
        {"r": 1},
        look="In the first figure all three populations die out.",
        instead="It is stable when r < β, as the proof of Theorem 5.1 finds.",
        fault=E0_CONDITION,
        n=4,
    )
    claims.counterexample(
        "Figure 5",
        "The equilibrium E₁ exists at the values of Figure 5, as r > β",
        value(model.rates[y], points(model)["E₁"], {**published, **LATER}) > 0,
        "Here r does exceed β, but at E₁ the mature prey grow, so it is no equilibrium.",
        LATER,
        instead="The equilibrium that r > β gives is E₃.",
        fault=E1_MOVES,
    )


def effects_of_the_rates(claims: Claims, model: Model, published: Values) -> None:
    claims.behaviour(
        "Section 7",
        "Changing the maturation rate β can change the stability of the system",
        [survivors(model, published, change) for change in ({}, {"beta": 1.3})] == ["xyz", "xy"],
        "At Figure 1's values coexistence is stable; with the chosen β = 1.3 the predators are "
        "lost.",
        n=2,
    )
    thresholds = [
        point
        for change, _ in FIGURES.values()
        for rate in ("alpha", "epsilon")
        for point in model.bifurcations({**published, **change}, rate, (1e-9, np.inf))
        if point.feasible
    ]
    enriched = [survivors(model, published, {"k": 12, "epsilon": rate}) for rate in (1.47, 0.47)]
    claims.readings(
        "Section 7",
        "Changing a predation rate, α or ε, can change the stability of the system",
        {
            "it is said of the model": (
                enriched == ["xyz", ""],
                "with the chosen k = 12, lowering ε from 1.47 to 0.47 makes E₄ unstable.",
            ),
            "it is said of the five published sets": (
                thresholds,
                "no positive α, and no positive ε, changes the stability of an equilibrium there.",
            ),
        },
        fault=FIGURE_VALUES,
        n=3,
    )


def conclusion(claims: Claims, model: Model, published: Values) -> None:
    weak = {"epsilon": 0.3, "h": 0.05}
    mild = model.bifurcations(published, "h", (0, published["h"]))
    assert survivors(model, published, weak) == ""
    claims.behaviour(
        "Conclusion",
        "A harvest of immature prey, or a mild harvest, can keep the system in balance (the “or” "
        "holds by the mild harvest; the other branch is untested)",
        survivors(model, published, {"h": 0.1}) == "xyz"
        and not any(point.feasible for point in mild),
        "At Figure 1's values, coexistence is stable for every h up to the published 0.5.",
        note=f"A mild harvest does not always do so: with the chosen {settings(weak)} and Figure "
        "1's other values, no equilibrium is stable. The model has no harvest of immature prey to "
        "test.",
        finding="At Figure 1's values, a mild harvest of mature prey leaves all three populations "
        "in a stable balance.",
        n=2,
    )
