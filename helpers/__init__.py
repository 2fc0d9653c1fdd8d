"""What the predprey notebooks and their audits call. Nothing here knows any one paper.

Each name is imported when it is first used, so that the command starts without SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from helpers.catches import harvest
    from helpers.claims import Claims, Fault
    from helpers.display import say, show, table, verify
    from helpers.drawing import atlas, canvas, plots
    from helpers.equilibria import Equilibrium
    from helpers.model import Model, Values
    from helpers.run import Run
    from helpers.simulate import Trajectory
    from helpers.symbolic import *  # noqa: F403
    from helpers.text.markdown import aligned, digits, listed, markdown_table, settings, target
    from helpers.text.notation import as_printed, parse, tex

DRAWING = ["atlas", "canvas", "plots"]
HOMES = {
    "catches": "harvest",
    "claims": "Claims Fault",
    "display": "say show table verify",
    "equilibria": "Equilibrium",
    "model": "Model Values",
    "run": "Run",
    "simulate": "Trajectory",
    "symbolic": (
        "at by_terms characteristic factor positive routh_hurwitz same solve solve_one value"
    ),
    "text.markdown": "aligned digits listed markdown_table settings target",
    "text.notation": "as_printed parse tex",
}
__all__ = [name for names in HOMES.values() for name in names.split()]


def __getattr__(name: str) -> Any:
    if name in DRAWING:
        return import_module(f"helpers.drawing.{name}")
    for module, names in HOMES.items():
        if name in names.split():
            return getattr(import_module(f"helpers.{module}"), name)
    raise AttributeError(f"module 'helpers' has no attribute {name!r}")
