"""Sliders for a model's parameters, above a sentence and a picture that follow them."""

import html
import math
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets

from helpers.drawing import canvas
from helpers.drawing.plots import Plots
from helpers.equilibria import Equilibria, Equilibrium
from helpers.exact.budget import OutOfTimeError
from helpers.simulate import Trajectory
from helpers.text.markdown import pretty, settings

CENTRE = "A centre, round which small swings neither grow nor fade to first order"
LETTER = 11  # pixels, for a wide one
REACH = 30  # a slider goes from a thirtieth of its value to thirty times it


class Panel(widgets.VBox):
    def __repr__(self) -> str:
        """What a saved notebook shows where it is read without its kernel."""
        return "Sliders: run the notebook in JupyterLab to use them."


def slider(name: str, value: float, published: float, letters: int = 2) -> Any:
    """On a logarithmic scale, unless it must reach zero. Its name has room for so many letters."""
    room = 8 + LETTER * letters
    looks: dict[str, Any] = {
        "description": pretty(name),
        "readout_format": ".3g",
        "layout": {"width": f"{240 + room}px"},
        "style": {"description_width": f"{room}px"},
    }
    if value > 0:
        middle = math.log10(value)
        reach = math.log10(REACH)
        ends = {"min": middle - reach, "max": middle + reach}
        return widgets.FloatLogSlider(value, step=reach / 100, **ends, **looks)
    top = 5 * (abs(value) or abs(published) or 0.2)
    return widgets.FloatSlider(value, min=-top if value else 0, max=top, step=top / 100, **looks)


def verdict(draw: Plots, found: Equilibria) -> str:
    """What is stable, and what the eigenvalues or the time allowed cannot settle."""

    def place(point: Equilibrium) -> str:
        return f"{draw.name(point)} with {settings(point.state, 4)}".removeprefix(" with ")

    if isinstance(found.why_unknown, OutOfTimeError):
        return "Time ran out before the equilibria were found."
    if found.why_unknown:
        return f"The equilibria cannot be given: {found.why_unknown}."
    sentences = [f"Stable: {'; '.join(map(place, found.stable))}."] if found.stable else []
    for point in (e for e in found if e.feasible and e.stability == "non-hyperbolic"):
        kind = CENTRE if point.eigenvalues[0].imag else "Neither stable nor unstable to first order"
        sentences.append(f"{kind}: {place(point)}.")
    if found.continua:
        sentences.append("There is a continuum of equilibria, which may be stable or not.")
    return " ".join(sentences) or "No equilibrium is stable."


def panel(
    draw: Plots,
    values: Mapping[str, float],
    published: Mapping[str, float],
    simulate: Callable[[Mapping[str, float]], Trajectory],
) -> Any:
    letters = max((len(pretty(name)) for name in values), default=0)
    sliders = {n: slider(n, value, published.get(n, 0), letters) for n, value in values.items()}
    picture = widgets.Image(format="png", width=round(100 * canvas.WIDTH))
    words = widgets.HTML()

    def redraw(_: Any = None) -> None:
        try:
            path = simulate({name: control.value for name, control in sliders.items()})
        except ValueError as error:
            picture.layout.visibility = "hidden"
            words.value = html.escape(f"No run: {error}.")
            return
        figure = draw.history(path)
        picture.value = canvas.render(figure, ["png"])["png"]
        picture.layout.visibility = "visible"
        said = [verdict(draw, path.equilibria), *canvas.notes(figure).remarks]
        words.value = html.escape(" ".join(said))

    for control in sliders.values():
        control.observe(redraw, "value")
    redraw()
    controls = widgets.Box(list(sliders.values()), layout={"flex_flow": "row wrap"})
    return Panel([controls, words, picture])
