"""The claims of Pokhrel & Lamsal (2020), in the paper's order, each with its evidence."""

from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from helpers import (
    Claims,
    Fault,
    Model,
    Trajectory,
    Values,
    at,
    characteristic,
    digits,
    factor,
    positive,
    same,
    solve,
    value,
)

CITATION = (
    'P. R. Pokhrel and B. Lamsal, ["Dynamic analysis of prey-predator model with '
    'harvesting"](https://doi.org/10.3126/mefc.v5i5.34759), *Mathematics Education Forum '
    "Chitwan* 5(5), 22-27, 2020. doi:10.3126/mefc.v5i5.34759"
)
SYSTEM = {"x": "alpha x - gamma x y - E x", "y": "-beta y + delta x y - E y"}

CENTRE = Fault(
    "centre",
    "Coexistence is called asymptotically stable, but it is a centre, as the lasting cycles in the "
    "paper's own conclusion require.",
    title="A centre is called asymptotically stable",
)
AXIS_POINT = Fault(
    "axis-point",
    "A point on the prey axis is analysed as an equilibrium although prey multiply there, and "
    "no conclusion rests on it.",
    title="A point that is no equilibrium",
)
TYPOS = Fault(
    "typos",
    "In the text copy one subscript is missing and two years are mistyped, and nothing depends on "
    "them.",
    title="A subscript and two years",
)
NO_DETAILS = Fault(
    "no-details",
    "Two remarks on what was computed come without the details needed to check them.",
    title="Computations without details",
)

x, y, x0, y0, k, mu = sp.symbols("x y x0 y0 k mu")
alpha, beta, gamma, delta, E = sp.symbols("alpha beta gamma delta E")
s = sp.Symbol("s")
GROWING = {alpha: E + s}  # the paper's standing assumption α > E, as s is any positive number
START, EFFORTS = [40, 20], {"1.2": 0.0225, "1.3": 0.045, "1.4": 0.09}
PEAKS = {"1.2": (104, 90), "1.3": (105, 85), "1.4": (107, 78)}  # as printed
ORDINALS = ["first", "second", "third", "fourth", "fifth"]
POINTS = 52_001  # samples 0.001 years apart fix the time of a peak to seven digits
ORDER = """critical-values:4 equation-15:1 critical-values:2 eigenvalues:1 eigenvalues:3
    eigenvalues:2 eigenvalues:9 eigenvalues:4 eigenvalues:5 eigenvalues:8 eigenvalues:7
    figures-1-2-to-1-5:1 figure-1-2:1 figure-1-2:2 figure-1-2:4 figure-1-2:3 figure-1-3:2
    figure-1-3:3 figure-1-3:1 figure-1-4:2 figure-1-4:3 figure-1-4:1 conclusion:4
    conclusion:3 conclusion:1 conclusion:2 conclusion:6"""  # as printed


def audit(claims: Claims, model: Model, published: Values) -> None:
    formulation(claims)
    trajectories(claims, model)
    intersections(claims, model)
    critical_values(claims, model, published)
    eigenvalues(claims, model)
    stability(claims, model, published)
    instability_on_the_axis(claims, model)
    runs = {
        figure: model.simulate({**published, "E": effort}, START, 52, points=POINTS)
        for figure, effort in EFFORTS.items()
    }
    peak_heights(claims, runs)
    peak_years(claims, runs["1.2"])
    percentages(claims, runs)
    conclusions_from_the_runs(claims, model, published, runs)
    general_conclusions(claims, model)
    different_efforts(claims, model, runs)
    claims.in_order(ORDER)


@cache
def conserved(model: Model) -> sp.Expr:
    """H, from separating the variables in dy/dx."""
    dx, dy = (sp.expand(rate / (x * y)) for rate in model.rates.values())
    return sp.integrate(dy, x) - sp.integrate(dx, y)


@cache
def coexistence(model: Model) -> Values:
    return solve([rate / state for state, rate in model.rates.items()], [x, y])[0]


def orbits_are_closed(model: Model) -> bool:
    """H is constant, strictly convex, infinite at the edges, and least at coexistence."""
    H = conserved(model)
    slopes, curvature = [H.diff(x), H.diff(y)], factor(sp.hessian(H, (x, y)))
    walls = [-H.coeff(sp.log(x)), -H.coeff(sp.log(y)), H.coeff(x), H.coeff(y)]
    return (
        same(slopes[0] * model.rates[x] + slopes[1] * model.rates[y], 0)
        and same(at(slopes, coexistence(model)), [0, 0])
        and curvature.is_diagonal()
        and all(map(positive, at([*walls, *curvature.diagonal()], GROWING)))
    )


