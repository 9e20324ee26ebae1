"""Bills, disputes, requests and proof in a real browser."""

import re

from playwright.sync_api import expect

from infra.auth.tokens import Caller, Role
from tests.console.browser import MARKUP, check, field, file, fill, fill_in, follow, press, save, saved, serious_faults
from tests.support import POLUS, run_here

INVESTIGATOR = Caller("i", Role.INVESTIGATOR)


def test_a_dispute_from_the_list_of_points_to_the_evidence(demo, visit):
    page = visit("", INVESTIGATOR)
    expect(page.locator("section", has_text="The latest corrections")).to_contain_text("−€459.50")
    field(page, "A point's id, or a customer's id or name").press_sequentially("PEKAREN\n")
    expect(page.locator("tbody tr")).to_have_count(1)
    follow(page, "SHOP-7")

    panel, chosen = page.locator(".follows"), page.locator("[aria-pressed=true]")
    expect(chosen).to_contain_text(re.compile("61,690.*correction.*photograph.*−€382.91"))
    expect(page.locator(".void")).to_contain_text("67,690replaced by 14")
    assert panel.locator(".table").evaluate("(table) => table.scrollWidth <= table.clientWidth")
    chosen.press("ArrowUp")
    expect(panel).to_contain_text(re.compile("after event 13.*€1,912.73"))
    expect(visit(page.url.partition("?")[2]).locator(".follows")).to_contain_text("after event 13")
    chosen.press("Home")
    expect(panel).to_contain_text("Not on record at that time")

    expect(follow(page, "Compare").locator(".waterfall li")).to_have_text(
        [re.compile(each) for each in ("€1,912.73", "61,690.*−€382.91", "€1,529.82")]
    )
    follow(page, "Bill").locator("summary", has_text="Distribution").press("Enter")
    expect(page.locator("details[open]")).to_contain_text(
        re.compile("21480 kWh × 55.72 €/MWh.*0088/2020/E, 2.2.*61,690")
    )
    page.get_by_label("As known on").press_sequentially("2021-01-20\n")
    expect(page.locator("details[open]")).to_contain_text("27480 kWh")
    expect(follow(page, "Invoices").locator("tbody tr")).to_have_count(1)
    expect(follow(page, "Back to now").locator("tbody tr")).to_have_text(
        [re.compile("Credit note.*pekáreň.*−€459.50"), re.compile("Invoice.*pekáreň.*€2,295.28")]
    )
    assert saved(page, page.get_by_role("button", name="PDF").last).read_bytes().startswith(b"%PDF")
    follow(page, "polus-liptovsky-mikulas-2021-000001")
    expect(page.locator("main")).to_contain_text(re.compile("it comes to €1,835.78.*To pay€2,295.28"))
    bundle = saved(page, page.get_by_role("button", name="Evidence bundle"))
    assert run_here("sqlite:///unused.db", "evidence", "check", bundle).exit_code == 0


def test_an_operator_issues_a_correction(demo, visit):
    page = visit("network=hydro-gen-preselany")
    assert "token" not in page.url
    page.get_by_role("link", name=re.compile("hydro-gen-preselany-2")).click()
    main = page.locator("main")
    expect(main).to_contain_text("Needs a correction of +€542.23")
    fill_in(page, "Issue the correction", {"Reason, printed on the note": "Nové rozhodnutie"})
    expect(save(page).locator("tbody").last).to_contain_text(re.compile("Debit note.*€650.67"))
    expect(main).not_to_contain_text(re.compile("Needs a correction|outstanding"))


def test_an_upload_is_recorded_only_once_it_is_confirmed_and_as_it_was_shown(demo, visit):
    page, head = visit("page=upload"), demo.head
    answer = check(page, {"File": file("load.csv", b"point,start,kW\nMALL-3,2020-02-13 10:00,700\n")})
    expect(answer).to_contain_text("Give a reason")
    check(page, {"Reason": "A peak was lost"})
    expect(answer).to_contain_text(re.compile("Bills that would move.*MALL-3Ukážkové obchodné.*February 2020.*€.*€"))
    assert demo.head == head
    demo.load("2020-02-14T10:00:00+01:00", [650], "MALL-3", reason="Another tab")
    page.locator("button.save").click()
    expect(answer).to_contain_text("Something has changed since the check")
    assert demo.head == head + 1
    expect(save(page).locator("main")).to_contain_text("New events: 1")
    expect(follow(page, "MALL-3").locator("svg.load")).to_contain_text(
        re.compile("RK 520 kW.*MRK 800 kW.*Peak 700 kW, 13 Feb 2020, 10:00")
    )
    expect(page.locator("rect.corrected")).to_have_count(1)
    page.locator("svg.load circle").hover(force=True)
    expect(page.locator(".pointed")).to_contain_text("13 Feb 2020")
    page.locator(".chart").press("Home")
    page.locator(".chart").press("ArrowRight")
    expect(page.locator(".pointed")).to_contain_text(re.compile(r"13 Feb 2020, 00:15: [\d.]+ kW"))
    expect(follow(page, "Timeline").locator("main")).to_contain_text("some values replaced by")
    expect(page.locator(".void")).to_have_count(0)


def test_advice_leads_to_its_what_if(demo, visit):
    page = visit("point=SHOP-7&tab=advice")
    net = page.locator("tbody tr").first.locator("td").nth(1).inner_text()
    page.locator("tbody a").first.click()
    expect(page.locator(".total")).to_contain_text(net)
    expect(page.locator("main")).to_contain_text("The real bill is €1,529.82")


