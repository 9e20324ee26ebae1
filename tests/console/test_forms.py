"""The forms of a tenant, a point and a network record what they showed."""

import re

from playwright.sync_api import expect

from tests import today
from tests.console.browser import MARKUP, check, field, fill_in, follow, press, save, saved
from tests.support import BUYER, CMC_NN, POLUS
from tests.today import SHOP, WORKS, levy


def test_a_blank_in_the_details_is_announced_and_an_erasure_is_warned_of(park, visit):
    park.connect(SHOP)
    park.use("2024-01", 1)
    park.invoice("2024-01")
    answer = fill_in(page := visit("customer=customer-1"), "Change", {"DIČ": "", "Town": "Nitra"})
    expect(answer.locator(".changes tbody tr")).to_have_text(
        [re.compile("TownBratislavaNitra"), f"DIČ{BUYER['dic']}will be empty"]
    )
    expect(save(page).locator("main")).to_contain_text("811 01 Nitra")
    expect(press(page, "Erase…")).to_contain_text("cannot be printed: 1")
    assert park.ask('{ customer(id: "customer-1") { city dic } }') == {"customer": {"city": "Nitra", "dic": None}}


def test_an_advance_in_a_month_with_a_handover_asks_who_pays(park, visit):
    park.connect(SHOP, since="2025-01-01", billing="MONTHLY")
    park.change("changeCustomer", "2025-01-15", customer="next")
    park.do("disconnectPoint", point="P", lastDay="2025-02-28")
    page, paid = visit("point=P&tab=account"), {"Amount with VAT": 191, "Paid on": "20.1.2025"}
    expect(press(page, "Record an advance")).to_contain_text("Who pays: next, P")
    check(page, {"For the month": ["2025-01-01"]} | paid)
    expect(field(page, "Who pays")).to_be_focused()
    expect(check(page, {"Who pays": ["next, P"]}).locator(".changes")).to_contain_text("next–191 € paid on 20 Jan 2025")
    save(page)
    again = {"For the month": ["2025-01-01"], "Who pays": ["next, P"]} | paid | {"Amount with VAT": 119}
    fill_in(page, "Record an advance", again | {"It replaces this advance": [str(park.head)]})
    fill_in(save(page), "Issue the tax document")
    save(page)
    [advance] = park.point("advances { customer amount taxDocument }")["advances"]
    assert (advance["customer"], advance["amount"], bool(advance["taxDocument"])) == ("next", "119.00", True)


def test_correcting_this_years_price_keeps_its_end_and_a_new_one_ends_with_its_own_year(park, visit):
    levy(park, "2025-01-01", 15, to="2025-12-31", withElectricityOnly=True)
    page = visit("network=park&tab=prices&lang=sk")
    row = page.locator("section", has_text="Pridať odvod")
    expect(fill_in(page, "Nová cena", {"Cena, €/MWh": "0,016"}, row)).to_contain_text(
        re.compile("za MWh je to 16.*Aj tak uložiť")
    )
    check(page, {"Cena, €/MWh": "1.600"})
    expect(field(page, "Cena, €/MWh")).to_have_attribute("aria-invalid", "true")
    check(page, {"Cena, €/MWh": "16 €"})
    expect(fill_in(save(page), "Opraviť", {"Cena, €/MWh": "14"}, row).locator(".changes tbody tr")).to_have_text(
        re.compile("€/MWh1514$")
    )
    expect(fill_in(save(page), "Nová cena", {"Od": "1.7.2026", "Cena, €/MWh": "17"}, row)).to_contain_text("€/MWh1617")
    save(page)
    found = park.ask('{ network(id: "park") { levies { to eurPerMwh withElectricityOnly } } }')["network"]["levies"]
    assert [tuple(each.values()) for each in found] == [
        ("2025-12-31", "14", True),
        ("2026-12-31", "16", True),
        ("2026-12-31", "17", True),
    ]