def growth_turns_at_coexistence(model: Model) -> bool:
    point = coexistence(model)
    per_head = [rate / state for state, rate in model.rates.items()]
    return same(per_head, [gamma * (point[y] - y), delta * (x - point[x])])


def heights(path: Trajectory) -> np.ndarray:
    return np.array([path.peaks(state)[1].mean() for state in path.states])


def by_species(words: str, pair: Iterable[Any]) -> dict[str, Any]:
    return dict(zip([f"the prey's {words}", f"the predators' {words}"], pair, strict=True))


def cells(matrix: sp.Matrix) -> dict[str, sp.Expr]:
    return {f"row {i + 1}, column {j + 1} of A": matrix[i, j] for i in (0, 1) for j in (0, 1)}


def in_powers(exponent: sp.Expr) -> sp.Expr:
    """The exponential of a sum, with each exp(a ln u) written as a power of u."""
    logs = exponent.atoms(sp.log)
    rest = exponent.subs(dict.fromkeys(logs, 0))
    return sp.exp(rest) * sp.Mul(*(log.args[0] ** exponent.coeff(log) for log in logs))


def formulation(claims: Claims) -> None:
    claims.unverifiable(
        "Formulation",
        "Equations (5) and (6) were solved by the fourth-order Runge-Kutta method",
        "The text gives no step or code, and any accurate method gives the same digits.",
        fault=NO_DETAILS,
    )


def trajectories(claims: Claims, model: Model) -> None:
    H = conserved(model)
    H0 = at(H, {x: x0, y: y0})
    claims.formula(
        "Equation (7)",
        "The slope dy/dx of a trajectory",
        "y (-beta + delta x - E)/(x (alpha - gamma y - E))",
        factor(model.rates[y] / model.rates[x]),
    )
    claims.formula(
        "Equation (8)",
        "The constant c that comes from integrating equation (7)",
        """(alpha - E) log(y) - gamma y - (delta x - (beta + E) log(x)),
        (alpha - E) log(y0) - gamma y0 - (delta x0 - (beta + E) log(x0)),
        (alpha - E) log(y0) - gamma y0 - delta x0 + (beta + E) log(x0)""",
        {"c before (8)": -H, "c in (8)": -H0, "c after (8)": -H0},
    )
    claims.formula(
        "Trajectories",
        "The trajectory through (x₀, y₀) in logarithms, after equation (8), as left side minus "
        "right",
        "(alpha - E) log(y/y0) - gamma (y - y0) - (delta (x - x0) - (beta + E) log(x/x0))",
        H0 - H,
    )
    claims.formula(
        "Trajectories",
        "The trajectory through (x₀, y₀) in powers, after equation (8), as left side over right",
        """x^(beta + E) exp(delta x)/(exp(delta*x) x0^(beta + E))
        / (exp(gamma y)/y^(alpha - E) (y0^(alpha - E)/exp(gamma y0)))""",
        in_powers(H0 - H),
        fix={"delta x": "delta x0"},
        note="The slip is in the left side's numerator, and the paper's next line is right.",
        fault=TYPOS,
    )
    claims.formula(
        "Trajectories",
        "The constant λ of the family of trajectories",
        """x^(beta + E) exp(-delta x)/(exp(gamma y) y^(-(alpha - E))),
        x0^(beta + E) y0^(alpha - E) exp(-gamma y0 - delta x0)""",
        {"λ at any point": in_powers(-H), "λ at the start": in_powers(-H0)},
    )


def intersections(claims: Claims, model: Model) -> None:
    """Where an orbit meets the line y = k."""
    H = conserved(model)
    H0, (in_x, in_y) = at(H, {x: x0, y: y0}), H.as_independent(y)
    claims.formula(
        "Equation (9)",
        "The constant 1/μ, for the points where a trajectory meets the line y = k",
        "lambda exp(gamma k) k^(-(alpha - E))",
        in_powers(at(in_y, {y: k}) - H0),
        given={"lambda": in_powers(-H0)},
    )
    F = mu * in_powers(delta * x - in_x) - sp.exp(delta * x)
    claims.formula(
        "Equations (9), (10)",
        "The function F(x), which is zero where a trajectory meets y = k, and its derivative",
        "mu x^(beta + E) - exp(delta x),  mu (beta + E) x^(beta + E - 1) - delta exp(delta x)",
        {"F(x)": F, "its derivative": F.diff(x)},
    )
    [touch] = solve(in_x.diff(x), x)
    claims.formula(
        "Equation (10)",
        "The critical values μ* and x*, at which F and its derivative are both zero",
        "exp(beta + E) delta^(beta + E)/(beta + E)^(beta + E),  (beta + E)/delta",
        {"the critical μ": in_powers(at(in_x, touch)), "the critical x": touch[x]},
    )
    claims.theorem(
        "Figure 1.1",
        "The two curves of equation (11) meet twice, touch or miss, depending on μ",
        positive(in_x.diff(x, 2)),
        positive(in_x.coeff(x)),
        positive(-in_x.coeff(sp.log(x))),
        proof="They meet where ln μ equals δx - (β + E) ln x, which is convex, rises without end "
        "on both sides, and has the least value ln μ*.",
        note="The text does not define μ₁ and μ₂; they must lie above and below μ*.",
    )