def test_a_request_from_the_customers_form_to_the_inbox(clerk, visit):
    clerk.connect(POLUS, customer="asks")
    clerk.change("installMeter", "2020-01-01", serial="A", dials={"total": 0})
    page = visit("point=P&tab=changes&lang=sk", Caller("a", Role.CUSTOMER, "asks"))
    fill_in(page, "Nahlásiť odpočet", {"Ku koncu dňa": "31.1.2020", "Stav elektromera": 50, "Poznámka": MARKUP})
    expect(page.get_by_role("button", name="Vziať späť")).to_be_visible()
    page = follow(visit("lang=sk"), "Žiadosti odberateľov, ktoré čakajú: 1")
    expect(page.locator("blockquote")).to_have_text(MARKUP)
    fill_in(page, "Schváliť")
    expect(save(page).locator("tbody")).to_contain_text("schválená")
    assert clerk.point("dataUntil") == {"dataUntil": "2020-01-31"}
    expect(visit("customer=asks&lang=sk").locator("tbody").last).to_contain_text("schválená")


def test_a_dispute_from_its_invoice_to_its_report_and_the_proof(clerk, visit):
    clerk.vat()
    clerk.connect(POLUS)
    clerk.name_the_parties()
    clerk.use("2020", 2100)
    invoice = clerk.invoice("2020")
    clerk.use("2020", 2000, reason="Prvá oprava")
    earlier = clerk.correct(invoice)
    page = visit(f"document={invoice['number']}&lang=sk", Caller("s", Role.CUSTOMER, "customer-1"))
    press(page, "Reklamovať")
    fill(page, {"Čo je nesprávne": MARKUP})
    page.locator("dialog form button.primary").dblclick()
    expect(page.locator("blockquote")).to_have_text(MARKUP)
    expect(page.locator("tbody").first).to_contain_text(earlier["number"])
    assert (clerk.ask("{ disputes { totalCount } }")["disputes"], serious_faults(page)) == ({"totalCount": 1}, [])
    query = f"dispute={clerk.head}&lang=sk"
    clerk.use("2020", 1000, reason="Preklep")
    fill_in(page := visit(query), "Vystaviť opravný doklad", {"Dôvod, uvedie sa na doklade": "Reklamácia"})
    save(page)
    page = visit("customer=customer-1&lang=sk", INVESTIGATOR)
    page.get_by_role("link", name=re.compile(r"Reklamácia \d")).first.click()
    expect(page.locator(".waterfall")).to_contain_text(re.compile("Preklep"))
    expect(page.locator("button.step").last).to_contain_text("Vystavený opravný doklad")
    fill_in(page, "Vybaviť reklamáciu", {"Výsledok": ["true"], "Odôvodnenie pre odberateľa": "Opravené."})
    expect(page.locator(".heading")).to_contain_text("uznaná")
    assert saved(page, page.get_by_role("button", name="Stiahnuť správu")).read_bytes().startswith(b"%PDF")
    bundle = saved(page, page.get_by_role("button", name="Dôkazový balík", exact=True)).read_bytes()

    held = clerk.document(invoice, "checkpoint { position digest }")["checkpoint"]
    main = visit("page=proof&lang=sk", INVESTIGATOR).locator("main")
    for digest, saying in (("0" * 64, "overením neprešla"), (held["digest"], f"záznamy 1 až {held['position']} sú")):
        main.locator("textarea").first.fill(f"{held['position']}:{digest}")
        expect(press(page, "Overiť")).to_contain_text(saying)
    for content, saying in ((bundle, "záznamami tejto"), (bundle.replace(b"Preklep", b"Podvod"), "overením neprešiel")):
        fill(page, {"Dôkazový balík": file("b.json", content)})
        expect(main.locator(".answer").last).to_be_empty()
        expect(press(page, "Overiť dôkazový balík")).to_contain_text(saying)


def test_a_late_handover_in_a_disputed_month_is_explained_to_both_sides_and_takes_longer(clerk, visit):
    tenant = Caller("w", Role.CUSTOMER, "went")
    clerk.vat()
    clerk.connect(POLUS, customer="went")
    clerk.use("2020-01", 3100)
    invoice = clerk.invoice("2020-01")
    dispute = clerk.as_customer("went").issue("openDispute", "id", invoice=invoice["number"], text="Odišli sme.")
    clerk.change("changeCustomer", "2020-01-21", customer="SECRET")
    query = f"dispute={dispute['id']}&lang=sk"
    fill_in(page := visit(query), "Predĺžiť lehotu", {"Prečo to potrvá dlhšie, pre odberateľa": "Hľadáme protokol."})
    expect(page.locator("blockquote").nth(1)).to_have_text("Hľadáme protokol.")
    expect(page.locator(".waterfall li").nth(1)).to_contain_text(re.compile("SECRET.*−72,98"))
    expect(visit(query, tenant).locator(".waterfall li").nth(1)).to_contain_text(re.compile("20.*−72,98"))
    for each in (query, *(f"point=P&tab={tab}" for tab in ("timeline", "bill", "compare", "meter"))):
        main = visit(each, tenant).locator("main")
        assert (main.locator(".problem").count(), "SECRET" in main.inner_text()) == (0, False), each
