"""The claims of Nasra et al. (2022), in the paper's order, each with its evidence."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from helpers import (
    Claims,
    Equilibrium,
    Fault,
    Model,
    Trajectory,
    Values,
    at,
    by_terms,
    characteristic,
    digits,
    factor,
    positive,
    routh_hurwitz,
    settings,
    solve,
    value,
)

CITATION = (
    'N. D. Nasra, A. R. Putri and M. Syafwan, ["Stability analysis and numerical simulation of '
    "prey-predator system with age "
    'structure"](https://ijpsat.es/index.php/ijpsat/article/view/4202), *IJPSAT* 32(1), 105-111, '
    "2022. ISSN 2509-0119."
)
SYSTEM = {
    "x1": "r1 x2 - b1 x1 - mu1 x1",
    "x2": "b1 x1 - gamma x2^2 - alpha x2 y2/(h + x2) - mu2 x2",
    "y1": "r2 y2 - b2 y1 - m1 y1",
    "y2": "b2 y1 + beta alpha x2 y2/(h + x2) - m2 y2",
}

CASE_3 = Fault(
    "case-3-overstated",
    "The Conclusion has both species die out under weak predation, and only coexistence stable. "
    "But in Case 3 only the predator dies out, and the prey settle, stably, at a higher level than "
    "in the other cases.",
    changes_conclusion=True,
    title="The prey survive weak predation",
)
B1_FOR_B2 = Fault(
    "b1-for-b2",
    "The predators' maturation rate b₂ is printed as b₁, but the results use b₂.",
    title="b₁ printed for b₂",
)
SIGNS = Fault(
    "signs-in-jacobians",
    "The crowding term in matrices (3) and (4), and one entry of matrix (6), have the wrong sign, "
    "but the printed eigenvalues come from the right signs.",
    title="Wrong signs in the Jacobians",
)
D2_IGNORED = Fault(
    "d2-ignored",
    "The stability conditions for the two equilibria without predators test only the prey's two "
    "eigenvalues of the four, but no numerical result uses them.",
    title="The predators' eigenvalues are left out",
)
INDICES = Fault(
    "indices-in-quartic",
    "Four of the 64 terms in the coefficients of equation (5) have a wrong index or sign, but the "
    "numbers for Case 1 do not suffer.",
    title="Slips in the characteristic equation",
)
ROUNDING = Fault(
    "rounding",
    "Early rounding shifts some printed numbers, by at most two parts in ten thousand.",
    title="Early rounding",
)
ROUTH_RECIPE = Fault(
    "routh-recipe",
    "Two entries of Routh's table are made from the wrong cells, but they keep their sign, so Case "
    "1 is still stable.",
    title="Two wrong entries in Routh's table",
)
LOOSE_PROSE = Fault(
    "loose-prose",
    "Five remarks on the simulations are true or false according to how they are read, or to a "
    "start that the text does not give.",
    title="Remarks with more than one reading",
)
DAMAGED_COPY = Fault(
    "damaged-copy",
    "The text copy has scrambled a matrix, a table and the list of values. The first two can be "
    "derived afresh, and the values recovered from the printed results.",
    title="Damage in the text copy",
)

x1, x2, y1, y2, A = sp.symbols("x1 x2 y1 y2 A")
x2bar, x2star, y2star, alpha, beta, m2 = sp.symbols("x2bar x2star y2star alpha beta m2")
STAGES = ["x₁", "x₂", "y₁", "y₂"]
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
ORDER = """section-3-1:1 matrix-2:1 matrix-2:2 section-3-1:4 section-3-1:2 matrix-3:1
    matrix-3:2 section-3-1:5 section-3-1:3 matrix-4:1 matrix-4:3 matrix-4:2 case-1:1
    matrix-6:1 table-2:2 table-2:3 table-2:4 table-2:1 case-1:3 case-1:2 figure-1:3
    figure-1:2 figure-1:1 section-3-2:2 figure-2:2 figure-2:3 case-2:1 figure-2:1
    figure-3:2 figure-3:1 conclusion:2 conclusion:3 conclusion:1"""  # as printed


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
    coefficients_in_table_2(claims, model, cases[1])
    table_2(claims, model, cases[1])
    figures_1_and_2(claims, model, cases, runs)
    remarks_on_predators(claims, runs)
    changes_between_cases(claims)
    figure_3(claims, model, cases[3], runs[3])
    conclusions_on_case_3(claims, model, cases[3], runs[3])
    conclusion_on_coexistence(claims, model, published)
    claims.in_order(ORDER)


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


def blocks(jacobian: sp.Matrix) -> dict[str, sp.Expr]:
    """For prey and for predators, the sum and the D in the eigenvalues -(sum ± √D)/2."""
    assert jacobian[2:, :2].is_zero_matrix
    prey, predators = jacobian[:2, :2], jacobian[2:, 2:]
    return {
        "the sum for prey": -prey.trace(),
        "D₁": prey.trace() ** 2 - 4 * prey.det(),
        "the sum for predators": -predators.trace(),
        "D₂": predators.trace() ** 2 - 4 * predators.det(),
    }


def levels(numbers: Iterable[Any], stages: Iterable[str] = STAGES) -> str:
    return digits(dict(zip(stages, numbers, strict=True)), 4)


def abstract(claims: Claims, model: Model, cases: dict[int, dict[str, float]]) -> None:
    found = {case: equilibrium(model, "S*", values) for case, values in cases.items()}
    lasts = {case: point.feasible and point.stability == "stable" for case, point in found.items()}
    feasible = [case for case, point in found.items() if point.feasible]
    claims.readings(
        "Abstract",
        "At the equilibrium of all species, the populations are stable, that is, do not die out",
        {
            "it means the cases in which that equilibrium, S*, is positive": (
                feasible and all(lasts[case] for case in feasible),
                "; ".join(f"in Case {case} it is {found[case].stability}" for case in feasible)
                + ".",
            ),
            "it means all three cases, which the sentence before it introduces": (
                all(lasts.values()),
                f"in Case 3, S* is {found[3].stability}, with {levels(found[3].state.values())}.",
            ),
        },
        fault=LOOSE_PROSE,
    )


def formulation(claims: Claims, model: Model) -> None:
    claims.formula(
        "Equation (1)",
        "The four equations of the model, from which the paper's results follow",
        """r1 x2 - b1 x1 - mu1 x1,  b1 x1 - gamma x2^2 - alpha x2 y2/(h + x2) - mu2 x2,
        r2 y2 - b1 y1 - m1 y1,  b1 y1 + beta alpha x2 y2/(h + x2) - m2 y2""",
        {f"the equation for {name}": rate for name, rate in zip(STAGES, model.rates.values())},
        fix={"b1 y1": "b2 y1"},
        note="The text calls b₂ a growth rate, but its formulas use it as the maturation rate.",
        fault=B1_FOR_B2,
    )


def equilibria(claims: Claims, model: Model) -> None:
    where, (young, prey, predators) = "Section 3.1", reduced(model)
    equations = [(at(prey, {y2: 0}), x2), (predators, x2), (prey, y2)]
    claims.theorem(
        where,
        "The model has three equilibria: extinction S⁰, prey alone S̄, and coexistence S*",
        not predators.has(y2),
        all(len(solve(*equation)) == 1 for equation in equations),
        proof="At rest each young stage is a fixed multiple of its mature stage. Unless the "
        "paper's constant A is 0, predators cannot rest without prey. The equations for prey "
        "alone, and for both species, have one solution each.",
        note="A solution may have negative populations, and S* is absent if αβ = A.",
    )
    claims.formula(
        where,
        "The levels of immature and mature prey at S̄, the equilibrium without predators",
        "r1 x2bar/(b1 + mu1),  (r1 b1 - mu2 (b1 + mu1))/(gamma (b1 + mu1))",
        {"x̄₁": at(young[x1], {x2: x2bar}), "x̄₂": points(model)["S̄"][x2]},
    )
    starvation = factor(-at(predators, {x2: 0}))
    derived = [young[x1], points(model)["S*"][x2], young[y1], solve(prey, y2)[0][y2], starvation]
    claims.formula(
        where,
        "The four populations at the coexistence point S*, and the constant A in them",
        """r1 x2star/(b1 + mu1),  A h/(beta alpha - A),  r2 y2star/(b2 + m1),
        (h + x2star)/alpha (r1 b1/(b1 + mu1) - mu2 - gamma x2star),  m2 - r2 b2/(b2 + m1)""",
        dict(zip(["x₁*", "x₂*", "y₁*", "y₂*", "A"], at(derived, {x2: x2star, y2: y2star}))),
        given={A: starvation},
    )


def extinction(claims: Claims, model: Model) -> None:
    J = at(model.jacobian, points(model)["S⁰"])
    claims.formula(
        "Matrix (2)",
        "The Jacobian at S⁰, where both species are extinct",
        "[-(b1 + mu1), r1, 0, 0], [b1, -mu2, 0, 0], [0, 0, -(b1 + m1), r2], [0, 0, b2, -m2]",
        J,
        fix={"b1 + m1": "b2 + m1"},
        fault=B1_FOR_B2,
    )
    claims.formula(
        "Matrix (2)",
        "The eigenvalues at S⁰ are -(sum ± √D)/2, with D₁ for the prey and D₂ for the predators",
        """[mu2 + mu1 + b1,  (mu2 + b1 + mu1)^2 - 4 (b1 mu2 + mu1 mu2 - r1 b1)],
        [m2 + m1 + b2,  (m2 + b2 + m1)^2 - 4 (b2 m2 + m1 m2 - r2 b2)]""",
        blocks(J),
    )


def prey_alone(claims: Claims, model: Model) -> None:
    J = at(model.jacobian, {y2: 0})
    claims.formula(
        "Matrix (3)",
        "The Jacobian at S̄, where the prey live alone",
        """[-(b1 + mu1), r1, 0, 0],  [b1, 2 gamma x2 - mu2, 0, -alpha x2/(h + x2)],
        [0, 0, -(b1 + m1), r2],  [0, 0, b2, beta alpha x2/(h + x2) - m2]""",
        J,
        fix={"2 gamma": "-2 gamma", "b1 + m1": "b2 + m1"},
        note="The copy splits the fraction in the last column over two rows; we have rejoined it.",
        fault=SIGNS,
    )
    claims.formula(
        "Matrix (3)",
        "The eigenvalues at S̄ are -(sum ± √D)/2, with D₁ for the prey and D₂ for the predators",
        """[2 gamma x2bar + mu2 + b1 + mu1,  (2 gamma x2bar + mu2 + b1 + mu1)^2
        - 4 (2 gamma x2bar b1 + mu2 b1 + 2 gamma x2bar mu1 + mu1 mu2 - r1 b1)],
        [-beta alpha x2bar/(h + x2bar) + m2 + b2 + m1,
        (-beta alpha x2bar/(h + x2bar) + m2 + b2 + m1)^2 - 4 (-beta alpha x2bar b2/(h + x2bar)
        + b2 m2 - beta alpha x2bar m1/(h + x2bar) + m1 m2 - r2 b2)]""",
        blocks(at(J, {x2: x2bar})),
    )


def conditions_on_d1(claims: Claims, model: Model, published: Values) -> None:
    instead = {
        "S⁰": "These predators multiply with no prey at all (A < 0), which the paper does not rule "
        "out. For A > 0 the printed condition, with > for ≥, is right.",
        "S̄": "So a few predators can invade. S̄ is stable if each species' sum exceeds the root of "
        "its own D: D₁ for the prey, and D₂ for the predators.",
    }
    sums = {"S⁰": "μ₂ + μ₁ + b₁", "S̄": "2γx̄₂ + μ₂ + b₁ + μ₁"}
    for name, change in ("S⁰", {"r1": 0.1, "r2": 0.7}), ("S̄", {}):
        values = {**published, **change}
        T, D1, *_ = blocks(at(model.jacobian, points(model)[name], values)).values()
        point = equilibrium(model, name, values)
        chosen = f" with our choice of {settings(change)}" if change else ""
        claims.counterexample(
            "Section 3.1",
            f"{name} is asymptotically stable if D₁ < 0, or if {sums[name]} ≥ √D₁",
            sp.sqrt(D1) < T and point.stability == "unstable",
            f"In Case 1{chosen}, the sum is {digits(T, 4)} and √D₁ only {digits(sp.sqrt(D1), 4)}. "
            f"Yet {name} has the positive eigenvalue {digits(point.eigenvalues[0], 4)}.",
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
        {f"column {j}": entry for j, entry in enumerate(J[3, :], 1)},
    )
    claims.formula(
        where,
        "Row 2, column 2 of the Jacobian at S*: the derivative of dx₂/dt with respect to x₂",
        "2 gamma x2 - alpha y2/(h + x2) + alpha x2 y2/(h + x2)^2 - mu2",
        J[1, 1],
        fix={"2 gamma": "-2 gamma"},
        note="The copy has this entry in its first row.",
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
        statement = f"The coefficient {name} of the characteristic equation, in the entries of J"
        claims.formula("Equation (5)", statement, printed, derived, **why)
    claims.unverifiable(
        "Table 1",
        "The layout of Routh's table",
        "The text copy has its cells out of order, and no formulas for the later rows.",
        fault=DAMAGED_COPY,
    )


def coexistence_points(claims: Claims, model: Model, cases: dict[int, dict[str, float]]) -> None:
    claims.unverifiable(
        "Section 3.2",
        "The parameter values shared by the three cases",
        "The text copy gives μ₁, μ₂ and b₂ conflicting values, has a b₃ that the model lacks, and "
        "omits m₁, m₂ and γ. We take the first value given for each, and infer m₁ = 0.4, m₂ = 0.2 "
        "and γ = 0.55 from the equilibria printed for Cases 1 and 2.",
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
            "The populations x₁, x₂, y₁ and y₂ at the coexistence point S*",
            printed,
            dict(zip(STAGES, at(model.states, points(model)["S*"], cases[case]))),
            cause="Rounding the paper's constant A = 1/30 to 0.03333 gives the printed x₂, on "
            "which the other three depend.",
            note="We inferred m₁, m₂ and γ from the two printed points, so part of this agreement "
            "is by construction.",
            fault=ROUNDING,
        )


def case_1(claims: Claims, model: Model, values: Values) -> None:
    printed = np.array([row.split(",") for row in MATRIX_6.split(";")], float)
    claims.number(
        "Matrix (6)",
        "The Jacobian at S* in Case 1",
        MATRIX_6,
        at(model.jacobian, points(model)["S*"], values),
        fix={"-0.22614": "0.22614"},
        note=f"As printed it has the eigenvalue +{np.linalg.eigvals(printed).real.max():.3f}, "
        "which would make S* unstable.",
        fault=SIGNS,
    )
    printed[3, 1] *= -1
    assert f"{np.linalg.eigvals(printed).real.max():.6f}" == "-0.016319"
    slow, _, middle, fast = equilibrium(model, "S*", values).eigenvalues
    claims.number(
        "Case 1",
        "The eigenvalues at S* in Case 1",
        "-1.4664, -0.016319, 0.061250, -0.76755",
        {
            "λ₁": fast.real,
            "the real part of λ₂ and λ₃": slow.real,
            "the imaginary part of λ₂, and of -λ₃": slow.imag,
            "λ₄": middle.real,
        },
        cause="The printed real part comes from the rounded entries of matrix (6), once the "
        "sign in its last row is corrected.",
        fault=ROUNDING,
    )


def coefficients_in_table_2(claims: Claims, model: Model, values: Values) -> None:
    a3, a2, a1, a0 = characteristic(at(model.jacobian, points(model)["S*"], values))
    claims.number(
        "Table 2",
        "The coefficients of equation (5) in Routh's table for Case 1",
        "1, 1.2025, 0.0045221, 2.2666, 0.04570, 0.0045222",
        {
            "row λ⁴, column 1": 1,
            "row λ⁴, column 2 (a₂)": a2,
            "row λ⁴, column 3 (a₀)": a0,
            "row λ³, column 1 (a₃)": a3,
            "row λ³, column 2 (a₁)": a1,
            "row λ², column 2 (a₀)": a0,
        },
        cause="The first a₀ is one unit off in its last digit, and the second is right.",
        note="The table's zeros only fill its rows.",
        fault=ROUNDING,
    )


def table_2(claims: Claims, model: Model, values: Values) -> None:
    where = "Table 2"
    a3, a2, a1, a0 = characteristic(at(model.jacobian, points(model)["S*"], values))
    b1 = a2 - a1 / a3
    c1 = a1 - a3 * a0 / b1
    claims.number(
        where,
        "The first entry of row λ² in Routh's table for Case 1, called b₁ (not the rate b₁)",
        "1.2005",
        {"row λ², column 1": b1},
        instead="In the coefficients of equation (5), Routh's rule gives a₂ - a₁/a₃. The printed "
        f"value matches a₂ - a₀/a₃ = {float(a2 - a0 / a3):.4f}.",
        fault=ROUTH_RECIPE,
    )
    claims.number(
        where,
        "The first entry of row λ in Routh's table for Case 1, called c₁",
        "0.037162",
        {"row λ, column 1": c1},
        cause="It inherits the error in the entry b₁ above it: with the table's printed numbers, "
        f"Routh's rule a₁ - a₃a₀/b₁ gives {0.04570 - 2.2666 * 0.0045222 / 1.2005:.6f}.",
        fault=ROUTH_RECIPE,
    )
    claims.number(
        where,
        "The first entry of the last row in Routh's table for Case 1, called d₁",
        "0.000074142",
        {"the last row, column 1": a0},
        instead="Routh's rule gives a₀, the constant term of equation (5). The printed value "
        f"matches c₁a₀/a₃ = {float(0.037162 * a0 / a3):.8f}, with the printed c₁.",
        fault=ROUTH_RECIPE,
    )
    claims.behaviour(
        "Case 1",
        "The first column of Routh's table is positive, and S* is stable",
        min(a3, b1, c1, a0) > 0 and equilibrium(model, "S*", values).stability == "stable",
        f"Computed exactly and then rounded, the column is {digits([1, a3, b1, c1, a0], 4)}.",
        finding="With b₂ restored, and γ, m₁ and m₂ inferred from them, the printed equilibria of "
        "Cases 1 and 2 fit the model to about four digits, and both are stable.",
    )


def figures_1_and_2(
    claims: Claims, model: Model, cases: dict[int, dict[str, float]], runs: dict[int, Trajectory]
) -> None:
    for case in 1, 2:
        point, end = equilibrium(model, "S*", cases[case]), runs[case].y[:, -1]
        claims.behaviour(
            f"Figure {case}",
            f"In Case {case} the populations settle at a stable coexistence point S*",
            point.stability == "stable" and np.allclose(end, list(point.state.values()), rtol=1e-5),
            f"From the start printed for Case 1, by time 5000 they are at {levels(end)}.",
        )
    prey = runs[1].y[:2, -1]
    claims.behaviour(
        "Figure 1",
        "In Case 1 both stages of prey decline",
        all(prey < START[:2]),
        f"They go from {levels(START[:2], STAGES[:2])} to {levels(prey, STAGES[:2])}, with swings "
        "that fade.",
    )
    times, _ = runs[2].peaks(x2)
    claims.behaviour(
        "Figure 2",
        "In Case 2 the prey rise and fall",
        (turns := sum(times < 500)) > 1,
        f"From the start printed for Case 1, mature prey peak {turns} times by time 500.",
    )


def remarks_on_predators(claims: Claims, runs: dict[int, Trajectory]) -> None:
    start, (first, second) = START[2:], (runs[case].y[2:, -1] for case in (1, 2))
    claims.readings(
        "Figure 1",
        "In Case 1 the immature and mature predators grow in number until they settle",
        {
            "it means their total": (
                sum(first) > sum(start),
                f"that goes from {sum(start)} to {sum(first):.2f}.",
            ),
            "it means each stage by itself": (
                all(first > start),
                f"the immature go from {start[0]} to {first[0]:.2f}, and the mature from "
                f"{start[1]}, by way of {runs[1].y[3].max():.1f}, to {first[1]:.2f}.",
            ),
        },
        fault=LOOSE_PROSE,
    )
    claims.unverifiable(
        "Figure 2",
        "In Case 2 both stages of predators grow in number",
        "The text gives no start for Case 2. From that of Case 1, they go from "
        f"{levels(start, STAGES[2:])} to {levels(second, STAGES[2:])}.",
        fault=LOOSE_PROSE,
    )


def changes_between_cases(claims: Claims) -> None:
    first, second, third = (np.array(list(setting.values())) for setting in CASES.values())
    claims.readings(
        "Section 3.2",
        "α and β are made larger in Case 2, and smaller in Case 3",
        {
            "those two cases are compared with each other": (
                all(second > third),
                f"(α, β) is {digits(second)} and {digits(third)}.",
            ),
            "α and β are each compared with Case 1": (
                all(second > first) and all(third < first),
                f"there (α, β) is {digits(first)}.",
            ),
            "their product, which decides whether predators persist, is compared with Case 1": (
                second.prod() > first.prod() > third.prod(),
                f"in Cases 1 to 3 it is {digits(np.prod([first, second, third], axis=1))}.",
            ),
        },
        note="The paper names no baseline.",
        fault=LOOSE_PROSE,
    )


def figure_3(claims: Claims, model: Model, values: Values, path: Trajectory) -> None:
    alone, both = (equilibrium(model, name, values) for name in ("S̄", "S*"))
    end = path.y[:, -1]
    is_lost = end[2:].max() < 1e-9
    claims.behaviour(
        "Figure 3",
        "In Case 3 the predators die out",
        is_lost and alone.stability == "stable",
        f"From the start printed for Case 1, by time 5000 the populations are {levels(end)}.",
    )
    claims.readings(
        "Figure 3",
        "In Case 3 the population is not stable",
        {
            "it means the coexistence point S*, which the three cases are about": (
                both.stability == "unstable",
                f"that point has y₂ = {both.state['y2']:.4g}, and the eigenvalue "
                f"{digits(both.eigenvalues[0], 3)}.",
            ),
            "it means that a species is lost": (is_lost, "the predators die out."),
            "it means that the populations never settle": (
                alone.stability != "stable" or not np.allclose(end, list(alone.state.values())),
                "they come to rest at S̄, the prey alone, where the eigenvalues are "
                f"{digits(alone.eigenvalues, 3)}.",
            ),
        },
        fault=LOOSE_PROSE,
    )


def conclusions_on_case_3(claims: Claims, model: Model, values: Values, path: Trajectory) -> None:
    alone, level = equilibrium(model, "S̄", values), points(model)["S̄"][x2]
    threshold = at(alpha * solve(points(model)["S*"][x2] - level, beta)[0][beta], values)
    assert not level.has(alpha, beta)
    instead = (
        "With the other parameters fixed, of which m₁, m₂ and γ are inferred, the prey alone (S̄) "
        f"are stable whenever αβ < {threshold}, at a level that α and β do not affect."
    )
    claims.counterexample(
        "Conclusion",
        "Lowering α and β drives both the prey and the predators extinct",
        path.y[:2, -1].min() > 1 and alone.stability == "stable",
        f"In Case 3 the prey settle at {levels(path.y[:2, -1], STAGES[:2])}.",
        CASES[3],
        look="In the first figure both stages of prey settle above their start.",
        instead=instead,
        note="Section 3.2 itself ends by naming only the predators as lost.",
        fault=CASE_3,
    )
    claims.counterexample(
        "Conclusion",
        "Of the three equilibria, only that of all species, S*, is found to be stable",
        alone.stability == "stable",
        f"In Case 3 all eigenvalues at S̄ are negative: {digits(alone.eigenvalues, 3)}.",
        CASES[3],
        look="The notebook's table of equilibria has a stable one without predators.",
        instead=instead,
        note="The sentence is true of Cases 1 and 2, but it sums up the analysis and all the "
        "simulations, Case 3 among them.",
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
        "At the paper's other values, S* is stable when α and β are increased",
        all(test.free_symbols <= {x2} for test in tests),
        all(map(is_positive_inside, tests)),
        proof="Routh's test asks that a few quantities be positive. At S* they depend on α and β "
        "only through x₂*, and an exact count of their zeros (Sturm's theorem) finds none between "
        "0 and x̄₂, the level of prey alone. They are positive midway, so S* is stable whenever all "
        "its populations are positive.",
        note="This rests on the inferred m₁ = 0.4, m₂ = 0.2 and γ = 0.55.",
    )
