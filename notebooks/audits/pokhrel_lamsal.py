"""The claims of Pokhrel & Lamsal (2020), in the paper's order, each with its evidence."""

from functools import cache

import numpy as np
import sympy as sp

from helpers import Claims, Fault, Model, Values
from helpers.display import digits
from helpers.simulate import Trajectory
from helpers.symbolic import at, characteristic, factor, positive, same, solve, value

SYSTEM = {"x": "alpha x - gamma x y - E x", "y": "-beta y + delta x y - E y"}

CENTRE = Fault(
    "centre",
    "Coexistence is called asymptotically stable, but it is a centre, as the lasting cycles in the "
    "paper's own conclusion require.",
)
AXIS_POINT = Fault(
    "axis-point",
    "A point on the prey axis is analysed as an equilibrium although prey multiply there, and "
    "nothing is built on it.",
)
WHOLE_ANIMALS = Fault(
    "whole-animals",
    "The percentage changes are worked out from peaks in whole animals, so their digits are off "
    "but their signs are right.",
)
TYPOS = Fault("typos", "One subscript and two years are mistyped, and nothing depends on them.")
NO_DETAILS = Fault(
    "no-details", "Two remarks on what was computed come without the details needed to check them."
)

x, y, x0, y0, k, mu = sp.symbols("x y x0 y0 k mu")
alpha, beta, gamma, delta, E = sp.symbols("alpha beta gamma delta E")
s = sp.Symbol("s")
GROWING = {alpha: E + s}  # the paper's standing assumption α > E, as s is any positive number
START, EFFORTS = [40, 20], {"1.2": 0.0225, "1.3": 0.045, "1.4": 0.09}


def audit(claims: Claims, model: Model, published: Values) -> None:
    formulation(claims)
    trajectories(claims, model)
    intersections(claims, model)
    critical_values(claims, model, published)
    eigenvalues(claims, model)
    stability(claims, model, published)
    runs = {
        figure: model.simulate({**published, "E": effort}, START, 52, points=5201)
        for figure, effort in EFFORTS.items()
    }
    peak_heights(claims, runs)
    peak_years(claims, runs["1.2"])
    percentages(claims, runs)
    conclusions_from_the_runs(claims, model, published, runs)
    general_conclusions(claims, model)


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


def formulation(claims: Claims) -> None:
    claims.unverifiable(
        "Formulation",
        "The solutions were computed by fourth-order Runge-Kutta",
        "The text gives no step or code, and any accurate method gives the same digits.",
        fault=NO_DETAILS,
    )


def trajectories(claims: Claims, model: Model) -> None:
    H = conserved(model)
    H0 = at(H, {x: x0, y: y0})
    claims.formula(
        "Equation (7)",
        "The slope dy/dx",
        "y (-beta + delta x - E)/(x (alpha - gamma y - E))",
        factor(model.rates[y] / model.rates[x]),
    )
    claims.formula(
        "Equation (8)",
        "The constant c, from any point, from the start, and solved for",
        """(alpha - E) log(y) - gamma y - (delta x - (beta + E) log(x)),
        (alpha - E) log(y0) - gamma y0 - (delta x0 - (beta + E) log(x0)),
        (alpha - E) log(y0) - gamma y0 - delta x0 + (beta + E) log(x0)""",
        [-H, -H0, -H0],
    )
    claims.formula(
        "Trajectories",
        "The orbit in logarithms of ratios (left side less right)",
        "(alpha - E) log(y/y0) - gamma (y - y0) - (delta (x - x0) - (beta + E) log(x/x0))",
        H0 - H,
    )
    claims.formula(
        "Trajectories",
        "The orbit in powers (left side over right)",
        """x^(beta + E) exp(delta x)/(exp(delta x) x0^(beta + E))
        / (exp(gamma y)/y^(alpha - E) (y0^(alpha - E)/exp(gamma y0)))""",
        sp.exp(H0 - H),
        fix={"exp(delta x)/": "exp(delta x0)/"},
        fault=TYPOS,
    )
    claims.formula(
        "Trajectories",
        "The constant λ of the family of curves, from any point and from the start",
        """x^(beta + E) exp(-delta x)/(exp(gamma y) y^(-(alpha - E))),
        x0^(beta + E) y0^(alpha - E) exp(-gamma y0 - delta x0)""",
        [sp.exp(-H), sp.exp(-H0)],
    )


