"""The claims of Divya & Kavitha (2025), in the paper's order, each with its evidence."""

from functools import cache

import numpy as np
import sympy as sp

from helpers import Claims, Fault, Model, Values
from helpers.display import digits
from helpers.equilibria import Equilibrium
from helpers.files.notation import parse
from helpers.symbolic import (
    at,
    by_terms,
    characteristic,
    factor,
    positive,
    routh_hurwitz,
    same,
    solve,
    value,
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
)
E2_NEGATIVE = Fault(
    "e2-negative",
    "E₂, with adults and predators but no young, is said to exist, but one of its populations is "
    "always negative.",
    changes_conclusion=True,
)
LYAPUNOV = Fault(
    "lyapunov-argument",
    "The function V of Section 6 does not always fall, and a stable coexistence point need not "
    "attract every start.",
    changes_conclusion=True,
)
FIGURE_VALUES = Fault(
    "figure-values",
    "Figures 2, 3 and 5 are called unstable, but with the printed values all three settle, and no "
    "predation rate changes that.",
    changes_conclusion=True,
)
PREY_EXTINCTION = Fault(
    "prey-extinction",
    "Extinction of the prey is listed among the effects of harvest, which can cause oscillation or "
    "remove the predators, but never the prey.",
)
F2 = Fault(
    "f2-not-smooth",
    "The growth per head f₂ is called smooth at y = 0, which it is not and need not be.",
)
WEIGHTS = Fault(
    "weights-in-u",
    "Predation does not cancel in the total U as weighted, but solutions are bounded all the same.",
)
BOUND_M = Fault(
    "bound-m",
    "The bound M is too small, and the step to its limit drops a factor, but a larger region does "
    "hold all solutions.",
)
E0_CONDITION = Fault(
    "e0-condition",
    "E₀ is called unstable without the condition r > β, which the paper's own proof supplies.",
)
C3_TERM = Fault(
    "term-in-c3",
    "Written out, C₃ loses most of one term, but its form in the Jacobian's entries is right.",
)
TYPOS = Fault(
    "typos",
    "A star, a plus sign, two Greek letters and a d/dt are mistyped, and nothing depends on them.",
)
GAPS = Fault(
    "gaps", "Figure 4 has no values, and a harvest of immature prey has no term in the model."
)

x, y, z, r, k, beta, m, h, mu1, mu2 = sp.symbols("x y z r k beta m h mu1 mu2")
alpha, alpha1, epsilon, epsilon1 = sp.symbols("alpha alpha1 epsilon epsilon1")
xstar, ystar, zstar, ell, gamma, M, U0, t = sp.symbols("xstar ystar zstar l gamma M U0 t")
s = sp.Symbol("s")  # any positive number
STARRED = {x: xstar, y: ystar, z: zstar}

START = [1.1, 0.6, 0.6]
LATER = {"k": 1.5, "r": 1.4, "alpha": 1.3, "alpha1": 1.5, "epsilon": 1.8}
FIGURES: dict[str, tuple[Values, str]] = {  # the change from Figure 1's values, and what is said
    "Figure 1": ({}, "stable"),
    "Figure 2": ({"epsilon": 0.9}, "unstable and oscillating"),
    "Figure 3": ({"epsilon": 0.47}, "unstable"),
    "Figures 5, 6": (LATER, "unstable"),
    "Figures 7, 8": (LATER | {"epsilon1": 1.5}, "stable"),
}
SLIPS = [{"k": 14}, {"epsilon1": 8}]  # a lost decimal point in either would explain Figure 3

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
    theorem_5_2(claims, model, published)
    theorem_5_3(claims, model)
    theorem_5_4(claims, model)
    proof_of_theorem_5_5(claims, model)
    theorem_5_5(claims, model, published)
    lyapunov_algebra(claims, model)
    lyapunov_inequalities(claims, model, published)
    global_stability(claims, model, published)
    figures(claims, model, published)
    remarks_on_the_figures(claims, model, published)
    effects_of_the_rates(claims, model, published)
    conclusion(claims, model, published)


