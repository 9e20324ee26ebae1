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

from domain.kernel.local_time import local
from domain.kernel.period import first_of_month, month_of
from tests.browser import drawn, fill, fill_in, follow, save, saved, watched
from tests.sheets import workbook
from tests.support import COMMAND, eventually, run_command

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


def picture(page, name):
    if folder := os.environ.get("PICTURES"):
        page.evaluate("() => (document.querySelector('.notice')?.remove(), scrollTo(0, 0))")
        height = page.locator("main").evaluate("(main) => main.getBoundingClientRect().bottom - 50")
        page.screenshot(
            path=f"{folder}/{name}.png", full_page=True, clip={"x": 0, "y": 0, "width": 1280, "height": height}
        )


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def check_and_save(page):
    press(page, "Skontrolovať")
    save(page)


def record_the_decision(page):
    main, form = page.locator("main"), page.locator("form").first
    expect(main).to_contain_text("Evidencia je prázdna")
    paper = typst.compile(b"#sys.inputs.text", format="pdf", sys_inputs={"text": PAPER})
    head = {"Číslo rozhodnutia": "0900/2026/E", "Krátke označenie vašej sústavy": "centrum", "Vydané dňa": "2025-12-15"}
    head |= {"Platí od": "2026-01-01", "Platí do": f"{SECOND.last.year + 1}-12-31"}
    fill(form, head | {"Rozhodnutie v PDF alebo ako text, na kontrolu cien": file("rozhodnutie.pdf", paper)})
    fill(form, {"Straty na NN": "10,00", "Jednotka: Straty na NN": ["€/MWh"], "Prekročenie RK": "30,0000"})
    fill(form, {"Označenie sadzby": "C2-X3", "Bod rozhodnutia": "A.III.a", "Prekročenie MRK": "90,0000"})
    fill(form, {"Distribúcia": "30,00", "Jednotka: Distribúcia": ["€/MWh"], "Podiel distribúcie pre účinník": "120"})
    fill(form, {"Mesačne za ampér jednej fázy ističa": "0,2050", "Mesačne za kW rezervovanej kapacity": "1,1000"})
    press(page, "Skontrolovať")
    expect(main).to_contain_text("Dodávka jalovej elektriny: vyplňte")
    fill(form, {"Dodávka jalovej elektriny": "0,0200"})
    press(page, "Skontrolovať")
    expect(main).to_contain_text("C2-X3, Mesačne za ampér jednej fázy ističa: v rozhodnutí nie je vytlačené 0,2050 €/A")
    expect(page.locator("button.save")).to_have_text("Aj tak uložiť")
    picture(page, "rozhodnutie")
    fill(form, {"Mesačne za ampér jednej fázy ističa": "0,2500"})
    press(page, "Skontrolovať")
    expect(main).to_contain_text("Každá zadaná cena je v rozhodnutí vytlačená")
    save(page)


def set_up(page):
    record_the_decision(page)
    main = page.locator("main")
    fill(main, OPERATOR)
    main.locator("textarea").fill("Zmluva na dobu neurčitú.")
    check_and_save(page)
    expect(main.get_by_label("Základná sadzba")).to_have_value("23")
    check_and_save(page)
    fill(main, {"Ceny platia od": FIRST.first, "Ročné ceny platia do": f"{SECOND.last.year + 1}-12-31"})
    fill(main, {"Cena, €/MWh": 120, "Stála platba, € mesačne": 2, "Tarifa za prevádzkovanie systému": 12})
    picture(page, "ceny")
    check_and_save(page)
    fill(main, {"Zoznam nájomcov, Excel alebo CSV": file("najomcovia.xlsx", workbook(TENANTS))})
    fill(main, {"Fakturovať od": FIRST.first})
    press(page, "Skontrolovať súbor")
    expect(main).to_contain_text(re.compile("B1.*Vzorové kino, a.s., Krátka 3, Bratislava, 00000013.*E-3.*ZAKLAD"))
    picture(page, "najomcovia")
    save(page)


def issue(page, button):
    """Gives the names in the zip of what was issued."""
    press(page, button)
    return ZipFile(saved(page, page.get_by_role("button", name="Stiahnuť ZIP"))).namelist()