def intersections(claims: Claims, model: Model) -> None:
    """Where an orbit meets the line y = k."""
    H = conserved(model)
    H0, (in_x, in_y) = at(H, {x: x0, y: y0}), H.as_independent(y)
    claims.formula(
        "Equation (9)",
        "The constant 1/μ on the line y = k",
        "lambda exp(gamma k) k^(-(alpha - E))",
        sp.exp(at(in_y, {y: k}) - H0),
        given={"lambda": sp.exp(-H0)},
    )
    F = mu * sp.exp(delta * x - in_x) - sp.exp(delta * x)
    claims.formula(
        "Equations (9), (10)",
        "The function F and its derivative",
        "mu x^(beta + E) - exp(delta x),  mu (beta + E) x^(beta + E - 1) - delta exp(delta x)",
        [F, F.diff(x)],
    )
    [touch] = solve(in_x.diff(x), x)
    claims.formula(
        "Equation (10)",
        "The critical μ* and x*",
        "exp(beta + E) delta^(beta + E)/(beta + E)^(beta + E),  (beta + E)/delta",
        [sp.exp(at(in_x, touch)), touch[x]],
    )
    claims.theorem(
        "Figure 1.1",
        "The curves (11) meet twice, touch or miss, depending on μ",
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
        "The rates, factorised",
        "x (alpha - gamma y - E),  y (-beta + delta x - E)",
        factor(rates),
    )
    claims.formula(
        where,
        "Extinction and coexistence make both rates zero",
        "[0, 0],  [(beta + E)/delta, (alpha - E)/gamma]",
        [at((x, y), point) for point in solve(rates, [x, y])],
    )
    on_axis = {x: coexistence(model)[x], y: 0}
    claims.counterexample(
        where,
        "((β + E)/δ, 0) is an equilibrium point, with prey alone",
        positive(at(rates[0], on_axis, GROWING)),
        f"At the published values prey grow there by {value(rates[0], on_axis, published):.4g} a "
        "year.",
        {"initial": [round(value(on_axis[x], published), 4), 0], "t_end": 5},
        look="In the first figure the prey rise from the very start.",
        instead="It is only where the predators' line of zero growth meets the axis, so its "
        "eigenvalues say nothing of stability.",
        fault=AXIS_POINT,
    )
    claims.theorem(
        where,
        "The critical values on the two axes mark where growth turns to decline",
        growth_turns_at_coexistence(model),
        proof="Prey grow while y < (α - E)/γ, and predators while x > (β + E)/δ.",
        n=4,
    )


def eigenvalues(claims: Claims, model: Model) -> None:
    where, J, centre = "Eigenvalues", model.jacobian, coexistence(model)
    claims.formula(
        "Equation (15)",
        "F, and then the two rows of its Jacobian A",
        """[alpha x - gamma x y - E x,  -beta y + delta x y - E y],
        [alpha - gamma y - E, -gamma x],  [delta y, -beta + delta x - E]""",
        [list(model.rates.values()), *J.tolist()],
    )
    for name, level, printed in [
        ("(0, 0)", 0, "[alpha - E, 0], [0, -beta - E], [alpha - E, -(beta + E)]"),
        (
            "((β + E)/δ, 0)",
            centre[x],
            "[alpha - E, -(gamma beta + gamma E)/delta], [0, 0], [alpha - E, 0]",
        ),
    ]:
        there = at(J, {x: level, y: 0})
        assert there.is_upper
        derived = [*there.tolist(), list(there.diagonal())]
        claims.formula(
            where, f"The two rows of A at {name}, and then its eigenvalues", printed, derived
        )
    claims.theorem(
        where,
        "For α > E, the system is semi-stable at (0, 0)",
        positive(-at(J.det(), {x: 0, y: 0}, GROWING)),
        proof="Its eigenvalues have opposite signs: a saddle, which is usually called unstable.",
    )
    claims.formula(
        where,
        "The matrix A at coexistence",
        "[0, -(gamma beta + gamma E)/delta],  [(delta alpha - delta E)/gamma, 0]",
        at(J, centre),
    )
    a1, a2 = characteristic(at(J, centre))
    claims.formula(
        where,
        "The eigenvalues at coexistence",
        "I sqrt((beta + E) (alpha - E)),  -I sqrt((beta + E) (alpha - E))",
        [-a1 / 2 + side * sp.I * sp.sqrt(a2 - a1**2 / 4) for side in (1, -1)],
        given=GROWING,
    )


