"""The console in a real browser, on the demo's ledger."""

import io
import re

import pytest
from playwright.sync_api import expect, sync_playwright

from api.cli import demo_load
from api.history import import_history
from domain.ledger.facts import FACTS
from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from projections.findings.finding import FindingKind
from tests import today
from tests.programs import chromium
from tests.support import BUYER, CMC_NN, OPERATOR, POLUS, ROOT, Clerk, run_command, served, token_for

MARKUP = '<img src=x onerror="document.title=1"><b>bold</b>'
CONSOLE = ROOT / "api" / "console"
PAGES = [
    *("", "page=networks", "page=upload", "network=hydro-gen-preselany", "decision=0237/2021/E"),
    *(f"point=MALL-3&tab={tab}" for tab in ("timeline", "bill", "compare", "load", "advice")),
    *("point=SHOP-7&tab=invoices", "point=SHOP-7&tab=account"),
    *(f"network=hydro-gen-preselany&tab={tab}" for tab in ("invoicing", "prices", "operator")),
]

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def server(new_database):
    url = new_database("sqlite")
    with Ledger(url) as ledger:
        for history in ((ROOT / "api" / "cli" / "demo.jsonl").read_bytes(), demo_load.history()):
            with ledger.session() as session:
                import_history(session, io.BytesIO(history), "demo", "demo")
        with served(url) as address:
            yield ledger, address, url


@pytest.fixture(scope="module")
def browser():
    path = chromium()
    assert path, "Chromium is needed: `make programs` installs it."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--no-proxy-server", "--disable-quic"])


@pytest.fixture
def visit(server, browser):
    """Opens a page. Any script error, refused resource or request to another host fails the test."""
    faults, context = [], browser.new_context(locale="en-US", viewport={"width": 1280, "height": 900})

    def open_page(query="", caller=OPERATOR):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "console", lambda line: line.type == "error" and "status of 4" not in line.text and faults.append(line.text)
        )
        page.on("request", lambda request: server[1] in request.url or faults.append(request.url))
        page.goto(f"{server[1]}/?{query}" + (f"#token={token_for(server[0], caller)}" if caller else ""))
        page.wait_for_selector("main:not([aria-busy]) h1, main:not([aria-busy]) .problem")
        return page

    yield open_page
    context.close()
    assert faults == []


def saved(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path()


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
    page.get_by_label("Reason").fill("Nové rozhodnutie")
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
    text = page.locator("body").inner_text()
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
    expect(page.locator("header nav a")).to_have_count(2)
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


def fill_in(page, summary, values, press="Uložiť"):
    page.get_by_text(summary, exact=True).click()
    form = page.locator("details[open] form")
    for label, value in values.items():
        control = form.get_by_label(label, exact=True)
        control.check() if value is True else control.fill(value)
    form.get_by_role("button", name=press).click()
    return form


def test_an_operator_sells_electricity_and_invoices_it_in_slovak(server, visit):
    clerk = Clerk(server[0])
    clerk.do("recordDecision", toml=today.DECISION)
    clerk.do("recordOperator", network=today.PARK, **today.OPERATOR_OF_TODAY | {"series": None})
    clerk.connect(today.SHOP, "CAFE", "2025-01-01", customer="cafe", billing="MONTHLY")
    clerk.do("recordCustomer", customer="cafe", **BUYER)
    clerk.use("2025-01", 1000, "CAFE")
    main = (page := visit("network=park&tab=operator&lang=sk")).locator("main")
    page.get_by_label("Číselný rad").fill("12")
    with page.expect_response(lambda answer: "recordOperator" in (answer.request.post_data or "")):
        page.get_by_role("button", name="Uložiť").click()

    page.get_by_role("link", name="Ceny").click()
    prices = {"Kód": "DEN", "Názov na faktúre": MARKUP, "Od": "2025-01-01", "alebo vo VT, €/MWh": "1 200,5"}
    form = fill_in(page, "Zadať ceny cenníka", prices)
    expect(form.get_by_label("alebo vo VT")).to_have_attribute("aria-invalid", "true")
    expect(form.get_by_label("Kód")).to_have_value("DEN")
    form.get_by_label("alebo vo VT").fill("")
    form.get_by_label("Cena, €/MWh").fill("100,5")
    page.keyboard.press("Enter")
    expect(page.locator("tbody").first).to_contain_text(re.compile(f"DEN{re.escape(MARKUP)}.*100,5"))
    fill_in(
        page,
        "Zadať sadzbu DPH pre túto sústavu",
        {"Od": "2025-01-01", "Sadzba, %": "19", "Len s dodávkou elektriny": True},
    )
    expect(page.locator("tbody").last).to_contain_text("parks dodávkou elektriny19")

    main = (page := visit("point=CAFE&tab=account&lang=sk")).locator("main")
    fill_in(page, "Zmeniť cenník", {"Od": "2025-01-01"})
    expect(page.locator("tbody").first).to_contain_text("DEN")
    paid = {"Ktorýkoľvek deň jeho mesiaca": "2025-01-01", "Suma s DPH": "119", "Zaplatené dňa": "2025-01-09"}
    fill_in(page, "Zadať preddavok", paid)
    expect(page.get_by_role("button", name="Vystaviť", exact=True)).to_be_visible()

    main = (page := visit("network=park&tab=invoicing&to=2025-01-31&lang=sk")).locator("main")
    expect(main).to_contain_text("ku ktorým nie je daňový doklad")
    page.get_by_role("button", name="Vystaviť daňové doklady").click()
    expect(main).not_to_contain_text("ku ktorým nie je daňový doklad")
    page.get_by_role("button", name="Vystaviť faktúry (1)").click()
    expect(main).to_contain_text(re.compile("Vystavené faktúry: 1.*12000002CAFE.*66,05"))
    assert b"TaxPointDate" in saved(page, page.get_by_role("button", name="XML")).read_bytes()

    main = (page := visit("point=CAFE&tab=account&lang=sk")).locator("main")
    page.get_by_text("Vymazať názov a adresu odberateľa").click()
    page.get_by_role("button", name="Vymazať Pekáreň").click()
    expect(main).to_contain_text("nebude možné vytlačiť doklady v počte 2")
    assert clerk.ask('{ customer(id: "cafe") { city } }') == {"customer": {"city": "Bratislava"}}
