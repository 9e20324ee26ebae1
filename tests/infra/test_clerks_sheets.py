"""A clerk's own two spreadsheets, and the templates of each."""

import io
from datetime import date

import openpyxl
import pytest

from domain.kernel.messages import ENGLISH
from infra.commands.import_points import import_points_file
from infra.commands.import_report import Intent
from infra.documents.templates import write_readings, write_tenants
from infra.files.points.table import Defaults
from infra.files.tables.layout import Options
from infra.locale.catalogue import LOCALES
from tests.sheets import said, workbook
from tests.support import refused
from tests.today import PARK

HEADER = "OM;Nájomca;Adresa;IČO;Sadzba;Istič;Elektromer;Násobiteľ;Počiatočný stav"
TENANTS = f"""{HEADER}
A;Pekáreň;Krátka 1, 811 01 Bratislava;11;C2;3x20;E-1;;100
B;Kino;Dlhá 2, 031 01 Liptovský Mikuláš;12;C2;3x63;E-2;200/5;10
"""


def list_points(clerk, content, reason=None, price_list=None):
    defaults = Defaults(PARK, date(2025, 1, 1), "C", "MONTHLY", price_list, with_details=True)
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    with clerk.ledger.session() as session:
        return import_points_file(session, file, "tenants", Options(), defaults, Intent("clerk", reason))


@pytest.fixture
def centre(park):
    list_points(park, TENANTS)
    return park


def used(clerk):
    return [
        clerk.lines(month, "DISTRIBUTION", point)[0]["quantity"] for point in "AB" for month in ("2025-01", "2025-02")
    ]


def test_a_list_brings_names_and_meters_and_can_be_imported_again(centre):
    party = {"name": "Kino", "street": "Dlhá 2", "postcode": "031 01", "city": "Liptovský Mikuláš", "ico": "00000012"}
    supplies = centre.point(f"supplies {{ customer party {{ {' '.join(party)} }} }}", "B")["supplies"]
    assert supplies == [{"customer": "00000012", "party": party}]
    assert list_points(centre, TENANTS).new_events == 0
    with refused("CONFLICT", "Line 3: Customer 00000012 has another name"):
        list_points(centre, TENANTS.replace("Kino", "Divadlo"))
    assert list_points(centre, TENANTS.replace("Kino", "Divadlo"), "Renamed").new_events == 1


@pytest.mark.parametrize(
    ("row", "saying"),
    [
        ("C;Obchod;Krátka 3;13;C2;3x20;E-3;;5", "postcode, city is missing"),
        ("C;Obchod;Krátka 3, 811 01 Bratislava;11;C2;3x20;E-3;;5", "different names or addresses"),
        ("C;Obchod;Krátka 3, 811 01 Bratislava;13;C2;3x20;;;5", "meter is missing"),
        ("C;Obchod;Krátka 3, 811 01 Bratislava;13;C2;3x20;E-3;1,5;5", "not a whole number"),
    ],
)
def test_a_bad_row_refuses_the_whole_list(park, row, saying):
    head = park.head
    with refused("INVALID_INPUT", saying):
        list_points(park, f"{TENANTS}{row}\n")
    assert park.head == head


@pytest.mark.parametrize(
    ("sheet", "options"),
    [
        ("OM;Stav 31.1.2025;Stav 28.2.2025\nA;150;220\nB;11;13", {}),
        ("Stavy elektromerov 2025\nElektromer;január;február\nE-1;150;220\nE-2;11;13", {}),
        ("Prevádzka;01/2025;02/2025\nA;150;220\nB;11;13", {"values": "dials"}),
        ("Spotreba v kWh\nOM;jan 2025;feb 2025;Spolu\nA;50;70;120\nB;40;80;120", {}),
        ("OM;Mesiac;Spotreba\n;;[kWh]\nA;1/2025;50\nA;2/2025;70\nB;1/2025;40\nB;2/2025;80", {}),
        ("Spotreba v MWh\nOM;1/2025;2/2025\nA;0,05;0,07\nB;0,04;0,08", {}),
        ("OM;Mesiac;Spotreba kWh\nA;1/2025;50\nA;2/2025;70\nB;1/2025;40\nB;2/2025;80", {}),
        ("Elektromer;Dátum;Stav\nE-1;31.1.2025;150\nE-1;28.2.2025;220\nE-2;31.1.2025;11\nE-2;28.2.2025;13", {}),
    ],
)
def test_each_form_of_a_sheet_gives_the_same_kwh(centre, sheet, options):
    centre.load_file(sheet, **options)
    assert used(centre) == ["50", "70", "40", "80"]
    assert centre.load_file(sheet, **options).new_events == 0


