"""Lyimo et al.: Figure 1 shows E₃ inside the cycle, and two readings both hang on evidence."""

import numpy as np
import pytest
from harness import default_run
from test_audits import audit, source_of

NAME = "lyimo_et_al"


def test_e3_is_drawn_well_inside_the_cycle():
    side = default_run(NAME).figures["1"].axes[0]
    orbit, _, e3 = (side.transData.transform(line.get_xydata()) for line in side.lines)
    across, up = (orbit - e3).T
    assert np.ptp(np.unwrap(np.arctan2(up, across))) > 4 * np.pi  # it goes round, twice and more
    assert np.hypot(across, up).min() > 40  # pixels


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('{"sigma": 0.1, "a": 0.001}', '{"sigma": 1, "a": 0.001}'),
        ('SIX_CASES["IV"], {"a": 0.001}', 'SIX_CASES["IV"], {"a": 0.1}'),
        ('published, {"h": 0})', 'published, {"a": 0.001})'),
        ('{"h": 1.5}]', '{"h": 0.4}]'),
    ],
)
def test_a_changed_witness_for_one_of_two_readings_stops_the_audit(old, new):
    assert old in source_of(NAME)
    with pytest.raises(AssertionError):
        audit(NAME, source_of(NAME).replace(old, new))
