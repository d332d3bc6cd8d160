"""What a solution says about one job."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple


class Assignment(NamedTuple):
    """Where and when one job runs. Machines are counted from 1."""

    job: str
    machine: int
    start: float
    end: float


@dataclass(frozen=True, kw_only=True)
class Detail:
    """All that a solution says about one job. `key` is the caller's own, and `job` is its name.

    `machines` are all that it takes. `start_at` and `end_at` are local dates, if the instance has a start.
    `waited_for` says why it does not start sooner, and `slack` is how far it can slip without moving the end.
    """

    key: Hashable
    job: str
    machine: int
    start: float
    end: float
    machines: tuple[int, ...]
    machine_name: str | None
    start_at: datetime | None
    end_at: datetime | None
    waited_for: str | None
    slack: float
