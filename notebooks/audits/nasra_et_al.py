"""The claims of Nasra et al. (2022), in the paper's order, each with its evidence."""

from functools import cache

import numpy as np
import sympy as sp

from helpers import Claims, Fault, Model, Values
from helpers.display import digits
from helpers.equilibria import Equilibrium
from helpers.simulate import Trajectory
from helpers.symbolic import (
    at,
    by_terms,
    characteristic,
    factor,
    positive,
    routh_hurwitz,
    solve,
    value,
)

SYSTEM = {
    "x1": "r1 x2 - b1 x1 - mu1 x1",
    "x2": "b1 x1 - gamma x2^2 - alpha x2 y2/(h + x2) - mu2 x2",
    "y1": "r2 y2 - b2 y1 - m1 y1",
    "y2": "b2 y1 + beta alpha x2 y2/(h + x2) - m2 y2",
}

CASE_3 = Fault(
    "case-3-overstated",
    "Case 3 is summed up as instability and the extinction of both species, but only the predator "
    "dies out, and the prey settle at their highest level.",
    changes_conclusion=True,
)
B1_FOR_B2 = Fault(
    "b1-for-b2", "The predators' maturation rate b₂ is printed as b₁, but the results use b₂."
)
SIGNS = Fault(
    "signs-in-jacobians",
    "Two entries of the printed Jacobians have the wrong sign, but the eigenvalues come from the "
    "right ones.",
)
D2_IGNORED = Fault(
    "d2-ignored",
    "The stability conditions without predators look only at the prey's eigenvalues, and no result "
    "uses them.",
)
INDICES = Fault(
    "indices-in-quartic",
    "Four of the 64 terms of the general quartic have a wrong index or sign, but the numbers for "
    "Case 1 do not suffer.",
)
ROUNDING = Fault(
    "rounding", "Early rounding shifts some printed numbers, by at most two parts in ten thousand."
)
ROUTH_RECIPE = Fault(
    "routh-recipe",
    "Two entries of Routh's table are made from the wrong cells, but they keep their sign, so Case "
    "1 is still stable.",
)
LOOSE_PROSE = Fault(
    "loose-prose", "Two remarks on the cases say more than the printed values can bear out."
)
DAMAGED_COPY = Fault(
    "damaged-copy",
    "The text copy has scrambled a matrix, a table and the list of values, which can be recovered "
    "from the results.",
)

x1, x2, y1, y2, A = sp.symbols("x1 x2 y1 y2 A")
x2bar, x2star, y2star, alpha, beta, m2 = sp.symbols("x2bar x2star y2star alpha beta m2")
START = [2, 1, 2, 4]
CASES = {
    1: {"alpha": 0.2, "beta": 0.6},
    2: {"alpha": 0.6, "beta": 0.5},
    3: {"alpha": 0.2, "beta": 0.1},
}
MATRIX_6 = (
    "-0.6, 1, 0, 0;  0.5, -0.89993, 0, -0.055548;  0, 0, -0.6, 0.5;  0, -0.22614, 0.2, -0.16667"
)
QUARTIC = {
    "a₃": "-(a11 + a22 + a33 + a44)",
    "a₂": """a11 a22 + a11 a33 + a11 a44 - a12 a21 - a13 a31 - a14 a41 + a22 a33 + a22 a44
        - a23 a32 - a24 a42 + a33 a44 - a34 a42""",
    "a₁": """-a11 a22 a33 - a11 a22 a44 + a11 a23 a32 + a11 a24 a42 - a11 a33 a44 + a11 a34 a43
        + a12 a21 a33 + a12 a21 a44 - a12 a23 a31 - a12 a24 a41 - a13 a21 a32 + a13 a22 a31
        + a13 a31 a44 - a13 a34 a41 - a14 a21 a42 + a14 a22 a41 - a14 a31 a43 + a14 a33 a41
        - a22 a33 a44 + a22 a34 a43 + a23 a32 a44 - a23 a34 a42 - a24 a32 a43 + a24 a33 a42""",
    "a₀": """a11 a22 a33 a44 - a11 a22 a34 a43 - a11 a23 a32 a44 + a11 a23 a34 a42
        + a11 a24 a32 a43 - a11 a24 a33 a42 - a12 a21 a33 a44 - a12 a21 a34 a43
        + a12 a23 a31 a44 - a12 a33 a34 a41 - a12 a23 a31 a43 + a12 a24 a33 a41
        + a13 a21 a32 a44 - a13 a21 a34 a42 - a13 a22 a31 a44 + a13 a22 a34 a41
        + a13 a24 a31 a42 - a13 a24 a32 a41 - a14 a21 a32 a43 + a14 a21 a33 a42
        + a14 a22 a31 a43 - a14 a22 a33 a41 - a14 a23 a31 a42 + a14 a23 a32 a41""",
}


