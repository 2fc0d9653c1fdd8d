"""Lyimo et al.: Figure 1 shows E₃ inside the cycle, and the verdicts hang on their witnesses."""

import numpy as np
import pytest
from harness import default_run
from test_audits import audit, claims_of, source_of

from helpers.claims import ClaimError

NAME = "lyimo_et_al"


def test_e3_is_drawn_well_inside_the_cycle():
    side = default_run(NAME).figures["1"].axes[0]
    orbit, _, e3, _ = (side.transData.transform(line.get_xydata()) for line in side.lines)
    across, up = (orbit - e3).T
    assert np.ptp(np.unwrap(np.arctan2(up, across))) > 4 * np.pi  # it goes round, twice and more
    assert np.hypot(across, up).min() > 40  # pixels


def test_five_of_the_six_cases_miscount():
    claims = claims_of(NAME)
    verdicts = [claims[f"case-{n}:1"]["verdict"] for n in ("i", "ii", "iii", "iv", "v", "vi")]
    assert verdicts == ["refuted"] * 5 + ["misprint"]


def test_hunting_predators_rise_without_their_other_food():
    note = claims_of(NAME)["figure-2c:1"]["note"]
    assert "(11.1, 14.2, 180, 181)" in note and "(11, 12.8, 196, 199)" in note


@pytest.mark.one_quick
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('{"sigma": 0.1, "a": 0.001}', '{"sigma": 1, "a": 0.001}', "Assumption iii"),
        ('other = {"r3": 0.01, "a": 0.01}', 'other = {"r3": 0.01}', "Case IV"),
        ('0.01}, {"r3": 0.01}\n', '0.01}, {"a": 0.001}\n', "Case IV"),
        ('most({"r3": 0})', 'most({"c": 0})', "Figure 2c: .* found unverifiable"),
        ('{"h": 0.5}, {"a": 0.3}, ', "", "Harvest and predation"),
    ],
)
def test_a_changed_witness_stops_the_audit(old, new, message):
    assert old in source_of(NAME)
    with pytest.raises(ClaimError, match=message):
        audit(NAME, source_of(NAME).replace(old, new))
