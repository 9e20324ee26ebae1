"""A clerk's whole way in Slovak, from an empty folder. `make pictures` takes the guide's pictures on the way."""

import csv
import io
import os
import re
import subprocess
import sys
from datetime import UTC, datetime
from zipfile import ZipFile

import openpyxl
import pytest
import typst
from playwright.sync_api import expect

from api.cli import demo_today
from domain.kernel.local_time import local
from domain.kernel.period import first_of_month, month_of
from infra.ledger import Ledger
from tests.console.browser import (
    check,
    drawn,
    field,
    file,
    fill,
    follow,
    picture,
    press,
    save,
    saved,
    serious_faults,
    visiting,
    watched,
)
from tests.sheets import workbook
from tests.support import COMMAND, Clerk, eventually, served

TODAY = local(datetime.now(UTC)).date()
FIRST, SECOND = (month_of(first_of_month(TODAY, months)) for months in (-2, -1))
PAPER = """Cenové rozhodnutie 0900/2026/E, vymyslené. Sadzba C2-X3: za distribúciu 30,00 €/MWh, za straty 10,00 €/MWh,
za výkon 0,2500 €/A alebo 1,1000 €/kW. Prekročenie RK 30,0000 €/kW a MRK 90,0000 €/kW. Jalová dodávka 0,0200 €/kVArh.
Podiel 120,000 %."""
TENANTS = [
    [
        "Jednotka",
        "Nájomca",
        "Sídlo",
        "IČO",
        "DIČ",
        "Sadzba",
        "Istič",
        "Číslo elektromera",
        "Násobiteľ",
        "Počiatočný stav",
    ],
    [
        "A1",
        "Vzorová pekáreň, s.r.o.",
        "Krátka 1, 811 01 Bratislava",
        11,
        9999999911,
        "C2-X3",
        "3x20",
        "E-1",
        None,
        1000,
    ],
    [
        "A2",
        "Vzorová lekáreň, s.r.o.",
        "Krátka 2, 811 01 Bratislava",
        12,
        9999999922,
        "C2-X3",
        "3x25",
        "E-2",
        None,
        2000,
    ],
    ["B1", "Vzorové kino, a.s.", "Krátka 3, 811 01 Bratislava", 13, 9999999933, "C2-X3", "3x100", "E-3", 20, 300],
]
OPERATOR = {
    "Názov": "Vzorové centrum, s.r.o.",
    "Ulica a číslo": "Dlhá 1",
    "PSČ": "031 01",
    "Obec": "Liptovský Mikuláš",
    "IČO": "00000001",
    "DIČ": "9999999999",
    "IČ DPH": "SK9999999999",
    "IBAN": "SK50 0000 0000 0000 0000 0001",
    "Zápis v obchodnom registri": "Obchodný register, vložka 1",
    "E-mail": "centrum@example.org",
    "Telefón": "+421 000 111",
    "Webová adresa, kde je vyhodnotenie štandardov kvality": "https://example.org/kvalita",
}


@pytest.fixture
def page(tmp_path, browser):
    """The address is the one that `open` gave to the machine's browser."""
    folder, opened, launcher = tmp_path / "empty", tmp_path / "address", tmp_path / "browser"
    folder.mkdir()
    launcher.write_text(f"#!{sys.executable}\nimport sys\nopen({str(opened)!r}, 'w').write(sys.argv[1])")
    launcher.chmod(0o700)
    own = {name: value for name, value in os.environ.items() if not name.startswith("TARIFF_LEDGER")}
    command, environment = [COMMAND, "open", "--port", "0"], own | {"BROWSER": str(launcher)}
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL) as server:
        try:
            address = eventually(lambda: opened.exists() and opened.read_text())
            assert address.startswith("http://127.0.0.1:")
            with watched(browser, "sk-SK") as new_page:
                (page := new_page()).goto(address)
                yield drawn(page)
        finally:
            server.terminate()


