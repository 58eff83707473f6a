"""Tests the page of scp serve in headless Chromium: browser_serve.py [FOLDER_FOR_SCREENSHOTS]"""

import contextlib
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import expect, sync_playwright

import checks
from browser import MARKUP, QUIET
from harness import ROOT, encoder, scp, served, write_jsonl

WIDE, PHONE = 1100, 360
SHOTS = Path(sys.argv[1]).resolve() if sys.argv[1:] else None


@contextlib.contextmanager
def opened(browser: Any, address: str, width: int = WIDE, scheme: str = "light") -> Iterator[Any]:
    """Fails on a request to another server, a script error, a policy violation or a dialog."""
    page = browser.new_page(viewport={"width": width, "height": 720}, color_scheme=scheme)
    trouble: list[str] = []

    def refuse(route: Any) -> None:
        trouble.append(route.request.url)
        route.abort()

    def note(message: Any) -> None:
        # The page shows a refused request by itself, and Chromium logs it too.
        if "status of 4" not in message.text:
            trouble.append(message.text)

    page.route(lambda url: not url.startswith(f"{address}/"), refuse)
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("console", note)
    page.on("dialog", lambda dialog: trouble.append(dialog.message))
    page.goto(address)
    expect(page.locator("#hits li").first).to_be_visible()
    yield page
    checks.same(f"{width} px, {scheme}: errors or dialogs", [["", *trouble]], [[""]])
    if trouble:
        print("   ", trouble)
    page.close()


def look(page: Any, name: str) -> None:
    """Nothing may scroll sideways, and every control needs a name for a screen reader."""
    width = page.viewport_size["width"]
    checks.fits(f"{name}: width", page.evaluate("document.documentElement.scrollWidth"), width)
    for role in ("link", "button", "checkbox", "combobox", "textbox", "searchbox", "meter"):
        expect(page.get_by_role(role, name=re.compile("^$"))).to_have_count(0)
    if SHOTS:
        page.screenshot(path=SHOTS / f"serve-{name}-{width}.png", full_page=width == PHONE)


def check_search(page: Any) -> None:
    first = page.locator("#hits a").first
    expect(page.locator("#query")).to_be_focused()
    page.keyboard.type("reptile that regener")
    expect(page.locator("#hits li").first.locator("mark", has_text="regener")).to_be_visible()
    expect(first).to_contain_text("SCP-90003")
    page.reload()
    expect(page.locator("#query")).to_have_value("reptile that regener")
    expect(first).to_contain_text("SCP-90003")
    page.go_back()
    expect(page.locator("#query")).to_have_value("")

    page.fill("#query", "hostile breach")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("results")
    look(page, "search")
    if not page.locator("#facets").is_visible():
        page.get_by_text("Filters", exact=True).click()
    keter = page.locator("#facets label", has=page.locator("[name=label][value=KETER]"))
    count = int(keter.locator(".count").inner_text())
    keter.locator("input").press("Space")
    expect(page.locator("#chosen button")).to_have_count(1)
    expect(page.locator("#hits .badge")).to_have_text(["KETER"] * count)
    expect(keter.locator("input")).to_be_focused()
    look(page, "filter")
    page.go_back()
    expect(page.locator("#chosen button")).to_have_count(0)

    page.fill("#query", "reptlie")
    page.keyboard.press("Enter")
    expect(page.locator("#notes")).to_contain_text("Showing results for reptile")
    page.locator("#notes a").click()
    expect(page.locator("#status")).to_contain_text("No results")


def check_article(page: Any) -> None:
    page.fill("#query", "90003")
    expect(page.locator("#hits a").first).to_contain_text("SCP-90003")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#article h1")).to_be_focused()
    for heading in ("Description", "Keyphrases", "Similar articles"):
        expect(page.get_by_role("heading", name=heading)).to_be_visible()
    original = page.get_by_role("link", name="Read the original")
    expect(original).to_have_attribute("href", re.compile("^https://.*/scp-90003$"))
    look(page, "article")
    page.keyboard.press("/")
    expect(page.locator("#query")).to_be_focused()
    expect(page.locator("#query")).to_have_value("90003")


def check_draft(page: Any) -> None:
    text = (ROOT / "data/sample/draft.txt").read_text(encoding="utf-8")
    page.get_by_role("link", name="Check a draft").click()
    page.get_by_label("Your draft").fill(text)
    page.reload()
    expect(page.get_by_label("Your draft")).to_have_value(text)
    page.keyboard.press("Control+Enter")
    headings = ["Likely class", "Suggested tags", "Keyphrases", "Closest articles"]
    expect(page.locator("#findings h2")).to_have_text(headings)
    expect(page.locator("#findings .scores li").first).to_contain_text("Because of")
    look(page, "draft")


