"""The console in a real browser, on the demo's ledger."""

import io
import re

import pytest
from playwright.sync_api import expect

from api.cli import demo_load
from api.history import import_history
from domain.ledger.facts import FACTS
from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from projections.findings.finding import FindingKind
from tests import today
from tests.browser import drawn, fill, fill_in, save, saved, watched
from tests.support import BUYER, CMC_NN, OPERATOR, POLUS, ROOT, Clerk, run_command, served, token_for

MARKUP = '<img src=x onerror="document.title=1"><b>bold</b>'
CONSOLE = ROOT / "api" / "console"
PAGES = [
    *(
        "",
        "page=points",
        *("page=documents", "page=requests", "page=disputes", "page=proof"),
        "page=setup",
        "page=networks",
        "page=upload",
        "network=hydro-gen-preselany",
        "decision=0237/2021/E",
    ),
    *(f"point=MALL-3&tab={tab}" for tab in ("timeline", "bill", "compare", "load", "advice")),
    *("point=SHOP-7&tab=invoices", "point=SHOP-7&tab=account", "point=SHOP-7&tab=changes", "point=WORKS-1&tab=changes"),
    *(
        f"network=hydro-gen-preselany&tab={tab}"
        for tab in ("readings", "invoicing", "tenants", "prices", "newDecision", "operator")
    ),
]


@pytest.fixture(scope="module")
def server(new_database):
    url = new_database("sqlite")
    with Ledger(url) as ledger:
        for history in ((ROOT / "api" / "cli" / "demo.jsonl").read_bytes(), demo_load.history()):
            with ledger.session() as session:
                import_history(session, io.BytesIO(history), "demo", "demo")
        with served(url) as address:
            yield ledger, address, url


@pytest.fixture
def visit(server, browser):
    with watched(browser) as new_page:

        def open_page(query="", caller=OPERATOR):
            page = new_page()
            page.goto(f"{server[1]}/?{query}" + (f"#token={token_for(server[0], caller)}" if caller else ""))
            return drawn(page)

        yield open_page


def test_a_dispute_from_signing_in_to_the_evidence(server, visit):
    page = visit(caller=None)
    for token, answer in (
        ("wrong", "The token was not accepted"),
        (token_for(server[0], Caller("i", Role.INVESTIGATOR)), "Supply points"),
    ):
        page.get_by_label("Token").fill(token)
        page.keyboard.press("Enter")
        expect(page.locator("main")).to_contain_text(answer)
    page.get_by_label("A point's id").fill("PEKAREN")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr")).to_have_count(1)
    page.get_by_role("link", name="SHOP-7", exact=True).click()

    panel, chosen = page.locator("aside"), page.locator("[aria-pressed=true]")
    expect(chosen).to_contain_text(re.compile("61,690.*correction.*photograph.*−€382.91"))
    expect(page.locator(".void")).to_contain_text("67,690replaced by 14")
    chosen.press("ArrowUp")
    expect(panel).to_contain_text(re.compile("after event 13.*€1,912.73"))
    expect(visit(page.url.partition("?")[2]).locator("aside")).to_contain_text("after event 13")
    chosen.press("Home")
    expect(panel).to_contain_text("Not on record at that time")

    page.get_by_role("link", name="Compare").click()
    expect(page.locator(".waterfall li")).to_have_text(
        [re.compile(each) for each in ("€1,912.73", "61,690.*−€382.91", "€1,529.82")]
    )
    page.get_by_role("link", name="Bill", exact=True).click()
    page.locator("summary", has_text="Distribution").press("Enter")
    expect(page.locator("details[open]")).to_contain_text(
        re.compile("21480 kWh × 55.72 €/MWh.*0088/2020/E, 2.2.*61,690")
    )
    page.get_by_label("As known on").fill("2021-01-20")
    expect(page.locator("details[open]")).to_contain_text("27480 kWh")
    page.get_by_role("link", name="Invoices").click()
    expect(page.locator(".paper")).to_have_count(1)
    page.get_by_role("link", name="Back to now").click()
    expect(page.locator(".paper")).to_have_text([re.compile("Invoice.*€1,912.73"), re.compile("Credit note.*−€382.91")])
    assert saved(page, page.get_by_role("button", name="PDF").last).read_bytes().startswith(b"%PDF")
    bundle = saved(page, page.get_by_role("button", name="Evidence bundle"))
    assert run_command("sqlite:///unused.db", "evidence", "check", bundle).returncode == 0