def record_the_decision(page):
    main = page.locator("main")
    expect(main).to_contain_text("Evidencia je prázdna")
    assert serious_faults(page) == []
    paper = typst.compile(b"#sys.inputs.text", format="pdf", sys_inputs={"text": PAPER})
    head = {"Číslo rozhodnutia": "0900/2026/E", "Krátke označenie vašej sústavy": "centrum", "Vydané dňa": "15.12.2025"}
    head |= {"Platí od": "1.1.2026", "Platí do": f"31.12.{SECOND.last.year + 1}"}
    fill(page, head | {"Straty na NN": "10,00", "Jednotka: Straty na NN": ["€/MWh"], "Prekročenie RK": "30,0000"})
    fill(page, {"Označenie sadzby": "C2-X3", "Bod rozhodnutia": "A.III.a", "Prekročenie MRK": "90,0000"})
    fill(page, {"Distribúcia": "30,00", "Podiel distribúcie pre účinník": "120"})
    fill(page, {"Mesačne za ampér jednej fázy ističa": "0,2050", "Mesačne za kW rezervovanej kapacity": "1,1000"})
    expect(main.locator("td .required", has_text="Dodávka jalovej elektriny")).to_be_visible()
    expect(check(page)).to_contain_text("Dodávka jalovej elektriny: vyplňte")
    answer = check(page, {"Dodávka jalovej elektriny": "0,0200"})
    expect(answer).to_contain_text(re.compile("Distribúcia: 30,00 €/kWh je ďaleko od.*C2-X3 distribúcia–30,00 €/kWh"))
    attached = {"Rozhodnutie v PDF alebo ako text, na kontrolu cien": file("rozhodnutie.pdf", paper)}
    check(page, attached | {"Jednotka: Distribúcia": ["€/MWh"]})
    expect(main).to_contain_text("C2-X3, Mesačne za ampér jednej fázy ističa: v rozhodnutí nie je vytlačené 0,2050 €/A")
    expect(page.locator("button.save")).to_have_text("Aj tak uložiť")
    picture(page, "rozhodnutie", 1560)
    expect(check(page, {"Mesačne za ampér jednej fázy ističa": "0,2500"})).to_contain_text("Každá zadaná cena je v")
    save(page)


def set_up(page):
    record_the_decision(page)
    page.locator("main textarea").fill("Zmluva na dobu neurčitú.")
    check(page, OPERATOR)
    expect(save(page).get_by_label("Základná sadzba")).to_have_value("23")
    check(page)
    fill(save(page), {"Ceny platia od": FIRST.first, "Ročné ceny platia do": f"31.12.{SECOND.last.year + 1}"})
    fill(page, {"Cena, €/MWh": 120, "Stála platba, € mesačne": 2, "Tarifa za prevádzkovanie systému": 12})
    picture(page, "ceny")
    check(page)
    tenants = {"Zoznam nájomcov, Excel alebo CSV": file("najomcovia.xlsx", workbook(TENANTS))}
    answer = check(save(page), tenants | {"Fakturovať od": FIRST.first})
    expect(answer).to_contain_text(re.compile("B1.*Vzorové kino, a.s., Krátka 3, Bratislava, 00000013.*E-3.*ZAKLAD"))
    picture(page, "najomcovia")
    save(page)


def issue(page, button):
    """Gives the names in the zip of what was issued."""
    press(page, button)
    return ZipFile(saved(page, page.get_by_role("button", name="Stiahnuť ZIP"))).namelist()


def open_the_point(page, point):
    page.locator("main").press("/")
    page.keyboard.type(f"{point}\n")
    expect(page.locator("h1")).to_have_text(point)
    return drawn(page)