@cache
def points(model: Model) -> dict[str, Values]:
    """E₀, E₂ and E₃ solve the equations. The paper's E₁ is E₃ without its adults."""
    dx, dy, dz = model.rates.values()
    E0, E3 = ({**point, z: 0} for point in solve(at([dx, dy], {z: 0}), [x, y]))
    [E2] = ({**point, x: 0} for point in solve(at([dy / y, dz / z], {x: 0}), [y, z]))
    return {"E₀": E0, "E₁": E3 | {y: 0}, "E₂": E2, "E₃": E3}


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
        f"Figure 1's values, which meet all the paper's conditions, have {feasible} feasible ones.",
        {},
        look="The notebook's table of equilibria marks three as feasible.",
        instead="Only E₀, E₃ and E₄ ever can.",
        fault=E1_MOVES,
    )
    touchy = {"r": 5, "k": 16, "epsilon": 0.05, "epsilon1": 1, "m": 2}
    cycle = model.limit_cycle({**published, **touchy, "h": 0.75}, START)
    assert cycle
    claims.behaviour(
        "Introduction",
        "More harvest can cause oscillation, or the extinction of the predators",
        [survivors(model, published, v) for v in ({}, {"h": 0.6}, touchy)] == ["xyz", "xy", "xyz"]
        and cycle.stability == "stable",
        f"At h = 0.6 the predators are lost. With the chosen {digits(touchy)}, raising h to 0.75 "
        f"turns rest into a cycle of period {cycle.period:.1f}.",
    )
    E3 = points(model)["E₃"]
    claims.counterexample(
        "Introduction",
        "More harvest can cause the extinction of the prey",
        not model.rates[x].has(y, h) and all(map(positive, at([E3[x], E3[y]], {r: beta + s}))),
        "Scarce young grow at the rate r - β once predators have starved, whatever h is.",
        {"h": 100},
        look="In the first figure the immature prey settle, even at this harvest.",
        instead="Harvest thins the mature prey, but the young renew them for every h.",
        fault=PREY_EXTINCTION,
    )


def well_posed(claims: Claims, model: Model) -> None:
    claims.counterexample(
        "Section 2",
        "The functions f₁, f₂ and f₃ are smooth and Lipschitz on the closed octant",
        positive(at(model.rates[y], {y: 0})),
        "f₂ holds βx/y, and is infinite at y = 0.",
        {"initial": [1.1, 0, 0.6]},
        instead="The rates themselves are smooth, and so locally Lipschitz, which is all that is "
        "needed.",
        fault=F2,
    )
    denominators = [sp.denom(rate) for rate in factor(list(model.rates.values()))]
    claims.theorem(
        "Section 2",
        "Solutions exist and are unique",
        all(map(positive, denominators + at(denominators, {x: 0, y: 0, z: 0}))),
        proof="No denominator vanishes on the octant, and Theorem 3.2 extends solutions to all "
        "times.",
    )


def positivity(claims: Claims, model: Model) -> None:
    dx, dy, dz = model.rates.values()
    claims.formula(
        "Theorem 3.1, proof",
        "The three rates of growth per head, which Section 6 uses too",
        """r (1 - x/k) - beta - alpha z,  beta x/y - epsilon z/(1 + m y) - mu1 - h,
        alpha1 x + epsilon1 y/(1 + m y) - mu2""",
        [sp.expand_mul(rate / state, deep=False) for state, rate in model.rates.items()],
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
        proof="It grows more slowly than the logistic.",
    )
    printed, rate = "l r x (1 - x/k) - mu1 y - h y - mu2 z", ell * dx + dy + dz
    claims.formula(
        where,
        "The rate of U = lx + y + z",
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
        "Where that rate is right, it gives the printed bound on dU/dt + γU",
        positive(slack - parse(printed, {})),
        positive(at(slack - rate, cancelling)),
        proof="The step only drops the harvest.",
    )
    surplus = at(income - rate - gamma * (ell * x + y + z), cancelling)
    claims.theorem(
        where,
        "Choosing γ = min(μ₁, μ₂) removes y and z from that bound",
        positive(at(surplus, {mu1: gamma, mu2: gamma + s})),
        positive(at(surplus, {mu1: gamma + s, mu2: gamma})),
        proof="Whichever rate is the smaller, the terms dropped are not positive.",
        n=7,
    )