def test_an_operator_issues_a_correction(visit):
    page = visit("network=hydro-gen-preselany")
    assert "token" not in page.url
    page.get_by_role("link", name="WORKS-1").first.click()
    expect(page.locator("main")).to_contain_text("Outstanding: +€542.23")
    page.get_by_label("Reason").first.fill("Nové rozhodnutie")
    page.get_by_role("button", name="Issue the correction").click()
    expect(page.locator(".paper").nth(1)).to_contain_text(re.compile("Debit note.*Nové rozhodnutie.*€542.23"))
    expect(page.locator("main")).not_to_contain_text("Outstanding")


def test_an_upload_is_recorded_only_once_it_is_confirmed(server, visit):
    page, clerk = visit("page=upload"), Clerk(server[0])
    head, content = clerk.head, b"point,start,kW\nMALL-3,2020-02-13 10:00,700\n"
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "load.csv", "mimeType": "text/csv", "buffer": content}
    )
    page.get_by_label("Reason").fill("A peak was lost")
    page.get_by_role("button", name="Check the file").click()
    expect(page.locator("section", has_text="Bills that would move")).to_contain_text(
        re.compile("MALL-31 Feb 2020.*€.*€")
    )
    assert clerk.head == head
    page.get_by_role("button", name="Confirm and record").click()
    page.get_by_text("New events: 1").wait_for()
    page.get_by_role("link", name="MALL-3").click()
    expect(page.locator("svg.load")).to_contain_text(
        re.compile("RK 520 kW.*MRK 800 kW.*Peak 700 kW, 13 Feb 2020, 10:00")
    )
    expect(page.locator("rect.corrected")).to_have_count(1)
    page.locator("svg.load circle").hover(force=True)
    expect(page.locator(".pointed")).to_contain_text("13 Feb 2020")
    page.locator(".chart").press("Home")
    page.locator(".chart").press("ArrowRight")
    expect(page.locator(".pointed")).to_contain_text(re.compile(r"13 Feb 2020, 00:15: [\d.]+ kW"))
    page.get_by_role("link", name="Timeline").click()
    expect(page.locator("main")).to_contain_text("some values replaced by")
    expect(page.locator(".void")).to_have_count(0)


def test_advice_leads_to_its_what_if(visit):
    page = visit("point=SHOP-7&tab=advice")
    net = page.locator("tbody tr").first.locator("td").nth(1).inner_text()
    page.locator("tbody a").first.click()
    expect(page.locator(".total")).to_contain_text(net)
    expect(page.locator("main")).to_contain_text("The real bill is €1,529.82")


@pytest.mark.parametrize("query", PAGES)
def test_every_page_is_slovak_on_request_and_fits_a_narrow_screen(visit, query):
    page = visit(f"{query}&lang=sk")
    page.set_viewport_size({"width": 360, "height": 700})
    page.evaluate("() => document.querySelectorAll('details').forEach((each) => (each.open = true))")
    text = page.locator("body").inner_text()
    assert re.findall(r"\b(?:the|and|of|per|with|cf|[a-z]{2,}[A-Z][a-z]+|\w+:[a-z]\w+)\b|--\w", text) == []
    assert (page.locator(".problem").count(), "Stav známy k" in text, "Odberné miesta" in text) == (0, True, True)
    assert re.findall(r"undefined|NaN|\bnull\b|\bfalse\b|\[object|€\d", text) == []
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize(
    ("query", "saying"),
    [
        ("point=NONE", "There is no point NONE"),
        ("point=SHOP-7&asOf=2019-01-01", "choose a later date"),
        ("point=SHOP-7&tab=bill&from=2021-01-01&to=2021-01-31", "Record it, or choose days that have it"),
        ("point=SHOP-7&tab=load", "No quarter-hours are on record"),
        ("point=MALL-3&tab=invoices", "No invoice has been issued"),
        ("point=SHOP-7&from=soon&to=later", "That cannot be used"),
        ("asOf=99999", "is not in the ledger"),
        ("q=nobody", "Nothing matches"),
    ],
)
def test_an_empty_or_failed_page_says_what_to_do(visit, query, saying):
    expect(visit(query).locator("main")).to_contain_text(saying)


