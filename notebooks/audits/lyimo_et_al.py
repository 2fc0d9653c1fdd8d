"""The claims of Lyimo et al. (2019), in the paper's order, each with its evidence.

The paper puts a tilde on the states at an equilibrium, which is left out here.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import sympy as sp

from helpers import (
    Claims,
    Equilibrium,
    Fault,
    Model,
    Values,
    at,
    by_terms,
    characteristic,
    digits,
    factor,
    listed,
    parse,
    positive,
    routh_hurwitz,
    same,
    settings,
    solve,
    value,
)

CITATION = (
    'J. Lyimo, N. Shaban, E. Mureithi and T. Sagamiko, ["Modelling and analysis of a Holling '
    "type II stage structured predator-prey system in the presence of "
    'harvesting"](https://journals.udsm.ac.tz/index.php/tjs/article/view/3058), *Tanzania '
    "Journal of Science* 45(3), 477-489, 2019."
)
SYSTEM = {
    "x1": "r1 x2 (1 - x2/k1) - (mu1 + sigma) x1",
    "x2": "sigma x1 - (mu2 + h) x2 - a y x2/(1 + b x2)",
    "y": "r3 y (1 - y/k3) - mu3 y + c a y x2/(1 + b x2)",
}

STURM = Fault(
    "sturm-misapplied",
    "Descartes' rule of signs is applied to Sturm's sequence at a single point, so five of the six "
    "cases, and the results on two coexistence points, count the equilibria wrongly.",
    changes_conclusion=True,
    title="Signs at one point do not count the equilibria",
)
NOT_NECESSARY = Fault(
    "conditions-not-necessary",
    "Three theorems take their conditions to be necessary when they are not, so Theorem 9 calls "
    "the state without prey unstable where predators can wipe the prey out.",
    changes_conclusion=True,
    title="Conditions wrongly taken as necessary",
)
BIRTH_TERM = Fault(
    "birth-term-of-e1",
    "The stability test for coexistence uses the birth term of the prey-only state, so Theorem 10 "
    "calls coexistence stable where it is not. The test also drops factors, and can fail a point "
    "that is stable.",
    changes_conclusion=True,
    title="The test of E₃ uses the birth term of E₁",
)
OVERSTATED = Fault(
    "overstated-conclusions",
    "Two conclusions go beyond the model, in which populations can exceed their carrying "
    "capacities and thriving prey need not support a predator.",
    changes_conclusion=True,
    title="Two conclusions go too far",
)
WHICH_STAGE = Fault(
    "logistic-in-adults",
    "Assumption iii gives logistic growth to the immature prey, which is true of system (1) only "
    "in that their births are logistic in the mature prey.",
    title="Which stage grows logistically",
)
WHICH_PREY = Fault(
    "which-prey-are-harmed",
    "The conclusion does not say which prey are harmed: a mild harvest or predation lowers the "
    "mature prey, but can raise the total.",
    title="Which prey are harmed",
)
NEGATIVE_BIRTHS = Fault(
    "negative-births",
    "Births turn negative when mature prey exceed k₁, so some positive starts give negative "
    "populations, though no equilibrium is affected.",
    title="Births can be negative",
)
DECAY_RATE = Fault(
    "decay-rate",
    "The proof of Lemma 1 takes its λ to be positive, but the lemma holds without that.",
    title="The decay rate λ need not be positive",
)
STRAY_C = Fault(
    "stray-c",
    "Equation (11) has a stray factor c, which is gone again in the cubic.",
    title="A stray factor c",
)
SIGNS_IN_A1 = Fault(
    "signs-in-a1",
    "Two terms of the cubic's a₁ have the wrong sign, and with them and Q₂ corrected the "
    "sufficient condition for coexistence holds.",
    title="Two signs in a₁",
)
INDEX_IN_P3 = Fault(
    "index-in-p3",
    "The last member p₃ of Sturm's sequence, and with it Q₂, has a₂ where a₁ belongs.",
    title="A wrong index in p₃",
)
SIGN_CONDITIONS = Fault(
    "sign-conditions",
    "The conditions given for the signs of p₀, p₁ and p₂ do not fix them, but they serve only to "
    "sort the six cases.",
    title="The signs of p₀, p₁ and p₂ depend on α",
)
BACKWARD = Fault(
    "backward-bifurcation",
    "Two coexistence points are taken for a backward bifurcation, although a fold alone can give "
    "them.",
    title="Two points need no backward bifurcation",
)
OTHER_FOOD = Fault(
    "r3-below-mu3",
    "The rise of the predators in Figure 2c is put down to their other food, but the published r₃ "
    "is below μ₃, so they rise only while they eat prey.",
    title="Other food alone does not sustain the predators",
)
WHICH_CAPACITY = Fault(
    "which-capacity",
    "The mature prey of Figure 2b level off 3 % below k₁, so they reach their carrying capacity "
    "only if that means their own steady level.",
    title="Which carrying capacity the prey reach",
)
NO_CURVE_VALUES = Fault(
    "no-curve-values",
    "The text gives no starts or curve values for Figures 2 to 4, and three descriptions depend on "
    "them.",
    title="Values missing for Figures 2 to 4",
)

x1, x2, y, t, rho0, K, lam = sp.symbols("x1 x2 y t rho0 K lambda")
r1, r3, mu1, mu2, mu3, k1, k3, sigma, h, a, b, c = sp.symbols(
    "r1 r3 mu1 mu2 mu3 k1 k3 sigma h a b c"
)
Q0, D1, a2, a1, a0, w1, w2 = sp.symbols("Q0 D1 a2 a1 a0 w1 w2")
s, s0, s1, s2 = sp.symbols("s s0 s1 s2")  # any positive numbers
FED = {mu3: r3 / (1 + s)}  # any μ₃ below r₃

ABBREVIATIONS = {
    Q0: (mu1 + sigma) * (mu2 + h) / (sigma * r1),
    D1: a * k1 * k3 * (mu1 + sigma) / (sigma * r1 * r3),
    w1: 2 * a2**2 / 9 - 2 * a1 / 3,
    w2: a1 * a2 / 9 - a0,
}
CUBIC = {
    a2: "2/b - k1 (1 - Q0)",
    a1: "1/b^2 (1 - 2 k1 b (1 - Q0) - D1 b (r3 - mu3) - a c D1)",
    a0: "1/b^2 (D1 (r3 - mu3) - k1 (1 - Q0))",
}
A1_FIX, P3_FIX = {"- D1 b": "+ D1 b", "- a c D1": "+ a c D1"}, {"w1^2 a2": "w1^2 a1"}
A1_IN_WORDS, P3_IN_WORDS = {"- D₁b": "+ D₁b", "- acD₁": "+ acD₁"}, {"w₁²a₂": "w₁²a₁"}
STURM_SEQUENCE = [
    "x2^3 + a2 x2^2 + a1 x2 + a0",
    "3 x2^2 + 2 a2 x2 + a1",
    "(2/9 a2^2 - 2/3 a1) x2 + (1/9 a1 a2 - a0)",
    "1/w1^2 (2 a2 w1 w2 - 3 w2^2 - w1^2 a2)",
]
SIX_CASES = {  # the signs of (p₀, p₁, p₂, p₃) at α, and the numbers of positive zeros allowed
    "I": (["++++"], [0]),
    "II": (["-+++", "--++"], [1]),
    "III": (["+++-"], [1]),
    "IV": (["-++-", "--+-"], [2, 0]),
    "V": (["+-++"], [2, 0]),
    "VI": (["+-+-"], [3, 1]),
}
GROWTH = "(r3 - mu3 + a c x2/(1 + b x2))"  # recurs in the printed forms
GAMMAS = [
    f"(mu1 + sigma + mu2 + h) + (1 + a k3/(r3 (1 + b x2)^2)) {GROWTH}",
    f"""(mu1 + sigma + mu2 + h + a c k3 x2/(r3 (1 + b x2)^3)
    + a k3 (mu1 + sigma)/(r3 (1 + b x2)^2)) {GROWTH}
    + a k3/(r3 (1 + b x2)^2) {GROWTH}^2 + sigma r1 (1 - Q0)""",
    f"""(a^2 c k3 (mu1 + sigma) x2/(r3 (1 + b x2)^3) + sigma r1 (1 - Q0)) {GROWTH}
    + a k3/(r3 (1 + b x2)^2) {GROWTH}^2""",
]
ON_THE_BORDERS = "Where a condition becomes an equality, an eigenvalue is zero and cannot decide."
SET_ASIDE = "The paper sets this case aside as infeasible."
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
START = [10, 10, 10]  # chosen, as are the curves of Figures 2 to 4
MATURING = [0, 0.1, 0.5, 1.5]  # σ on the curves of Figure 2
ORDER = """lemma-1:1 lemma-1-proof:1 lemma-1-proof:2 lemma-1-proof:3 lemma-1-proof:4
    theorem-1:1 equation-11:1 equation-13:1 equation-13:2 theorem-2:1 cases-i-to-vi:1
    case-i:1 case-i:2 cases-i-ii:1 cases-i-iii:1 case-ii:1 case-ii:2 theorems-3-4:1
    theorem-3:1 case-iii:1 case-iv:1 theorem-5:1 lemma-2:1 theorem-6:1 case-v:1
    cases-v-vi:1 case-vi:1 local-stability:1 local-stability:2 local-stability:5
    theorem-7:1 local-stability:3 local-stability:6 theorem-8:1 local-stability:4
    local-stability:7 theorem-9:1 conclusion:8 conclusion:1 conclusion:4 conclusion:5
    conclusion:7 conclusion:6 conclusion:2"""  # as printed


def audit(claims: Claims, model: Model, published: Values) -> None:
    assumptions(claims, model, published)
    positivity(claims, model, published)
    proof_of_lemma_1(claims, model, published)
    lemma_1(claims, model)
    missing_species(claims, model)
    theorems_1_and_2(claims, model)
    cubic_for_coexistence(claims, model, published)
    sturm_sequence(claims)
    printed, corrected = versions(model, published)
    miscounted_cases(claims, printed, corrected)
    case_iv(claims, printed, corrected)
    case_vi(claims, printed)
    feasible_cases(claims, model, printed, corrected)
    sign_conditions(claims, printed, corrected)
    theorems_3_and_4(claims, model, printed)
    two_coexistence_points(claims, model, printed, corrected)
    theorem_6(claims, model, published)
    boundary_jacobians(claims, model)
    boundary_polynomials(claims, model)
    theorems_7_and_8(claims, model)
    theorem_9(claims, model, published)
    interior_polynomial(claims, model)
    interior_test(claims, model, published)
    theorem_10(claims, model, published)
    figure_1(claims, model, published)
    prey_in_figure_2(claims, model, published)
    predators_in_figure_2(claims, model, published)
    figures_3_and_4(claims, model, published)
    carrying_capacities(claims, model, published)
    harm(claims, model, published)
    persistence(claims, model, published)
    claims.in_order(ORDER)


# What several parts derive from the model


@cache
def boundary(model: Model) -> tuple[Values, Values, Values]:
    """E₀, E₁ and E₂."""
    dx1, dx2, _ = model.rates.values()
    E0, E1 = ({**point, y: 0} for point in solve([dx1, at(dx2, {y: 0})], [x1, x2]))
    return E0, E1, {x1: 0, x2: 0, y: at(levels(model)[y], {x2: 0})}


@cache
def levels(model: Model) -> Values:
    """y and x₁ at a coexistence point, in terms of x₂."""
    [predators] = solve(model.rates[y] / y, y)
    return predators | at(solve(model.rates[x2], x1)[0], predators)


@cache
def cubic(model: Model) -> Values:
    """a₂, a₁ and a₀, in the paper's abbreviations."""
    lead, *others = sp.Poly(
        sp.numer(factor(at(model.rates[x1], levels(model)) / x2)), x2
    ).all_coeffs()
    [shorter] = solve([ABBREVIATIONS[Q0] - Q0, ABBREVIATIONS[D1] - D1], [h, k3])
    return dict(zip(CUBIC, factor(at([other / lead for other in others], shorter))))


