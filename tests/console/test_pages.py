"""Every page and every dialog: in Slovak, on a phone, with no barrier, and for the right roles."""

import re

import pytest
from graphql import build_schema, parse, validate
from playwright.sync_api import expect

from api.http.console import operations
from domain.ledger.facts import FACTS
from infra.auth.tokens import Caller, Role
from infra.commands.registry import USE_CASES
from infra.locale.catalogue import catalogue
from projections.findings.finding import FindingKind
from tests import today
from tests.console.browser import MARKUP, drawn, field, fill_in, follow, front, press, serious_faults
from tests.support import BUYER, POLUS, ROOT, token_for

CONSOLE = ROOT / "api" / "console"
INVOICE = "polus-liptovsky-mikulas-2021-000001"
TENANT = Caller("f", Role.CUSTOMER, "foundry")
RELEASED = {
    "": "Tento mesiac",
    "q=SHOP": "Odberné miesta",
    "page=points": "Odberné miesta",
    "page=documents&from=2021-01-01&to=2021-12-31": "Doklady",
    "page=requests": "Žiadosti",
    "page=disputes": "Reklamácie",
    "page=proof": "Overenie",
    "page=setup": "Nastavenie",
    "page=networks": "Sústavy",
    "page=upload": "Nahrať",
    "decision=0237/2021/E": "0237/2021/E",
    "point=SHOP-7": "SHOP-7",
    **{f"point=MALL-3&tab={tab}": "MALL-3" for tab in ("bill", "compare", "load", "advice")},
    **{f"point=SHOP-7&tab={tab}": "SHOP-7" for tab in ("invoices", "account", "changes")},
    **{
        f"network=hydro-gen-preselany&tab={tab}": "Ukážk"
        for tab in ("", "readings", "invoicing", "tenants", "prices", "newDecision", "operator")
    },
}
NEW = {
    "page=customers": "Nájomcovia",
    "customer=bakery": "Ukážková pekáreň",
    f"document={INVOICE}": "Faktúra",
    "point=SHOP-7&tab=meter": "SHOP-7",
    "point=SHOP-7&move=over": "Miesto preberá",
    "point=SHOP-7&move=out": "Nájomca odchádza",
    "network=cmc-detva&move=in": "Nové odberné miesto",
}
NOT_SLOVAK = r"\b(?:the|and|of|per|with|cf|[a-z]{2,}[A-Z][a-z]+|\w+:[a-z]\w+)\b|--\w|tariff-ledger"
NOT_A_VALUE = r"undefined|NaN|\bnull\b|\bfalse\b|\[object|€\d|\d{4}-\d\d-\d\d|\{\d\}"


def faults_of(page):
    page.evaluate("() => document.querySelectorAll('details').forEach((each) => (each.open = true))")
    # A quoted reason is a user's own text.
    page.evaluate("() => document.querySelectorAll('q').forEach((each) => each.remove())")
    clipped = "() => [...document.querySelectorAll('.table')].some((each) => each.scrollWidth > each.clientWidth + 1)"
    widest = "() => Math.max(...[...document.querySelectorAll('html, dialog')].map((each) => each.scrollWidth))"
    too_wide = ["too wide"] if page.evaluate(widest) > page.viewport_size["width"] or page.evaluate(clipped) else []
    return [*re.findall(f"{NOT_SLOVAK}|{NOT_A_VALUE}", front(page).inner_text()), *too_wide]


@pytest.mark.parametrize("pages", [RELEASED, NEW], ids=["released", "new"])
def test_every_address_opens_in_slovak_on_a_phone_with_no_barrier(demo, visit, pages):
    visit().set_viewport_size({"width": 360, "height": 700})
    found = {}
    for query, title in pages.items():
        page = visit(f"{query}&lang=sk")
        assert (title in page.locator("h1").inner_text(), page.locator("div.problem").count()) == (True, 0), query
        found[query] = faults_of(page) + serious_faults(page)
    assert {query: faults for query, faults in found.items() if faults} == {}


