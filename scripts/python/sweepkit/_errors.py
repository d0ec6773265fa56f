"""What a failure raises."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._solve import Result


class Error(RuntimeError):
    """sweep has failed, or has no usable answer."""

    result: Result | None = None
    """What minimize or maximize had when it failed, if anything."""


class InputError(Error, ValueError):
    """sweep has refused a grid, a keyword or a file."""


class WorkerTraceback(Exception):
    """The text of a traceback in another process. It is the cause of the exception that came from there."""