def bound_on_the_total(claims: Claims, model: Model, published: Values) -> None:
    where, income = "Theorem 3.2, proof", parse("x (l r (1 - x/k) + gamma l)", {})
    claims.formula(
        where,
        "The largest value M of the bound on dU/dt + γU",
        "l k (r/4 + gamma/2)",
        factor(at(income, *solve(income.diff(x), x))),
        instead="It is larger, by lkγ²/(4r).",
        fault=BOUND_M,
        n=4,
    )
    printed_bound = M / gamma * (1 - sp.exp(-gamma * t)) + U0
    claims.formula(
        where,
        "The limit of the printed bound (M/γ)(1 - exp(-γt)) + U₀",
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
        f"With {digits(change)}, x settles at {resting:g}, while M/γ = {allowed:g} l; no l will "
        "do.",
        change,
        instead="A larger region does hold them, by the theorem itself.",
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
        proof="Weigh x by εα₁/(ε₁α) and z by ε/ε₁. The total then gains a concave quadratic in x, "
        "and loses a share of y and z.",
        finding="Populations stay positive and bounded, as the paper says.",
    )


def equilibria_without_predators(claims: Claims, model: Model, published: Values) -> None:
    where, (E0, E1, _, E3) = "Section 4", points(model).values()
    claims.formula(
        where,
        "The points E₀ and E₃, a row each",
        "[0, 0, 0],  [k (1 - beta/r), beta k (r - beta)/(r (mu1 + h)), 0]",
        [at(model.states, E0), at(model.states, E3)],
    )
    claims.theorem(
        where,
        "E₃ exists only if r > β",
        positive(E3[x] / (r - beta)),
        positive(E3[y] / (r - beta)),
        proof="Both entries are positive multiples of r - β.",
    )
    drift = value(model.rates[y], E1, published)
    claims.counterexample(
        where,
        "E₁ = (k(1 - β/r), 0, 0) is an equilibrium",
        drift > 0,
        f"The young mature, so there dy/dt = βx = {drift:.4f} at Figure 1's values.",
        {"initial": [round(value(E1[x], published), 6), 0, 0], "t_end": 10},
        look="In the first figure the mature prey rise from zero at once.",
        instead="A run from E₁ goes to E₃. Even as a point it needs r > β, not just positive k, r "
        "and β.",
        fault=E1_MOVES,
    )


def equilibria_with_predators(claims: Claims, model: Model, published: Values) -> None:
    where, E2, (dx, dy, dz) = "Section 4", points(model)["E₂"], model.rates.values()
    claims.formula(
        where,
        "The y* and z* of E₂ solve the equations",
        "mu2/(epsilon1 - m mu2),  -epsilon1 (mu1 + h)/(epsilon (epsilon1 - m mu2))",
        [E2[y], E2[z]],
    )
    claims.counterexample(
        where,
        "E₂ exists, under the condition ε₁ > mμ₂",
        value(epsilon1 - m * mu2, published) > 0 and positive(-E2[y] / E2[z]),
        f"Figure 1's values meet the condition, and its z* is {value(E2[z], published):.4f}.",
        {},
        look="In the notebook's table of equilibria the one without immature prey has z < 0.",
        instead="Its y* and z* have opposite signs for all parameters.",
        fault=E2_NEGATIVE,
    )
    claims.formula(
        where,
        "The three relations at E₄",
        """k (1 - (alpha zstar + beta)/r),
        (mu2 - alpha1 xstar)/(epsilon1 - m (mu2 - alpha1 xstar)),
        (1 + m ystar)/(epsilon y) (beta xstar - mu1 ystar - h ystar)""",
        at([solve(dx / x, x)[0][x], solve(dz / z, y)[0][y], solve(dy, z)[0][z]], STARRED),
        fix={"epsilon y)": "epsilon ystar)"},
        fault=TYPOS,
    )
    claims.theorem(
        where,
        "E₄ exists only if μ₂ > α₁x*",
        positive(at(mu2 - alpha1 * x, *solve(dz / z, x))),
        proof="The difference is the predators' gain from mature prey.",
    )