def test_every_dialog_opens_in_slovak_on_a_phone_and_closes_by_the_keyboard(demo, visit):
    visit().set_viewport_size({"width": 360, "height": 700})
    pages = [f"point=SHOP-7&tab={tab}" for tab in ("changes", "meter", "account")]
    pages += ["point=MALL-3&tab=meter", "network=cmc-detva&tab=prices", "customer=mall", f"document={INVOICE}"]
    found = {}
    for query in pages:
        faults_of(page := visit(f"{query}&lang=sk"))
        for name in set(page.locator("main [aria-haspopup=dialog]").all_inner_texts()) - found.keys():
            press(page, name)
            found[name] = faults_of(page) + (serious_faults(page) if len(found) % 8 == 0 else [])
            page.keyboard.press("Escape")
            expect(page.locator("dialog")).to_have_count(0)
    assert (len(found) > 30, {name: faults for name, faults in found.items() if faults}) == (True, {})


def test_an_empty_or_failed_page_says_what_to_do(demo, visit):
    for query, saying in {
        "point=NONE": "There is no point NONE",
        "point=SHOP-7&asOf=2019-01-01": "choose a later date",
        "point=SHOP-7&tab=bill&from=2021-01-01&to=2021-01-31": "Choose days that have it",
        "point=SHOP-7&tab=load": "No quarter-hours are on record",
        "point=MALL-3&tab=invoices": "No invoice has been issued",
        "point=SHOP-7&from=soon&to=later": "That cannot be used",
        "asOf=99999": "is not in the ledger",
        "q=nobody": "Nothing matches",
        "customer=nobody": "nobody is not on record",
        "page=upload&asOf=2021-01-01": "only in the present ledger",
    }.items():
        expect(visit(query).locator("main")).to_contain_text(saying)


def test_a_customer_sees_their_own_point_no_operators_work_and_no_command(demo, visit):
    page = visit("", TENANT)
    expect(page.locator("tbody tr")).to_have_text([re.compile("WORKS-1")])
    expect(page.locator("#menu a")).to_have_text(["Supply points", "Documents", "Requests", "Disputes", "Networks"])
    expect(visit("point=SHOP-7", TENANT).locator("main")).to_contain_text("There is no point SHOP-7")
    for query in (
        "page=upload",
        "page=customers",
        "point=WORKS-1&move=out",
        "network=hydro-gen-preselany&tab=readings",
    ):
        expect(visit(query, TENANT).locator(".problem")).to_have_text("You may not see or do this")
    tabs = (f"point=WORKS-1&tab={tab}" for tab in ("", "compare", "invoices", "account", "meter"))
    for query in (*tabs, "page=documents", "network=hydro-gen-preselany", "network=hydro-gen-preselany&tab=prices"):
        page = visit(f"{query}&lang=sk", TENANT)
        assert (page.locator(".problem, [aria-haspopup]").count(), faults_of(page)) == (0, []), query


def test_one_box_finds_a_tenant_a_point_a_meter_and_a_document_by_the_keyboard(demo, visit):
    serial = demo.point("meters { serial }", "SHOP-7")["meters"][0]["serial"]
    page = visit("page=networks")
    for text, title in (("PEKAREN", "Ukážková pekáreň"), ("works", "WORKS-1"), (serial, "SHOP-7"), (INVOICE, INVOICE)):
        page.locator("main").press("/")
        page.keyboard.type(f"{text}\n")
        expect(page.locator("h1")).to_contain_text(title)


def test_a_tenants_page_charts_any_meter_and_its_tables_sort(demo, visit):
    for customer, reading in (("bakery", "December 2020"), ("mall", "December 2020"), ("foundry", "February 2021")):
        expect(visit(f"customer={customer}").locator(".bars .reading").first).to_contain_text(
            re.compile(f"{reading}: .* kWh")
        )
    page = follow(page := visit("page=customers"), "Ukážková pekáreň, s.r.o.")
    amounts = page.locator("td[data-label='To pay']")
    for order in (["−€459.50", "€2,295.28"], ["€2,295.28", "−€459.50"]):
        press(page, "To pay")
        expect(amounts).to_have_text(order)


