"""The HTML page, in a real headless browser."""

import os
import shutil

import abreast
import pytest
from conftest import AWKWARD_NAMES, command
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
    abreast.solve(abreast.Instance({"long": 9, "short": 1}, agreements=[])).save(tmp_path / "plan.html")
    page.goto((tmp_path / "plan.html").as_uri())
    page.hover("#chart", position={"x": 500, "y": 44})
    assert page.inner_text("#details").startswith("long: machine 1") and "Sets the floor" in page.inner_text("#details")
    page.press("#chart", "ArrowRight")
    assert page.inner_text("#details").startswith("short: machine 1")


def test_names_stay_text(page, tmp_path):
    jobs = {name: {"duration": 1, "locks": [AWKWARD_NAMES[1]]} for name in AWKWARD_NAMES}
    abreast.solve(abreast.Instance(jobs)).save(tmp_path / "plan.html")
    page.goto((tmp_path / "plan.html").as_uri())
    page.click("#by-lock")
    shown = page.locator("#rows td:first-child").all_text_contents()
    assert set(AWKWARD_NAMES) - set(shown) <= {"\x1b[31mred"} and page.locator("img").count() == 0
