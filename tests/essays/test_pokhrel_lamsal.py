"""Pokhrel & Lamsal: every digit shown of a peak is right, by a solver that shares no code."""

from functools import cache

import numpy as np
import pytest
from harness import default_run
from scipy.integrate import solve_ivp
from test_audits import claims_of

NAME = "pokhrel_lamsal"
YEARS = {
    "figure-1-2:2": "3.77942, 14.80765, 25.83588, 36.8641, 47.89233",
    "figure-1-2:3": "5.726194, 16.75442, 27.78265, 38.81088, 49.83911",
}


@cache
def peaks(effort):
    """The times and the heights of the prey's peaks and the predators', where their rates are 0."""

    def rates(t, state):
        x, y = state
        return [x * (0.56 - effort - 0.012 * y), y * (0.012 * x - 0.64 - effort)]

    events = [lambda t, state, i=i: rates(t, state)[i] for i in (0, 1)]
    for event in events:
        event.direction = -1
    run = solve_ivp(rates, (0, 52), [40, 20], "DOP853", events=events, rtol=1e-13, atol=1e-13)
    return run.t_events, [run.y_events[i][0, i] for i in (0, 1)]


def shown(numbers, digits=7):
    return ", ".join(f"{number:.{digits}g}" for number in numbers)


def test_the_years_of_the_peaks_and_the_period():
    claims, (times, _) = claims_of(NAME), peaks(0.0225)
    for (key, years), true in zip(YEARS.items(), times):
        assert claims[key]["computed"] == years == shown(true)
    assert claims["figure-1-2:4"]["computed"] == shown(np.diff(times).mean(axis=1))


@pytest.mark.parametrize(("figure", "effort"), [(2, 0.0225), (3, 0.045), (4, 0.09)])
def test_the_heights_of_the_peaks(figure, effort):
    assert claims_of(NAME)[f"figure-1-{figure}:1"]["computed"] == shown(peaks(effort)[1])


def test_the_essays_own_table_has_right_digits_too():
    essay = "\n".join(default_run(NAME).shown)
    for numbers in [*peaks(0.0225)[0], *(peaks(effort)[1] for effort in (0.0225, 0.045, 0.09))]:
        assert f"| {shown(numbers, 6)} |" in essay
