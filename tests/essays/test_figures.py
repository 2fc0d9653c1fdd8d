"""nbval passes a changed image, so these tests read the numbers out of the figures themselves."""

import numpy as np
import pytest
from harness import NAMES, ROOT, default_run, published, stored_results

from helpers.drawing.plots import Plots

FIGURES = {
    "pokhrel_lamsal": ["1_1", "1_2", "1_3", "1_4", "1_5"],
    "yaacob_mustapha": "1234",
    "lyimo_et_al": "1234",
    "divya_kavitha": "12345678",
    "nasra_et_al": "123",
}
TABLES = {"yaacob_mustapha": "1", "divya_kavitha": "1", "nasra_et_al": "12"}


def curves(name, figure, panel=0):
    lines = default_run(name).figures[figure].axes[panel].lines
    data = [getattr(line, "get_data_3d", line.get_data)() for line in lines]
    return [np.array(rows) for rows in data if len(rows[0]) > 2]


def regions(name, figure, panel=0):
    return [
        part.get_paths()[0] for part in default_run(name).figures[figure].axes[panel].collections
    ]


def outlines(name, figure, panel=0):
    return [region.vertices for region in regions(name, figure, panel)]


@pytest.mark.parametrize(
    ("figure", "prey", "predators"),
    [
        ("1.2", 104.160987, 89.904048),
        ("1.3", 104.871591, 85.632453),
        ("1.4", 107.032271, 77.952723),
    ],
)
def test_pokhrel_peaks(figure, prey, predators):
    peaks = [curve[1].max() for curve in curves("pokhrel_lamsal", figure)[:2]]
    assert peaks == pytest.approx([prey, predators], abs=2e-3)
    orbit = curves("pokhrel_lamsal", "1.5")[int(figure[-1]) - 2]
    assert orbit.max(axis=1) == pytest.approx([prey, predators], abs=2e-3)


def test_pokhrel_curves_cross_twice_touch_and_miss():
    exponential, *powers = (curve[1] for curve in curves("pokhrel_lamsal", "1.1"))
    assert [np.count_nonzero(np.diff(power > exponential)) for power in powers] == [2, 0, 0]
    assert (powers[1] - exponential).max() == pytest.approx(0, abs=1e-4)


def test_yaacob_border():
    prey_alone, coexistence = (outline[:, 1] for outline in outlines("yaacob_mustapha", "1"))
    assert (coexistence.max(), prey_alone.min()) == pytest.approx((4, 4), abs=0.01)


@pytest.mark.parametrize(
    ("name", "figure", "end", "within"),
    [
        ("yaacob_mustapha", "2", (2, 2, 1), 1e-6),
        ("yaacob_mustapha", "3", (2.75, 2.75, 0.75), 1e-6),
        ("yaacob_mustapha", "4", (5, 5, 0), 1e-3),
        ("divya_kavitha", "1", (0.3080676, 0.6010053, 0.0284679), 1e-4),
        ("divya_kavitha", "2", (0.3045017, 0.6050142, 0.0339259), 1e-4),
        ("divya_kavitha", "3", (0.3007152, 0.6092746, 0.0397217), 1e-4),
        ("divya_kavitha", "4", (0, 0, 0), 1e-4),
        ("divya_kavitha", "5", (0.2342976, 0.4555394, 0.0240940), 2e-3),
        ("divya_kavitha", "7", (0.1745455, 0.3009114, 0.0669929), 2e-3),
        ("nasra_et_al", "1", (0.6410256, 0.3846154, 3.010355, 3.612426), 1e-5),
        ("nasra_et_al", "2", (0.2083333, 0.125, 1.0384115, 1.2460938), 0.1),
        ("nasra_et_al", "3", (2.222222, 1.333333, 0, 0), 1e-5),
    ],
)
def test_time_series_end_at_the_independent_equilibria(name, figure, end, within):
    assert [curve[1, -1] for curve in curves(name, figure)] == pytest.approx(end, abs=within)