def test_a_customer_sees_their_own_point_and_no_operators_work(visit):
    foundry = Caller("f", Role.CUSTOMER, "foundry")
    page = visit("", foundry)
    expect(page.locator("tbody tr")).to_have_text([re.compile("WORKS-1")])
    expect(page.locator("header nav a")).to_have_count(3)
    expect(visit("point=SHOP-7", foundry).locator("main")).to_contain_text("There is no point SHOP-7")
    for query in (
        "point=WORKS-1",
        "point=WORKS-1&tab=compare",
        "point=WORKS-1&tab=invoices",
        "point=WORKS-1&tab=account",
        "network=hydro-gen-preselany",
        "network=hydro-gen-preselany&tab=prices",
    ):
        expect(visit(query, foundry).locator(".problem, form:has([name=reason])")).to_have_count(0)


def test_a_users_text_stays_text_under_a_policy_that_allows_no_inline_script(server, visit):
    clerk = Clerk(server[0])
    clerk.connect(POLUS, "<i>&", customer="<u>", reason=MARKUP)
    clerk.do("recordCustomer", customer="<u>", **BUYER | {"name": MARKUP})
    page = visit("q=<i>")
    page.get_by_role("link", name="<i>&").click()
    expect(page.locator("h1")).to_have_text(f"<i>& {MARKUP}")
    expect(page.locator("q")).to_have_text(MARKUP)
    expect(page.locator("main :is(img, b, i, u)")).to_have_count(0)
    assert "default-src 'none'; script-src 'self';" in page.request.get(server[1]).headers["content-security-policy"]


def test_every_word_event_and_finding_has_both_languages(visit):
    page = visit()
    words = page.evaluate("async () => (await import('/console/words.js')).WORDS")
    types = page.evaluate("async () => Object.keys((await import('/console/events.js')).TYPES)")
    used = {key for path in CONSOLE.rglob("*.js") for key in re.findall(r'(?:\bt\(|label: )"(\w+)"', path.read_text())}
    assert (used | {kind.value for kind in FindingKind}) - words.keys() == set()
    assert [
        key
        for key, pair in words.items()
        if len({tuple(re.findall(r"\{\d\}", text)) for text in pair}) != 1 or len(pair) != 2
    ] == []
    assert set(types) == FACTS.keys()


def test_an_operator_settles_findings_in_slovak(server, visit):
    clerk = Clerk(server[0])
    clerk.do("recordDecision", bundled="0152/2020/E")
    clerk.connect(CMC_NN, "ODD", customer="left")
    clerk.use("2020-01", 90000, "ODD")
    clerk.do("recordAdvance", point="ODD", month="2020-02-01", amount=50)
    clerk.change("changeCustomer", "2020-01-01", "ODD", customer="came")
    main = (page := visit("network=cmc-detva&lang=sk")).locator("main")
    expect(main).to_contain_text(re.compile("Nepravdepodobná spotreba.*Nezúčtovaný preddavok.*Vráťte ho"))
    page.get_by_label("Prečo je správna").fill("Overené")
    page.get_by_role("button", name="Potvrdiť spotrebu").click()
    expect(main).not_to_contain_text("Nepravdepodobná spotreba")
    page.get_by_label("Vrátené dňa").fill("2020-03-01")
    page.get_by_role("button", name="Zaznamenať vrátenie").click()
    expect(main).not_to_contain_text("Nezúčtovaný preddavok")
    assert clerk.point("advances { refundedOn }", "ODD") == {"advances": [{"refundedOn": "2020-03-01"}]}


