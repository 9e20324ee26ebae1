"""Moving in, moving out and handing over, with a clerk's slips."""

import re

import pytest
from playwright.sync_api import expect

from tests.console.browser import check, field, fill, fill_in, follow, press, save, serious_faults
from tests.support import BUYER, breaker
from tests.today import SHOP

KIOSK = {"Name": "Stánok", "Street and number": "Dlhá 1", "Postcode": "031 01", "Town": "Mesto"}


@pytest.fixture
def unit(park):
    park.connect(SHOP, since="2025-01-01", billing="MONTHLY", breaker=breaker(63))
    park.change("assignPriceList", "2025-01-01", code="SHOPS")
    park.change("installMeter", "2025-01-01", serial="M-40", dials={"total": 100}, multiplier=40)
    return park


def test_a_tenant_leaves_and_the_next_gets_the_units_multiplier_breaker_and_price_list(unit, visit):
    page = follow(visit("customer=customer-1"), "Move out")
    fill(page, {"Last day of supply": "31.1.2025"})
    check(page)
    expect(field(page, "Dial")).to_be_focused()
    expect(check(page, {"Dial": 110}).locator(".shares tbody tr")).to_have_text(
        [re.compile("Pekáreň.*January 2025400")]
    )
    expect(page.locator("button.save")).to_be_focused()
    follow(save(page), "Move in")
    expect(field(page, "Breaker: amperes")).to_have_value("63")
    answer = check(page, {"First day of supply": "1.3.2025", "Dial": 112} | KIOSK)
    expect(answer.locator(".shares tbody tr")).to_have_text(
        [re.compile("unit is empty.*February 202580"), re.compile("Stánok.*March 2025by the next reading")]
    )
    expect(answer.locator(".changes")).not_to_contain_text(re.compile("Multiplier|Breaker|Price list|Billing"))
    assert serious_faults(page) == []
    save(page)
    unit.do("recordReading", point="P", on="2025-03-31", dials={"total": 142})
    assert [line["quantity"] for line in unit.lines("2025-03", "ELECTRICITY")] == ["1200"]


def test_a_handover_to_anothers_ico_overwrites_nobody_and_is_taken_back_whole(unit, visit):
    unit.connect(SHOP, "OTHER", customer="other")
    unit.do("recordCustomer", customer="other", **BUYER | {"name": "Kino", "ico": "00000021", "email": "k@example.org"})
    whole = """{ customer(id: "other") { name dic email } supplyPoint(id: "P") { supplies { customer to } dataUntil
      terms(on: "2025-03-01") { priceList } } }"""
    before, page = unit.ask(whole), visit("point=P&move=over")
    typed = {"The new tenant's first day": "15.2.2025", "Dial": 115, "IČO": "000 000 21", "Price list": [""]}
    expect(check(page, typed | KIOSK)).to_contain_text("That is Kino, customer other")
    expect(field(page, "IČO")).to_have_attribute("aria-invalid", "true")
    press(page, "It is them")
    expect(check(page).locator(".changes")).to_contain_text(re.compile("Pekáreň.*Kino.*SHOPSanother supplier"))
    save(page)
    assert (unit.terms("2025-02-15", "customer"), unit.ask(whole)["customer"]) == (
        {"customer": "other"},
        before["customer"],
    )
    expect(fill_in(page, "Take back", {"Reason": "Wrong unit"}).locator(".changes")).to_contain_text("KinoPekáreň")
    save(page)
    assert unit.ask(whole) == before


def test_a_new_point_asks_for_its_multiplier_and_refuses_two_prices_on_one_dial(park, visit):
    two = {"network": "park", "code": "TWO", "name": "Day and night", "eurPerMwh": {"vt": 120, "nt": 80}}
    park.do("recordPriceList", **two, **{"from": "2024-01-01"})
    page = follow(visit("network=park&tab=tenants"), "Add one point by hand")
    point = {
        "The point's EIC or number": "K",
        "First day of supply": "1.1.2025",
        "Rate": ["C2"],
        "Breaker: amperes": 25,
    }
    check(page, point | KIOSK | {"Meter number": "K-1", "Opening dial": 10, "Price list": ["TWO"]})
    expect(field(page, "Multiplier")).to_be_focused()
    expect(check(page, {"Multiplier": 1})).to_contain_text("has one dial")
    check(page, {"Price list": ["SHOPS"]})
    expect(save(page).locator("h1")).to_have_text("K")
    assert park.point("supplies { customer }", "K") == {"supplies": [{"customer": "K/2025-01-01"}]}


def test_what_is_typed_outlasts_another_page_a_language_and_a_reload(unit, visit):
    fill(
        page := visit("point=P&move=over"),
        {"The new tenant's first day": "15 Feb 2025", "Dial": "115.5", "Name": "Stánok"},
    )
    visit("page=customers")
    visit("point=P&move=over&lang=sk").reload()
    expect(field(page, "Stav elektromera")).to_have_value("115.5")
    expect(field(page, "Obchodné meno alebo meno")).to_have_value("Stánok")
    press(page, "Zahodiť")
    expect(field(page, "Obchodné meno alebo meno")).to_have_value("")
