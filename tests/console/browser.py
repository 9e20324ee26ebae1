"""Driving the console as its user does."""

import os
from contextlib import contextmanager
from functools import cache

from playwright.sync_api import expect

from tests.support import OPERATOR, ROOT, token_for

expect.set_options(timeout=20_000)

MARKUP = '<img src=x onerror="document.title=1"><b>bold</b>'
_GO = "(query) => { history.pushState(null, '', `/?${query}`); dispatchEvent(new PopStateEvent('popstate')); }"
_SETTLED = "() => document.querySelector('main h1') && !document.querySelector('[aria-busy]')"


@contextmanager
def watched(browser, locale="en-US"):
    """Makes pages. Any script error or refused resource fails the test. The browser refuses every other host."""
    faults, context = [], browser.new_context(locale=locale, viewport={"width": 1280, "height": 900})

    def new_page():
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "console", lambda line: line.type == "error" and "status of 4" not in line.text and faults.append(line.text)
        )
        return page

    try:
        yield new_page
    finally:
        context.close()
    assert faults == []


@contextmanager
def visiting(browser, ledger, address):
    """Opens addresses. Each caller has one tab, whose scripts are loaded once."""
    tabs = {}

    def visit(query="", caller=OPERATOR):
        if caller in tabs:
            tabs[caller].evaluate(_GO, query)
        else:
            tabs[caller] = new_page()
            tabs[caller].goto(f"{address}/?{query}" + (f"#token={token_for(ledger, caller)}" if caller else ""))
        return drawn(tabs[caller])

    with watched(browser) as new_page:
        yield visit


def drawn(page):
    page.wait_for_function(_SETTLED)
    return page


def front(page):
    """The open dialog, or else the page."""
    return page.locator("dialog") if page.locator("dialog").count() else page.locator("main")


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    return drawn(page)


def press(page, name, within=None):
    (within or front(page)).get_by_role("button", name=name, exact=True).first.click()
    return front(drawn(page))


def saved(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path()


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def field(page, label):
    return front(page).get_by_label(label, exact=True).locator("visible=true").last


def fill(page, values):
    for label, value in values.items():
        control = field(page, label)
        if isinstance(value, list):
            control.select_option(value)
        elif isinstance(value, dict):
            control.set_input_files(value)
        else:
            control.set_checked(value) if isinstance(value, bool) else control.fill(str(value))
    return drawn(page)


def check(page, values=None):
    """Fills the form in, sends it, and gives its answer."""
    form = front(fill(page, values or {})).locator(".form:not(.inline)").first
    form.locator("form > .buttons > button").click()
    drawn(page)
    return form.locator(".answer")


def fill_in(page, button, values=None, within=None):
    """Opens a form's dialog, and has it checked."""
    press(page, button, within)
    return check(page, values)


def save(page):
    page.locator("button.save").click()
    expect(page.locator("button.save")).to_have_count(0)
    return drawn(page)


@cache
def _axe():
    return (ROOT / "node_modules" / "axe-core" / "axe.min.js").read_text("utf-8")


def serious_faults(page):
    """What axe finds that would keep somebody from using the page."""
    if not page.evaluate("() => 'axe' in window"):
        page.evaluate(_axe())
    found = drawn(page).evaluate(
        "() => axe.run({ resultTypes: ['violations'], preload: false }).then((all) => all.violations)"
    )
    serious = (each for each in found if each["impact"] in ("serious", "critical"))
    return [(each["id"], each["nodes"][0]["html"], each["nodes"][0]["failureSummary"]) for each in serious]


def picture(page, name, most=1500):
    if folder := os.environ.get("PICTURES"):
        page.evaluate("() => (document.querySelector('.notice')?.remove(), scrollTo(0, 0))")
        bottoms = (
            "[...document.querySelectorAll('main > *, #menu a')].map((each) => each.getBoundingClientRect().bottom)"
        )
        clip = {"x": 0, "y": 0, "width": 1280, "height": min(page.evaluate(f"Math.max(...{bottoms})") + 24, most)}
        page.screenshot(path=f"{folder}/{name}.png", full_page=True, clip=clip)
