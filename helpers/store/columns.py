"""The columns of a batch's summary, among which a run's own numbers must find a name."""

import re
import reprlib
from collections.abc import Collection

from helpers.inputs.names import known
from helpers.inputs.values import InputError

NOTES = ["notes", "note", "comment", "comments", "remark", "remarks", "description"]
OUTCOME = ["status", "error", "stable_count", "stable_equilibria"]
NUMBERS = "numbers"  # names the columns that hold those, so that a summary can be read back
FIXED = "|".join([*OUTCOME, NUMBERS, "folder|edited|long_run|cycle_period"])
BY_STATE = ["final", "min", "mean", "max", "below_zero"]
OURS = re.compile(f"({FIXED})(-predprey)?|({'|'.join(BY_STATE)})_.*")
LONGEST_NAME = 60


def check_name(name: object, parameters: Collection[str], states: Collection[str]) -> None:
    if not (isinstance(name, str) and name.isidentifier() and len(name) <= LONGEST_NAME):
        rule = f"write up to {LONGEST_NAME} letters, digits and underscores, as in peak_prey"
        raise InputError(f"{reprlib.repr(name)} is no name for a number: {rule}")
    taken = [*parameters, *(f"{kind}_{state}" for kind in BY_STATE for state in states)]
    if re.fullmatch(FIXED, name) or name in taken or known([name], ["name", *NOTES]):
        raise InputError(
            f"the summary has a column {name} of its own: give the number another name"
        )
