"""The `platoonhub` command. A command imports what it needs only when it runs, so that `--help` is quick."""

from .ending import main

__all__ = ["main"]
