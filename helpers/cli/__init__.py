"""The `predprey` command, and all that it needs to run notebooks from outside."""

from helpers.cli.commands import main

__all__ = ["main"]
