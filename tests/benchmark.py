"""`make bench`: each speed as a ratio to a baseline measured in the same run.

Name parts to run only those: batches, runs, simulate, map, or scaling (which is no default).
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from contextlib import chdir
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import sympy as sp
from harness import NAMES, path_of, published, write_notebook
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

from helpers import Model
from helpers.store import sbml
from helpers.text.markdown import markdown_table

FLOOR = "import numpy, scipy, sympy\nimport matplotlib.pyplot as plt\nplt.plot([0, 1]);"
SETS = 20
GRIDS = {
    "pokhrel_lamsal": {"E": (0.01, 1), "alpha": (0.11, 1.3)},
    "yaacob_mustapha": {"qE": (0.01, 8), "a": (1.1, 15)},
    "lyimo_et_al": {"a": (0.002, 1.2), "r3": (0.0005, 0.05)},
    "divya_kavitha": {"k": (0.2, 16), "epsilon": (0.01, 1.6)},
    "nasra_et_al": {"alpha": (0.01, 1), "gamma": (0.05, 2.5)},
}


def report(title, header, rows):
    print(f"\n{title}\n\n{markdown_table(header, rows)}", flush=True)


def best_of(*functions, rounds=7):
    """The least time of each; they take turns, so that a busy spell harms all alike."""
    times = np.empty((rounds, len(functions)))
    for i, j in np.ndindex(times.shape):
        begun = time.perf_counter()
        functions[j]()
        times[i, j] = time.perf_counter() - begun
    return times.min(axis=0)


def watch(*arguments):
    """Seconds, and the peak MB of the command itself and of its largest kernel."""
    with tempfile.TemporaryDirectory() as folder:
        line = [sys.executable, "-m", *map(str, arguments)]
        begun, own, kernel = time.perf_counter(), 0, 0
        process = psutil.Popen(
            line, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        while True:
            try:
                own = max(own, process.memory_info().rss)
                kernel = max([kernel, *(c.memory_info().rss for c in process.children(True))])
                assert process.wait(0.1) == 0, f"{line} failed"
                return time.perf_counter() - begun, own / 1e6, kernel / 1e6
            except (psutil.TimeoutExpired, psutil.NoSuchProcess):
                continue


def floor():
    notebook = write_notebook(Path("floor.ipynb").resolve(), FLOOR)
    return watch("papermill", notebook, "out.ipynb", "-k", "python3", "-l", "python")[0]


def sets_near_published(name, count):
    """Each set has its own value of one parameter, so that nothing can be reused."""
    parameter = next(iter(GRIDS[name]))
    values = published(name).p[parameter] * np.linspace(0.8, 1.2, count)
    np.savetxt("sets.csv", values, header=parameter)
    return Path("sets.csv").resolve()


def batch_row(name):
    """Plain papermill is timed before, between and after, as a shared machine has slow spells."""
    line = ["helpers.cli", "batch", name, sets_near_published(name, SETS), "--jobs", 1]
    plain = ["papermill", path_of(name), "out.ipynb", "-p", "audit", "false"]
    first, drawn, second, bare, third = (
        watch(*words)[0] for words in [plain, line, plain, [*line, "--no-figures"], plain]
    )
    ratios = (first + second) / 2 / drawn * SETS, (second + third) / 2 / bare * SETS
    return [name, f"{statistics.mean([first, second, third]):.1f}", *(f"{r:.1f}" for r in ratios)]


def batches():
    header = ["paper", "papermill, s", "batch, times as fast", "without figures"]
    report(f"Batches of {SETS} sets, one job.", header, map(batch_row, NAMES))


def runs():
    before = floor()
    (one, _, memory), after = watch("helpers.cli", "run", "--jobs", 1), floor()
    two = watch("helpers.cli", "run", "--jobs", 2)[0]
    floors = one / len(NAMES) / statistics.mean([before, after])
    print(
        f"\nrun --jobs 1: {floors:.2f} floors a notebook; a floor took {before:.1f}, {after:.1f} s."
    )
    print(f"Two jobs are {one / two:.2f} times as fast. The largest kernel takes {memory:.0f} MB.")


def roadrunner_for(model, p, start):
    """The model in libroadrunner, from the export that every run writes; None if it is missing."""
    try:
        import roadrunner
    except ImportError:
        return None
    return roadrunner.RoadRunner(sbml.document("", model.rates, p, start).decode())


def race(name):
    """The same 2001 samples from each solver, and for a rival the tightest tolerance, in half
    decades, at which its error is still no smaller than ours."""
    paper = published(name)
    model, p, start = paper.model, paper.p, paper.initial
    times = np.linspace(0, 1000, 2001)
    f = sp.lambdify([sp.Symbol("t"), model.states], [rate.subs(p) for rate in model.rates.values()])
    truth = solve_ivp(f, (0, 1000), start, "DOP853", times, rtol=2.3e-14, atol=1e-17).y
    runner = roadrunner_for(model, p, start)

    def error(y):
        return (abs(y - truth).max(axis=1) / abs(truth).max(axis=1)).max()

    def ours():
        return model.simulate(p, start, 1000, points=2001).y

    unchecked = partial(Model(model.rates, check=False).simulate, p, start, 1000, points=2001)

    def scipy(rtol):
        return solve_ivp(f, (0, 1000), start, "LSODA", times, rtol=rtol, atol=rtol / 100).y

    def compiled(rtol):
        runner.resetAll()
        runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = (
            rtol,
            rtol / 100,
        )
        return np.array(runner.simulate(0, 1000, 2001, list(map(str, model.states)))).T

    row, mine = [name, f"{error(ours()):.0e}"], error(ours())
    for rival in [scipy, compiled] if runner else [scipy]:
        rtol = 1e-8
        assert error(rival(rtol)) >= mine
        while rtol > 1.1e-13 and error(rival(rtol / 10**0.5)) >= mine:
            rtol /= 10**0.5
        *fast, slow = best_of(ours, unchecked, partial(rival, rtol))
        ratio = " / ".join(f"{slow / time:.2f}" for time in fast)
        row += [" / ".join(f"{1000 * time:.1f}" for time in fast)] * (rival is scipy)
        row += [f"{error(rival(rtol)):.0e}", f"{1000 * slow:.1f}", ratio]
    return row


def simulate():
    rows = [race(name) for name in NAMES]
    header = ["model", "error", "ms", "solve_ivp: error", "ms", "ratio"]
    header += ["libroadrunner: error", "ms", "ratio"] * (len(rows[0]) > len(header))
    report("Model.simulate, to t = 1000: checked / unchecked.", header, rows)


def newton_loop(model, p, names, points, starts):
    """The stable feasible equilibria at each point, by fsolve from every start."""
    free = [sp.Symbol(name) for name in names]
    fixed = {name: value for name, value in p.items() if name not in names}
    f, jacobian = (
        sp.lambdify([model.states, *free], expr)
        for expr in (
            [rate.subs(fixed) for rate in model.rates.values()],
            model.jacobian.subs(fixed),
        )
    )

    def loop():
        answers = []
        for point in points:
            roots = []
            for start in starts:
                root, _, status, _ = fsolve(f, start, point, jacobian, full_output=True)
                if (
                    status == 1
                    and root.min() > -1e-9
                    and not any(np.allclose(root, r, 1e-5, 1e-7) for r in roots)
                ):
                    roots.append(root)
            answers.append(
                [r for r in roots if np.linalg.eigvals(jacobian(r, *point)).real.max() < -1e-9]
            )
        return answers

    return loop


def map_row(name):
    paper, spans = published(name), GRIDS[name]
    model, p = paper.model, paper.p

    def grid(*sizes):
        return {key: np.linspace(*span, n) for (key, span), n in zip(spans.items(), sizes)}

    found = model.stability_map(p, axes := grid(200, 200))
    rng = np.random.default_rng(0)
    sample = [tuple(index) for index in rng.integers(200, size=(60, 2))]
    points = [tuple(axis[i] for axis, i in zip(axes.values(), index)) for index in sample]
    worst = 0
    for index, point in zip(sample, points):
        exact = [
            e.state
            for e in model.equilibria(p | dict(zip(axes, point)))
            if e.feasible and e.stability == "stable"
        ]
        a, b = (
            np.array(sorted(tuple(s.values()) for s in side)) for side in (exact, found.at(*index))
        )
        assert a.shape == b.shape
        worst = max(worst, abs((a - b) / np.where(a, a, 1)).max(initial=0))
    starts = 10 ** rng.uniform(-2, 2.5, (1024, len(model.states)))
    for count in 2 ** np.arange(11):  # the fewest starts that find as many as the map
        loop = newton_loop(model, p, list(axes), points, starts[:count])
        if all(len(answer) >= found.count[index] for answer, index in zip(loop(), sample)):
            break
    slow, fast, large = best_of(
        loop,
        lambda: model.stability_map(p, axes),
        lambda: model.stability_map(p, grid(2000, 200)),
        rounds=7,
    )
    ratio = (slow / len(points)) / (fast / 200**2)
    return [name, f"{fast:.2f}", f"{worst:.0e}", count, f"{ratio:.0f}", f"{large / fast:.1f}"]


def stability_map():
    header = ["model", "s", "error", "fsolve starts", "ratio", "10 times the points"]
    report("Model.stability_map, 200 x 200.", header, map(map_row, NAMES))


def scaling():
    rows = []
    for count in 20, 200:
        sets = sets_near_published("yaacob_mustapha", count)
        seconds, *memory = watch("helpers.cli", "batch", "yaacob", sets, "--no-figures")
        rows.append([count, f"{seconds / count:.2f}", *map(round, memory)])
    header = ["sets", "s per set", "command's peak MB", "largest launcher or kernel, MB"]
    report(f"Batches without figures, {os.cpu_count()} jobs.", header, rows)


if __name__ == "__main__":
    parts = {"batches": batches, "runs": runs, "simulate": simulate, "map": stability_map}
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for part in sys.argv[1:] or parts:
            (parts | {"scaling": scaling})[part]()