def critical_values(claims: Claims, model: Model, published: Values) -> None:
    where, rates = "Critical values", list(model.rates.values())
    claims.formula(
        "Equations (12), (13)",
        "The rates of change dx/dt and dy/dt, in factors",
        "x (alpha - gamma y - E),  y (-beta + delta x - E)",
        dict(zip(["dx/dt in (12)", "dy/dt in (13)"], factor(rates))),
    )
    claims.formula(
        where,
        "Both rates are zero at (0, 0), and at a point where the two species coexist",
        "[0, 0],  [(beta + E)/delta, (alpha - E)/gamma]",
        {
            f"{state} at {name}": point[state]
            for name, point in zip(["extinction", "coexistence"], solve(rates, [x, y]), strict=True)
            for state in (x, y)
        },
    )
    on_axis, without_prey = ({**coexistence(model), absent: 0} for absent in (y, x))
    claims.counterexample(
        where,
        "((β + E)/δ, 0) is an equilibrium point, with prey alone",
        positive(at(rates[0], on_axis, GROWING)),
        f"At the published values prey grow there by {value(rates[0], on_axis, published):.4g} a "
        "year.",
        {"initial": [round(value(on_axis[x], published), 4), 0], "t_end": 5},
        look="In the first figure the prey rise from the very start.",
        instead="The point marks only the number of prey above which predators can grow. As it is "
        "not at rest, its eigenvalues say nothing of stability.",
        note="The paper lists (0, (α - E)/γ) with it, but never calls that point an equilibrium. "
        f"Nor is it one: there dy/dt = {value(rates[1], without_prey, published):.4g}.",
        fault=AXIS_POINT,
    )
    claims.theorem(
        where,
        "The critical values ((β + E)/δ, 0) and (0, (α - E)/γ) mark where growth turns to decline",
        growth_turns_at_coexistence(model),
        proof="Prey grow while y < (α - E)/γ, and predators while x > (β + E)/δ.",
        n=4,
    )


def eigenvalues(claims: Claims, model: Model) -> None:
    where, J, centre = "Eigenvalues", model.jacobian, coexistence(model)
    claims.formula(
        "Equation (15)",
        "The vector F of the two rates, and its Jacobian matrix A",
        """[alpha x - gamma x y - E x,  -beta y + delta x y - E y],
        [alpha - gamma y - E, -gamma x],  [delta y, -beta + delta x - E]""",
        by_species("rate in F", model.rates.values()) | cells(J),
    )
    for name, level, order, printed in [  # -1 where the eigenvalues are printed in reverse
        ("(0, 0)", 0, 1, "[alpha - E, 0], [0, -beta - E], [alpha - E, -(beta + E)]"),
        (
            "((β + E)/δ, 0)",
            centre[x],
            -1,
            "[alpha - E, -(gamma beta + gamma E)/delta], [0, 0], [0, alpha - E]",
        ),
    ]:
        there = at(J, {x: level, y: 0})
        assert there.is_upper
        eigenvalues = list(by_species("eigenvalue", there.diagonal()).items())
        derived = cells(there) | dict(eigenvalues[::order])
        claims.formula(
            where, f"The Jacobian matrix A at {name}, and its eigenvalues", printed, derived
        )
    claims.theorem(
        where,
        "For α > E, the system is semi-stable at (0, 0)",
        positive(-at(J.det(), {x: 0, y: 0}, GROWING)),
        proof="The eigenvalues have opposite signs, which is what the paper means by semi-stable. "
        "Such a point is a saddle, and is usually called unstable.",
    )
    claims.formula(
        where,
        "The Jacobian matrix A at coexistence, ((β + E)/δ, (α - E)/γ)",
        "[0, -(gamma beta + gamma E)/delta],  [(delta alpha - delta E)/gamma, 0]",
        at(J, centre),
    )
    a1, a2 = characteristic(at(J, centre))
    claims.formula(
        where,
        "The two eigenvalues of A at coexistence",
        "I sqrt((beta + E) (alpha - E)),  -I sqrt((beta + E) (alpha - E))",
        {
            f"the root with {name}": -a1 / 2 + side * sp.I * sp.sqrt(a2 - a1**2 / 4)
            for name, side in [("plus", 1), ("minus", -1)]
        },
        given=GROWING,
    )


