"""Tests the report in headless Chromium: browser.py [FOLDER_FOR_SCREENSHOTS]"""

import contextlib
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import expect, sync_playwright

import checks
from harness import ROOT, scp, write_jsonl

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
MARKUP = "</script><img src=x onerror=alert(1)>"


@contextlib.contextmanager
def opened(browser: Any, name: str, width: int = 1200, scheme: str = "light") -> Any:
    """Fails on any request, script error, dialog or sideways scrolling."""
    page = browser.new_page(viewport={"width": width, "height": 1010}, color_scheme=scheme)
    url, trouble = Path(name).resolve().as_uri(), []
    page.on("request", lambda request: trouble.append(request.url))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("dialog", lambda dialog: trouble.append(dialog.message))
    page.goto(url)
    yield page
    checks.fits(f"{name}: width", page.evaluate("document.documentElement.scrollWidth"), width)
    checks.same(f"{name}: other requests, errors or dialogs", [trouble], [[url]])
    if trouble != [url]:
        print("   ", trouble)
    page.close()


def check_sample(browser: Any, shots: Path | None) -> None:
    scp("crawl", "--from", ROOT / "data/sample")
    scp("process")
    scp("train", "--folds", 5)
    scp("report")
    backgrounds = set()
    for width, scheme in ((1200, "light"), (360, "dark")):
        with opened(browser, "data/report.html", width, scheme) as page:
            backgrounds.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
            if shots:
                page.screenshot(path=shots / f"report-{scheme}.png", full_page=scheme == "dark")
            expect(page.locator("#rows tr")).to_have_count(38)
            expect(page.locator("#model .heat")).to_have_count(9)
            page.locator("#terms a:visible rect").first.click()
            expect(page.locator("#contexts mark").first).to_be_visible()
            page.locator("#contexts a").first.click()
            expect(page.locator("#rows tr")).to_have_count(1)
            page.fill("#filter", "keter LIZARD")
            expect(page.locator("#rows a")).to_have_text(["scp-90003"])
    checks.same_count("backgrounds of light and dark mode: gap", len(backgrounds), 2)


def check_large(browser: Any) -> None:
    rows = [
        {"id": f"n{n}", "label": f"c{n % 3}", "title": f"{MARKUP} {n}", "text": "word " * (n % 97)}
        for n in range(10_000)
    ]
    scp("report", "--data", write_jsonl(Path("large.jsonl"), rows), "--output", "large.html")
    with opened(browser, "large.html") as page:
        expect(page.locator("#rows tr")).to_have_count(100)
        expect(page.locator("#rows td").nth(1)).to_contain_text(MARKUP)
        page.click("#more")
        expect(page.locator("#rows tr")).to_have_count(200)
        page.dblclick("[data-key=length]")
        expect(page.locator("#rows td").first).to_have_text("n96")
        page.fill("#filter", "n999")
        expect(page.locator("#count")).to_have_text("11 of 10,000")
        loaded = page.evaluate("performance.getEntriesByType('navigation')[0].duration")
        print(f"10,000 rows loaded in {loaded:.0f} ms")


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve() if sys.argv[1:] else None
    chromium = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    )
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(scratch),
        sync_playwright() as it,
    ):
        launched = it.chromium.launch(executable_path=chromium, args=QUIET)
        check_sample(launched, folder)
        check_large(launched)
    checks.conclude()
    print("the report works in the browser")