def test_an_operator_sells_electricity_and_invoices_it_in_slovak(server, visit):
    clerk = Clerk(server[0])
    clerk.do("recordDecision", toml=today.DECISION)
    clerk.do("recordOperator", network=today.PARK, **today.OPERATOR_OF_TODAY | {"series": None})
    clerk.connect(today.SHOP, "CAFE", "2025-01-01", customer="cafe", billing="MONTHLY")
    clerk.do("recordCustomer", customer="cafe", **BUYER)
    clerk.use("2025-01", 1000, "CAFE")
    main = (page := visit("network=park&tab=operator&lang=sk")).locator("main")
    page.get_by_label("Číselný rad").fill("12")
    page.keyboard.press("Enter")
    save(page)

    page.get_by_role("link", name="Ceny").click()
    prices = {"Kód": "DEN", "Názov na faktúre": MARKUP, "Od": "2025-01-01", "alebo vo VT, €/MWh": "1 200,5"}
    form = fill_in(page, "Pridať ďalší cenník", prices)
    expect(form.get_by_label("alebo vo VT")).to_have_attribute("aria-invalid", "true")
    expect(form.get_by_label("Kód")).to_have_value("DEN")
    form.get_by_label("alebo vo VT").fill("")
    form.get_by_label("Cena, €/MWh").fill("100,5")
    page.keyboard.press("Enter")
    save(page)
    expect(page.locator("tbody").first).to_contain_text(re.compile(f"DEN{re.escape(MARKUP)}.*100,5"))
    fill_in(
        page,
        "Zadať sadzbu DPH pre túto sústavu",
        {"Od": "2025-01-01", "Sadzba, %": "19", "Len s dodávkou elektriny": True},
    )
    save(page)
    expect(page.locator("tbody").last).to_contain_text("parks dodávkou elektriny19")

    main = (page := visit("point=CAFE&tab=account&lang=sk")).locator("main")
    fill_in(page, "Zmeniť cenník", {"Od": "2025-01-01"})
    save(page)
    expect(page.locator("tbody").first).to_contain_text("DEN")
    paid = {"Ktorýkoľvek deň jeho mesiaca": "2025-01-01", "Suma s DPH": "119", "Zaplatené dňa": "2025-01-09"}
    for values in (paid | {"Suma s DPH": "191"}, paid | {"Nahrádza tento preddavok": [str(clerk.head + 1)]}):
        fill_in(page, "Zadať preddavok", values)
        save(page)
    expect(page.get_by_role("button", name="Vystaviť", exact=True)).to_be_visible()

    main = (page := visit("network=park&tab=invoicing&to=2025-01-31&lang=sk")).locator("main")
    expect(main).to_contain_text("ku ktorým nie je daňový doklad")
    page.get_by_role("button", name="Vystaviť daňové doklady").click()
    expect(main).not_to_contain_text("ku ktorým nie je daňový doklad")
    page.get_by_role("button", name="Vystaviť faktúry (1)").click()
    expect(main).to_contain_text(re.compile("Vystavené doklady: 2.*12000001.*12000002.*CAFE.*66,05"))
    assert b"TaxPointDate" in saved(page, page.get_by_role("button", name="XML", exact=True).last).read_bytes()

    main = (page := visit("point=CAFE&tab=account&lang=sk")).locator("main")
    page.get_by_text("Vymazať názov a adresu odberateľa").click()
    page.get_by_role("button", name="Vymazať Pekáreň").click()
    expect(main).to_contain_text("nebude možné vytlačiť doklady v počte 2")
    assert clerk.ask('{ customer(id: "cafe") { city } }') == {"customer": {"city": "Bratislava"}}


def test_every_form_of_a_point_records_what_it_showed(server, visit):
    clerk, since, kiosk = Clerk(server[0]), "2025-03-01", {"Obchodné meno alebo meno": "Stánok", "IČO": "00000021"}
    clerk.do("recordDecision", toml=today.DECISION.replace("0900", "0901").replace('"park"', '"mall"'))
    kiosk |= {"Ulica a číslo": "Dlhá 1", "PSČ": "031 01", "Obec": "Mesto"}
    page = visit("network=mall&tab=tenants&lang=sk")
    meter = {"Číslo elektromera": "K-1", "Počiatočný stav": 10, "Istič: ampére": 25, "Sadzba": ["C2"]}
    fill_in(
        page,
        "pridať jedno miesto",
        {"EIC alebo označenie miesta": "K", "Prvý deň odberu": "2025-01-01"} | meter | kiosk,
    )
    save(page)
    page = visit("point=K&tab=changes&lang=sk")
    exchange = {"Prvý deň nového elektromera": since, "Konečný stav starého elektromera": 50}
    for summary, values in (
        ("Zapísať alebo opraviť odpočet", {"Ku koncu dňa": "2025-01-31", "Stav elektromera": "30,5"}),
        ("Vymeniť elektromer", exchange | {"Číslo elektromera": "K-2", "Počiatočný stav": 0}),
        ("Vymeniť istič", {"Od": since, "Istič: ampére": 32}),
        ("preberá iný nájomca", kiosk | {"Prvý deň nového nájomcu": "2025-04-10", "Stav pri odovzdaní": 7, "IČO": ""}),
        ("Odvolať záznam", {"Záznam": [str(clerk.head + 3)], "Dôvod": "Omyl"}),
    ):
        fill_in(page, summary, values)
        save(page)
    assert clerk.point("supplies { customer }", "K")["supplies"] == [
        {"customer": "00000021"},
        {"customer": "K/2025-04-10"},
    ]
    assert clerk.terms("2025-04-01", "breaker { amps }", "K") == {"breaker": {"amps": 25}}
    assert [line["quantity"] for line in clerk.lines("2025-01..2025-04-09", "DISTRIBUTION", "K")] == ["47"]


