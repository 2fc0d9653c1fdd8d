"""Which run and which equations a curve is of, so that none is kept as another's."""

import uuid
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from helpers.inputs.cells import cell_id
from helpers.inputs.turns import StaleError
from helpers.text.markdown import Values


class Origin(NamedTuple):
    run: str
    edits: int  # of the examined model, until then
    rates: Values
    values: Values


class Origins:
    """Those of one run."""

    def __init__(self) -> None:
        self.run = uuid.uuid4().hex
        self.edits = 0
        self.examined: dict[Any, Values] = {}  # the rates, by the cell and the names of their model
        self.rates: Values = {}  # of the last that was examined

    def of(self, model: Any, values: Values) -> Origin:
        return Origin(self.run, self.edits, dict(model.rates), dict(values))

    def examine(self, model: Any, names: Collection[str]) -> bool:
        """Whether it is an edit, which takes another's place in its cell and under its names."""
        place = cell_id(), frozenset(names)
        self.rates = dict(model.rates)
        is_edit = bool(names) and self.examined.get(place, self.rates) != self.rates
        self.edits += is_edit
        self.examined[place] = self.rates
        return is_edit

    def check(self, drawn: Iterable[Origin]) -> None:
        for origin in drawn:
            if origin.run != self.run:
                raise StaleError("This figure has a curve from an earlier run: run all cells.")
            if origin.edits < self.edits and origin.rates != self.rates:
                raise StaleError(
                    "This figure has a curve from before the model was edited: run all cells."
                )