def test_an_operator_sells_electricity_and_invoices_it_in_slovak(clerk, visit):
    clerk.do("recordDecision", toml=today.DECISION)
    clerk.do("recordOperator", network=today.PARK, **today.OPERATOR_OF_TODAY | {"series": None})
    clerk.connect(SHOP, "CAFE", "2025-01-01", customer="cafe", billing="MONTHLY")
    clerk.do("recordCustomer", customer="cafe", **BUYER)
    clerk.use("2025-01", 1000, "CAFE")
    check(page := visit("network=park&tab=operator&lang=sk"), {"Číselný rad, 1 až 99": 12})
    follow(save(page), "Ceny")
    prices = {
        "Kód": "DEN",
        "Názov na faktúre": MARKUP,
        "Od": "1.1.2025",
        "Dve ceny, pre VT a NT": True,
        "Cena vo VT, €/MWh": "1 200,5",
    }
    fill_in(page, "Pridať cenník", prices)
    expect(field(page, "Cena v NT, €/MWh")).to_have_attribute("aria-invalid", "true")
    check(page, {"Dve ceny, pre VT a NT": False, "Cena, €/MWh": "100,5"})
    expect(save(page).locator("tbody").first).to_contain_text(re.compile(f"{re.escape(MARKUP)}DEN.*100,5"))
    fill_in(page, "Pridať sadzbu DPH", {"Od": "1.1.2025", "Sadzba, %": "19", "Len s dodávkou elektriny": True})
    expect(save(page).locator("main")).to_contain_text("parks dodávkou elektriny19")
    fill_in(visit("point=CAFE&tab=account&lang=sk"), "Zmeniť cenník", {"Od": "1.1.2025", "Cenník": ["DEN"]})
    expect(save(page).locator("tbody").first).to_contain_text("DEN")
    clerk.do("recordAdvance", point="CAFE", month="2025-01-01", amount=119, paidOn="2025-01-09")

    main = visit("network=park&tab=invoicing&to=2025-01-31&lang=sk").locator("main")
    expect(main).to_contain_text("ku ktorým nie je daňový doklad")
    expect(press(page, "Vystaviť daňové doklady")).not_to_contain_text("ku ktorým nie je daňový doklad")
    expect(press(page, "Vystaviť faktúry (1)")).to_contain_text(
        re.compile("Vystavené doklady: 2.*12000001.*12000002.*CAFE.*66,05")
    )
    assert b"TaxPointDate" in saved(page, page.get_by_role("button", name="XML", exact=True).last).read_bytes()


def test_the_old_meters_readings_can_be_corrected_after_a_swap_to_one_band(park, visit):
    park.connect(SHOP, since="2025-01-01")
    park.change("installMeter", "2025-01-01", serial="OLD", dials={"vt": 0, "nt": 0})
    page = visit("point=P&tab=meter")
    fill_in(page, "Record a reading", {"At the end of": "31.1.2025", "Dial VT": "30.5", "Dial NT": 10})
    swap = {"The new meter's first day": "1.3.2025", "The old meter's last VT": 50, "The old meter's last NT": 20}
    fill_in(save(page), "Exchange the meter", swap | {"Meter number": "NEW", "Multiplier": 1, "Opening dial": 0})
    row = save(page).locator("tr", has_text="31 Jan 2025")
    answer = fill_in(page, "Correct", {"Dial VT": 35, "Dial NT": 10, "Reason": "A slip"}, row)
    expect(answer.locator(".changes")).to_contain_text("30.5 (VT) and 10 (NT)35 (VT) and 10 (NT)")
    save(page)
    assert [line["quantity"] for line in park.lines("2025-01", "DISTRIBUTION")] == ["45"]


def test_a_points_terms_and_details_change_and_only_what_differs_is_recorded(park, visit):
    park.connect(SHOP, seasonal=True)
    page, since = visit("point=P&tab=changes"), {"From": "1.3.2025"}
    fill_in(page, "Change the breaker", since | {"Breaker: amperes": 32})
    expect(save(page).locator(".facts").first).to_contain_text("3×32 A")
    fill_in(page, "Take back", {"Reason": "A slip"})
    save(page)
    for button, values, changed in (
        ("Change the connection's details", since | {"Vulnerable customer": True}, "Vulnerable customer–yes"),
        ("Plant", since | {"Installed, kW": 10, "Kind": ["HYDRO"]}, "Plant–10 kW, hydro"),
        ("Plant", {"From": "1.4.2025", "The point has one from that day": False}, "Plant10 kW, hydrowill be empty"),
        ("Set the hours of the low band", since | {"Also on Sunday": "8:00-20:00"}, "08:00"),
    ):
        page.get_by_text("Less common changes").click()
        expect(fill_in(page, button, values).locator(".changes tbody tr")).to_have_text([re.compile(changed)])
        save(page)
    expected = {"breaker": {"amps": 20}, "seasonal": True, "vulnerable": True, "generator": None}
    assert park.terms("2025-04-01", "breaker { amps } seasonal vulnerable generator { kind }") == expected


