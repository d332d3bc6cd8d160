"""`abreast explain` on the rules of a planner, and its page in a real headless browser."""

import json

import pytest
from conftest import AWKWARD_NAMES, command, write_json
from test_page import browser, page  # noqa: F401


def job(name, duration, **rules):
    return {"name": name, "duration": duration, **rules}


# In each, one change takes the makespan from 8h to 4h.
CASES = {
    "link": ([job("a", "4h"), job("b", "4h", after=["a"])], 'Without "b" waiting for "a"'),
    "release": ([job("a", "4h", release="4h")], 'Without the release of "a" (4h)'),
    "fixed_start": ([job("a", "4h", at="4h")], 'Without the fixed start of "a" (4h)'),
    "machines": ([job(name, "4h", machines=[1]) for name in "ab"], 'With "a" on any machine'),
    "resource": ([job(name, "4h", uses={"crew": 1}) for name in "abc"], 'With one more unit of "crew"'),
    "second_lock": (
        [job(name, hours, locks=["x"]) for name, hours in zip("abc", ["4h", "2h", "2h"], strict=True)],
        'With a second "x"',
    ),
}


@pytest.mark.parametrize("kind", CASES)
def test_each_kind_of_rule_is_tried(tmp_path, kind):
    jobs, phrase = CASES[kind]
    path = write_json(tmp_path / "jobs.json", {"machines": 3, "resources": {"crew": 2}, "jobs": jobs})
    assert f"{phrase}: 4h (proved), which saves 4h." in command("explain", path, "-o", tmp_path / "why.json").stdout
    gains = json.loads((tmp_path / "why.json").read_text())["removals"]
    assert (14400, 14400, True) in [
        (gain["saves"], gain["saves_at_least"], gain["certain"]) for gain in gains if gain["kind"] == kind
    ]


def test_a_deadline_can_cost_time_and_rule_out_a_machine_count(tmp_path):
    jobs = [job("rush", 3, deadline=3, locks=["x"]), job("first", 1, locks=["x"]), job("long", 5, after=["first"])]
    path = write_json(tmp_path / "jobs.json", {"machines": 2, "jobs": [*jobs, job("other", 3, deadline=4)]})
    report = command("explain", path).stdout
    assert 'Without the deadline of "rush" (3): 6 (proved), which saves 3.' in report
    assert "1  no schedule exists" in report


def test_an_instance_with_no_schedule_gets_the_changes_that_give_one(tmp_path):
    jobs = [job(name, 3, deadline=4, uses={"crew": 1}) for name in "abc"]
    for machines, crew, remedy in [(2, 3, "With 3 machines"), (3, 2, 'With one more unit of "crew"')]:
        path = write_json(tmp_path / "jobs.json", {"machines": machines, "resources": {"crew": crew}, "jobs": jobs})
        error = command("explain", path, "-o", tmp_path / "why.html", status=3).stderr
        assert f"{remedy}: makespan 3 (proved)." in error and 'Without the deadline of "a" (4): makespan 6' in error
    assert not (tmp_path / "why.html").exists()


def test_only_a_page_or_json_can_be_saved(tmp_path):
    path = write_json(tmp_path / "jobs.json", {"jobs": [job("a", 1)]})
    assert ".html or .json" in command("explain", path, "-o", tmp_path / "why.csv", status=2).stderr
    assert "this is an input" in command("explain", path, "-o", path, status=2).stderr


@pytest.mark.parametrize("width", [390, 1400])
def test_the_page_plots_every_count_and_cuts_nothing_off(page, tmp_path, width):  # noqa: F811
    jobs = [job(name, f"{9 - at}h 20m", locks=[AWKWARD_NAMES[1]] * (at < 2)) for at, name in enumerate(AWKWARD_NAMES)]
    command("explain", write_json(tmp_path / "jobs.json", {"jobs": jobs}), "-m", 3, "-o", tmp_path / "why.html")
    page.set_viewport_size({"width": width, "height": 800})
    page.goto((tmp_path / "why.html").as_uri())
    assert page.locator(".plot circle:not(.today)").count() == page.locator("#counts tbody tr").count() - 1 > 3
    assert AWKWARD_NAMES[1] in page.inner_text("#gains") and page.locator("script, img").count() == 0
    for media, scheme in [("screen", "light"), ("screen", "dark"), ("print", "light")]:
        page.emulate_media(media=media, color_scheme=scheme)
        boxes = page.eval_on_selector_all("text, td, p", "all => all.map(each => each.getBoundingClientRect())")
        assert all(box["left"] >= 0 and box["right"] <= width for box in boxes)