def sturm() -> list[sp.Expr]:
    members = [p0 := x2**3 + a2 * x2**2 + a1 * x2 + a0, p0.diff(x2)]
    while members[-1].has(x2):
        members.append(-sp.rem(members[-2], members[-1], x2))
    return members


def interior(model: Model, published: Values, change: Values) -> list[Equilibrium]:
    return model.equilibria({**published, **change}).positive


def holds(condition: sp.Basic, published: Values, change: Values) -> bool:
    return bool(at(condition, ABBREVIATIONS, {**published, **change}))


RICH = (Q0 < 1) & (r3 > mu3) & (b * k1 * (1 - Q0) > 2)  # the last term is the paper's Q₁
POOR = (Q0 > 1) & (r3 < mu3) & (a * c * D1 < 1)


@dataclass(frozen=True)
class Version:
    """The cubic and its Sturm sequence, as printed or corrected. A witness should break both."""

    name: str
    sequence: list[sp.Expr]
    coefficients: Values
    published: Values

    def members(self, change: Values) -> list[sp.Expr]:
        numbers = at(self.coefficients, ABBREVIATIONS, {**self.published, **change})
        return list(at(self.sequence, ABBREVIATIONS, numbers))

    def signs(self, change: Values, alpha: int) -> str:
        return "".join("0+-"[sp.sign(member)] for member in at(self.members(change), {x2: alpha}))

    def zeros(self, change: Values, low: int | None = 0, high: int | None = None) -> int:
        return int(sp.Poly(self.members(change)[0], x2).count_roots(low, high))

    def counts(self, change: Values, alpha: int) -> tuple[int, int]:
        """The positive zeros: all of them, and those below α."""
        return self.zeros(change), self.zeros(change, 0, alpha)

    def describe(self, change: Values, alpha: int) -> str:
        witness, signs = settings({**change, "α": alpha}), digits(list(self.signs(change, alpha)))
        return f"{self.name}, at {witness}, p₀(α) to p₃(α) have the signs {signs}"

    def tally(self, change: Values, alpha: int) -> str:
        total, below = self.counts(change, alpha)
        return f"{self.describe(change, alpha)}; positive zeros: {total} in all, {below} below α."


def versions(model: Model, published: Values) -> tuple[Version, Version]:
    sequence = [parse(member, {}) for member in STURM_SEQUENCE]
    coefficients = {name: parse(formula, {}) for name, formula in CUBIC.items()}
    return (
        Version("As printed", sequence, coefficients, published),
        Version("With a₁ and p₃ corrected", sturm(), cubic(model), published),
    )


# The model, and its boundedness