@pytest.mark.parametrize(
    ("sheet", "code", "saying"),
    [
        ("OM;01/2025;02/2025\nA;150;220", "INVALID_INPUT", "--values dials or --values use"),
        ("Stavy\nOM;január;február\nA;150;220", "INVALID_INPUT", "no year"),
        ("Spotreba kWh\nOM;1/2025;2/2025;Spolu\nA;50;70;125", "INVALID_INPUT", "add up to 120"),
        ("Spotreba kWh\nOM;1/2025\nA;50\nA;60", "INVALID_INPUT", "both for A"),
        ("Elektromer;Stav 31.1.2025\nE-1;150\nE-9;11", "NOT_FOUND", "No meter E-9"),
    ],
)
def test_a_sheet_that_is_unclear_is_refused_whole(centre, sheet, code, saying):
    head = centre.head
    with refused(code, saying):
        centre.load_file(sheet)
    assert centre.head == head


def test_a_row_of_other_units_is_never_passed_over(centre):
    assert centre.load_file("OM;Mesiac;Spotreba\n;;MWh\nA;1/2025;0,05").points[0].kwh == 50


def test_an_address_may_have_spaces_that_do_not_break(park):
    list_points(park, TENANTS.replace("1, 811 01 ", "1,\u00a0811\u00a001\u00a0"))
    [supply] = park.point("supplies { party { postcode city } }", "A")["supplies"]
    assert supply["party"] == {"postcode": "811 01", "city": "Bratislava"}


def test_use_that_only_rises_is_doubted(centre):
    report = centre.load_file("Spotreba kWh\nOM;1/2025;2/2025;3/2025;4/2025\nA;50;70;90;110\nB;5;7;9;11", dry_run=True)
    assert "If they are dials" in said(report)


def rows_of(write, *arguments):
    write(file := io.BytesIO(), *arguments)
    return [list(row) for row in openpyxl.load_workbook(file).active.values]


@pytest.mark.parametrize("locale", [ENGLISH, LOCALES["sk"]], ids=["en", "sk"])
def test_both_templates_are_read_back(park, locale):
    (header,) = rows_of(write_tenants, locale)
    tenant = ["=Pekáreň", "00000011", "9999999911", None, "Krátka 1", "811 01", "Bratislava", None, "C2", "3x20"]
    rows = [["A", *tenant, "E-1", 2, 100, None, None, "SHOPS"], ["B", *tenant, "E-2", None, None, 10, 20, "-"]]
    rows.append(["C", *tenant, "E-3", None, 0, None, None, None, "Iný dodávateľ"])

    def as_text(book):
        for row in (2, 3, 4):
            book.active.cell(row, 2).data_type = "s"

    report = list_points(park, workbook([header, *rows], change=as_text))
    assert (said(report).count("not read"), report.remarks.doubts) == (0, {})
    with park.ledger.session() as session:
        *top, first, high, low, _ = rows_of(write_readings, locale, session.at(), PARK, date(2025, 1, 31))
    assert first[:5] == ["A", "=Pekáreň", "E-1", "JT", 100]
    filled = [[row[0], "Pekáreň", *row[2:5], dial] for row, dial in ((first, 125), (high, 13), (low, 27))]
    assert park.load_file(workbook([*top, *filled]), is_strict=True).new_events == 2
    assert [park.lines("2025-01", "DISTRIBUTION", point)[0]["quantity"] for point in "AB"] == ["50", "10"]
    assert [park.terms("2025-01-01", "priceList", point)["priceList"] for point in "ABC"] == ["SHOPS", None, None]


def test_a_list_with_suppliers_a_dated_heading_and_one_band_under_vt(park):
    tenant = "Krátka 1, 811 01 Bratislava;C2;3x20"
    report = list_points(
        park,
        "OM;Nájomca;Adresa;Sadzba;Istič;Elektromer;Stav VT k 30.11.;Stav NT k 30.11.;Dodávateľ elektriny\n"
        f"A;Jeden;{tenant};E-1;10;;Sústava s. r. o.\nB;Dva;{tenant};E-2;10;20;Iná energia\nC;Tri;{tenant};E-3;10;;\n",
        price_list="SHOPS",
    )
    assert [park.terms("2025-01-01", "priceList", point)["priceList"] for point in "ABC"] == ["SHOPS", None, "SHOPS"]
    assert "buys its electricity from Iná energia" in said(report)
    assert "names another day, and its dials were taken for the start of 2025-01-01" in said(report)
    park.load_file("OM;Dátum;Stav VT;Stav NT\nA;31.1.2025;15;\nB;31.1.2025;11;22")
    assert [park.lines("2025-01", "DISTRIBUTION", point)[0]["quantity"] for point in "AB"] == ["5", "3"]


def test_a_sheet_whose_meter_number_was_overwritten_at_an_exchange(centre):
    centre.load_file("OM;Elektromer;Stav 31.1.2025\nA;E-1;150")
    centre.change("installMeter", "2025-02-10", "A", serial="E-9", dials={"total": 0}, removedDials={"total": 160})
    with refused("INVALID_INPUT", "a row of its own"):
        centre.load_file("OM;Elektromer;Stav 31.1.2025;Stav 28.2.2025\nA;E-9;151;30", "Corrected")
    assert centre.load_file("OM;Elektromer;Stav 31.1.2025;Stav 28.2.2025\nA;E-9;150;30").new_events == 1
