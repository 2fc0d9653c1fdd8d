"""Which values of a run, or of all the sets of a batch, are not the paper's."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from helpers.text.markdown import Values, digits


def usual_in(notebook: Any) -> dict[str, Any]:
    """An essay's own start and length, from its metadata."""
    with suppress(LookupError, TypeError, ValueError):
        return dict(notebook["metadata"]["predprey"]["usual"])
    return {}


def departures(sets: Sequence[Values], published: Values, usual: Values) -> str:
    """In words, those that all the sets share. What is no number is left out."""
    phrases = []
    for name, first in {**published, **usual}.items():
        with suppress(TypeError, OverflowError):
            now, *others = {digits(values.get(name, first), 12) for values in sets}
            source = "essay" if name in usual else "paper"
            if not others and now != (was := digits(first, 12)):
                phrases.append(f"{name} = {now}, where the {source} has {was}")
    return "; ".join(phrases)