def assumptions(claims: Claims, model: Model, published: Values) -> None:
    dx1, change = model.rates[x1], {"sigma": 0.1, "a": 0.001}
    level = value(boundary(model)[1][x1], {**published, **change})
    claims.readings(
        "Assumption iii",
        "Immature prey grow logistically, at the rate r₁ and with the carrying capacity k₁",
        {
            "it means their births": (
                same(at(dx1, {x1: 0}), r1 * x2 * (1 - x2 / k1)),
                "those are r₁x₂(1 - x₂/k₁), which is logistic in the mature prey.",
            ),
            "it means that k₁ limits their own density": (
                level <= published["k1"],
                f"with {settings(change)} they rest at {level:.0f}, while k₁ = 300.",
            ),
        },
        fault=WHICH_STAGE,
    )
    handling = sp.limit(-1 / model.rates[x2].diff(y), x2, sp.oo)
    claims.formula("Assumption iv", "The time that a predator spends on one prey", "b/a", handling)


def positivity(claims: Claims, model: Model, published: Values) -> None:
    dx1, dx2, _ = model.rates.values()
    roof = r1 * k1 / (4 * (mu1 + sigma))  # of the box 0 < x₁ < roof, 0 < x₂ < k₁
    assert positive(-at(dx1, {x1: roof}), or_zero=True)
    assert positive(at(dx2, {x1: roof, x2: k1, y: 0}) / at(1 - 4 * Q0, ABBREVIATIONS))
    lowest = model.simulate({**published, "a": 0.01}, [1, 900, 1], 1)[x1].min()
    claims.readings(
        "Equation (1)",
        "System (1) is written with x₁, x₂, y > 0, and is solved in the positive region Ω",
        {
            "it only says where the model is meant to hold": (
                all(positive(sp.denom(factor(rate))) for rate in model.rates.values()),
                "no rate divides by zero there, so each positive start has one solution.",
            ),
            "it means that solutions stay positive": (
                lowest > 0,
                f"from (x₁, x₂, y) = (1, 900, 1) with a = 0.01, x₁ falls to {lowest:.0f}.",
            ),
        },
        {"a": 0.01, "initial": [1, 900, 1], "t_end": 1},
        look="In the figure “This run” the immature prey go below zero at once.",
        note="All stay positive if Q₀ ≥ 1/4 and the start has x₂ ≤ k₁ and x₁ ≤ r₁k₁/(4(μ₁ + "
        "σ)), as no solution can then cross those bounds.",
        fault=NEGATIVE_BIRTHS,
    )


def proof_of_lemma_1(claims: Claims, model: Model, published: Values) -> None:
    where, (dx1, dx2, dy) = "Lemma 1, proof", model.rates.values()
    rho, rate = x1 + c * x2 + y, sp.expand(factor(dx1 + c * dx2 + dy))
    logistic = "r1 x2 (1 - x2/k1) + r3 y (1 - y/k3)"
    claims.formula(
        where,
        "The rate of change of the total ρ = x₁ + cx₂ + y",
        f"""{logistic} - (mu1 + sigma - c sigma) x1 - c (mu2 + h) x2 - mu3 y,
        {logistic} - (a0 - lambda) x1 - c (b0 - lambda) x2 - (mu3 - lambda) y""",
        {"dρ/dt": rate, "dρ/dt + λρ": rate + lam * rho},
        given={a0: mu1 + sigma - c * sigma, "b0": mu2 + h},
    )
    incomes = [(at(dx1, {x1: 0}), x2), (at(dy, {x2: 0, mu3: 0}), y)]
    most = [at(income, *solve(income.diff(state), state)) for income, state in incomes]
    tops = dict(zip(["r₁x₂(1 - x₂/k₁)", "r₃y(1 - y/k₃)"], most))
    claims.formula(where, "The largest values of the two logistic terms", "k1 r1/4,  k3 r3/4", tops)
    losses = sum(income for income, _ in incomes) - rate - lam * rho
    above_lambda = {mu1: lam + s0 + (c - 1) * sigma, mu2: lam + s1 - h, mu3: lam + s2}
    bound = K / lam + (rho0 - K / lam) * sp.exp(-lam * t)
    claims.theorem(
        where,
        "With λ = min(a₀, b₀, μ₃), dρ/dt + λρ ≤ K, and so ρ ≤ K/λ + (ρ₀ - K/λ) exp(-λt)",
        same(at(losses, above_lambda), s0 * x1 + s1 * c * x2 + s2 * y),
        all(positive(top - income, or_zero=True) for top, (income, _) in zip(most, incomes)),
        same([bound.diff(t) + lam * bound, at(bound, {t: 0})], [K, rho0]),
        proof="Each of a₀, b₀ and μ₃ is at least λ, and the logistic terms add up to at most K. So "
        "the excess of ρ over its bound, times exp(λt), starts at zero and cannot rise.",
        note="The bound has a meaning only where λ is not 0.",
    )
    change = {"c": 1.1}
    decay = value(-rate.diff(x1), {**published, **change})
    claims.counterexample(
        where,
        "With λ = min(a₀, b₀, μ₃), the term in exp(-λt) dies away",
        decay < 0,
        f"With c = 1.1, which assumption v allows, λ ≤ a₀ = {decay:g}.",
        change,
        instead="The step needs c < 1 + μ₁/σ, as holds at the published values.",
        fault=DECAY_RATE,
    )


def lemma_1(claims: Claims, model: Model) -> None:
    dx1, dx2, dy = model.rates.values()
    income = factor(dx1 + dx2 + dy / c + mu1 * x1 + (mu2 + h) * x2 + mu3 * y / c)
    claims.theorem(
        "Lemma 1",
        "Solutions that stay in the positive octant are ultimately bounded",
        not income.has(x1),
        same(income.diff(x2, y), 0),
        positive(-income.diff(x2, 2)),
        positive(-income.diff(y, 2)),
        proof="The total x₁ + x₂ + y/c gains at a bounded rate, and loses at least min(μ₁, μ₂ + h, "
        "μ₃) times itself.",
        note="Not every solution that starts there stays there: see the claim on Equation (1).",
    )


# Equilibria


def missing_species(claims: Claims, model: Model) -> None:
    dx1, dx2, dy = model.rates.values()
    claims.formula(
        "Equations (5), (6)",
        "The two values of y at which dy/dt = 0",
        "0,  k3/r3 (r3 - mu3 + c a x2/(1 + b x2))",
        dict(zip(["y in (5)", "y in (6)"], (root[y] for root in solve(dy, y)))),
    )
    [adults] = solve(at(dx2, {y: 0}), x2)
    claims.formula(
        "Equation (7)",
        "At an equilibrium without predators, x₂ in terms of x₁, and the equation left for x₁",
        "sigma/(mu2 + h) x1,  x1 (sigma r1/(mu2 + h)) (1 - sigma/((mu2 + h) k1) x1) - (sigma + "
        "mu1) x1",
        {"x₂": adults[x2], "the equation for x₁": at(dx1, adults)},
    )
    claims.formula(
        "Equations (8), (9)",
        "The equilibria E₀ and E₁; and E₂, which comes from equation (12) and is printed after "
        "equation (13)",
        "0, 0, 0,  k1 (mu2 + h)/sigma (1 - Q0), k1 (1 - Q0), 0,  0, 0, k3 (1 - mu3/r3)",
        {
            f"{label} at {name}": point[state]
            for name, point in zip(["E₀", "E₁", "E₂"], boundary(model))
            for label, state in zip(["x₁", "x₂", "y"], model.states)
        },
        given=ABBREVIATIONS,
    )
    claims.formula(
        "Equation (9)",
        "The threshold Q₀, for which x₂ = k₁(1 - Q₀) at E₁",
        "(mu1 + sigma) (mu2 + h)/(sigma r1)",
        factor(1 - boundary(model)[1][x2] / k1),
    )