def theorem_5_1(claims: Claims, model: Model, published: Values) -> None:
    J = by_terms(model.jacobian, z)
    claims.formula(
        "Equation (2)",
        "The Jacobian, in general and at E₄",
        """[r (1 - 2 x/k) - beta - alpha z, 0, -alpha x],
        [beta, -epsilon z/(1 + m y)^2 - mu1 - h, -epsilon y/(1 + m y)],
        [alpha1 z, epsilon1 z/(1 + m y)^2, alpha1 x + epsilon1 y/(1 + m y) - mu2]""",
        J,
    )
    J = at(J, points(model)["E₀"])
    growth, *losses = J.diagonal()
    claims.formula(
        "Theorem 5.1, proof",
        "The three rows of the Jacobian at E₀, and then its eigenvalues",
        "[r - beta, 0, 0],  [beta, -mu1 - h, 0],  [0, 0, -mu2],  [r - beta, -mu1 - h, -mu2]",
        [*J.tolist(), [growth, *losses]],
    )
    steps = [J.is_lower, same(growth, r - beta), all(positive(-loss) for loss in losses)]
    claims.theorem(
        "Theorem 5.1, proof",
        "E₀ is stable if r < β and unstable if r > β",
        *steps,
        proof="Only one eigenvalue can change sign.",
    )
    origin = model.equilibria({**published, "r": 1})[0]
    claims.counterexample(
        "Theorem 5.1",
        "E₀ is unstable",
        origin.stability == "stable",
        f"With r = 1 its eigenvalues are {digits(origin.eigenvalues)}.",
        {"r": 1},
        look="In the first figure all three populations die out.",
        fix={"": "r > β"},
        mended=steps,
        note="The theorem's own proof has that condition.",
        fault=E0_CONDITION,
    )


def theorem_5_2(claims: Claims, model: Model, published: Values) -> None:
    E1 = points(model)["E₁"]
    J = at(by_terms(model.jacobian, z), E1)
    claims.formula(
        "Theorem 5.2, proof",
        "The Jacobian at the point E₁, with the eigenvalues on its diagonal",
        """[-r + beta, 0, -alpha k (1 - beta/r)],  [beta, -mu1 - h, 0],
        [0, 0, alpha1 k (1 - beta/r) - mu2]""",
        J,
    )
    claims.counterexample(
        "Theorem 5.2",
        "E₁ is an unstable equilibrium, or a stable one under the proof's conditions",
        max(at(J, published).diagonal()) < 0 and value(model.rates[y], E1, published) > 0,
        "Figure 1's values meet the conditions, yet a run leaves E₁ at once.",
        {"initial": [round(value(E1[x], published), 6), 0, 0], "t_end": 10},
        look="In the first figure the mature prey rise from zero at once.",
        instead="E₁ is no equilibrium, so its eigenvalues say nothing.",
        fault=E1_MOVES,
    )