@pytest.mark.parametrize(("series", "orbit"), [("5", "6"), ("7", "8")])
def test_divya_orbits_are_their_time_series(series, orbit):
    [drawn] = curves("divya_kavitha", orbit, panel=1)
    assert np.array_equal(drawn, [curve[1] for curve in curves("divya_kavitha", series)])


def test_lyimo_cycle():
    [(prey, predators)] = curves("lyimo_et_al", "1")
    assert (prey.min(), 10 ** predators.max()) == pytest.approx((-456.97, 157.387), abs=0.02)


def test_lyimo_panels():
    t, unfed = curves("lyimo_et_al", "2", panel=1)[0]
    assert unfed == pytest.approx(10 * np.exp(-0.05 * t))
    for t, predators in curves("lyimo_et_al", "2", panel=2):
        assert predators == pytest.approx(1 / (0.26 * np.exp(t / 1000) - 0.16))
    for figure, sigma in ("3", 0.5), ("4", 0.9):
        light, *_, heavy = (curve[1, -1] for curve in curves("lyimo_et_al", figure, panel=1))
        alone = 300 * (1 - (0.001 + sigma) * 0.15 / (1.82 * sigma))
        assert alone - 2 < light < alone and heavy < 1e-3


def test_tables():
    table = default_run("yaacob_mustapha").files["table_1.csv"]
    assert "(14, 21, 8, 294)" in table and "(14.5, 19.25, 8.25, 279.125)" in table
    rows = default_run("nasra_et_al").files["table_2.csv"].splitlines()[1:]
    first = [float(row.split(",")[1]) for row in rows]
    assert first == pytest.approx([1, 2.266595, 1.182298, 0.037038, 0.004522], abs=6e-6)


@pytest.mark.parametrize("name", NAMES)
def test_the_committed_folder_is_complete_and_current(name):
    folder, run = ROOT / "figures" / name, default_run(name)
    expected = {f"figure_{n}.{kind}" for n in FIGURES[name] for kind in ("png", "pdf")}
    assert {path.name for path in folder.glob("figure_*")} == expected
    for table in (f"table_{n}.csv" for n in TABLES.get(name, "")):
        assert (folder / table).read_text(encoding="utf-8") == run.files[table]
    stored = stored_results(name)
    for key in "parameters", "equilibria", "claims", "faults", "outputs":
        assert stored[key] == run.results[key]
    assert stored["final_state"] == pytest.approx(run.results["final_state"], rel=1e-4)
    gallery = (folder / "README.md").read_text(encoding="utf-8")
    for item in stored["outputs"]:
        assert f"({item['file']})" in gallery and item["caption"] in gallery


def test_yaacob_yield_peaks_at_half_the_threshold():
    [(harvest, catch)] = curves("yaacob_mustapha", "yield_and_recovery")
    assert (harvest[np.nanargmax(catch)], np.nanmax(catch)) == pytest.approx((2, 1), abs=0.03)


def test_nasras_diagram_turns_from_solid_to_dashed_at_the_hopf_point():
    ax = default_run("nasra_et_al").figures["bifurcation_diagram"].axes[1]
    drawn = {
        line.get_linestyle(): line.get_xdata()[line.get_ydata() > 0]
        for line in ax.lines
        if len(line.get_xdata()) > 50 and (line.get_ydata() > 0).any()
    }
    assert (drawn["--"].max(), drawn["-"].min()) == pytest.approx((0.3847516,) * 2, abs=1e-6)


def test_nasra_map_has_a_smooth_hyperbola_for_its_border():
    _, coexistence = outlines("nasra_et_al", "stability_maps")
    alpha, beta = coexistence[(coexistence < 0.999).all(axis=1)].T
    assert len(alpha) > 500 and alpha * beta == pytest.approx(7 / 120, abs=1e-3)


def test_lyimo_band_of_coexistence_is_unbroken():
    *_, coexistence, _ = regions("lyimo_et_al", "stability_map", panel=1)
    _, band = sorted(coexistence.to_polygons(), key=lambda piece: piece[:, 0].min())
    assert band[:, 0].min() < 0.33 and band[:, 0].max() == 1  # from where the four regions meet