def test_two_months_a_move_out_and_a_corrected_reading(page, tmp_path):
    set_up(page)
    main, year = page.locator("main"), f"{TODAY:%y}"
    expect(main).to_contain_text("Miesta, ktorým chýba odpočet: 3")
    picture(page, "domov")

    follow(page, "Zapísať odpočty")
    expect(main.get_by_label("Ku koncu dňa")).to_have_value(str(FIRST.last))
    main.get_by_label("A1").focus()
    page.keyboard.type("2000\n1999\n350,5\n")
    expect(main.get_by_label("A2")).to_have_attribute("aria-invalid", "true")
    expect(main.get_by_label("B1")).to_have_value("350,5")
    main.get_by_label("A2").fill("2400")
    press(page, "Skontrolovať")
    expect(page.locator("button.save")).to_be_visible()
    picture(page, "odpocty")
    save(page)
    # 1,000 kWh at 30 + 10 + 120 + 3.27 + 12 + 1.32 €/MWh, with 60 A at 0.25 € and a fee of 2 €.
    expect(main).to_contain_text(re.compile(r"A1.*193,59.€230,37.€.*Spolu \(3\)"))
    picture(page, "fakturacia")
    names = issue(page, "Vystaviť faktúry (3)")
    assert names == [f"{year}0100000{count}.{kind}" for count in (1, 2, 3) for kind in ("pdf", "xml")]

    follow(page, "Odberné miesta")
    page.locator("tr", has_text="A2").get_by_role("link", name="Zapísať zmenu").click()
    last_day = {"Posledný deň odberu": SECOND.first.replace(day=15), "Stav elektromera": 2600}
    fill_in(page, "Nájomca odchádza a odber sa končí", last_day)
    expect(main).to_contain_text("Žiadna vystavená faktúra sa nezmení")
    picture(page, "zmena")
    save(page)

    follow(follow(page, "Tento mesiac"), "Zapísať odpočty")
    sheet = openpyxl.load_workbook(
        io.BytesIO(saved(page, page.get_by_role("button", name="Stiahnuť hárok")).read_bytes())
    )
    for row in sheet.active.iter_rows(min_row=3):
        row[5].value = row[4].value + {"A1": 900, "B1": 50}[row[0].value]
    sheet.save(filled := io.BytesIO())
    fill(follow(page, "Nahrať tabuľku"), {"Súbor": file("odpocty.xlsx", filled.getvalue())})
    press(page, "Skontrolovať súbor")
    press(page, "Potvrdiť a zaznamenať")
    follow(follow(page, "Čo treba urobiť"), "Prejsť na fakturáciu")
    assert len(issue(page, "Vystaviť faktúry (3)")) == 6

    follow(page, "Odpočty")
    follow(page, "← O mesiac späť")
    main.get_by_label("A1").fill("1900")
    press(page, "Skontrolovať")
    expect(main.get_by_label("Dôvod")).to_be_focused()
    page.keyboard.type("Preklep v odpočte\n")
    expect(main).to_contain_text(re.compile(f"treba opraviť: 2.*{year}01000001A1.*193,59.€175,93.€"))
    picture(page, "oprava")
    save(page)
    expect(follow(page, "Tento mesiac").locator("main")).to_contain_text("Faktúry, ktoré treba opraviť: 2")
    follow(page, "Prejsť na opravy")
    main.get_by_label("Dôvod, uvedie sa na doklade").fill("Opravený odpočet")
    assert len(issue(page, "Vystaviť opravné doklady (2)")) == 4

    follow(page, "Doklady")
    picture(page, "doklady")
    text = saved(page, page.get_by_role("button", name="Stiahnuť CSV")).read_bytes().decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text), delimiter=";"))
    assert [row["Opravuje doklad"][-1:] for row in rows] == [*[""] * 6, "1", "4"]
    assert (rows[6]["IČO"], rows[6]["Základ dane 19 %"]) == ("00000011", "-17,66")
    main.get_by_label("Číslo dokladu").fill("0007")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr")).to_have_text([re.compile("Dobropis.*Vzorová pekáreň")])

    expect(follow(page, "Tento mesiac").locator(".tasks .left")).to_have_count(0)
    backup, restored = tmp_path / "backup.jsonl.gz", f"sqlite:///{tmp_path / 'restored.db'}"
    backup.write_bytes(saved(page, page.get_by_role("button", name="Stiahnuť zálohu")).read_bytes())
    assert run_command(restored, "restore", backup).returncode == 0
    assert f"{year}01000008" in run_command(restored, "invoices", "list").stdout
