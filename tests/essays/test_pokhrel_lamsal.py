"""The numbers that this essay quotes in its prose alone, against another solver."""

import numpy as np
import pytest
from harness import default_run
from scipy.integrate import solve_ivp


def orbit(effort):
    def logarithmic(_, u):
        return 0.56 - effort - 0.012 * np.exp(u[1]), 0.012 * np.exp(u[0]) - 0.64 - effort

    times = np.linspace(0, 45, 45_001)
    return np.exp(solve_ivp(logarithmic, (0, 45), np.log([40, 20]), t_eval=times, rtol=1e-10).y)


def test_peaks_change_by_other_percentages_than_whole_animals_do():
    peaks = np.array([orbit(effort).max(axis=1) for effort in (0.0225, 0.045, 0.09)])
    changes = 100 * (peaks[1:] / peaks[:-1] - 1)
    assert changes.round(2).tolist() == [[0.68, -4.75], [2.06, -8.97]]
    assert default_run("pokhrel_lamsal").v["whole"].tolist() == [[104, 90], [105, 85], [107, 78]]


def test_the_tigers_all_but_vanish_on_the_longest_cycle():
    assert orbit(0.9 * 0.56)[1].min() == pytest.approx(0.0008, abs=0.00005)