def theorems_1_and_2(claims: Claims, model: Model) -> None:
    (_, E1, E2), margin = boundary(model), 1 - ABBREVIATIONS[Q0]
    claims.theorem(
        "Theorem 1",
        "E₁ exists if Q₀ < 1, and otherwise does not",
        positive(E1[x1] / margin),
        positive(E1[x2] / margin),
        proof="Its x₁ and x₂ are positive multiples of 1 - Q₀.",
    )
    claims.theorem(
        "Theorem 2",
        "E₂ exists if r₃ > μ₃, and otherwise does not",
        positive(E2[y] / (r3 - mu3)),
        proof="Its y is a positive multiple of r₃ - μ₃.",
    )


def cubic_for_coexistence(claims: Claims, model: Model, published: Values) -> None:
    (dx1, dx2, _), level, derived = model.rates.values(), levels(model), cubic(model)
    predation = f"(a c k3 x2/(r3 (1 + b x2))) {GROWTH}"
    claims.formula(
        "Equation (11)",
        "x₁ at a coexistence point, and the equations just before and after it",
        f"""sigma x1 - (mu2 + h) x2 - {predation},  1/sigma ((mu2 + h) x2 + {predation}),
        r1 x2 (1 - x2/k1) - (mu1 + sigma)/sigma ((mu2 + h) x2 + {predation})""",
        {
            "the equation before (11)": at(dx2, {y: level[y]}),
            "x₁": level[x1],
            "the equation after (11)": at(dx1, level),
        },
        fix={"a c k3": "a k3"},
        fault=STRAY_C,
    )
    assert same(at(dx1, level, {x2: 0}), 0)  # equation (12)
    claims.formula(
        "Equation (13)",
        "The coefficients a₀ and a₂ of the cubic for x₂ that is left beside the root x₂ = 0 of "
        "equation (12)",
        f"{CUBIC[a2]}, {CUBIC[a0]}",
        {"a₂": derived[a2], "a₀": derived[a0]},
    )
    right, wrong = (
        value(form, ABBREVIATIONS, published) for form in (derived[a1], parse(CUBIC[a1], {}))
    )
    claims.formula(
        "Equation (13)",
        "The coefficient a₁ of the cubic for x₂ at a coexistence point",
        CUBIC[a1],
        derived[a1],
        fix=A1_FIX,
        note=f"At the published values it is {right:.3f}, and as printed {wrong:.3f}.",
        fault=SIGNS_IN_A1,
    )


def sturm_sequence(claims: Claims) -> None:
    where, (*first, last) = "Sturm sequence", sturm()
    claims.formula(
        where,
        "The first three members of the Sturm sequence of cubic (13)",
        ", ".join(STURM_SEQUENCE[:3]),
        dict(zip(["p₀", "p₁", "p₂"], first)),
    )
    claims.formula(
        where,
        "The last member p₃ = Q₂/w₁² of the Sturm sequence of cubic (13)",
        STURM_SEQUENCE[3],
        factor(last),
        given=ABBREVIATIONS,
        fix=P3_FIX,
        fault=INDEX_IN_P3,
    )


def promise(case: str) -> str:
    patterns, allowed = SIX_CASES[case]
    signs = " or ".join(digits(list(pattern)) for pattern in patterns)
    number = " or ".join(map(str, allowed))
    return f"If p₀(α) to p₃(α) have the signs {signs}, the positive zeros of (13) number {number}"


def breaks(case: str, version: Version, change: Values, alpha: int) -> bool:
    """Whether a case miscounts both all the positive zeros and those below α."""
    patterns, allowed = SIX_CASES[case]
    counts = version.counts(change, alpha)
    return version.signs(change, alpha) in patterns and set(counts).isdisjoint(allowed)


def miscounted_cases(claims: Claims, printed: Version, corrected: Version) -> None:
    hungry, fed = {"a": 0.03, "mu3": 0.1}, {"r3": 0.1}
    witnesses: dict[str, list[tuple[Values, int]]] = {  # for each version, values and an α
        "I": [(hungry, 300), (fed, 300)],
        "II": [(hungry, 50), ({"a": 0.1}, 50)],
        "III": [(fed, 300), (fed | {"h": 2}, 1)],
        "V": [(hungry, 10), ({"a": 0.1}, 2)],
    }
    for case, pair in witnesses.items():
        trials = [(version, *witness) for version, witness in zip([printed, corrected], pair)]
        change, alpha = pair[1]
        claims.counterexample(
            f"Case {case}",
            promise(case),
            all(breaks(case, *trial) for trial in trials),
            " ".join(Version.tally(*trial) for trial in trials),
            pair[0][0],
            instead="With p₃ corrected, the signs count the zeros above α (in this case "
            f"{corrected.zeros(change, alpha)}), and not the positive ones below it.",
            note="" if case == "II" else SET_ASIDE,
            fault=STURM,
        )


def case_iv(claims: Claims, printed: Version, corrected: Version) -> None:
    (p0, *_, p3), (patterns, allowed) = sturm(), SIX_CASES["IV"]
    change, other = {"r3": 0.01, "a": 0.01}, {"r3": 0.01}
    assert positive(p3 * ABBREVIATIONS[w1] ** 2 / sp.discriminant(p0, x2))
    claims.counterexample(
        "Case IV",
        promise("IV"),
        all(v.signs(change, 1) in patterns for v in (printed, corrected))
        and all(v.zeros(change) not in allowed for v in (printed, corrected))
        and printed.signs(other, 1) in patterns
        and printed.zeros(other, 0, 1) not in allowed,
        f"{printed.tally(change, 1)} {corrected.tally(change, 1)}",
        change,
        instead="With p₃ corrected, these signs always mean one positive zero: p₃ < 0 leaves one "
        "real zero, and p₀(α) < 0 puts it above α.",
        note="The paper's next sentence counts all positive equilibria, so all positive zeros "
        "count. Counting only those below α would not save the printed case. "
        f"{printed.tally(other, 1)}",
        fault=STURM,
    )


def case_vi(claims: Claims, printed: Version) -> None:
    (p0, p1, p2, p3), change = sturm(), {"r3": 0.1, "a": 0.1, "b": 0.1}
    [signed] = solve([p0 - s0, p1 + s1, p2 - s2], [a0, a1, a2])
    claims.counterexample(
        "Case VI",
        promise("VI"),
        breaks("VI", printed, change, 1),
        printed.tally(change, 1),
        change,
        fix=P3_IN_WORDS,
        mended=[positive(at(p3, signed))],
        note="Then the first three signs make p₃ positive, so the case never arises, and the paper "
        "is right to set it aside.",
        fault=INDEX_IN_P3,
    )