def test_a_long_list_grows_by_a_page_at_a_time(clerk, visit):
    clerk.do(
        "recordAll", entries=[{"connectPoint": {"id": f"P{n:02}", "customer": f"c{n:02}", **POLUS}} for n in range(60)]
    )
    for query in ("page=points", "page=customers"):
        expect((page := visit(query)).locator("tbody tr")).to_have_count(50)
        expect(press(page, "Show more").locator("tbody tr")).to_have_count(60)


def test_a_users_text_stays_text_under_a_policy_that_allows_no_inline_script(park, visit):
    park.connect(today.SHOP, "<i>&", customer="<u>", reason=MARKUP)
    park.do("recordCustomer", customer="<u>", **BUYER | {"name": MARKUP})
    page = follow(visit("q=<i>"), "<i>&")
    expect(page.locator("q")).to_have_text(MARKUP)
    expect(follow(page, MARKUP).locator("h1")).to_have_text(MARKUP)
    expect(fill_in(page, "Change", {"Name": "<u>new</u>"}).locator(".old")).to_have_text(MARKUP)
    expect(page.locator("body :is(img, b, i, u)")).to_have_count(0)
    assert "default-src 'none'; script-src 'self';" in page.request.get(page.url).headers["content-security-policy"]


def test_signing_in_and_out_and_a_day_in_either_language(demo, visit):
    page = visit(caller=None)
    assert serious_faults(page) == []
    for token, answer in (
        ("wrong", "was not accepted"),
        (token_for(demo.ledger, Caller("i", Role.INVESTIGATOR)), "Supply points"),
    ):
        field(page, "Token").fill(token)
        page.keyboard.press("Enter")
        expect(page.locator("main")).to_contain_text(answer)
    page.get_by_label("As known on").press_sequentially("20/1/2021\n")
    expect(page.get_by_label("As known on")).to_have_value("20 Jan 2021")
    assert "asOf=2021-01-20" in drawn(page).url
    page.get_by_role("button", name="Slovensky").click()
    expect(page.get_by_label("Stav známy k")).to_have_value(re.compile(r"20.\s1.\s2021"))
    typed = ["29.2.2024", "1 Sept 2026", "2027-01-31", "29.2.2025", "1.13.2025", "1.1.25", "1.1.2025.1"]
    read = page.evaluate("async (all) => all.map((await import('/console/ui/days.js')).readDay)", typed)
    assert read == ["2024-02-29", "2026-09-01", "2027-01-31", None, None, None, None]
    (other := page.context.new_page()).goto(page.url)
    expect(other.locator("main")).to_contain_text("Odberné miesta")
    page.get_by_role("button", name="Odhlásiť sa").click()
    for tab in (page, other):
        expect(tab.get_by_label("Token")).to_be_visible()


def sources():
    return "\n".join(path.read_text("utf-8") for kind in ("js", "graphql") for path in CONSOLE.rglob(f"*.{kind}"))


def test_every_word_event_and_finding_has_both_languages():
    english, slovak = catalogue("en", "console"), catalogue("sk", "console")
    used = set(re.findall(r'(?:\bt\(|\b(?:label|help|fault|title): |\bsection\()"([\w:]+)"', sources()))
    assert (used | {kind.value for kind in FindingKind} | FACTS.keys()) - english.keys() - {"kWh"} == set()
    slots = re.compile(r"\{\d\}").findall
    assert [key for key, text in english.items() if sorted(slots(text)) != sorted(slots(slovak[key]))] == []


def test_every_operation_fits_the_schema_and_every_mutation_has_a_form():
    schema = build_schema((ROOT / "docs" / "schema.graphql").read_text("utf-8"))
    assert {name: errors for name, text in operations().items() if (errors := validate(schema, parse(text)))} == {}
    # The moves record the first three, and a meter file the last.
    by_others = {"connectPoint", "changeCustomer", "disconnectPoint", "recordProfile"}
    assert USE_CASES.keys() - set(re.findall(r"\w+", sources())) == by_others


def test_every_script_in_a_folder_is_type_checked():
    assert [
        path.name for path in CONSOLE.glob("*/*.js") if not path.read_text("utf-8").startswith("// @ts-check")
    ] == []
