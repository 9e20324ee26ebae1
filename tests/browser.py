"""Driving the console as its user does."""

from contextlib import contextmanager

from playwright.sync_api import expect

expect.set_options(timeout=30_000)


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


def drawn(page):
    page.wait_for_selector("main:not([aria-busy]) h1, main:not([aria-busy]) .problem")
    expect(page.locator("[data-waiting]")).to_have_count(0)
    return page


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    return drawn(page)


def saved(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path()


def fill(form, values):
    for label, value in values.items():
        control = form.get_by_label(label, exact=True).last
        if isinstance(value, list):
            form.get_by_role("combobox", name=label).last.select_option(value)
        elif isinstance(value, dict):
            control.set_input_files(value)
        else:
            control.check() if value is True else control.fill(str(value))


def fill_in(page, summary, values):
    """Opens a folded form, fills it in, and has it checked."""
    opener = page.locator("summary", has_text=summary).first
    opener.click()
    form = opener.locator("..").locator("form")
    fill(form, values)
    form.locator("button:not([type])").click()
    return form


def save(page):
    """By the keyboard: a form that passed its check has put the focus on its last button."""
    expect(page.locator("button.save:focus")).to_have_count(1)
    page.keyboard.press("Enter")
    expect(page.locator("button.save")).to_have_count(0)
    drawn(page)