def feasible_cases(claims: Claims, model: Model, printed: Version, corrected: Version) -> None:
    published, alpha = printed.published, 50
    trials = [(printed, {"r3": 0.1, "b": 0.01}), (corrected, {"r3": 0.01, "a": 0.1})]
    points = [interior(model, published, change) for _, change in trials]
    counts = [(len(found), sum(q.state["x2"] < alpha for q in found)) for found in points]
    claims.counterexample(
        "Case II",
        "If Q₀ < 1, r₃ > μ₃, Q₁ > 2 and p₀(α) to p₃(α) have the signs (-, -, +, +), system (1) "
        "has exactly one positive interior equilibrium",
        all(r.signs(v, alpha) == "--++" and holds(RICH, published, v) for r, v in trials)
        and all(1 not in pair for pair in counts),
        " ".join(
            f"{r.describe(v, alpha)}; such equilibria: {total} in all, {below} with x₂ below α."
            for (r, v), (total, below) in zip(trials, counts)
        ),
        trials[0][1],
        instead="There is one for each positive zero of the corrected cubic that makes y positive.",
        fault=STURM,
    )
    covered = [pattern for patterns, _ in SIX_CASES.values() for pattern in patterns]
    change, feeble = {"r3": 0.1, "b": 0.1, "h": 1.7}, {"a": 0.001}
    claims.counterexample(
        "Cases I to VI",
        "The six cases are those in which cubic (13) has a real zero in (-∞, α]",
        all(
            r.signs(change, 1) not in covered
            and r.zeros(change, None, 1)
            and r.signs(feeble, 1) in SIX_CASES["IV"][0]
            and not r.zeros(feeble, None, 1)
            for r in (printed, corrected)
        ),
        f"{printed.describe(change, 1)}. {corrected.describe(change, 1)}. No case has these signs, "
        f"yet both cubics have such a zero. Conversely, at {settings(feeble)}, α = 1 both fall "
        "under Case IV and have none.",
        change,
        instead="The positive zeros are counted by the sequence's changes of sign at 0, less those "
        "at infinity.",
        fault=STURM,
    )


def sign_conditions(claims: Claims, printed: Version, corrected: Version) -> None:
    poor, rich = {"a": 0.001, "b": 0.01, "h": 2, "mu3": 0.1}, {"r3": 0.1, "a": 0.1, "b": 0.01}
    for where, statement, premise, change, alpha, contrary in [
        (
            "Case I",
            "Q₀ > 1, r₃ < μ₃ and acD₁ < 1 make p₀(α) and p₁(α) positive",
            POOR,
            poor,
            1,
            {0: "-"},
        ),
        ("Cases I, II", "Q₀ < 1, r₃ > μ₃ and Q₁ > 2 make p₂(α) positive", RICH, rich, 1, {2: "-"}),
        (
            "Cases I, III",
            "p₀(α), p₁(α) and p₂(α) cannot all be positive",
            sp.true,
            {"r3": 0.1},
            300,
            {0: "+", 1: "+", 2: "+"},
        ),
        (
            "Cases V, VI",
            "p₀(α) and p₂(α) cannot both be positive",
            sp.true,
            {"r3": 0.1},
            300,
            {0: "+", 2: "+"},
        ),
    ]:
        found = [dict(enumerate(version.signs(change, alpha))) for version in (printed, corrected)]
        claims.counterexample(
            where,
            statement,
            holds(premise, printed.published, change)
            and all(contrary.items() <= signs.items() for signs in found),
            f"{printed.describe(change, alpha)}. {corrected.describe(change, alpha)}.",
            change,
            instead="The signs depend on α, which the paper leaves open. At α = 0 the first three "
            "are those of a₀, a₁ and a₁a₂ - 9a₀.",
            fault=SIGN_CONDITIONS,
        )


def theorems_3_and_4(claims: Claims, model: Model, printed: Version) -> None:
    published, change, (p0, *_, p3) = printed.published, {"r3": 0.1, "b": 0.01}, sturm()
    claims.counterexample(
        "Theorems 3, 4",
        "E₁, E₂ and E₃ all exist if Q₀ < 1, r₃ > μ₃, Q₁ > 2 and Q₂ > 0",
        holds(RICH, published, change)
        and printed.signs(change, 0)[3] == "+"
        and not interior(model, published, change),
        f"With the printed a₁ and Q₂, the premises hold at {settings(change)}, yet there is no E₃.",
        change,
        look="The notebook's table of equilibria has none with all three populations.",
        fix=A1_IN_WORDS | P3_IN_WORDS,
        mended=[
            positive(p3 * ABBREVIATIONS[w1] ** 2 / sp.discriminant(p0, x2)),
            same(-b * cubic(model)[a2], b * k1 * (1 - Q0) - 2),
            all(map(positive, at(list(levels(model).values()), FED))),
        ],
        note="Then it is proved: Q₂ > 0 gives cubic (13) three real zeros, Q₁ > 2 makes their sum "
        "positive, and with r₃ > μ₃ a positive zero gives a positive E₃.",
        fault=SIGNS_IN_A1,
    )
    claims.counterexample(
        "Theorem 3",
        "Unless E₁ and E₂ exist with Q₁ > 2 and Q₂ > 0, there is no E₃",
        value(boundary(model)[2][y], published) < 0 and interior(model, published, {}),
        "At the published values E₃ exists, but E₂ does not, as r₃ < μ₃.",
        {},
        look="In the notebook's table of equilibria one has all three populations, and the one "
        "without prey has y < 0.",
        instead="There is an E₃ for each positive zero of the corrected cubic that makes y "
        "positive.",
        fault=NOT_NECESSARY,
    )


def two_coexistence_points(
    claims: Claims, model: Model, printed: Version, corrected: Version
) -> None:
    published, change = printed.published, {"r3": 0.01, "a": 0.01}
    meets = holds(RICH, published, change) and all(
        r.signs(change, 1) == "--+-" for r in (printed, corrected)
    )
    count = len(interior(model, published, change))
    look = "The notebook's table of equilibria has only one with all three populations."
    claims.counterexample(
        "Theorem 5",
        "E₁, E₂, E₃ and E₄ all exist if Q₀ < 1, r₃ > μ₃, Q₁ > 2 and Q₂ < 0",
        meets and count < 2,
        f"With {settings(change)} the premises hold, for the printed Q₂ and the corrected one, "
        "yet there is no E₄.",
        change,
        look=look,
        instead="A negative Q₂, once corrected, leaves cubic (13) a single real zero.",
        note="We read the printed d₃ as μ₃.",
        fault=STURM,
    )
    assert [
        len(interior(model, published, v)) for v in ({"a": 0.001}, {}, {"r3": 0.1}, {"a": 0.1})
    ] == [0, 1, 2, 3]
    claims.counterexample(
        "Lemma 2",
        "System (1) has two interior equilibrium points",
        meets and count != 2,
        f"With {settings(change)} the conditions of Case IV and of Theorem 5 hold, yet it has "
        f"{count}.",
        change,
        look=look,
        instead="At other values it can have none, two or three.",
        note="The lemma names no conditions, but it stands under Case IV.",
        fault=STURM,
    )


def theorem_6(claims: Claims, model: Model, published: Values) -> None:
    """Coexistence leaves E₂ where a₀ = 0, with x₂ about -a₀/a₁. So backward means a₁ < 0."""
    change = {"r3": 0.01, "a": 0.3}
    values, (_, slope, constant) = (
        {**published, **change},
        factor(at(list(cubic(model).values()), ABBREVIATIONS)),
    )
    movers = sorted(sp.numer(factor(constant / k1)).free_symbols, key=str)
    crossings = [solve(constant, mover)[0] for mover in movers]
    slopes = [
        value(slope, point, values) for point in crossings if value(*point.values(), values) > 0
    ]
    claims.counterexample(
        "Theorem 6",
        "Two interior equilibrium points imply a backward bifurcation (false in the standard sense "
        "of that term; some authors use it more widely)",
        len(interior(model, published, change)) == 2 and min(slopes) > 0,
        f"With {settings(change)} there are two. Yet whichever of {len(slopes)} parameters is "
        "moved until the branch of interior points meets E₂, it leaves forwards, on the side "
        "where E₂ is unstable.",
        change,
        instead="It leaves backwards just when a₁ < 0 there. Two points can also come from a fold "
        "alone, where the branch turns round.",
        note="We take the term in its standard sense, though some authors use it of any such fold.",
        fault=BACKWARD,
    )