def test_a_change_that_the_decision_forbids_says_from_when_and_can_be_overridden(server, visit):
    clerk = Clerk(server[0])
    clerk.do("recordDecision", toml=today.DECISION.replace("0900", "0902").replace('"park"', '"mill"'))
    clerk.connect(today.WORKS, "MILL", network="mill")
    main = (page := visit("point=MILL&tab=changes&lang=sk")).locator("main")
    form = fill_in(page, "Zmeniť rezervovanú kapacitu", {"Od": "2024-06-01", "RK, kW": 500})
    expect(main).to_contain_text(re.compile(r"Je to možné od 1.\s1.\s2025"))
    form.get_by_label("Ak to chcete aj tak zapísať").press_sequentially("Dohoda\n")
    save(page)
    assert clerk.terms("2024-06-01", "rkKw", "MILL") == {"rkKw": "500"}

    main = (page := visit("network=mill&tab=newDecision&lang=sk")).locator("main")
    expect(page.locator("tr", has_text="C2 za ampér ističa")).to_contain_text("0,25 €/A")
    head = {"Číslo rozhodnutia": "0903/2025/E", "Vydané dňa": "2024-12-01", "Platí od": "2025-01-01"}
    fill(main, head | {"Platí do": "2025-12-31", "Nevyplnené ceny sa nemenia": True, "X2 12-mesačná RK": "5,5"})
    page.keyboard.press("Enter")
    save(page)
    clerk.use("2025-01", 0, "MILL", peakKw=0, inductiveKvarh=0, capacitiveKvarh=0)
    assert clerk.charges("2025-01", "MILL") == {"CAPACITY": "2750.00"}


def test_a_request_from_the_customers_form_to_the_inbox(server, visit):
    clerk = Clerk(server[0])
    clerk.connect(POLUS, "ASKS", customer="asks")
    clerk.change("installMeter", "2020-01-01", "ASKS", serial="A", dials={"total": 0})
    page = visit("point=ASKS&tab=changes&lang=sk", Caller("a", Role.CUSTOMER, "asks"))
    fill_in(page, "Nahlásiť odpočet", {"Ku koncu dňa": "2020-01-31", "Stav elektromera": 50, "Poznámka": MARKUP})
    expect(page.get_by_role("button", name="Vziať späť")).to_be_visible()
    expect(visit("lang=sk").locator("main")).to_contain_text("Žiadosti odberateľov, ktoré čakajú: 1")
    expect((page := visit("page=requests&lang=sk")).locator("blockquote")).to_have_text(MARKUP)
    fill_in(page, "Schváliť", {})
    save(page)
    expect(page.locator("tbody")).to_contain_text("schválená")
    assert clerk.point("dataUntil", "ASKS") == {"dataUntil": "2020-01-31"}


