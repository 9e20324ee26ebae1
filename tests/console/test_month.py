"""Readings, the run and the exports save what they show."""

import re
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from tests.console.browser import check, field, fill, follow, press, save, saved
from tests.support import BUYER, nodes
from tests.today import SHOP, levy, price_list

READINGS, RUN = "network=park&tab=readings", "network=park&tab=invoicing&to=2025-01-31"


@pytest.fixture
def shop(park):
    park.connect(SHOP, since="2025-01-01", billing="MONTHLY")
    park.change("installMeter", "2025-01-01", serial="M", dials={"total": 0})
    return park


def read(clerk, dial):
    clerk.do("recordReading", point="P", on="2025-01-31", dials={"total": dial}, reason="Another tab")


def readings(clerk):
    return [
        tuple(each.values()) for each in clerk.point("meters { readings { on total } }")["meters"][0]["readings"][1:]
    ]


def test_a_blanked_reading_is_said_to_stay(shop, visit):
    read(shop, 500)
    expect(check(visit(f"{READINGS}&on=2025-01-31"), {"P": ""})).to_contain_text("P: an empty cell removes nothing")


def test_readings_are_saved_under_the_day_on_screen_and_a_new_day_keeps_them(shop, visit):
    page = visit(f"{READINGS}&on=2025-02-28")
    expect(field(page, "P")).to_be_focused()
    fill(page, {"P": 500, "At the end of": "31.1.2025"})
    expect(page.locator("thead")).to_contain_text("Dials on 31 Jan 2025")
    expect(field(page, "P")).to_have_value("500")
    visit(f"{READINGS}&on=2025-03-31")
    expect(page.locator("thead")).to_contain_text("Dials on 31 Jan 2025")
    expect(check(page)).to_contain_text("P at the end of 31 Jan 2025")
    press(page, "A month on →")
    expect(page.locator("button.save")).to_have_count(0)
    press(page, "← A month back")
    check(page)
    save(page)
    assert readings(shop) == [("2025-01-31", "500")]


def test_a_form_asks_for_a_new_check_if_another_tab_has_changed_its_old_value(shop, visit):
    read(shop, 100)
    check(page := visit(f"{READINGS}&on=2025-01-31"), {"P": 200})
    expect(check(page, {"Reason": "A slip"}).locator(".changes")).to_contain_text("Dials100200")
    read(shop, 150)
    page.keyboard.press("Enter")
    expect(page.locator(".answer")).to_contain_text(re.compile("changed since the check.*Dials150200"))
    page.keyboard.press("Enter")
    assert readings(shop) == [("2025-01-31", "150")]
    save(page)
    assert readings(shop) == [("2025-01-31", "200")]


def test_the_run_issues_only_what_it_shows_and_names_each_tenant(shop, visit):
    read(shop, 1000)
    expect((page := visit(RUN)).locator("tbody")).to_contain_text(re.compile(f"{BUYER['name']}P.*€67.65"))
    read(shop, 2000)
    expect(press(page, "Issue the invoices (1)")).to_contain_text(re.compile("Not issued: 1.*€116.85"))
    assert shop.ask("{ invoices { totalCount } }") == {"invoices": {"totalCount": 0}}
    expect(press(page, "Issue the invoices (1)")).to_contain_text(re.compile("Documents issued: 1.*€116.85"))
    read(shop, 1500)
    fill(visit(RUN), {"Reason, printed on the note": "A slip"})
    read(shop, 1000)
    expect(press(page, "Issue corrections (1)")).to_contain_text(re.compile("Not issued: 1.*−€40.00"))
    fill(page, {"Reason, printed on the note": "A slip"})
    press(page, "Issue corrections (1)")
    assert nodes(shop.ask("{ invoices { edges { node { net } } } }")["invoices"]) == [
        {"net": "95.00"},
        {"net": "-40.00"},
    ]


def test_the_home_page_asks_for_no_reading_that_is_there_and_remembers_an_old_levy(shop, visit):
    price_list(shop, "2025-01-01", {"vt": 120, "nt": 80}, "TWO")
    levy(shop, "2024-01-01", 10, to="2024-12-31")
    shop.change("assignPriceList", "2025-01-01", code="TWO")
    shop.do("moveOut", point="P", lastDay="2025-01-31", dials={"total": 100})
    page = visit()
    expect(page.locator(".tasks")).to_contain_text(re.compile("No meter data is missing.*cannot be invoiced: 1"))
    expect(page.locator(".attention")).to_contain_text("No price of 'TPS' is on record for the days after 31 Dec 2024")
    expect(follow(page, "Findings to look at: 1").locator("main")).to_contain_text("has one dial")


def test_the_export_of_a_month_goes_by_supply_and_says_when_it_is_empty(shop, visit):
    read(shop, 1000)
    number, page = shop.invoice("2025-01")["number"], visit("page=documents")
    expect(page.locator("main")).to_contain_text("No document covers those days")
    fill(page, {"From": "1.1.2025", "To": "31.1.2025"})
    assert number in saved(page, page.get_by_role("button", name="Download CSV")).read_text("utf-8-sig")
    assert len(ZipFile(saved(page, page.get_by_role("button", name="Download a zip"))).namelist()) == 2
    expect(fill(page, {"Documents": ["issue"]}).locator("main")).to_contain_text("No document was issued on those days")
    parts = """async () => (await import("/console/documents/exports.js")).zipButtons({}, 2016)
      .map((each) => each.textContent)"""
    assert page.evaluate(parts) == ["Zip 1 of 2", "Zip 2 of 2"]