def stability(claims: Claims, model: Model, published: Values) -> None:
    claims.theorem(
        "Eigenvalues",
        "For α > E, the solutions round coexistence are periodic",
        orbits_are_closed(model),
        proof="H = δx - (β + E) ln x + γy - (α - E) ln y is constant along each solution. It is "
        "strictly convex, least at coexistence, and rises without end towards the axes and "
        "infinity, so its level curves are closed.",
        n=7,
    )
    H, nearby = conserved(model), [50, 45]
    excess = value(H, dict(zip((x, y), nearby)), published) - value(
        H, coexistence(model), published
    )
    claims.counterexample(
        "Eigenvalues",
        "For α > E, the system is asymptotically stable at coexistence",
        excess > 0 and orbits_are_closed(model),
        "No solution changes its value of H = δx - (β + E) ln x + γy - (α - E) ln y. The one from "
        f"{digits(nearby)} stays {excess:.3g} above the value at coexistence for ever. So neither "
        "that point nor any one cycle draws its neighbours in.",
        {"initial": nearby, "t_end": 200},
        look="In the first figure the small swings never shrink.",
        instead="Coexistence is a centre: a small disturbance stays small, but never fades.",
        fault=CENTRE,
    )


def instability_on_the_axis(claims: Claims, model: Model) -> None:
    rates, point = list(model.rates.values()), {**coexistence(model), y: 0}
    dx, dy = at(rates, {y: 0})
    growth = factor(dx / x)
    claims.readings(
        "Eigenvalues",
        "For α > E, the system is unstable at ((β + E)/δ, 0)",
        {
            "it means that the populations do not stay near that point": (
                same(dy, 0) and not growth.has(x) and positive(at(growth, GROWING)),
                "from there predators stay absent, and prey grow without end at the rate α - E.",
            ),
            "it means that the point is an unstable equilibrium": (
                same(at(rates, point), [0, 0])
                and positive(at(model.jacobian[0, 0], point, GROWING)),
                "one eigenvalue is positive, but so is dx/dt, and the point is no equilibrium.",
            ),
        },
        fault=AXIS_POINT,
        n=9,
    )


def peak_heights(claims: Claims, runs: dict[str, Trajectory]) -> None:
    for figure, (prey, predators) in PEAKS.items():
        note = "The other five peaks are rounded, which would give 86." if figure == "1.3" else ""
        claims.number(
            f"Figure {figure}",
            f"The greatest numbers of prey and of predators, for E = {EFFORTS[figure]}",
            f"{prey}, {predators}",
            by_species("peak", heights(runs[figure])),
            note=note,
        )


def peak_years(claims: Claims, path: Trajectory) -> None:
    where, (prey, predators) = "Figure 1.2", (path.peaks(state)[0] for state in (x, y))
    names = [f"the year of the {ordinal} peak" for ordinal in ORDINALS]
    claims.number(
        where,
        "The years of the prey's first five peaks",
        "4, 15, 26, 37, 40",
        dict(zip(names, prey, strict=True)),
        fix={"40": "48"},
        fault=TYPOS,
    )
    claims.number(
        where,
        "The years of the predators' first five peaks",
        "6, 7, 28, 39, 50",
        dict(zip(names, predators, strict=True)),
        fix={"7": "17"},
        fault=TYPOS,
    )
    claims.number(
        where,
        "The years from one peak to the next, for prey and for predators",
        "11, 11",
        by_species("period", [np.diff(prey).mean(), np.diff(predators).mean()]),
        finding="The eleven-year cycle is right, and so are the heights of all six peaks, to "
        "within one animal.",
    )


def arithmetic(
    claims: Claims, where: str, statement: str, printed: str, old: Any, new: Any, note: str = ""
) -> None:
    """Percentage changes between numbers that the paper prints. The model has no part in them."""
    changes = np.atleast_1d(100 * (np.divide(new, old) - 1))
    source = f"This is checked against the paper's own step from {digits(old)} to {digits(new)}."
    names = by_species("percentage", changes) if len(changes) > 1 else ["the percentage"]
    computed = {
        f"{name}, by arithmetic on the printed {before} and {after}": change
        for name, before, after, change in zip(names, np.ravel(old), np.ravel(new), changes)
    }
    claims.number(where, statement, printed, computed, by="arithmetic", note=f"{source} {note}")