# Stability


def boundary_jacobians(claims: Claims, model: Model) -> None:
    where, J, (E0, E1, E2) = "Local stability", by_terms(model.jacobian, y), boundary(model)
    claims.formula(
        where,
        "The Jacobian J of system (1), printed again as J₃ at E₃",
        """[-(mu1 + sigma), -2 r1 x2/k1 + r1, 0],
        [sigma, -(mu2 + h + a y/(1 + b x2)^2), -a x2/(1 + b x2)],
        [0, c a y/(1 + b x2)^2, (r3 - mu3) - 2 r3 y/k3 + c a x2/(1 + b x2)]""",
        J,
    )
    claims.formula(
        where,
        "The Jacobian J₀ at E₀",
        "[-(mu1 + sigma), r1, 0],  [sigma, -(mu2 + h), 0],  [0, 0, r3 - mu3]",
        at(J, E0),
    )
    in_Q0 = {name: factor(level / (1 - ABBREVIATIONS[Q0])) * (1 - Q0) for name, level in E1.items()}
    claims.formula(
        where,
        "The Jacobian at E₁, printed as J₂",
        """[-(mu1 + sigma), r1 (2 Q0 - 1), 0],
        [sigma, -(mu2 + h), a k1 (1 - Q0)/(b k1 (Q0 - 1) - 1)],
        [0, 0, r3 - mu3 + a c k1 (1 - Q0)/(b k1 (1 - Q0) + 1)]""",
        at(J, in_Q0),
    )
    claims.formula(
        where,
        "The Jacobian at E₂, printed as J₁",
        """[-(mu1 + sigma), r1, 0],  [sigma, -((mu2 + h) + a k3 (1 - mu3/r3)), 0],
        [0, a c k3 (1 - mu3/r3), -(r3 - mu3)]""",
        factor(at(J, E2)),
    )


def split_polynomial(model: Model, point: Values) -> list[sp.Expr]:
    """Where a species is missing: the predators' eigenvalue, and the prey's two coefficients."""
    J = at(model.jacobian, point)
    assert same(J[1, 2] * J[2, 1], 0)
    return [by_terms(J[2, 2], a), *characteristic(J[:2, :2])]


def boundary_polynomials(claims: Claims, model: Model) -> None:
    printed = {
        "E₀": "r3 - mu3,  sigma + mu1 + mu2 + h,  -sigma r1 (1 - Q0)",
        "E₁": "r3 - mu3 + a c k1 (1 - Q0)/(b k1 (1 - Q0) + 1),  sigma + mu1 + mu2 + h,  sigma r1 "
        "(1 - Q0)",
        "E₂": """-(r3 - mu3),  (mu1 + sigma + mu2 + h) + a k3 (1 - mu3/r3),
            -sigma r1 (1 - Q0) + a k3 (mu1 + sigma) (1 - mu3/r3)""",
    }
    coefficients = [("ρ₁", "ρ₂"), ("ρ₁", "-ρ₂"), ("ρ₃", "ρ₄")]
    for (name, formulas), rhos, point in zip(printed.items(), coefficients, boundary(model)):
        claims.formula(
            "Local stability",
            f"The characteristic polynomial at {name}: the root of its linear factor, and the "
            "coefficients of its quadratic factor",
            formulas,
            dict(zip(["the root", *rhos], split_polynomial(model, point))),
            given=ABBREVIATIONS,
        )


def theorems_7_and_8(claims: Claims, model: Model) -> None:
    (E0, E1, _), margin = boundary(model), 1 - ABBREVIATIONS[Q0]
    invasion, damping, determinant = split_polynomial(model, E0)
    claims.theorem(
        "Theorem 7",
        "E₀ is stable if Q₀ > 1 and r₃ < μ₃, and otherwise unstable",
        same(invasion, r3 - mu3),
        positive(damping),
        positive(-determinant / margin),
        proof="One eigenvalue is r₃ - μ₃. The other two have negative real parts just when ρ₂ > 0, "
        "as ρ₁ > 0, and ρ₂ has the sign of Q₀ - 1.",
        note=ON_THE_BORDERS,
    )
    invasion, damping, determinant = split_polynomial(model, E1)
    M = a * c * k1 * margin / ((b * k1 * margin + 1) * (mu3 - r3))
    claims.theorem(
        "Theorem 8",
        "E₁ is stable if r₃ < μ₃, Q₀ < 1 and M < 1, and otherwise unstable",
        same(invasion, (mu3 - r3) * (M - 1)),
        positive(at(model.jacobian[2, 2], {y: 0}, FED)),
        positive(damping),
        positive(determinant / margin),
        proof="One eigenvalue is (μ₃ - r₃)(M - 1), which is positive if r₃ > μ₃. The other two "
        "have negative real parts just when -ρ₂ > 0, that is, when Q₀ < 1.",
        note=ON_THE_BORDERS,
    )


def theorem_9(claims: Claims, model: Model, published: Values) -> None:
    E2 = boundary(model)[2]
    invasion, damping, determinant = split_polynomial(model, E2)
    assert positive(determinant / at(D1 * (r3 - mu3) - k1 * (1 - Q0), ABBREVIATIONS))
    claims.theorem(
        "Theorem 9",
        "E₂ is stable if Q₀ > 1 and r₃ > μ₃",
        same(invasion, mu3 - r3),
        positive(at(damping, FED)),
        positive(at(determinant, FED, *solve(ABBREVIATIONS[Q0] - 1 - s, r1))),
        proof="Then the eigenvalue μ₃ - r₃ is negative, and ρ₃ and ρ₄ are positive.",
    )
    change = {"r3": 0.1}
    point = model.equilibria(values := {**published, **change}).at(at(model.states, E2, values))
    assert point
    claims.counterexample(
        "Theorem 9",
        "E₂ is unstable unless Q₀ > 1 and r₃ > μ₃",
        point.stability == "stable" and holds(Q0 < 1, published, change),
        f"With r₃ = 0.1, E₂ = {digits(point.state.values())} is stable although Q₀ < 1.",
        change | {"initial": [10, 10, 45], "t_end": 20},
        look="In the figure “This run” the prey die out.",
        instead="It is stable when r₃ > μ₃ and D₁(r₃ - μ₃) > k₁(1 - Q₀).",
        fault=NOT_NECESSARY,
    )