def check_explore(page: Any) -> None:
    def show(view: str) -> None:
        page.locator("#views").get_by_role("link", name=view).click()

    page.get_by_role("link", name="Explore").click()
    page.get_by_label("Topics", exact=True).fill("3")
    page.keyboard.press("Enter")
    expect(page.locator(".topics > li")).to_have_count(3)
    look(page, "topics")
    page.locator(".topics h2 a").first.click()
    page.reload()
    expect(page.locator(".topic .preview").nth(5)).to_be_visible()
    page.locator(".topic .chips a").first.click()
    expect(page.locator(".lines mark").first).to_have_text(
        page.get_by_label("Word or phrase").input_value(), ignore_case=True
    )
    look(page, "contexts")

    show("Map")
    page.get_by_label("Colour by").select_option("label")
    expect(page.locator("#answer h2")).to_contain_text("by label")
    expect(page.locator("#answer a circle")).to_have_count(40)
    look(page, "map")
    page.locator("#answer a circle").last.click()
    expect(page.locator("#article h1")).to_contain_text("SCP-90040")
    page.go_back()

    show("Contrast")
    page.get_by_label("Group").fill("keter")
    page.keyboard.press("Enter")
    expect(page.locator("#answer h2")).to_contain_text("KETER against the rest")
    look(page, "contrast")
    with page.expect_download() as download:
        page.get_by_role("link", name="Table (CSV)").click()
    rows = Path(download.value.path()).read_text("utf-8").splitlines()
    checks.same("the table's groups", [row[:5] for row in rows[:2]], ["group", "KETER"])
    page.locator("#answer a rect").first.click()
    expect(page.get_by_label("Only where")).to_have_value("label=KETER")
    expect(page.locator(".lines li").first).to_be_visible()

    show("Terms")
    page.get_by_label("Terms", exact=True).fill("door, task force")
    page.get_by_label("By", exact=True).select_option("label")
    expect(page.locator("#answer h2")).to_have_text("door, task force, by label")
    look(page, "terms")
    show("Duplicates")
    page.get_by_label("Least similarity").fill("0.05")
    page.keyboard.press("Enter")
    expect(page.locator(".copies mark").first).to_be_visible()
    look(page, "duplicates")


def check_sample(browser: Any) -> None:
    scp("crawl", "--from", ROOT / "data/sample")
    scp("process")
    scp("train", "--folds", 2)
    rows = [
        {"text": f"{tag} thing {n}", "tags": [tag]} for n in range(30) for tag in ("light", "sea")
    ]
    tagged = write_jsonl(Path("tagged.jsonl"), rows)
    scp("train", "--data", tagged, "--target", "tags", "--model", "tags.bin")
    backgrounds = set()
    with served("--model", "data/model.bin", "--model", "tags.bin") as (address, _):
        for width, scheme in ((WIDE, "light"), (PHONE, "dark")):
            with opened(browser, address, width, scheme) as page:
                backgrounds.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
                check_search(page)
                check_article(page)
                check_draft(page)
                check_explore(page)
    checks.same_count("backgrounds of light and dark mode: gap", len(backgrounds), 2)


def check_hostile(browser: Any) -> None:
    hostile = {
        "id": f"../a?b#c&d {MARKUP}",
        "text": f"😀😀 𝒳 kettle {MARKUP} {'w' * 300}",
        "url": "javascript:alert(1)",
        **dict.fromkeys(["title", "label"], MARKUP),
        **{name: [MARKUP] for name in ("tags", "authors", "links")},
    }
    rows = [hostile, {"id": "arabic", "text": "إبريق الشاي على النار"}]
    with (
        served("--data", write_jsonl(Path("hostile.jsonl"), rows)) as (address, _),
        opened(browser, address, PHONE) as page,
    ):
        expect(page.locator(".snippet").last).to_have_css("direction", "rtl")
        page.fill("#query", "kettle")
        expect(page.locator("#hits mark")).to_have_text(["kettle"])
        expect(page.locator("main img")).to_have_count(0)
        look(page, "hostile")
        page.locator("#hits a").click()
        page.reload()
        expect(page.locator("article > p")).to_contain_text(MARKUP)
        expect(page.locator("main img, main a:not([href^='/'])")).to_have_count(0)
        look(page, "hostile-article")
        for view in ("terms&by=label", "concordance&q=kettle"):
            page.goto(f"{address}/?view={view}")
            expect(page.locator("#answer")).to_contain_text("</script>")
            expect(page.locator("main img")).to_have_count(0)
            look(page, "hostile-explore")
        page.goto(f"{address}/?id=missing")
        expect(page.get_by_role("alert")).to_contain_text("No document has the id")


def check_plain_folder(browser: Any) -> None:
    Path("notes").mkdir()
    for number in range(45):
        Path(f"notes/{number}.txt").write_text(f"Note {number} is about a kettle.\nIt boils.")
    with served("--data", "notes") as (address, _), opened(browser, address) as page:
        expect(page.locator("#status")).to_have_text("45 documents")
        expect(
            page.locator("#filters, #sort, #licence, .badge").locator("visible=true")
        ).to_have_count(0)
        look(page, "plain")
        page.click("#more")
        expect(page.locator("#hits a").nth(20)).to_be_focused()
        page.locator("#hits a").nth(35).click()
        expect(page.locator("#article h2")).to_have_text(["Keyphrases", "Similar documents"])
        page.go_back()
        expect(page.locator("#hits a").nth(35)).to_be_in_viewport()


def check_meaning(browser: Any) -> None:
    rows = [{"id": "car", "text": "a fast automobile"}, {"id": "tea", "text": "a hot drink"}]
    flags = ("--data", write_jsonl(Path("two.jsonl"), rows), "--encoder", encoder())
    with served(*flags) as (address, _), opened(browser, address) as page:
        page.get_by_label("Match").first.select_option("hybrid")
        with page.expect_request(re.compile("/api/search")) as first:
            page.fill("#query", "beverage")
        checks.same(
            "the method while typing", re.findall(r"method=(\w+)", first.value.url), ["bm25"]
        )
        expect(page.locator("#hits a").first).to_have_text("tea", timeout=120_000)


if __name__ == "__main__":
    chromium = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    )
    expect.set_options(timeout=20_000)
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(scratch),
        sync_playwright() as it,
    ):
        os.environ["SCP_CACHE_DIR"] = os.path.join(scratch, "cache")
        launched = it.chromium.launch(executable_path=chromium, args=QUIET)
        for check in (check_sample, check_hostile, check_plain_folder, check_meaning):
            check(launched)
    checks.conclude()
    print("the served page works in the browser")
