"""The HTML page, in a real headless browser."""

import os
import shutil

import abreast
import pytest
from conftest import AWKWARD_NAMES, ROOT, command, write_json
from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("ABREAST_REQUIRE_BROWSER") else pytest.skip)("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser):
    page, trouble = browser.new_page(), []
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))
    for event in ("pageerror", "dialog"):
        page.on(event, lambda happening: trouble.append(happening))
    yield page
    page.close()
    assert trouble == []


def chart(page):
    return page.evaluate("document.getElementById('chart').toDataURL()")


@pytest.mark.parametrize("jobs", [15, 10_000])
def test_search_zoom_and_views_work(page, tmp_path, jobs):
    command("generate", "locks", "-n", jobs, "-o", tmp_path / "jobs.json")
    command("solve", tmp_path / "jobs.json", "--work-limit", 5, "-o", tmp_path / "plan.html")
    page.goto((tmp_path / "plan.html").as_uri())
    pictures = [chart(page)]
    page.click("#zoom-in")
    assert page.inner_text("#zoom") == "2×"
    pictures.append(chart(page))
    page.click("#zoom-fit")
    assert chart(page) == pictures[0]
    page.click("#by-lock")
    pictures.append(chart(page))
    page.emulate_media(color_scheme="dark")
    page.click("#by-machine")
    pictures.append(chart(page))
    assert len(set(pictures)) == 4
    page.fill("#search", str(jobs))
    assert page.inner_text("#matches") == f"1 of {jobs} jobs"
    assert page.locator("#rows tr").count() == 1 and page.inner_text("#details").startswith(f"{jobs}: machine")


def test_details_follow_the_pointer_and_the_keys(page, tmp_path):
    abreast.solve(abreast.Instance({"long": 9, "short": 1, "aside": 1}, conflicts=[("long", "short")])).save(
        tmp_path / "plan.html"
    )
    page.goto((tmp_path / "plan.html").as_uri())
    page.hover("#chart", position={"x": 500, "y": 44})
    assert page.inner_text("#details").startswith("long: machine 1") and "Sets the floor" in page.inner_text("#details")
    page.press("#chart", "ArrowDown")
    assert page.inner_text("#details").startswith("aside: machine 2") and "Can slip\n9" in page.inner_text("#details")


def test_names_stay_text(page, tmp_path):
    jobs = {name: {"duration": 1, "locks": [AWKWARD_NAMES[1]]} for name in AWKWARD_NAMES}
    jobs = [{"name": name, **job, "uses": {AWKWARD_NAMES[1] + "!": 1}} for name, job in jobs.items()]
    path = write_json(tmp_path / "jobs.json", {"jobs": jobs, "machines": AWKWARD_NAMES[1:3]})
    command("solve", path, "-o", tmp_path / "plan.html")
    page.goto((tmp_path / "plan.html").as_uri())
    page.click("#by-lock")
    page.click("#rows tr:last-child")
    shown = page.locator("#rows td:first-child").all_text_contents()
    assert set(AWKWARD_NAMES) - set(shown) <= {"\x1b[31mred"} and page.locator("img").count() == 0


def trailer(tmp_path):
    shop = ["--start", "2026-03-05", "--hours", "Mon-Fri 08:00-12:00 13:00-17:00", "--capacity", "crew=3"]
    command("solve", ROOT / "examples" / "trailer.csv", *shop, "-o", tmp_path / "plan.html")
    return (tmp_path / "plan.html").as_uri()


def test_a_dated_plan_shows_dates_loads_links_and_deadlines(page, tmp_path):
    page.add_init_script("""const fillText = CanvasRenderingContext2D.prototype.fillText;
        window.drawn = new Set();
        CanvasRenderingContext2D.prototype.fillText = function (text, ...at) {
            drawn.add(text);
            fillText.call(this, text, ...at);
        };""")
    page.goto(trailer(tmp_path))
    assert page.inner_text("h1").startswith("Done by Mon 9 Mar 2026") and page.is_visible("#key-closed")
    drawn = set(page.evaluate("[...drawn]"))
    assert {"Thu 5 Mar", "Fri 6 Mar", "Mon 9 Mar", "08:00", "Paint shop"} <= drawn and "Sat 7 Mar" not in drawn
    assert "at most 3 of 3 at once" in page.inner_text("#loads figure:first-child")
    before = chart(page)
    page.click("#rows td:first-child:has-text('Road test')")
    details = page.inner_text("#details")
    assert "Deadline\nTue 10 Mar 17:00" in details and "Mount tank" in details and chart(page) != before


@pytest.mark.parametrize("width", [390, 1400])
@pytest.mark.parametrize("media", [{"color_scheme": "light"}, {"color_scheme": "dark"}, {"media": "print"}], ids=str)
def test_nothing_is_cut_off(page, tmp_path, width, media):
    # Paper is never as narrow as a phone.
    page.set_viewport_size({"width": max(width, 680) if "media" in media else width, "height": 800})
    long = write_json(tmp_path / "long.json", {"jobs": [{"name": "x" * 300, "duration": 1, "locks": ["y" * 300]}]})
    command("solve", long, "-o", tmp_path / "long.html")
    for address in (trailer(tmp_path), (tmp_path / "long.html").as_uri()):
        page.goto(address)
        page.emulate_media(**media)
        page.click("#rows tr:last-child")
        sticking_out = """[...document.body.querySelectorAll("*")]
            .filter((one) => one.getBoundingClientRect().right > innerWidth || one.scrollWidth > one.clientWidth + 1)
            .map((one) => one.outerHTML.slice(0, 60))"""
        assert page.evaluate(sticking_out) == []


@pytest.mark.parametrize("durations", [[], ["5ms"], ["90s"], ["9w"], ["500w"], ["900000w"]])
@pytest.mark.parametrize("hours", [[], ["--hours", "Mon-Fri 22:00-06:00"]], ids=["always", "nights"])
def test_the_axis_takes_any_span(page, tmp_path, durations, hours):
    path = write_json(tmp_path / "jobs.json", {"jobs": [{"name": "a", "duration": time} for time in durations]})
    command("solve", path, "--start", "2026-03-05", *hours, "-o", tmp_path / "plan.html", "-o", tmp_path / "plan.svg")
    page.goto((tmp_path / "plan.html").as_uri())
    for zoom in (1, 16, 4096):
        page.evaluate(f"zoomTo({zoom})")
        assert page.evaluate("axisMarks(0, horizon / view.zoom, MARK_SPACING / scale()).fine.length") in range(1, 60)


def test_groups_are_counted_and_a_milestone_stands_on_its_own_day(page, tmp_path):
    jobs = {"Art": "1h", "Bio": "1h", "Results": {"duration": "0h", "at": "2027-01-11"}}
    groups = {"Ann": ["Art", "Bio"], "Cy": ["Art"]}
    instance = abreast.Instance(jobs, groups=groups, start="2027-01-04", hours="Mon-Fri 8-16")
    abreast.solve(instance).save(tmp_path / "plan.html")
    page.goto((tmp_path / "plan.html").as_uri())
    rows = page.locator("#rows tr").all_inner_texts()
    assert any(row.startswith("Art") and "2 groups" in row for row in rows) and page.is_disabled("#by-lock")
    assert "Mon 11 Jan 08:00" in rows[-1]
    assert page.evaluate("new Date(wallAt(jobs.at(-1).left) * 1000).toISOString()").startswith("2027-01-11T08:00")