def test_two_months_a_move_out_a_corrected_reading_and_a_restore(page, browser, tmp_path):
    set_up(page)
    main, year = page.locator("main"), f"{TODAY:%y}"
    expect(main.locator(".tasks [aria-current]")).to_contain_text("Miesta, ktorým chýba odpočet: 3")

    follow(page, "Zapísať odpočty")
    expect(main.locator("thead")).to_contain_text(re.compile(rf"Stav k {FIRST.last.day}.\s{FIRST.last.month}."))
    page.keyboard.type("2000\n1999\n350,5\n")
    expect(field(page, "A2")).to_have_attribute("aria-invalid", "true")
    expect(field(page, "B1")).to_have_value("350,5")
    check(page, {"A2": 2400})
    picture(page, "odpocty")
    save(page)
    # 1,000 kWh at 30 + 10 + 120 + 3.27 + 12 + 1.32 €/MWh, with 60 A at 0.25 € and a fee of 2 €.
    expect(main).to_contain_text(re.compile(r"Vzorová pekáreň, s.r.o.A1.*193,59.€230,37.€.*Spolu \(3\)"))
    picture(page, "fakturacia")
    names = issue(page, "Vystaviť faktúry (3)")
    assert names == [f"{year}0100000{count}.{kind}" for count in (1, 2, 3) for kind in ("pdf", "xml")]

    follow(open_the_point(page, "A2"), "Odsťahovať")
    answer = check(page, {"Posledný deň odberu": SECOND.first.replace(day=15), "Stav elektromera": 2600})
    expect(answer).to_contain_text("Žiadnu vystavenú faktúru nebude treba opraviť")
    picture(page, "zmena")
    save(page)

    picture(follow(page, "Tento mesiac"), "domov")
    follow(page, "Zapísať odpočty")
    sheet = openpyxl.load_workbook(
        io.BytesIO(saved(page, page.get_by_role("button", name="Stiahnuť hárok")).read_bytes())
    )
    for row in sheet.active.iter_rows(min_row=3):
        row[5].value = row[4].value + {"A1": 900, "B1": 50}[row[0].value]
    sheet.save(filled := io.BytesIO())
    fill(follow(page, "Nahrať tabuľku"), {"Súbor": file("odpocty.xlsx", filled.getvalue())})
    follow(follow(save(page), "Tento mesiac"), "Prejsť na fakturáciu")
    assert len(issue(page, "Vystaviť faktúry (3)")) == 6

    press(follow(page, "Odpočty"), "← O mesiac späť")
    check(page, {"A1": 1900})
    expect(field(page, "Dôvod")).to_be_focused()
    page.keyboard.type("Preklep v odpočte\n")
    expect(main).to_contain_text(re.compile(f"suma sa zmení: 2.*{year}01000001Vzorová pekáreň.*193,59.€175,93.€"))
    picture(page, "oprava")
    expect(follow(save(page), "Tento mesiac").locator("main")).to_contain_text("Faktúry, ktoré treba opraviť: 2")
    fill(follow(page, "Prejsť na opravy"), {"Dôvod, uvedie sa na doklade": "Opravený odpočet"})
    assert len(issue(page, "Vystaviť opravné doklady (2)")) == 4

    part = {"Doklady": ["supply"], "Od": FIRST.first, "Do": FIRST.last}
    fill(follow(follow(page, "Tento mesiac"), "Prejsť na export"), part)
    saved(page, page.get_by_role("button", name="Stiahnuť CSV"))
    expect(follow(page, "Tento mesiac").locator(".tasks [aria-current]")).to_contain_text("Pre účtovníka")
    follow(page, "Prejsť na export")
    picture(page, "doklady", 760)
    text = saved(page, page.get_by_role("button", name="Stiahnuť CSV")).read_bytes().decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text), delimiter=";"))
    assert [row["Opravuje doklad"][-1:] for row in rows] == [*[""] * 6, "1", "4"]
    assert (rows[6]["IČO"], rows[6]["Základ dane 19 %"]) == ("00000011", "-17,66")
    main.get_by_label("Číslo dokladu").press_sequentially("0007\n")
    expect(page.locator("tbody tr")).to_have_text([re.compile("Dobropis.*Vzorová pekáreň")])
    picture(follow(page, "Vzorová pekáreň, s.r.o."), "najomca", 1010)

    expect(follow(page, "Tento mesiac").locator(".bars .reading").first).to_contain_text(re.compile(r"2.200 kWh"))
    backup = saved(page, page.get_by_role("button", name="Stiahnuť zálohu")).read_bytes()
    expect(page.locator(".tasks li:not(.done)")).to_have_count(0)
    with (
        Ledger(url := f"sqlite:///{tmp_path / 'restored.db'}") as empty,
        served(url) as address,
        visiting(browser, empty, address) as visit,
    ):
        press(restored := visit("lang=sk"), "Obnoviť zo zálohy")
        fill(restored, {"Súbor zálohy (.jsonl.gz)": file("zaloha.jsonl.gz", backup)})
        press(restored, "Obnoviť")
        expect(restored.locator("h1")).to_have_text("Tento mesiac")
        assert Clerk(empty).ask("{ invoices { totalCount } }") == {"invoices": {"totalCount": 8}}


def test_the_home_page_of_the_demos_year_as_the_readme_shows_it(demo, visit):
    with demo.ledger.session() as session:
        demo_today.record_year(session, "demo")
    page = visit()
    expect(page.locator(".tasks h3")).to_contain_text(["Readings", "Invoices", "Corrections", "accountant", "Backup"])
    expect(page.locator(".bars li")).to_have_count(24)
    expect(page.locator(".bars li[aria-label*='no data']")).to_have_count(0)
    assert serious_faults(page) == []
    picture(page, "../console")