def percentages(claims: Claims, runs: dict[str, Trajectory]) -> None:
    for (before, after), printed in zip(pairwise(EFFORTS), ["0.961, -5.5", "1.9048, -8.2353"]):
        where, old, new = f"Figure {after}", EFFORTS[before], EFFORTS[after]
        arithmetic(claims, where, f"The percentage rise in E from {old} to {new}", "100", old, new)
        prey, predators = 100 * (heights(runs[after]) / heights(runs[before]) - 1)
        arithmetic(
            claims,
            where,
            "The percentage changes in the greatest numbers of prey and of predators, as E rises "
            f"from {old} to {new}, follow from the printed peaks (the model's own peaks change by "
            f"{prey:.2f} % and {predators:.2f} %)",
            printed,
            PEAKS[before],
            PEAKS[after],
            note="Those peaks are whole animals, and have verdicts of their own. The model's "
            f"unrounded peaks change by {prey:.2f} % and {predators:.2f} %.",
        )


def conclusions_from_the_runs(
    claims: Claims, model: Model, published: Values, runs: dict[str, Trajectory]
) -> None:
    cycles = [model.limit_cycle({**published, "E": effort}, START) for effort in EFFORTS.values()]
    periods = [cycle.period for cycle in cycles if cycle and min(cycle.minimum.values()) > 1]
    claims.behaviour(
        "Figures 1.2 to 1.5",
        "Both species survive in cycles at all three efforts",
        len(periods) == 3,
        f"For E = {digits(EFFORTS.values())} the cycles last {digits(periods, 5)} years, and "
        "neither species falls to one animal.",
    )
    path = runs["1.2"]
    first, last = path[y][path.t < 5].argmin(), path[x][path.t < 5].argmax()
    rise = 100 * (path.y[:, last] / path.y[:, first] - 1)
    to_peak = 100 * (heights(path) / START - 1)
    claims.readings(
        "Conclusion",
        "While both species increase, predators gain a higher percentage than prey",
        {
            f"it is counted {span}": (
                predators > prey,
                f"in Figure 1.2's run prey gain {prey:.0f} % and predators {predators:.0f} %.",
            )
            for span, (prey, predators) in [
                ("from the predators' trough to the prey's peak", rise),
                ("from the start to each one's own peak", to_peak),
            ]
        },
    )
    prey, predators = np.transpose([heights(path) for path in runs.values()])
    claims.behaviour(
        "Conclusion",
        "More effort means slightly more prey and fewer predators",
        all(np.diff(prey) > 0) and all(np.diff(predators) < 0),
        f"For E = {digits(EFFORTS.values())} prey peak at {digits(prey, 4)}, and predators at "
        f"{digits(predators, 3)}.",
        note="From other starts the peaks need not move that way. The averages over a cycle, "
        "(β + E)/δ and (α - E)/γ, always do while α > E.",
        finding="Hunting both species alike leaves more prey and fewer predators.",
    )


def general_conclusions(claims: Claims, model: Model) -> None:
    closed = orbits_are_closed(model)
    claims.theorem(
        "Conclusion",
        "For part of each cycle both species increase",
        closed,
        growth_turns_at_coexistence(model),
        proof="Each cycle goes round the point of coexistence, so it passes where x > (β + E)/δ "
        "and y < (α - E)/γ. There both rates are positive.",
    )
    claims.theorem(
        "Conclusion",
        "Under equal efforts both species survive in cycles",
        closed,
        proof="Every trajectory with both species keeps its own value of the constant c in "
        "equation (8), and so is a closed curve or the point of coexistence.",
        note="The sentence sets no limit on E, but α > E is the paper's standing assumption.",
    )


def different_efforts(claims: Claims, model: Model, runs: dict[str, Trajectory]) -> None:
    peaks = [tuple(np.round(heights(path))) for path in runs.values()]
    on_prey, on_predators = (rate.diff(E) / state for state, rate in model.rates.items())
    claims.readings(
        "Conclusion",
        "The dynamics were also observed with different efforts for both species",
        {
            "it means several values of the common effort E": (
                len(set(peaks)) > 1,
                f"those of Figures 1.2 to 1.4 give {len(set(peaks))} different cycles.",
            ),
            "it means one effort for each species": (
                not same(on_prey, on_predators),
                "equations (5) and (6) harvest both at the same E, and the text has no other run.",
            ),
        },
        fault=NO_DETAILS,
        n=6,
    )
