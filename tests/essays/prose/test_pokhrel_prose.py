"""The numbers that stand only in the prose of the essay on Pokhrel & Lamsal, computed afresh."""

from types import SimpleNamespace

import numpy as np
from pytest import approx
from scipy.integrate import odeint

PUBLISHED = {"alpha": 0.56, "beta": 0.64, "gamma": 0.012, "delta": 0.012, "E": 0.0225, "K": np.inf}


def growth(logs, t, p):
    """The rates per head, from the logarithms of the states. K is the variant's."""
    x, y = np.exp(logs)
    return [p.alpha * (1 - x / p.K) - p.gamma * y - p.E, p.delta * x - p.beta - p.E]


def run(end=60, start=(40, 20), **changes):
    p, t = SimpleNamespace(**PUBLISHED | changes), np.linspace(0, end, 60001)
    return t, *np.exp(odeint(growth, np.log(start), t, (p,), rtol=1e-10, atol=1e-10).T)


def peaks(v):
    return 1 + np.flatnonzero((v[1:-1] > v[:-2]) & (v[1:-1] >= v[2:]))


def cycle(**changes):
    """The period, and the averages of deer and tigers over it."""
    t, x, y = run(100, **changes)
    i, j = peaks(x)[:2]
    return t[j] - t[i], x[i:j].mean(), y[i:j].mean()


def test_tigers_follow_two_years_behind_in_a_cycle_of_eleven():
    t, x, y = run()
    assert (round(t[peaks(y)[0]] - t[peaks(x)[0]]), round(cycle()[0])) == (2, 11)


def test_more_hunting_lifts_the_deer_and_lowers_the_tigers_peaks_by_the_quoted_shares():
    runs = np.array([run(E=E)[1:] for E in (0.0225, 0.045, 0.09)])
    tops = runs.max(axis=2)
    assert 100 * (tops[1:] / tops[:-1] - 1).ravel() == approx([0.68, -4.75, 2.06, -8.97], abs=0.005)
    assert (tops[1, 1], 100 / 104) == (approx(85.6, abs=0.05), approx(0.96, abs=0.005))
    assert all(np.diff(runs[:, 0].min(axis=1)) > 0)


def test_the_three_efforts_lengthen_the_cycle_by_under_two_months():
    assert 0 < cycle(E=0.09)[0] - cycle()[0] < 2 / 12


def test_the_real_cycle_is_slower_than_small_ones():
    for E in np.linspace(0, 0.504, 10):
        assert cycle(E=E)[0] > 2 * np.pi / np.sqrt((0.56 - E) * (0.64 + E))


def test_at_nine_tenths_of_the_fatal_effort_the_cycle_takes_41_years_and_the_peaks_double():
    _, x, y = run(E=0.504)
    assert (round(cycle(E=0.504)[0]), round(x.max()), round(y.min(), 4)) == (41, 204, 0.0008)


def test_the_eleven_years_depend_on_the_start():
    assert cycle(start=(10, 5))[0] == approx(14.6, abs=0.05)


def test_the_catch_peaks_before_the_collapse_only_if_delta_is_well_above_gamma():
    def best(delta):
        E = np.linspace(0, 0.56, 561)
        return E[np.argmax(E * ((0.64 + E) / delta + (0.56 - E) / 0.012))]

    border = 0.012 * (2 + 0.64 / 0.56)
    assert best(0.012) == best(border) == 0.56 > best(1.02 * border)
    assert best(0.06) == approx(0.43)


def test_crowded_deer_rest_at_55_2_with_31_9_tigers():
    assert [v[-1] for v in run(300, K=200)[1:]] == approx([55.2, 31.9], abs=0.05)


def test_crowded_deer_feed_tigers_only_if_the_forest_holds_over_57_5():
    assert approx(57.5, abs=0.05) == (0.64 + 0.0225) / 0.012 / (1 - 0.0225 / 0.56)
    assert run(3000, K=57)[2][-1] < 1e-6 and run(3000, K=58)[2][-1] > 0.3


def test_an_effort_of_0_6_makes_both_species_dwindle():
    assert all(np.diff(run(E=0.6)[1:]).ravel() < 0)


def test_swings_from_beside_the_centre_are_under_one_animal_and_do_not_fade():
    _, x, y = run(start=(55, 45))
    assert max(np.ptp(x), np.ptp(y)) < 1
    assert np.ptp(x[-12000:]) == approx(np.ptp(x[:12000]), rel=1e-4)


def test_longer_lived_tigers_halve_the_deer_and_keep_their_own_average():
    assert cycle()[1:] == approx((55.2, 44.8), abs=0.05)
    assert cycle(beta=0.32)[1:] == approx((28.5, 44.8), abs=0.05)