def audit(claims: Claims, model: Model, published: Values) -> None:
    cases = {case: {**published, **setting} for case, setting in CASES.items()}
    runs = {case: model.simulate(values, START, 5000) for case, values in cases.items()}
    abstract(claims, model, cases)
    formulation(claims, model)
    equilibria(claims, model)
    extinction(claims, model)
    prey_alone(claims, model)
    conditions_on_d1(claims, model, published)
    jacobian_at_coexistence(claims, model)
    general_quartic(claims)
    coexistence_points(claims, model, cases)
    case_1(claims, model, cases[1])
    table_2(claims, model, cases[1])
    figures_1_and_2(claims, model, cases, runs)
    figure_3(claims, model, cases[3], runs[3])
    conclusions_on_case_3(claims, model, cases[3], runs[3])
    conclusion_on_coexistence(claims, model, published)


@cache
def reduced(model: Model) -> tuple[Values, sp.Expr, sp.Expr]:
    """The young stages at rest, and then the growth per head of mature prey and predators."""
    [young] = solve([model.rates[x1], model.rates[y1]], [x1, y1])
    prey, predators = factor(at([model.rates[x2] / x2, model.rates[y2] / y2], young))
    return young, prey, predators


@cache
def points(model: Model) -> dict[str, Values]:
    young, prey, predators = reduced(model)
    matures = {
        "S⁰": [{y2: 0}, {x2: 0}],
        "S̄": [{y2: 0}, *solve(at(prey, {y2: 0}), x2)],
        "S*": [*solve(prey, y2), *solve(predators, x2)],
    }
    return {
        name: {s: at(s, young, *rules) for s in model.states} for name, rules in matures.items()
    }


def equilibrium(model: Model, name: str, values: Values) -> Equilibrium:
    found = model.equilibria(values).at(at(model.states, points(model)[name], values))
    assert found
    return found


def blocks(jacobian: sp.Matrix) -> list[list[sp.Expr]]:
    """For prey and for predators, the T and D in the eigenvalues -(T ± √D)/2."""
    assert jacobian[2:, :2].is_zero_matrix
    return [
        [-b.trace(), b.trace() ** 2 - 4 * b.det()] for b in (jacobian[:2, :2], jacobian[2:, 2:])
    ]


def abstract(claims: Claims, model: Model, cases: dict[int, dict[str, float]]) -> None:
    found = {case: equilibrium(model, "S*", values) for case, values in cases.items()}
    feasible = {f"Case {case}": point.stability for case, point in found.items() if point.feasible}
    claims.behaviour(
        "Abstract",
        "At the equilibrium of all species, the populations are stable and do not die out",
        set(feasible.values()) == {"stable"},
        f"That point is feasible, and stable, in {' and '.join(feasible)}.",
        note="Case 3 has no such point.",
    )


def formulation(claims: Claims, model: Model) -> None:
    claims.formula(
        "Equation (1)",
        "This is the system that the paper analyses",
        """r1 x2 - b1 x1 - mu1 x1,  b1 x1 - gamma x2^2 - alpha x2 y2/(h + x2) - mu2 x2,
        r2 y2 - b1 y1 - m1 y1,  b1 y1 + beta alpha x2 y2/(h + x2) - m2 y2""",
        model.rates.values(),
        fix={"b1 y1": "b2 y1"},
        note="The text calls b₂ a growth rate, but its formulas use it as the maturation rate.",
        fault=B1_FOR_B2,
    )