def test_a_dispute_from_its_invoice_to_its_report_and_the_proof(server, visit):
    clerk, investigator = Clerk(server[0]), Caller("i", Role.INVESTIGATOR)
    clerk.connect(POLUS, "SUES", customer="sues")
    clerk.use("2020", 2000, "SUES")
    invoice = clerk.invoice("2020", "SUES")
    page = visit("point=SUES&tab=invoices&lang=sk", Caller("s", Role.CUSTOMER, "sues"))
    fill_in(page, "Reklamovať faktúru", {"Čo je nesprávne": MARKUP})
    expect(page.locator("blockquote")).to_have_text(MARKUP)
    query = f"dispute={clerk.head}&lang=sk"
    clerk.use("2020", 1000, "SUES", reason="Preklep")
    fill_in(page := visit(query), "Vystaviť opravný doklad", {"Dôvod, uvedie sa na doklade": "Reklamácia"})
    save(page)
    main = (page := visit("page=disputes&lang=sk", investigator)).locator("main")
    page.get_by_role("link", name=re.compile(r"Reklamácia \d")).first.click()
    expect(page.locator(".waterfall li").nth(1)).to_contain_text(re.compile("Preklep.*−63,82"))
    expect(page.locator("button.step").last).to_contain_text("Vystavený opravný doklad")
    fill_in(page, "Vybaviť reklamáciu", {"Výsledok": ["yes"], "Odôvodnenie pre odberateľa": "Opravené."})
    expect(page.locator("h1")).to_contain_text("uznaná")
    assert saved(page, page.get_by_role("button", name="Stiahnuť správu")).read_bytes().startswith(b"%PDF")
    bundle = saved(page, page.get_by_role("button", name="Dôkazový balík")).read_bytes()

    held = clerk.document(invoice, "checkpoint { position digest }")["checkpoint"]
    main = (page := visit("page=proof&lang=sk", investigator)).locator("main")
    for digest, saying in (("0" * 64, "overením neprešla"), (held["digest"], f"záznamy 1 až {held['position']} sú")):
        main.locator("textarea").first.fill(f"{held['position']}:{digest}")
        page.get_by_role("button", name="Overiť", exact=True).click()
        expect(main).to_contain_text(saying)
    for content, saying in (
        (bundle.replace(b"Preklep", b"Podvod"), "overením neprešiel"),
        (bundle, "záznamami tejto evidencie"),
    ):
        main.locator("[type=file]").set_input_files({"name": "b.json", "mimeType": "text/plain", "buffer": content})
        page.get_by_role("button", name="Overiť dôkazový balík").click()
        expect(main).to_contain_text(saying)


def test_a_late_handover_in_a_disputed_month_is_explained_to_both_sides_and_takes_longer(server, visit):
    clerk, tenant = Clerk(server[0]), Caller("w", Role.CUSTOMER, "went")
    clerk.connect(POLUS, "WENT", customer="went")
    clerk.use("2020-01", 3100, "WENT")
    invoice = clerk.invoice("2020-01", "WENT")
    dispute = clerk.as_customer("went").issue("openDispute", "id", invoice=invoice["number"], text="Odišli sme.")
    clerk.change("changeCustomer", "2020-01-21", "WENT", customer="SECRET")
    query = f"dispute={dispute['id']}&lang=sk"
    fill_in(page := visit(query), "Predĺžiť lehotu", {"Prečo to potrvá dlhšie, pre odberateľa": "Hľadáme protokol."})
    expect(page.locator("blockquote").nth(1)).to_have_text("Hľadáme protokol.")
    expect(page.locator(".waterfall li").nth(1)).to_contain_text(re.compile("SECRET.*−72,98"))
    expect((page := visit(query, tenant)).locator(".waterfall li").nth(1)).to_contain_text(re.compile("20.*−72,98"))
    for each in (page, *(visit(f"point=WENT&tab={tab}", tenant) for tab in ("timeline", "bill", "compare"))):
        assert (each.locator(".problem").count(), "SECRET" in each.locator("main").inner_text()) == (0, False)


def test_next_years_levy_keeps_who_pays_it_and_a_price_for_a_kwh_is_doubted(server, visit):
    clerk = Clerk(server[0])
    clerk.do("recordDecision", toml=today.DECISION.replace("0900", "0904").replace('"park"', '"yard"'))
    levy = {"network": "yard", "code": "TPS", "name": "Tarifa", "from": "2025-01-01", "to": "2025-12-31"}
    clerk.do("recordLevy", eurPerMwh=15, withElectricityOnly=True, **levy)
    form = fill_in(page := visit("network=yard&tab=prices&lang=sk"), "Nová cena: Tarifa", {"Cena, €/MWh": "0,016"})
    expect(page.locator(".doubtful")).to_contain_text(re.compile("za MWh je to 16.*Aj tak uložiť"))
    form.get_by_label("Cena").fill("1.600")
    assert not form.evaluate("(form) => form.checkValidity()")
    form.get_by_label("Cena").fill("16 €")
    page.keyboard.press("Enter")
    save(page)
    found = clerk.ask('{ network(id: "yard") { levies { from to eurPerMwh withElectricityOnly } } }')["network"][
        "levies"
    ]
    assert found[1] == {"from": "2026-01-01", "to": "2026-12-31", "eurPerMwh": "16", "withElectricityOnly": True}
