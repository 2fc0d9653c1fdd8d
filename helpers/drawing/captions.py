"""What a caption adds of the values and the equations that a figure's curves come from."""

from collections.abc import Iterable

import numpy as np
from matplotlib.figure import Figure

from helpers.inputs.origins import Origin
from helpers.model import Values
from helpers.text.markdown import listed, settings
from helpers.text.notation import tex


def here(change: Values, own: Values, drawn: Iterable[Origin]) -> list[str]:
    """A sentence on the values that are not a run's `own`. The axis shows `t_end`."""
    differing = {k: v for k, v in change.items() if not np.array_equal(v, own.get(k, []))}
    differing.pop("t_end", None)
    for used in (origin.values for origin in drawn):
        differing = {k: v for k, v in differing.items() if np.array_equal(used.get(k, v), v)}
    words = settings(differing).replace("initial =", "the start is")
    return [f"Here {words}."] if differing else []


def other_equations(examined: Values, drawn: Iterable[Origin]) -> list[str]:
    """A sentence on each model in a figure that is not the one examined."""
    sentences = []
    for origin in drawn:
        new = ((s, rate) for s, rate in origin.rates.items() if rate != examined.get(s))
        if examined and (equations := [f"$d{tex(s)}/dt = {tex(rate)}$" for s, rate in new]):
            sentences.append(f"It shows a model with {listed(equations)}.")
    return list(dict.fromkeys(sentences))


def alternative_text(figure: Figure, label: str, caption: str) -> str:
    """For a reader who cannot see it: its caption in plain text, and what its axes hold."""
    pairs = ((ax.get_ylabel(), ax.get_xlabel()) for ax in figure.axes)
    views = dict.fromkeys(f"{up} against {across}" for up, across in pairs if up and across)
    axes = f" Plotted: {'; '.join(views)}." if views else ""
    return f"{label}. {caption.replace('$', '')}{axes}"