@pytest.mark.parametrize(
    ("name", "figure", "panel", "hopf"),
    [
        ("lyimo_et_al", "bifurcations_in_harvest", 0, 1.7620809),
        ("divya_kavitha", "bifurcation_diagram", 1, 10.657111),
        ("nasra_et_al", "bifurcation_diagram", 1, 0.3847516),
    ],
)
def test_a_cycle_widens_from_its_hopf_point(name, figure, panel, hopf):
    (places, lowest), (_, highest) = curves(name, figure, panel)[-2:]
    order = np.argsort(abs(places - hopf))
    assert places[order[0]] == pytest.approx(hopf, abs=1e-6) and len(order) > 5
    assert (highest - lowest)[order[0]] == 0 and (np.diff((highest - lowest)[order]) > 0).all()


def test_lyimos_faults_show_in_their_pictures():
    (_, _), (_, few), _ = curves("lyimo_et_al", "prey_wiped_out")
    (_, _), (_, many), _ = curves("lyimo_et_al", "prey_wiped_out", panel=1)
    assert few[-1] < 1e-6 and many[-1] > 100
    [(_, swings)] = curves("lyimo_et_al", "growing_swings")
    assert swings[0] < -2 and swings.max() > 2
    [(_, cubic)] = curves("lyimo_et_al", "three_roots")
    assert np.count_nonzero(np.diff(cubic > 0)) == 3


def test_divyas_faults_show_in_their_pictures():
    [(t, distance)] = curves("divya_kavitha", "distance_rises")
    assert np.diff(distance)[0] / t[1] == pytest.approx(0.21306, abs=1e-3)
    both = [curves("divya_kavitha", "cycle_beside_rest", panel) for panel in (0, 1)]
    resting, cycling = (np.ptp(10 ** z[t > 300]) for *_, (t, z) in both)
    assert resting < 0.01 and cycling > 80 and -62 < both[1][0][1].min() < -61
    late = [curves("divya_kavitha", "tenfold_capacity", panel)[2] for panel in range(3)]
    settles, rings, swings = (np.ptp(z[t > 150]) for t, z in late)
    assert settles < 0.001 < rings < 0.1 < 1 < swings


def test_lyimos_variant_shows_how_low_the_adults_fall():
    _, (t, adults), _ = curves("lyimo_et_al", "variant", panel=1)
    assert (t[adults.argmin()], 10 ** adults.min()) == pytest.approx((54, 0.174), rel=0.02)
    assert default_run("lyimo_et_al").figures["variant"].axes[1].get_ylim()[0] > -2


def test_yaacobs_bad_year_shows_both_fates():
    (_, kept), (_, lost) = curves("yaacob_mustapha", "bad_year")
    assert (kept[-1], lost[-1]) == pytest.approx((0.84, 0), abs=0.005)


def test_nasras_fault_shows_in_its_picture():
    assert curves("nasra_et_al", "prey_survive")[2][1, -1] == pytest.approx(4 / 3, abs=0.01)


def test_pokhrels_fault_shows_in_its_picture():
    closest = [orbit[0].min() for orbit in curves("pokhrel_lamsal", "nested_orbits")]
    assert len(closest) == 6 and (np.diff(closest) < -5).all()


def test_divyas_start_from_zero_does_not_stretch_a_logarithmic_view():
    assert len(default_run("divya_kavitha").figures["no_rest"].axes) == 1
    paper = published("yaacob_mustapha")
    path = paper.model.simulate(paper.p | {"qE": 8}, [5, 0, 1], 5)
    _, logarithmic = Plots({}).history(path).axes  # the predators do fall by decades
    assert path.log10[1, 1] < -10 and logarithmic.dataLim.y0 == path.log10[2, -1]
    assert np.isfinite(adults := logarithmic.lines[1].get_ydata()).sum() >= 2000
    assert adults[np.isfinite(adults)].min() > -2