def entries(letter: str, jacobian: sp.Matrix) -> Values:
    """A name such as m11 for each entry that is not zero."""
    named = {
        sp.Symbol(f"{letter}{i + 1}{j + 1}"): entry for (i, j), entry in jacobian.todok().items()
    }
    return {name: entry for name, entry in named.items() if not same(entry, 0)}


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
    claims.formula(
        where, "A₁, A₂ and A₃ in its entries", IN_ENTRIES["m"], polynomial_in_entries("m", J)
    )
    claims.formula(
        where,
        "A₁, A₂ and A₃ written out",
        f"""-(r - beta - a {Z2} - m mu2 (mu1 + h)/epsilon1),
        (r - beta + a epsilon1 (mu1 + h)/(epsilon (epsilon1 - m mu2))) (-m mu2 (mu1 + h)/epsilon1)
        - (-mu1 - h) (epsilon1 - m mu2) (-epsilon mu2)/(epsilon epsilon1),
        (r - beta - a {Z2}) ((-epsilon mu2) (-mu1 - h) (epsilon1 - m mu2)/(epsilon epsilon1))""",
        at(polynomial_in_entries("m", J), entries("m", J)),
        fix={" a ": " alpha "},
        fault=TYPOS,
    )
    claims.theorem(
        "Theorem 5.3",
        "E₂ is stable if A₁, A₃ and A₁A₂ - A₃ are positive",
        is_the_test("m", J),
        positive(-at(J[1:, 1:].det(), {epsilon1: m * mu2 + s})),
        proof="That is the Routh-Hurwitz test for its Jacobian. But where ε₁ > mμ₂, E₂ is a saddle "
        "and never passes it.",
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
    claims.formula(
        where, "B₁, B₂ and B₃ in its entries", IN_ENTRIES["n"], polynomial_in_entries("n", J)
    )
    claims.formula(
        where,
        "B₁, B₂ and B₃ written out",
        f"""-({N11} - mu1 - h + {L33}),
        {N11} (-mu1 - h) + {L33} (-mu1 - h) + {N11} {L33},  -({N11} (-mu1 - h) {L33})""",
        at(polynomial_in_entries("n", J), entries("n", J)),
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


def proof_of_theorem_5_5(claims: Claims, model: Model) -> None:
    where, J = "Theorem 5.5, proof", at(by_terms(model.jacobian, z), STARRED)
    in_entries = polynomial_in_entries("l", J)
    C1, C2, C3 = at(in_entries, entries("l", J))
    claims.formula(where, "C₁, C₂ and C₃ in the Jacobian's entries", IN_ENTRIES["l"], in_entries)
    claims.formula(
        where,
        "C₁ written out",
        "-(r (1 - 2 xstar/k) - beta - alpha zstar (-epsilon zstar/(1 + m ystar)^2) - mu1 - h + "
        f"{L33})",
        C1,
        fix={"alpha zstar (": "alpha zstar + ("},
        fault=TYPOS,
    )
    claims.formula(
        where,
        "C₂ written out",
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
        "C₃ written out",
        C3_WRITTEN_OUT,
        C3,
        instead="Its second term should be αα₁x*z*(εz*/(1 + my*)² + μ₁ + h).",
        fault=C3_TERM,
    )


def theorem_5_5(claims: Claims, model: Model, published: Values) -> None:
    claims.theorem(
        "Theorem 5.5",
        "E₄ is stable if C₁, C₃ and C₁C₂ - C₃, in the Jacobian's entries, are positive",
        is_the_test("l", model.jacobian),
        proof="With the model's entries put into the printed C, these are the Hurwitz minors of "
        "its Jacobian.",
    )
    change = {"k": 12, "epsilon": 0.47}
    spiral = coexistence(model, published, change)
    there = dict(zip(STARRED.values(), spiral.state.values())) | {**published, **change}
    C1, C2, _ = characteristic(at(model.jacobian, STARRED, there))
    claims.counterexample(
        "Theorem 5.5",
        "E₄ is stable if it passes that test with C₃ as written out",
        min(routh_hurwitz([C1, C2, at(parse(C3_WRITTEN_OUT, {}), there)])) > 0
        and spiral.stability == "unstable",
        f"With {digits(change)} it passes, yet E₄ has the eigenvalue "
        f"{digits(spiral.eigenvalues[0], 3)}.",
        change,
        instead="Use C₃ in the Jacobian's entries.",
        fault=C3_TERM,
    )


def lyapunov(model: Model) -> tuple[sp.Expr, sp.Expr]:
    """The paper's V, and its rate of change."""
    V: sp.Expr = sum(state - star - star * sp.log(state / star) for state, star in STARRED.items())
    return V, sum(factor(V.diff(state)) * rate for state, rate in model.rates.items())


def lyapunov_algebra(claims: Claims, model: Model) -> None:
    where, (V, rate), printed = "Section 6, proof", lyapunov(model), parse(V_BY_THE_CHAIN_RULE, {})
    claims.counterexample(
        where,
        "V is the sum of each distance from E₄ times that state's growth per head",
        not same(V, printed),
        "That sum is the rate of V, by the chain rule.",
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
        "That sum, with each growth rate written in the distances from E₄",
        V_IN_DISTANCES,
        rate,
        at_rest,
        instead="The line before holds, but the change in a ratio is not the ratio of the changes.",
        fault=LYAPUNOV,
    )
    claims.formula(
        where,
        "That form reduces to two terms",
        V_IN_TWO_TERMS,
        parse(V_IN_DISTANCES, {}),
        instead="It does so only if α₁ = α and ε₁ = ε.",
        fault=LYAPUNOV,
    )
    claims.theorem(
        where,
        "V is continuous inside the octant",
        all(positive(sp.denom(factor(V.diff(state)))) for state in STARRED),
        proof="It is differentiable there, though infinite on the faces.",
    )


def lyapunov_inequalities(claims: Claims, model: Model, published: Values) -> None:
    where, bound = "Section 6, proof", -((x - xstar) ** 2)
    values = dict(zip(STARRED.values(), coexistence(model, published, {}).state.values())) | dict(
        published
    )
    claims.counterexample(
        where,
        "-(r/k)(x - x*)² + β(x - x*) ≤ -(x - x*)²",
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
        "It is zero on the whole plane x = x*.",
        {"initial": [round(level[x], 6), 0.2, 1]},
        instead="It is semi-definite, so LaSalle's principle would be needed.",
        fault=LYAPUNOV,
    )
    point = [0.1, 0.2, 1]
    rising = value(lyapunov(model)[1], dict(zip(STARRED, point)), values)
    claims.counterexample(
        where,
        "dV/dt ≤ -(x - x*)², so V never rises",
        rising > 0,
        f"At Figure 1's values and {digits(point)}, dV/dt = +{rising:.5f}.",
        {"initial": point},
        instead="A weighted V does fall if εα₁rx* > ε₁αβk.",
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


def global_stability(claims: Claims, model: Model, published: Values) -> None:
    change = {"r": 10, "k": 3.9, "epsilon": 0.01}
    cycle = model.limit_cycle({**published, **change}, START)
    assert cycle and weighted_function_falls(model)
    claims.counterexample(
        "Section 6",
        "A locally stable E₄ is globally asymptotically stable",
        coexistence(model, published, change).stability == cycle.stability == "stable",
        f"With {digits(change)}, E₄ is stable, yet the published start settles on a cycle of "
        f"period {cycle.period:.3f}.",
        change,
        look="In the first figure the swings go on, although a stable equilibrium is marked.",
        instead="It is globally stable if εα₁rx* > ε₁αβk, by a weighted V.",
        note="These values are far from the published ones, at which every run that we tried "
        "converges.",
        fault=LYAPUNOV,
    )


def figures(claims: Claims, model: Model, published: Values) -> None:
    for where, (change, said) in FIGURES.items():
        point = coexistence(model, published, change)
        end = model.simulate({**published, **change}, START, 1000, points=2).y[:, -1]
        settles = point.stability == "stable" and np.allclose(
            end, list(point.state.values()), rtol=1e-8, atol=0
        )
        why: Values = (
            {} if said == "stable" else {"instead": "It is stable.", "fault": FIGURE_VALUES}
        )
        if where == "Figure 3":
            assert all(survivors(model, published, {**change, **slip}) == "" for slip in SLIPS)
            why = {**why, "note": "A misprinted k = 14, or ε₁ = 8, would make it unstable."}
        claims.behaviour(
            where,
            f"The system is {said}",
            settles == (said == "stable"),
            f"The largest real part at E₄ is {point.eigenvalues[0].real:.4f}, and the run ends "
            "there.",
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
        "With r = 1 it is.",
        {"r": 1},
        look="In the first figure all three populations die out.",
        instead="It is stable when r < β, as the proof of Theorem 5.1 finds.",
        fault=E0_CONDITION,
        n=4,
    )
    claims.counterexample(
        "Figure 5",
        "The equilibrium E₁ exists at its values, as r > β",
        value(model.rates[y], points(model)["E₁"], {**published, **LATER}) > 0,
        "r does exceed β, but mature prey grow at that point.",
        LATER,
        instead="What r > β gives is E₃.",
        fault=E1_MOVES,
    )


def effects_of_the_rates(claims: Claims, model: Model, published: Values) -> None:
    claims.behaviour(
        "Section 7",
        "From the published values, changing the maturation rate can change stability",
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
    assert enriched == ["xyz", ""]
    claims.behaviour(
        "Section 7",
        "From the published values, changing a predation rate can change stability",
        thresholds,
        f"Over all positive α, and all positive ε, the five published sets have {len(thresholds)} "
        "bifurcations.",
        instead="They affect how fast a run settles. In a richer habitat, such as k = 12, a low "
        "ε does make E₄ unstable.",
        fault=FIGURE_VALUES,
        n=3,
    )


def conclusion(claims: Claims, model: Model, published: Values) -> None:
    claims.unverifiable(
        "Conclusion",
        "Harvesting immature prey can keep the balance",
        "The model has no harvest of immature prey.",
        fault=GAPS,
    )
    mild = model.bifurcations(published, "h", (0, published["h"]))
    claims.behaviour(
        "Conclusion",
        "A mild harvest keeps the balance",
        survivors(model, published, {"h": 0.1}) == "xyz"
        and not any(point.feasible for point in mild),
        "At Figure 1's values, coexistence is stable for every h up to the published 0.5.",
        finding="A mild harvest of mature prey leaves all three populations in a stable balance.",
    )
