"""The exceptions and the warning. Their messages are those of the command."""

import sys
import warnings
from collections.abc import Iterable
from contextvars import ContextVar
from types import FrameType


class Error(Exception):
    """Anything that Abreast reports. By itself, it means a fault in Abreast or a solve that could not be run.

    `jobs` has the names of the jobs that an InfeasibleError or an UnsolvedError is about. Other errors have none.
    """

    jobs: tuple[str, ...] = ()


class InputError(Error, ValueError):
    """The instance, the plan or an option is not valid."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class InfeasibleError(Error):
    """No schedule exists. The message names a few jobs and rules that cannot hold together."""


class UnsolvedError(Error):
    """A limit ended the run before any schedule met the deadlines and fixed starts."""


class NoteWarning(UserWarning):
    """Something was ignored or assumed, or did not go as asked. The command prints these as notes."""


# Where notes are put aside, to be raised later by the thread or process that asked for the work.
held_notes: ContextVar[list[str] | None] = ContextVar("held_notes", default=None)


def warn(notes: Iterable[str]) -> None:
    """Raises each note as a warning, at the line that called into this package."""
    if (held := held_notes.get()) is not None:
        return held.extend(notes)
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(note, NoteWarning, stacklevel=level)