def equilibria(claims: Claims, model: Model) -> None:
    where, (young, prey, predators) = "Section 3.1", reduced(model)
    equations = [(at(prey, {y2: 0}), x2), (predators, x2), (prey, y2)]
    claims.theorem(
        where,
        "There are three equilibrium points",
        not predators.has(y2),
        all(len(solve(*equation)) == 1 for equation in equations),
        proof="Unless A = 0, predators cannot rest without prey, and each other case has one "
        "solution.",
        note="They need not all be feasible, and S* is absent if αβ = A.",
    )
    claims.formula(
        where,
        "The prey's levels at S̄",
        "r1 x2bar/(b1 + mu1),  (r1 b1 - mu2 (b1 + mu1))/(gamma (b1 + mu1))",
        [at(young[x1], {x2: x2bar}), points(model)["S̄"][x2]],
    )
    starvation = -at(predators, {x2: 0})
    derived = [young[x1], points(model)["S*"][x2], young[y1], solve(prey, y2)[0][y2], starvation]
    claims.formula(
        where,
        "The four levels at S*, and the constant A",
        """r1 x2star/(b1 + mu1),  A h/(beta alpha - A),  r2 y2star/(b2 + m1),
        (h + x2star)/alpha (r1 b1/(b1 + mu1) - mu2 - gamma x2star),  m2 - r2 b2/(b2 + m1)""",
        at(derived, {x2: x2star, y2: y2star}),
        given={A: starvation},
    )


def extinction(claims: Claims, model: Model) -> None:
    J = at(model.jacobian, points(model)["S⁰"])
    claims.formula(
        "Matrix (2)",
        "The Jacobian at S⁰",
        "[-(b1 + mu1), r1, 0, 0], [b1, -mu2, 0, 0], [0, 0, -(b1 + m1), r2], [0, 0, b2, -m2]",
        J,
        fix={"b1 + m1": "b2 + m1"},
        fault=B1_FOR_B2,
    )
    claims.formula(
        "Matrix (2)",
        "The sums before ±√D₁ and ±√D₂ in the eigenvalues at S⁰, each with its D",
        """[mu2 + mu1 + b1,  (mu2 + b1 + mu1)^2 - 4 (b1 mu2 + mu1 mu2 - r1 b1)],
        [m2 + m1 + b2,  (m2 + b2 + m1)^2 - 4 (b2 m2 + m1 m2 - r2 b2)]""",
        blocks(J),
    )


def prey_alone(claims: Claims, model: Model) -> None:
    J = at(model.jacobian, {y2: 0})
    claims.formula(
        "Matrix (3)",
        "The Jacobian at S̄",
        """[-(b1 + mu1), r1, 0, 0],  [b1, 2 gamma x2 - mu2, 0, -alpha x2/(h + x2)],
        [0, 0, -(b1 + m1), r2],  [0, 0, b2, beta alpha x2/(h + x2) - m2]""",
        J,
        fix={"2 gamma": "-2 gamma", "b1 + m1": "b2 + m1"},
        note="The copy splits the fraction in the last column over two rows; we have rejoined it.",
        fault=SIGNS,
    )
    claims.formula(
        "Matrix (3)",
        "The sums before ±√D₁ and ±√D₂ in the eigenvalues at S̄, each with its D",
        """[2 gamma x2bar + mu2 + b1 + mu1,  (2 gamma x2bar + mu2 + b1 + mu1)^2
        - 4 (2 gamma x2bar b1 + mu2 b1 + 2 gamma x2bar mu1 + mu1 mu2 - r1 b1)],
        [-beta alpha x2bar/(h + x2bar) + m2 + b2 + m1,
        (-beta alpha x2bar/(h + x2bar) + m2 + b2 + m1)^2 - 4 (-beta alpha x2bar b2/(h + x2bar)
        + b2 m2 - beta alpha x2bar m1/(h + x2bar) + m1 m2 - r2 b2)]""",
        blocks(at(J, {x2: x2bar})),
    )


