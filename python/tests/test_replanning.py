"""The conditions of a bound, and plans whose calendar has moved."""

from datetime import datetime, timedelta

import abreast
import pytest

JOBS = {"machines": 3, "jobs": [{"name": "a", "duration": 2}, {"name": "b", "duration": 2}]}


def test_a_verdict_names_the_conditions_of_its_bound():
    assert abreast.check(JOBS, abreast.solve(JOBS), now=0).conditions == ()
    with pytest.warns(UserWarning, match="-m 1"):
        narrowed = abreast.check(JOBS, abreast.solve(JOBS, machines=1))
    assert narrowed and "1 machine" in narrowed.conditions[0] and narrowed.conditions[0] in str(narrowed)

    with pytest.warns(UserWarning, match="had started"):
        anew = abreast.solve(JOBS, start_from=[{"job": "a", "start": 0}], now=9)
    assert "started before 9" in abreast.check(JOBS, anew, now=9, strict=True).conditions[0]
    refused = abreast.check(JOBS, anew, now=timedelta(seconds=8))
    assert not refused and refused.bound == "refuted"


def test_a_later_start_does_not_have_finished_work_done_again():
    def dated(start):
        return {**JOBS, "calendar": {"start": start}}

    old = abreast.solve(dated("2027-01-04"))
    for plan in (old, old.details):
        with pytest.raises(abreast.InputError, match="done again"):
            abreast.solve(dated("2027-01-05"), start_from=plan, now=datetime(2027, 1, 5, 9))
