"""Mathematics and files for the predprey notebooks. Nothing here knows any one paper."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from helpers.model import Model
    from helpers.run import Run

__all__ = ["Model", "Run"]


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts without SymPy and matplotlib."""
    if name in __all__:
        return getattr(import_module(f"helpers.{name.lower()}"), name)
    raise AttributeError(f"module 'helpers' has no attribute {name!r}")