def conditions_on_d1(claims: Claims, model: Model, published: Values) -> None:
    instead = {
        "S⁰": "That needs predators which can grow with no prey, A < 0. For A > 0 the printed "
        "condition, taken strictly, is right.",
        "S̄": "It is stable when the like condition on D₂ holds too.",
    }
    for name, change in ("S⁰", {"r1": 0.1, "r2": 0.7}), ("S̄", {}):
        values = {**published, **change}
        (T, D1), _ = blocks(at(model.jacobian, points(model)[name], values))
        point = equilibrium(model, name, values)
        claims.counterexample(
            "Section 3.1",
            f"{name} is stable if D₁ < 0, or if the sum before ±√D₁ is at least √D₁",
            sp.sqrt(D1) < T and point.stability == "unstable",
            f"With {digits(change) or 'Case 1'} it holds, yet an eigenvalue is "
            f"{digits(point.eigenvalues[0], 4)}.",
            change,
            instead=instead[name],
            fault=D2_IGNORED,
        )
    prey, predators = (
        at(model.jacobian, points(model)["S⁰"])[i : i + 2, i : i + 2] for i in (0, 2)
    )
    assert positive(-prey.trace()) and positive(-predators.trace())
    assert positive(predators.det() / -at(reduced(model)[2], {x2: 0}))  # it has the sign of A


def jacobian_at_coexistence(claims: Claims, model: Model) -> None:
    where, J = "Matrix (4)", by_terms(model.jacobian, y2)
    claims.unverifiable(
        where,
        "The Jacobian at S* as a whole",
        "The text copy has three rows for four, with entries out of place.",
        fault=DAMAGED_COPY,
    )
    claims.formula(
        where,
        "The last row of the Jacobian at S*",
        """0,  beta alpha y2/(h + x2) - beta alpha x2 y2/(h + x2)^2,  b2,
        beta alpha x2/(h + x2) - m2""",
        list(J[3, :]),
    )
    claims.formula(
        where,
        "The Jacobian's entry for mature prey on themselves",
        "2 gamma x2 - alpha y2/(h + x2) + alpha x2 y2/(h + x2)^2 - mu2",
        J[1, 1],
        fix={"2 gamma": "-2 gamma"},
        fault=SIGNS,
    )


def general_quartic(claims: Claims) -> None:
    entries = sp.Matrix(4, 4, lambda i, j: sp.Symbol(f"a{i + 1}{j + 1}"))
    fixes = {
        "a₂": {"a34 a42": "a34 a43"},
        "a₀": {
            "- a12 a21 a34": "+ a12 a21 a34",
            "a12 a33 a34": "a12 a23 a34",
            "a23 a31 a43": "a24 a31 a43",
        },
    }
    for (name, printed), derived in zip(QUARTIC.items(), characteristic(entries)):
        why = {"fix": fixes[name], "fault": INDICES} if name in fixes else {}
        claims.formula("Equation (5)", f"The coefficient {name}", printed, derived, **why)
    claims.unverifiable(
        "Table 1",
        "The layout of Routh's table",
        "The text copy has its cells out of order, and no formulas for the later rows.",
        fault=DAMAGED_COPY,
    )


def coexistence_points(claims: Claims, model: Model, cases: dict[int, dict[str, float]]) -> None:
    claims.unverifiable(
        "Section 3.2",
        "The list of parameter values",
        "It gives μ₁, μ₂ and b₂ conflicting values, has a b₃ that the model lacks, and omits m₁, "
        "m₂ and γ.",
        fault=DAMAGED_COPY,
    )
    [in_terms_of_A] = solve(at(reduced(model)[2], {x2: 0}) + A, m2)
    for case, printed in (
        (1, "0.64093, 0.38456, 3.0105, 3.6126"),
        (2, "0.20832, 0.12499, 1.0384, 1.2461"),
    ):
        coarse = value(points(model)["S*"][x2], in_terms_of_A, {A: 0.03333}, cases[case])
        assert f"{coarse:.5f}" == printed.split(", ")[1]
        claims.number(
            f"Case {case}",
            "The coexistence point",
            printed,
            at(model.states, points(model)["S*"], cases[case]),
            cause="Rounding A = 1/30 to 0.03333 gives the printed x₂, and x₁ follows it.",
            fault=ROUNDING,
        )