def test_a_change_that_the_decision_forbids_says_from_when_and_can_be_overridden(park, visit):
    park.connect(WORKS)
    page = visit("point=P&tab=changes&lang=sk")
    answer = fill_in(page, "Zmeniť rezervovanú kapacitu (RK)", {"Od": "1.6.2024", "RK, kW": 500})
    expect(answer).to_contain_text(re.compile(r"Je to možné od 1.\s1.\s2025"))
    page.get_by_label("Ak to chcete aj tak zapísať").press_sequentially("Dohoda\n")
    save(page)
    assert park.terms("2024-06-01", "rkKw") == {"rkKw": "500"}

    visit("network=park&tab=newDecision&lang=sk")
    expect(page.locator("tr", has_text="C2 za ampér ističa")).to_contain_text("0,25 €/A")
    head = {"Číslo rozhodnutia": "0903/2025/E", "Vydané dňa": "1.12.2024", "Platí od": "1.1.2025"}
    answer = check(
        page, head | {"Platí do": "31.12.2025", "Nevyplnené ceny sa nemenia": True, "X2 12-mesačná RK": "5,5"}
    )
    expect(answer.locator(".changes")).to_contain_text("X2 12-mesačná RK5 €/kW5,5 €/kW")
    save(page)
    park.use("2025-01", 0, peakKw=0, inductiveKvarh=0, capacitiveKvarh=0)
    assert park.charges("2025-01") == {"CAPACITY": "2750.00"}

    follow(visit("decision=0903/2025/E&lang=sk"), "Opraviť")
    expect(check(page, {"X2 12-mesačná RK": "5,6", "Dôvod": "Preklep"}).locator(".changes tbody tr")).to_have_text(
        re.compile("X2 12-mesačná RK5,5 €/kW5,6 €/kW$")
    )
    save(page)
    assert park.charges("2025-01") == {"CAPACITY": "2800.00"}


def test_an_operator_settles_findings_in_slovak(clerk, visit):
    clerk.connect(CMC_NN, customer="left")
    clerk.use("2020-01", 90000)
    clerk.do("recordAdvance", point="P", month="2020-02-01", amount=50)
    clerk.change("changeCustomer", "2020-01-01", customer="came")
    main = (page := visit("network=cmc-detva&lang=sk")).locator("main")
    expect(main).to_contain_text(re.compile("cameNepravdepodobná spotreba.*Nezúčtovaný preddavok.*Vráťte ho"))
    fill_in(page, "Potvrdiť spotrebu", {"Prečo je správna": "Overené"})
    fill_in(save(page), "Zaznamenať vrátenie", {"Vrátené dňa": "1.3.2020"})
    expect(save(page).locator("main")).not_to_contain_text(re.compile("Nepravdepodobná spotreba|Nezúčtovaný preddavok"))
    assert clerk.point("advances { refundedOn }") == {"advances": [{"refundedOn": "2020-03-01"}]}


def test_no_name_of_the_api_reaches_a_slovak_clerk(clerk, visit):
    clerk.connect(POLUS)
    page = visit("point=P&tab=changes&lang=sk")
    answer = fill_in(page, "Vymeniť istič", {"Od": "1.6.2020"} | {"Istič: ampére": ""})
    expect(page.locator("dialog .fault:not(:empty)")).to_have_text("Toto treba vyplniť.")
    expect(answer).to_be_empty()
    plainly = "async (all) => all.map((await import('/console/ui/wording.js')).plainly)"
    raw = ["input.entries[0].swapBreaker.breaker: chýba phases", "Stĺpec point, alebo --decimal point."]
    assert page.evaluate(plainly, raw) == [
        "chýba „počet fáz“",
        "Stĺpec „odberné miesto“, alebo „Desatinný znak: bodka“.",
    ]


def test_a_set_up_that_is_resumed_goes_on_at_the_prices_and_a_run_says_what_it_leaves_out(clerk, visit):
    clerk.do("recordDecision", toml=today.DECISION.replace("2027-12-31", "2199-12-31"))
    clerk.do("recordOperator", network=today.PARK, **today.OPERATOR_OF_TODAY)
    clerk.vat()
    page = follow(visit(), "Go on")
    expect(page.locator(".progress [aria-current]")).to_have_text("Prices")
    expect(follow(page, "Skip this step").locator("main")).to_contain_text("will be billed no electricity")
    clerk.connect(SHOP)
    for query in ("", "network=park&tab=invoicing"):
        expect(visit(query).locator("main")).to_contain_text(
            re.compile("No levy is on record.*No tenant is on a price list")
        )


def test_a_corrected_decision_keeps_what_is_on_the_form_and_loses_what_is_taken_off(clerk, visit):
    def rates():
        found = clerk.ask('{ decision(number: "0088/2020/E") { validTo rates { part code } } }')["decision"]
        return found["validTo"], [(each["part"], each["code"]) for each in found["rates"]]

    before = rates()[1]
    page = follow(visit("decision=0088/2020/E"), "Correct")
    press(page, "Remove this rate")
    check(page, {"In force until": "30.11.2021", "Reason": "Mistyped"})
    save(page)
    assert rates() == ("2021-11-30", before[1:])
