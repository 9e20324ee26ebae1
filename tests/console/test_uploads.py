"""A clerk's own sheet in the console."""

import re

from playwright.sync_api import expect

from tests.console.browser import MARKUP, check, drawn, field, file, fill, fill_in, picture, save, serious_faults
from tests.infra.test_tenant_lists import LIST, load, terms
from tests.sheets import workbook

SHEET = """OC Lipa, odpočty k 31.1.2025
OM;Nájomca;Médium;Zo zošita;Poznámka
A;Pekáreň;elektrina;180;
B;Kino;elektrina;130;{note}
B;Kino;voda;8;
"""


def test_a_sheet_is_settled_once_and_next_months_takes_one_click(park, visit):
    load(park, LIST)
    page, head = visit("page=upload&lang=sk"), park.head
    answer = fill(page, {"Súbor": file("január.csv", SHEET.format(note=MARKUP).encode("cp1250"))}).locator(".answer")
    expect(answer.locator(".problem")).to_contain_text("Zo zošita")
    expect(answer.locator(".column").last).to_contain_text(MARKUP)
    fill(page, {"Čo obsahuje „Zo zošita“": ["total"]})
    expect(field(page, "Čo obsahuje „Zo zošita“")).to_be_focused()
    field(page, "Vynechať riadky, ktoré majú").select_option(label="voda")
    expect(drawn(page).locator(".left-out")).to_have_text(["B", "Kino", "voda", "8", ""])
    expect(answer.locator(".warnings li")).to_have_text([re.compile("OC Lipa[^-]*$"), re.compile("Poznámka[^-]*$")])
    page.get_by_text("Ďalšie voľby").click()
    field(page, "Deň alebo mesiac všetkých riadkov").fill("30.1.2025")
    expect(page.locator("button.save")).to_have_count(0)
    field(page, "Deň alebo mesiac všetkých riadkov").fill("")
    field(page, "Deň alebo mesiac všetkých riadkov").dispatch_event("change")
    drawn(page).set_viewport_size({"width": 360, "height": 700})
    assert (serious_faults(page), page.evaluate("document.documentElement.scrollWidth"), park.head) == ([], 360, head)
    save(page)

    february = SHEET.format(note="").replace("31.1.", "28.2.").replace("180", "270").replace("130", "200")
    fill(page, {"Súbor": file("február.csv", february.encode())})
    expect(answer.locator(".allowed:not(.doubtful) tbody tr").first).to_have_text("APekáreňfebruár 2025901/2025: 80")
    expect(field(page, "Čo obsahuje „Zo zošita“")).to_have_count(0)
    save(page)
    assert [park.lines("2025-02", "DISTRIBUTION", point)[0]["quantity"] for point in "AB"] == ["90", "70"]
    assert park.findings("IMPORT_DOUBTED", "2025-03-01", "A") == []


def test_a_list_again_shows_what_differs_and_asks_from_when_and_a_doubt_is_settled(park, visit):
    load(park, f"Hala 7\n{LIST}")
    page = visit("point=A&tab=changes")
    expect(page.locator("main")).to_contain_text("doubts about the words in row 1")
    fill_in(page, "I have checked it")
    expect(save(page).locator("main")).not_to_contain_text("A file may have been misread")

    page = visit("network=park&tab=tenants")
    answer = check(
        page, {"The list of tenants, Excel or CSV": file("list.csv", LIST.replace("10;\n", "10;ZSE\n").encode())}
    )
    expect(answer.locator(".changes tbody tr")).to_have_text("BPrice listSHOPSanother supplier")
    expect(page.locator("button.save")).to_have_count(0)
    check(page, {"The changes hold from": "1.6.2025"})
    save(page)
    assert [terms(park, day)[1][1] for day in ("2025-05-31", "2025-06-01")] == ["SHOPS", None]


def test_a_sheet_as_the_guide_shows_it(park, visit):
    load(park, LIST)
    park.load_file("OM;Stav 31.1.2025;Stav 28.2.2025\nA;1320;2510\nB;640;1295")
    rows = [["Odpočty k 31. 3. 2025"], ["OM", "Nájomca", "Starý stav", "Nový stav", "Poznámka"]]
    rows += [["A", "Pekáreň", 2510, 3760], ["B", "Kino", 1295, 1902, "nový zámok"]]
    page = fill(visit("page=upload&lang=sk"), {"Súbor": file("marec.xlsx", workbook(rows))})
    expect(page.locator(".doubted strong")).to_have_text("Poznámka")
    picture(page, "tabulka")