def case_1(claims: Claims, model: Model, values: Values) -> None:
    printed = np.array([row.split(",") for row in MATRIX_6.split(";")], float)
    claims.number(
        "Matrix (6)",
        "The Jacobian of Case 1",
        MATRIX_6,
        at(model.jacobian, points(model)["S*"], values),
        fix={"-0.22614": "0.22614"},
        note=f"As printed it has the eigenvalue +{np.linalg.eigvals(printed).real.max():.3f}.",
        fault=SIGNS,
    )
    printed[3, 1] *= -1
    assert f"{np.linalg.eigvals(printed).real.max():.6f}" == "-0.016319"
    slow, _, middle, fast = equilibrium(model, "S*", values).eigenvalues
    claims.number(
        "Case 1",
        "The eigenvalues (the pair as real and imaginary part)",
        "-1.4664, -0.016319, 0.061250, -0.76755",
        [fast.real, slow.real, slow.imag, middle.real],
        cause="They are those of the rounded matrix (6), with its sign corrected.",
        fault=ROUNDING,
    )


def table_2(claims: Claims, model: Model, values: Values) -> None:
    where = "Table 2"
    a3, a2, a1, a0 = characteristic(at(model.jacobian, points(model)["S*"], values))
    b1 = a2 - a1 / a3
    c1 = a1 - a3 * a0 / b1
    claims.number(
        where,
        "The first two rows, and a₀ in the third",
        "1, 1.2025, 0.0045221, 2.2666, 0.04570, 0.0045222",
        [1, a2, a0, a3, a1, a0],
        cause="That entry is a₀, one unit off in its last digit; the third row has it right.",
        fault=ROUNDING,
    )
    claims.number(
        where,
        "The entry b₁",
        "1.2005",
        b1,
        instead="It should be a₂ - a₁/a₃. The printed value is a₂ - a₀/a₃ = "
        f"{float(a2 - a0 / a3):.4f}.",
        fault=ROUTH_RECIPE,
    )
    claims.number(
        where,
        "The entry c₁",
        "0.037162",
        c1,
        cause=f"The printed b₁ would give {float(a1 - a3 * a0 / 1.2005):.5f}.",
        fault=ROUTH_RECIPE,
    )
    claims.number(
        where,
        "The entry d₁",
        "0.000074142",
        a0,
        instead=f"It should be a₀. The printed value is c₁a₀/a₃ = {float(0.037162 * a0 / a3):.8f}.",
        fault=ROUTH_RECIPE,
    )
    claims.behaviour(
        "Case 1",
        "Routh's first column is positive, and S* is stable",
        min(a3, b1, c1, a0) > 0 and equilibrium(model, "S*", values).stability == "stable",
        "Both hold in exact arithmetic.",
        finding="With b₂ restored and the missing γ = 0.55, the equilibria of Cases 1 and 2 are "
        "right to about four digits, and both are stable.",
    )


def figures_1_and_2(
    claims: Claims, model: Model, cases: dict[int, dict[str, float]], runs: dict[int, Trajectory]
) -> None:
    for case in 1, 2:
        point, end = equilibrium(model, "S*", cases[case]), runs[case].y[:, -1]
        claims.behaviour(
            f"Figure {case}",
            "The populations settle at a stable S*",
            point.stability == "stable" and np.allclose(end, list(point.state.values()), rtol=1e-5),
            f"By time 5000 they are at {digits(end, 4)}.",
        )
    prey, predators = np.split(runs[1].y[:, -1], 2)
    claims.behaviour(
        "Figure 1",
        "The population of immature and mature prey decreases",
        all(prey < START[:2]),
        f"They go from {digits(START[:2])} to {digits(prey, 3)}, with damped swings.",
    )
    claims.behaviour(
        "Figure 1",
        "The population of immature and mature predators increases until it is stable",
        sum(predators) > sum(START[2:]),
        f"Together they go from {sum(START[2:])} to {sum(predators):.2f}, with damped swings.",
        note=f"The gain is in the young; the mature go from {START[3]} to {predators[1]:.2f}.",
    )
    times, _ = runs[2].peaks(x2)
    claims.behaviour(
        "Figure 2",
        "The prey increase and decrease",
        (turns := sum(times < 500)) > 1,
        f"From the start of Case 1, mature prey peak {turns} times by time 500.",
    )
    claims.unverifiable(
        "Figure 2",
        "The predators increase",
        "The text gives no start for Case 2. From that of Case 1, they fall from "
        f"{digits(START[2:])} to {digits(runs[2].y[2:, -1], 3)}.",
        fault=LOOSE_PROSE,
    )


