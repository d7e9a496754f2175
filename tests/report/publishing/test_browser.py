"""The book in Chromium, from file://, as its readers open it."""

import csv
import io
import os
import re
import shutil
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from tests import awkward

BROWSERS = (os.environ.get("RELCORE_BROWSER", "chromium"), "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, BROWSERS)), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=60_000)  # It only keeps a failure from hanging.
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser):
    """A page with no network, which fails the test on any outside request or error."""
    context = browser.new_context(offline=True)
    page, faults = context.new_page(), []
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    context.close()
    assert faults == []


def pages_of(edition):
    return [*sorted(edition.glob("*.html")), edition.parents[2] / "index.html"]


def test_every_link_and_image_leads_somewhere(page, example_edition):
    for path in pages_of(example_edition):
        page.goto(path.as_uri())
        for address in set(page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")):
            parts = urlparse(address)
            target = Path(url2pathname(parts.path))
            assert parts.scheme == "file" and target.is_file(), (path.name, address)
            if parts.fragment and target.name != "look-up.html":
                assert f'id="{parts.fragment}"' in target.read_text("utf-8"), (path.name, address)
        images = "[...document.images].filter(i => !i.naturalWidth || !i.alt).map(i => i.src)"
        assert page.evaluate(images) == []


def test_no_page_shows_what_only_a_programmer_should_see(page, example_edition):
    for path in pages_of(example_edition):
        page.goto(path.as_uri())
        page.evaluate("document.querySelectorAll('pre').forEach(code => code.remove())")
        text = page.inner_text("main")
        assert not re.search(r"\b(nan|NaN|NaT|inf)\b|<NA>|\wWarning\b|\\[a-z]{3,}", text), path.name


# 320 is the width of WCAG 1.4.10. At 375 a row that cannot wrap fits or not by the machine's fonts.
@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 320)])
def test_pages_fit_the_screen_and_are_accessible(page, starter_edition, scheme, width):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 800})
    for path in pages_of(starter_edition):
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path.name
        serious = [
            (fault["id"], fault["nodes"][0]["html"])
            for fault in Axe().run(page, options={"preload": False}).response["violations"]
            if fault["impact"] in ("serious", "critical")
        ]
        assert serious == [], path.name


def test_the_menu_opens_on_a_phone(page, starter_edition):
    page.set_viewport_size({"width": 375, "height": 800})
    page.goto((starter_edition / "index.html").as_uri())
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-links a", has_text="Reliability growth").click()
    expect(page.locator("article h1")).to_contain_text("Reliability growth")
    page.locator(".secondary-toggle:visible").click()
    page.locator("dialog[open] a[href^='#']").first.click()
    expect(page.locator("dialog[open]")).to_have_count(0)


def test_search_finds_a_chapter(page, starter_edition):
    page.goto((starter_edition / "index.html").as_uri())
    page.locator(".search-button__button:visible").click()
    page.keyboard.type("Firth")
    page.keyboard.press("Enter")
    expect(page.locator("ul.search a", has_text="Storage reliability").first).to_be_visible()


def test_a_headlines_links_reach_its_formula_its_check_and_its_source(page, starter_edition):
    page.goto((starter_edition / "index.html").as_uri())
    for link, holds in (("Formula", "math"), ("Worked check", "pre"), ("Source", "pre")):
        page.get_by_role("link", name=link, exact=True).first.click()
        page.wait_for_url(re.compile("#"))
        mark = page.locator(f"[id='{urlparse(page.url).fragment}']")
        target = mark.locator("xpath=ancestor-or-self::*[not(self::span)][1]")
        expect(target.locator(holds).first).to_be_visible()
        reached = target.inner_text()
        page.go_back()
    assert "def " in reached


def test_a_notebook_downloads_from_a_file_address(page, starter_edition):
    page.goto((starter_edition / "growth.html").as_uri())
    with page.expect_download() as saved:
        page.locator("a[data-script]").click()
    stored = starter_edition / "notebooks/growth.ipynb"
    assert Path(saved.value.path()).read_bytes() == stored.read_bytes()


@pytest.mark.parametrize("sought", ["32-401", "32401", "wheel brake actuator"])
def test_search_lands_on_a_part_and_its_address_can_be_sent(page, example_edition, sought):
    page.goto((example_edition / "index.html").as_uri())
    page.locator(".search-button__button:visible").click()
    page.keyboard.type(sought)
    page.keyboard.press("Enter")
    view = page.locator("#rc-look-up")
    expect(view.locator("h2")).to_have_text("Part 32-401: Wheel brake actuator")
    address = page.url
    page.goto("about:blank")
    page.goto(address)
    expect(view.locator(".rc-bars").first).to_be_visible()
    for words in ("MTBF", "Spares", "2026-Q4"):
        expect(view).to_contain_text(words, ignore_case=True)