def interior_polynomial(claims: Claims, model: Model) -> None:
    where, J = "Interior stability", at(by_terms(model.jacobian, y), levels(model))
    claims.formula(
        where,
        "The Jacobian J₃ at E₃, with y taken from equation (6)",
        f"""[-(mu1 + sigma), -2 r1 x2/k1 + r1, 0],
        [sigma, -(mu2 + h + a k3/(r3 (1 + b x2)^2) {GROWTH}), -a x2/(1 + b x2)],
        [0, a c k3/(r3 (1 + b x2)^2) {GROWTH}, (mu3 - r3) - c a x2/(1 + b x2)]""",
        J,
    )
    coefficient = "The coefficient {} of the characteristic polynomial at E₃"
    claims.formula(where, coefficient.format("γ₁"), GAMMAS[0], -J.trace())
    on_the_cubic = [ABBREVIATIONS, *solve(at(model.rates[x1], levels(model)), h)]
    for i, name, term, lacking, in_words in [
        (1, "γ₂", "a c k3 x2/(r3", "a", "a"),
        (2, "γ₃", "a k3/(r3", "(mu1 + sigma)", "μ₁ + σ"),
    ]:
        repaired = GAMMAS[i].replace(f"+ {term}", f"+ {lacking} {term}")
        derived = parse(repaired.replace("(1 - Q0)", "(Q0 - 1 + 2 x2/k1)"), {})
        assert same(at(derived, ABBREVIATIONS), characteristic(J)[i])
        claims.formula(
            where,
            coefficient.format(name),
            GAMMAS[i],
            derived,
            on_the_cubic,  # it need only be right at an equilibrium
            instead="Its σr₁(1 - Q₀) is right only at E₁, and should be σr₁(Q₀ - 1 + 2x₂/k₁). One "
            f"term also lacks the factor {in_words}.",
            fault=BIRTH_TERM,
        )


def interior_test(claims: Claims, model: Model, published: Values) -> None:
    change, printed = {"mu3": 10, "a": 30, "b": 0.001}, [parse(gamma, {}) for gamma in GAMMAS]
    [point], [other] = interior(model, published, {}), interior(model, published, change)
    passing = [value(gamma, ABBREVIATIONS, point.state, published) for gamma in printed]
    failing = [value(gamma, ABBREVIATIONS, other.state, change, published) for gamma in printed]
    claims.counterexample(
        "Interior stability",
        "With the printed γ₁, γ₂ and γ₃, E₃ is stable only if γ₁ > 0, γ₃ > 0 and γ₁γ₂ > γ₃",
        min(routh_hurwitz(passing)) > 0 > min(routh_hurwitz(failing))
        and (point.stability, other.stability) == ("unstable", "stable"),
        f"With {settings(change)} they are {digits(failing, 4)} and fail, yet E₃ is stable.",
        change,
        look="In the notebook's table of equilibria the one with all three populations is stable.",
        instead="The test is right with the derived γ₂ and γ₃.",
        note="Nor is it enough, as Theorem 10 takes it to be. At the published values they are "
        f"{digits(passing, 4)} and pass, yet E₃ is unstable, with the eigenvalue "
        f"{digits(point.eigenvalues[0], 3)}.",
        fault=BIRTH_TERM,
    )


def theorem_10(claims: Claims, model: Model, published: Values) -> None:
    premise, change = (Q0 < 1) & (r3 > mu3) & (a < 1), {"r3": 0.0091}
    J = at(model.jacobian, {x2: k1 * (1 + s) / 2})
    J[2, 2] = -r3 * y / k3
    assert same(at(model.jacobian[2, 2] - J[2, 2], levels(model)), 0)
    assert all(map(positive, routh_hurwitz(characteristic(J))))
    instead = "The Routh-Hurwitz test decides, and x₂ > k₁/2 is enough to pass it."
    [only], (low, high) = (
        interior(model, published, change),
        interior(model, published, {"r3": 0.1}),
    )
    claims.counterexample(
        "Theorem 10",
        "E₃ is stable if Q₀ < 1, r₃ > μ₃ and a < 1",
        holds(premise, published, change) and only.stability == "unstable",
        "With r₃ = 0.0091 the premises hold, yet the only E₃ is unstable, with the eigenvalue "
        f"{digits(only.eigenvalues[0], 3)}. With r₃ = 0.1 there are two: the one at x₂ = "
        f"{low.state['x2']:.5f} is {low.stability}, and the one at x₂ = {high.state['x2']:.5f} is "
        f"{high.stability}.",
        change,
        look="In the notebook's table of equilibria the one with all three populations is "
        "unstable.",
        instead=instead,
        fault=BIRTH_TERM,
    )
    change = {"a": 0.01}
    claims.counterexample(
        "Theorem 10",
        "E₃ is unstable unless Q₀ < 1, r₃ > μ₃ and a < 1",
        not holds(premise, published, change)
        and [q.stability for q in interior(model, published, change)] == ["stable"],
        "With a = 0.01 the only E₃ is stable although r₃ < μ₃.",
        change,
        look="In the notebook's table of equilibria the one with all three populations is stable.",
        instead=instead,
        fault=NOT_NECESSARY,
    )


# Figures and conclusions


def end_of_run(model: Model, published: Values, change: Values, t_end: float = 40) -> np.ndarray:
    return model.simulate({**published, **change}, START, t_end, points=2).y[:, -1]


def figure_1(claims: Claims, model: Model, published: Values) -> None:
    cycle = model.limit_cycle(published, START)
    assert cycle
    power = f"{cycle.log10_minimum['x2']:.0f}".translate(SUPERSCRIPTS)
    claims.behaviour(
        "Figure 1",
        "There is an orbitally asymptotically stable periodic solution",
        cycle.stability == "stable",
        f"From the chosen start {digits(START)} the run settles on a cycle of period "
        f"{cycle.period:.3f}. Small departures from it shrink with each turn (its Floquet "
        "multipliers lie inside the unit circle).",
        finding="The published cycle is real, but on it mature prey fall to "
        f"10{power}, which is extinction in all but name.",
    )


def prey_in_figure_2(claims: Claims, model: Model, published: Values) -> None:
    curves = [{"a": 0, "h": 0, "sigma": rate} for rate in MATURING]
    young, adults, _ = np.transpose([end_of_run(model, published, v, 400) for v in curves])
    claims.unverifiable(
        "Figure 2a",
        "Without predation or harvest, immature prey increase",
        "That depends on the start and on σ, which are not given. From a chosen start of 10, with "
        f"σ = {digits(MATURING[1:])}, they settle at {digits(young[1:], 3)} respectively.",
        fault=NO_CURVE_VALUES,
    )
    steady = [value(boundary(model)[1][x2], {**published, **curve}) for curve in curves[1:]]
    moves_as_said = adults[0] < START[1] < adults[1:].min()
    claims.readings(
        "Figure 2b",
        "Without predation or harvest, mature prey rise to the carrying capacity at different σ, "
        "and decline if σ = 0",
        {
            "that capacity is their steady level, k₁(1 - Q₀)": (
                moves_as_said and np.allclose(adults[1:], steady),
                f"from a chosen start of 10, with the chosen σ = {digits(MATURING)}, they reach "
                f"{digits(adults, 3)} respectively.",
            ),
            "it is k₁ itself": (
                moves_as_said and np.allclose(adults[1:], published["k1"]),
                f"they settle {100 * (1 - adults.max() / published['k1']):.0f} % below k₁ = 300.",
            ),
        },
        note="The text carries a = h = 0 over from panel (a).",
        fault=WHICH_CAPACITY,
    )