def figure_3(claims: Claims, model: Model, values: Values, path: Trajectory) -> None:
    first, second, third = (np.array(list(setting.values())) for setting in CASES.values())
    claims.behaviour(
        "Section 3.2",
        "Case 2 enlarges α and β, and Case 3 reduces them",
        all(second > first) and all(third < first),
        f"From {digits(first)} they go to {digits(second)} and to {digits(third)}.",
        instead="That is true of their product, which is what decides whether predators persist.",
        fault=LOOSE_PROSE,
    )
    alone, end = equilibrium(model, "S̄", values), path.y[:, -1]
    claims.behaviour(
        "Figure 3",
        "The predators die out",
        end[2:].max() < 1e-9 and alone.stability == "stable",
        f"By time 5000 the populations are {digits(end, 3)}.",
    )
    claims.behaviour(
        "Figure 3",
        "The population is unstable",
        alone.stability != "stable" or not np.allclose(end, list(alone.state.values())),
        f"The run settles at S̄, whose eigenvalues are {digits(alone.eigenvalues, 3)}.",
        instead="It is stable without its predators. If the word means only that they are lost, it "
        "is apt.",
        fault=CASE_3,
    )


def conclusions_on_case_3(claims: Claims, model: Model, values: Values, path: Trajectory) -> None:
    alone, level = equilibrium(model, "S̄", values), points(model)["S̄"][x2]
    threshold = at(alpha * solve(points(model)["S*"][x2] - level, beta)[0][beta], values)
    assert not level.has(alpha, beta)
    instead = f"S̄ is stable whenever αβ < {threshold}, at a level that α and β do not affect."
    claims.counterexample(
        "Conclusion",
        "When α and β are reduced, the prey and the predators go extinct",
        path.y[:2, -1].min() > 1 and alone.stability == "stable",
        f"In Case 3 the prey settle at {digits(path.y[:2, -1])}.",
        CASES[3],
        look="In the first figure both stages of prey rise and stay.",
        instead=instead,
        note="Section 3.2 itself ends by naming only the predators as lost.",
        fault=CASE_3,
    )
    claims.counterexample(
        "Conclusion",
        "The system is stable only at the equilibrium of all species",
        alone.stability == "stable",
        f"In Case 3, S̄ has the eigenvalues {digits(alone.eigenvalues, 3)}.",
        CASES[3],
        look="The notebook's table of equilibria has a stable one without predators.",
        instead=instead,
        note="The sentence is true of Cases 1 and 2.",
        fault=CASE_3,
    )


def conclusion_on_coexistence(claims: Claims, model: Model, published: Values) -> None:
    """At S* the quartic depends on α and β only through x₂, which falls to 0 as they grow."""
    _, prey, predators = reduced(model)
    others = {name: number for name, number in published.items() if name not in CASES[1]}
    J = factor(at(model.jacobian, *solve(prey, y2), *solve(predators, beta), others))
    tests, top = factor(routh_hurwitz(characteristic(J))), at(points(model)["S̄"][x2], published)

    def is_positive_inside(test: sp.Expr) -> bool:
        zeros = sp.Poly(sp.numer(test), x2).count_roots(0, top)
        at_the_ends = [at(test, {x2: end}) for end in (0, top)].count(0)
        return bool(zeros == at_the_ends and at(test, {x2: top / 2}) > 0)

    claims.theorem(
        "Conclusion",
        "At the other published values, S* is stable when α and β are increased",
        all(test.free_symbols <= {x2} for test in tests),
        all(map(is_positive_inside, tests)),
        proof="By Sturm's theorem the Routh-Hurwitz quantities are positive for every feasible S*.",
        note="It rests on the inferred γ = 0.55.",
    )