def test_a_filter_survives_back(page, example_edition):
    page.goto((example_edition / "components.html").as_uri())
    table = page.locator(".rc-paged", has=page.locator("a[href$='/parts.csv']")).last
    table.locator("input").fill("32-40")
    table.get_by_role("link", name="32-401").first.click()
    expect(page.locator("#rc-look-up h2")).to_contain_text("32-401")
    page.go_back()
    expect(table.locator("input")).to_have_value("32-40")
    expect(table.locator("tbody tr").first).to_contain_text("32-40")


def test_the_first_screen_says_what_is_not_met_and_what_to_decide(page, example_edition):
    page.set_viewport_size({"width": 1280, "height": 800})
    page.goto((example_edition / "index.html").as_uri())
    expect(page.get_by_text("Not met:").first).to_be_in_viewport()
    expect(page.locator("article ol li").nth(3)).to_be_in_viewport()


def test_on_a_phone_no_number_breaks_and_a_table_keeps_its_first_column(page, example_edition):
    page.set_viewport_size({"width": 390, "height": 800})
    broken = """() => [...document.querySelectorAll("td")].flatMap((cell) => {
        const walker = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT), found = [];
        while (walker.nextNode())
            for (const number of walker.currentNode.data.matchAll(/[0-9][0-9,.]*[0-9]/g)) {
                const range = new Range();
                range.setStart(walker.currentNode, number.index);
                range.setEnd(walker.currentNode, number.index + number[0].length);
                if (range.getClientRects().length > 1) found.push(number[0]);
            }
        return found;
    })"""
    for name in ("index", "storage", "components"):
        page.goto((example_edition / f"{name}.html").as_uri())
        assert page.evaluate(broken) == []
    wide = page.locator(".rc-paged .rc-scroll").last
    first = wide.locator("tbody tr > *").first
    before = first.bounding_box()["x"]
    assert wide.evaluate("table => (table.scrollLeft = 200, table.scrollLeft)") > 0
    assert first.bounding_box()["x"] == pytest.approx(before, abs=1)
    assert page.locator("a:has(img[src^='figures/'])").count() > 0


def test_the_table_of_parts_sorts_by_value_and_filters(page, example_edition):
    with (example_edition / "results/components/parts.csv").open(encoding="utf-8") as file:
        parts = list(csv.DictReader(file))
    page.goto((example_edition / "components.html").as_uri())
    table = page.locator(".rc-paged", has=page.locator("a[href$='/parts.csv']")).last
    failures = table.locator("th button").filter(has_text=re.compile("^(Failures|Removals)")).first
    failures.click()
    failures.click()
    most = max(parts, key=lambda part: float(part["failures"]))
    expect(table.locator("tbody tr").first).to_contain_text(most["part"])
    table.get_by_role("button", name="Next").click()
    expect(table.locator(".rc-status")).to_contain_text(f"Rows 26 to 50 of {len(parts):,}")
    wanted = parts[1000]["part"]
    table.locator("input").fill(wanted.lower())
    expect(table.locator("tbody tr")).to_have_count(sum(wanted in p["part"] for p in parts))


def test_awkward_names_stay_text(page, awkward_edition):
    shown = {}
    for path in pages_of(awkward_edition):
        page.goto(path.as_uri())
        for button in page.locator(".rc-paged th:first-child button").all():
            button.click()
        assert page.title() != "ran"
        assert page.locator("img[src='x'], img[src*='secret'], a[href^='javascript']").count() == 0
        shown[path] = page.inner_text("body")
        assert awkward.SECRET not in shown[path]
        assert awkward.PROGRAM in shown[path]
        assert awkward.MARKING in shown[path]
    for chapter in ("components", "uncertainty", "growth"):
        for name in awkward.NAMES:
            assert name in shown[awkward_edition / f"{chapter}.html"]
    page.goto((awkward_edition / "search.html").as_uri() + "?q=script")
    expect(page.locator("ul.search a").first).to_be_visible()
    assert page.title() != "ran"


def test_every_printed_sheet_has_the_marking(page, awkward_edition):
    page.goto((awkward_edition / "components.html").as_uri())
    sheets = PdfReader(io.BytesIO(page.pdf())).pages
    assert len(sheets) > 2
    for sheet in sheets:
        text = re.sub(r"\s", "", sheet.extract_text())
        for words in (awkward.MARKING, awkward.PROGRAM):
            assert words.replace(" ", "") in text
    assert "Part reliability and cost" in sheets[0].extract_text()
