"""A list of points: its units, its ids and its sheet."""

import io
from datetime import date

import pytest

from infra.commands.import_points import import_points_file
from infra.commands.import_report import Intent
from infra.files.points.table import Defaults
from infra.files.tables.layout import Options
from tests.sheets import workbook
from tests.support import refused

HEAD = "OM;Zákazník;Sadzba;Meranie"
SHOP = [["OM", "Zákazník", "Sadzba", "Meranie", "Istič"], ["P", "c", "C2", "C", "3x25"]]


def load(clerk, content):
    file, defaults = (
        io.BytesIO(content.encode() if isinstance(content, str) else content),
        Defaults("cmc-detva", date(2020, 1, 1)),
    )
    with clerk.ledger.session() as session:
        return import_points_file(session, file, "file", Options(), defaults, Intent("clerk"))


@pytest.mark.parametrize(
    ("above", "headings", "cells"),
    [
        ("Ceny v EUR/MW\n", "MRK;RK (nová)", "1200;500"),
        ("", "MRK [MW];RK [MW]", "1,2;0,5"),
        ("", "MRK (MW);RK v W", "1,200;500000"),
        ("", "MRK;RK [MW]", "1,2 MW;500 kW"),
        ("Výkony v MW\n", "MRK;RK [kW]", "1,2;500"),
    ],
)
def test_capacities_are_converted(clerk, above, headings, cells):
    load(clerk, f"{above}{HEAD};Typ RK;{headings}\nP;c;VN;A;12;{cells}")
    assert clerk.terms("2020-01-01", "mrkKw rkKw") == {"mrkKw": "1200", "rkKw": "500"}


def test_an_unmetered_load_in_kw_is_converted(clerk):
    load(clerk, f"{HEAD};Príkon [kW]\nP;c;C9;-;0,25")
    assert clerk.terms("2020-01-01", "installedWatts") == {"installedWatts": 250}


@pytest.mark.parametrize(
    ("headings", "cells", "saying"),
    [
        ("MRK [A]", "63", "'MRK [A]' is taken for mrk-kw, but its unit"),
        ("MRK [kVA]", "630", "'MRK [kVA]' is taken for mrk-kw"),
        ("MRK [ks]", "6", "its unit is not one that converts to kW"),
        ("Istič [kW]", "3x25", "converts to A"),
        ("MRK", "63 A", "Line 2: mrk-kw: A cannot be converted to kW"),
        ("MRK [MW]", "0,0005", "not a whole number of kW"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused(clerk, headings, cells, saying):
    with refused("INVALID_INPUT", saying):
        load(clerk, f"{HEAD};{headings}\nP;c;VN;A;{cells}")


@pytest.mark.parametrize(
    "content",
    [
        f"{HEAD};Istič\n8,59182E+17;c;C2;C;3x25",
        f"{HEAD};Istič\nP;1.23457E+11;C2;C;3x25",
        f"{HEAD};Istič\n859182400123457000;c;C2;C;3x25",
        workbook([SHOP[0], [859182400123456789, *SHOP[1][1:]]]),
    ],
    ids=["point", "customer", "fifteen digits", "workbook"],
)
def test_a_rounded_id_is_refused(clerk, content):
    with refused("INVALID_INPUT", "Format its column as text"):
        load(clerk, content)


def test_the_list_is_found_on_a_later_sheet(clerk):
    report = load(clerk, workbook([["Návod"], ["Vyplňte", "druhý hárok"]], SHOP))
    assert ([each.point for each in report.points], "Only the sheet Sheet1" in str(*report.remarks.warnings)) == (
        ["P"],
        True,
    )


def test_a_cell_that_shows_a_percentage_is_one(clerk):
    headings = ["OM", "Zákazník", "Sadzba", "Meranie", "MRK", "RK", "Typ RK", "Trafo MVA", "kV", "Plechy", "Straty"]
    rows = [headings, ["P", "c", "VN", "A", 500, 300, 12, 0.63, 22, "nové", 0.02]]
    load(clerk, workbook(rows, change=lambda book: setattr(book.active["K2"], "number_format", "0%")))
    assert clerk.terms("2020-01-01", "transformer { kva lossPercent }") == {
        "transformer": {"kva": 630, "lossPercent": "2"}
    }


def test_a_row_of_units_a_yearly_type_and_a_footer_are_understood(clerk):
    load(clerk, f"{HEAD};Typ RK;MRK;RK\n;;;;;MW;MW\nP;c;VN;A;1 rok;2;1\nVypracoval: účtáreň")
    assert clerk.terms("2020-01-01", "mrkKw rk { type kw }") == {
        "mrkKw": "2000",
        "rk": {"type": "TWELVE_MONTH", "kw": 1000},
    }


@pytest.mark.parametrize("text", [f"Kapacity v kVA\n{HEAD};MRK\nP;c;VN;A;2", f"{HEAD};MRK;Jednotka\nP;c;VN;A;2;MW"])
def test_a_unit_apart_from_its_column_is_not_dropped(clerk, text):
    with refused("INVALID_INPUT", "its unit is not one that converts to kW"):
        load(clerk, text)