def stability(claims: Claims, model: Model, published: Values) -> None:
    claims.theorem(
        "Eigenvalues",
        "For α > E, the solutions round coexistence are periodic",
        orbits_are_closed(model),
        proof="H = δx - (β + E) ln x + γy - (α - E) ln y is constant, strictly convex, infinite at "
        "the edges, and least at the only positive equilibrium.",
        n=7,
    )
    H, nearby = conserved(model), [50, 45]
    excess = value(H, dict(zip((x, y), nearby)), published) - value(
        H, coexistence(model), published
    )
    claims.counterexample(
        "Eigenvalues",
        "For α > E, coexistence is asymptotically stable",
        excess > 0 and orbits_are_closed(model),
        f"An orbit from {digits(nearby)} stays {excess:.3g} above the least value of H for ever, "
        "and every other keeps its own height too.",
        {"initial": nearby, "t_end": 200},
        look="In the first figure the small swings never shrink.",
        instead="It is a centre: stable, but attracting nothing.",
        fault=CENTRE,
    )


def peak_heights(claims: Claims, runs: dict[str, Trajectory]) -> None:
    for figure, printed in ("1.2", "104, 90"), ("1.3", "105, 85"), ("1.4", "107, 78"):
        note = "The other five peaks are rounded, which would give 86." if figure == "1.3" else ""
        claims.number(
            f"Figure {figure}",
            "The peaks of prey and predators",
            printed,
            heights(runs[figure]),
            note=note,
        )


def peak_years(claims: Claims, path: Trajectory) -> None:
    where, (prey, predators) = "Figure 1.2", (path.peaks(state)[0] for state in (x, y))
    claims.number(
        where,
        "The years of the prey peaks",
        "4, 15, 26, 37, 40",
        prey,
        fix={"40": "48"},
        fault=TYPOS,
    )
    claims.number(
        where,
        "The years of the predator peaks",
        "6, 7, 28, 39, 50",
        predators,
        fix={"7": "17"},
        fault=TYPOS,
    )
    claims.number(
        where,
        "The years from peak to peak, for each species",
        "11, 11",
        [np.diff(prey).mean(), np.diff(predators).mean()],
        finding="The eleven-year cycle is right, and so are all six peaks, to within one animal.",
    )


def percentages(claims: Claims, runs: dict[str, Trajectory]) -> None:
    for before, after, printed, whole in [
        ("1.2", "1.3", "0.961, -5.5", np.array([[104, 90], [105, 85]])),
        ("1.3", "1.4", "1.9048, -8.2353", np.array([[105, 85], [107, 78]])),
    ]:
        where, rise = f"Figure {after}", 100 * (EFFORTS[after] / EFFORTS[before] - 1)
        claims.number(where, "The percentage rise in effort", "100", rise)
        claims.number(
            where,
            "The percentage changes in the peaks of prey and predators",
            printed,
            100 * (heights(runs[after]) / heights(runs[before]) - 1),
            instead="The printed whole-number peaks change by "
            f"{digits(100 * (whole[1] / whole[0] - 1), 5)} per cent.",
            fault=WHOLE_ANIMALS,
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
        f"The runs close after {digits(periods, 5)} years, and neither species falls to one "
        "animal.",
    )
    path = runs["1.2"]
    first, last = path[y][path.t < 5].argmin(), path[x][path.t < 5].argmax()
    rise = 100 * (path.y[:, last] / path.y[:, first] - 1)
    claims.behaviour(
        "Conclusion",
        "While both increase, predators gain a higher percentage than prey",
        rise[1] > rise[0],
        f"From the predators' trough to the prey's peak, prey gain {rise[0]:.0f} % and predators "
        f"{rise[1]:.0f} %.",
    )
    prey, predators = np.transpose([heights(path) for path in runs.values()])
    claims.behaviour(
        "Conclusion",
        "More effort means slightly more prey and fewer predators",
        all(np.diff(prey) > 0) and all(np.diff(predators) < 0),
        f"The peaks are {digits(prey, 4)} and {digits(predators, 3)}.",
        note="From other starts the peaks need not move that way; the averages always do.",
        finding="Hunting both species alike leaves more prey and fewer predators.",
    )


def general_conclusions(claims: Claims, model: Model) -> None:
    closed = orbits_are_closed(model)
    claims.theorem(
        "Conclusion",
        "For part of each cycle both species increase",
        closed,
        growth_turns_at_coexistence(model),
        proof="Each orbit circles the centre, so it passes where prey are above it and predators "
        "below.",
    )
    claims.theorem(
        "Conclusion",
        "Under equal efforts both species survive in cycles",
        closed,
        proof="Every orbit is closed.",
        note="The sentence has no condition, but α > E is the paper's standing assumption.",
    )
    claims.unverifiable(
        "Conclusion",
        "The dynamics were also observed with different efforts for both species",
        "If that means the three values of the common E, Figures 1.2 to 1.4 show it. If it means "
        "one effort for each species, the text has no such model or run.",
        fault=NO_DETAILS,
        n=6,
    )