def predators_in_figure_2(claims: Claims, model: Model, published: Values) -> None:
    """Other food causes a rise if it is enough for one, or if there is none without it."""

    def most(change: Values) -> np.ndarray:
        """The greatest number of predators after the start, on each curve."""
        curves = [{**published, "h": 0, "sigma": rate, **change} for rate in MATURING]
        return np.array([model.simulate(values, START, 40)[y][1:].max() for values in curves])

    def can_rise(change: Values) -> bool:
        return not positive(-at(model.rates[y], change, published))

    hunting, only_hunting = most({}), most({"r3": 0})
    claims.readings(
        "Figure 2c",
        "Predators increase, thanks to their other food",
        {
            "a = 0, as in panel (a)": (
                can_rise({"a": 0}),
                "with the published r₃ < μ₃, predators then decline from any start.",
            ),
            "they hunt at the published a": (
                can_rise({"c": 0}) or any((hunting > START[2]) & (only_hunting <= START[2])),
                f"from a chosen 10, with h = 0 and σ = {digits(MATURING)}, they rise as far as "
                f"{digits(hunting, 3)} by time 40. But with no other food (r₃ = 0) they rise too, "
                f"to {digits(only_hunting, 3)}, and with no gain from prey (c = 0) they decline "
                "from any start.",
            ),
        },
        instead="Growth on other food alone takes r₃ > μ₃.",
        fault=OTHER_FOOD,
    )


def figures_3_and_4(claims: Claims, model: Model, published: Values) -> None:
    low, high = {"a": 0.1, "h": 0.1}, {"a": 2, "h": 1}
    light, heavy = (
        end_of_run(model, published, {"sigma": 0.5} | curve)[:2] for curve in (low, high)
    )
    claims.behaviour(
        "Figures 3a, 3b",
        "Prey increase under low predation and harvest, and decrease under high",
        all(light > START[:2]) and all(heavy < START[:2]),
        f"From a chosen 10 of each, (x₁, x₂) reach {digits(light, 3)} by time 40 with the chosen "
        f"{settings(low)}, and {digits(heavy, 2)} with {settings(high)}.",
    )
    claims.unverifiable(
        "Figure 3c",
        "The third panel of Figure 3 shows an increase of prey",
        "In Figure 2 panel (c) shows predators, and the text does not say what this one plots.",
        fault=NO_CURVE_VALUES,
    )
    fast = [end_of_run(model, published, {"sigma": 0.9} | curve)[1] for curve in (low, high)]
    claims.unverifiable(
        "Figures 4a, 4b",
        "At a high maturation rate, prey increase to their carrying capacity",
        "That depends on a and h, which are not given. At σ = 0.9, mature prey reach "
        f"{fast[0]:.3g} by time 40 with the chosen {settings(low)}, and {fast[1]:.2g} with "
        f"{settings(high)}, while k₁ = 300.",
        fault=NO_CURVE_VALUES,
    )


def carrying_capacities(claims: Claims, model: Model, published: Values) -> None:
    cycle = model.limit_cycle(published, START)
    assert cycle and positive(
        -at(factor(model.rates[y] / y), {y: k3 * (r3 - mu3 + a * c / b) / r3 + s})
    )
    claims.counterexample(
        "Conclusion",
        "The predators cannot exceed their carrying capacity",
        cycle.maximum["y"] > published["k3"],
        f"On the published cycle they reach {cycle.maximum['y']:.4f}, and k₃ is 50.",
        {},
        look="In the figure “This run” the predators pass 150 at each outbreak.",
        instead="That capacity limits only growth on other food. Predators decline whenever y "
        "exceeds k₃(r₃ - μ₃ + ac/b)/r₃.",
        fault=OVERSTATED,
    )
    change = {"a": 0.01, "h": 0.01}
    _, (top, *_) = model.simulate({**published, **change}, START, 20).peaks(x2)
    [rest] = interior(model, published, mild := {"sigma": 0.5, "a": 0.01, "h": 0.1})
    total = rest.state["x1"] + rest.state["x2"]
    [crowded] = model.equilibria({**published, **(slow := {"sigma": 0.1, "a": 0.001})}).stable
    claims.readings(
        "Conclusion",
        "The prey cannot exceed their carrying capacity",
        {
            "it means the mature prey": (
                top <= published["k1"],
                f"with {settings(change)}, from {digits(START)}, they reach {top:.1f}, and k₁ is "
                "300.",
            ),
            "it means the immature prey": (
                crowded.state["x1"] <= published["k1"],
                f"with {settings(slow)}, they are {crowded.state['x1']:.0f} at a stable "
                "equilibrium.",
            ),
            "it means all prey, x₁ + x₂": (
                total <= published["k1"],
                f"with {settings(mild)}, they are {total:.1f} at an equilibrium that is "
                f"{rest.stability}.",
            ),
        },
        instead="At an equilibrium the mature prey are below k₁.",
        fault=OVERSTATED,
        n=8,
    )


def harm(claims: Claims, model: Model, published: Values) -> None:
    light = {"sigma": 0.5, "a": 0.1, "h": 0.1}
    changes = [{}, {"h": 0.5}, {"a": 0.3}, {"h": 1.5}]
    young, adults, _ = np.transpose([end_of_run(model, published, light | v) for v in changes])
    total = young + adults
    claims.readings(
        "Conclusion",
        "Harvest and predation have negative effects on the populations",
        {
            f"it means {which}": (
                max(raised) < before,
                f"in our runs they go from {before:.0f} to {digits(np.round(raised))}.",
            )
            for which, (before, *raised) in [("the mature prey", adults), ("all prey", total)]
        },
        note=f"These are the numbers at time 40, from the start {digits(START)}: first with the "
        f"chosen {settings(light)}, and then with {listed([*map(settings, changes[1:])])} in turn.",
        fault=WHICH_PREY,
        n=2,
    )


def persistence(claims: Claims, model: Model, published: Values) -> None:
    where, (dx1, dx2, dy), ratio = "Conclusion", model.rates.values(), ABBREVIATIONS[Q0]
    claims.theorem(
        where,
        "Without prey, predators persist only if r₃ > μ₃",
        same(at(dy, {x2: 0}), r3 / k3 * y * (boundary(model)[2][y] - y)),
        proof="Their equation is then logistic, with the limit k₃(1 - μ₃/r₃) if that is positive, "
        "and otherwise 0.",
        n=4,
    )
    claims.theorem(
        where,
        "Without predators, prey persist only if Q₀ < 1",
        same(
            at(sigma * dx1 + (mu1 + sigma) * dx2, {y: 0}), sigma * r1 * x2 * (1 - ratio - x2 / k1)
        ),
        proof="Otherwise σx₁ + (μ₁ + σ)x₂ falls as long as there are mature prey.",
        n=5,
    )
    change = {"a": 0.001}
    sated = sp.limit(at(dy / y, {**published, **change}), x2, sp.oo)
    claims.counterexample(
        where,
        "The two species coexist if Q₀ < 1",
        holds(Q0 < 1, published, change)
        and positive(-sated)
        and not interior(model, published, {"r3": 0.02}),
        "With a = 0.001, Q₀ < 1, but even sated predators die faster than they breed. With r₃ = "
        "0.02 instead, each species can live alone, yet there is no coexistence point.",
        change,
        look="In the figure “This run” the predators dwindle while the prey thrive.",
        instead="Predators must also gain enough from the prey, or from other food.",
        fault=OVERSTATED,
        n=7,
    )
    level = boundary(model)[1][x2]
    claims.theorem(
        where,
        "The maturation rate is crucial to the existence of the prey",
        positive(level.diff(sigma)),
        (needed := value(solve(level, sigma)[0][sigma], published)) > 0,
        proof="The level of mature prey at E₁ rises with σ, and at the published values is "
        f"positive only above σ = {needed:.2g}.",
        n=6,
    )
