"""Scheduling on identical machines, where some pairs of jobs may not run at the same time.

>>> import abreast
>>> instance = abreast.Instance({"migrate": 4, "backup": 3, "lint": 5}, conflicts=[("migrate", "backup")], machines=2)
>>> solution = abreast.solve(instance)
>>> solution.makespan, solution.status
(7, 'optimal')
"""

from . import _native
from ._errors import Error, FileError, InfeasibleError, InputError, NoteWarning, UnsolvedError
from ._instance import Instance, describe, read
from ._many import solve_many
from ._results import Explanation, Progress, Solution, Verdict, Violation
from ._rows import Assignment, Detail
from ._solve import check, explain, solve

__version__: str = _native.VERSION

__all__ = [
    "Assignment",
    "Detail",
    "Error",
    "Explanation",
    "FileError",
    "InfeasibleError",
    "InputError",
    "Instance",
    "NoteWarning",
    "Progress",
    "Solution",
    "UnsolvedError",
    "Verdict",
    "Violation",
    "check",
    "describe",
    "explain",
    "read",
    "solve",
    "solve_many",
]

# Pickles and tracebacks then use the public names, which stay as they are when the private modules change.
for _name in __all__:
    globals()[_name].__module__ = __name__
