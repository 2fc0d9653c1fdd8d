"""What the predprey notebooks call. Nothing here knows any one paper.

Each name is imported when it is first used, so that the command starts without SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from helpers.claims import Claims, Fault
    from helpers.display import digits, say, settings, show, table, tex, verify
    from helpers.model import Model, Values
    from helpers.run import Run
    from helpers.simulate import Trajectory
    from helpers.symbolic import *  # noqa: F403

HOMES = {
    "claims": "Claims Fault",
    "display": "digits say settings show table tex verify",
    "model": "Model Values",
    "simulate": "Trajectory",
    "run": "Run",
    "symbolic": "at by_terms characteristic factor positive same solve solve_one value",
}
__all__ = [name for names in HOMES.values() for name in names.split()]


def __getattr__(name: str) -> Any:
    for module, names in HOMES.items():
        if name in names.split():
            return getattr(import_module(f"helpers.{module}"), name)
    raise AttributeError(f"module 'helpers' has no attribute {name!r}")
