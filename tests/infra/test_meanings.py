"""A word that could change what a profile's value means is honoured, or stops the import."""

from datetime import timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from domain.metering.series import Channel
from tests.sheets import MIDNIGHT, day, said, stamp, with_part_changed, workbook
from tests.support import HYDRO_VN, refused

CLOCKS = [stamp(number)[-5:] for number in range(97)]
TWOS = ";".join(["2"] * 96)
OFFTAKE = {"kwh": "192", "peakKw": "8", "missing": 0}
BOTH = OFFTAKE | {"exportKwh": "96"}
HALVES = {"kwh": "96", "exportKwh": "48"}


@pytest.fixture
def works(clerk):
    clerk.connect(HYDRO_VN)
    return clerk


def check(clerk, expected):
    [found] = clerk.profile("2021-06-30", "kwh peakKw missing estimated exportKwh inductiveKvarh capacitiveKvarh")
    assert found | {"exportKwh": None, "inductiveKvarh": None} | expected == found


def directed(header, offtake, export):
    return day(header, offtake) + day("", export).lstrip()


READ = {
    "Wh without brackets": (day("od;Odber Wh", 2000), OFFTAKE),
    "a unit with a space": (day("od;Odber (K Wh)", 2), OFFTAKE),
    "a unit with a dot": (day("od;Odber [kW.h]", 2), OFFTAKE),
    "a title of two cells": (day("Zákazník;Export Slovakia s.r.o.\nod;Hodnota [kW]", 8), OFFTAKE),
    "a title with a price": (day("Cena v EUR/MWh\nMiesto dodávky: Hala 2\nKonštantný symbol: 0308\nod;kW", 8), OFFTAKE),
    "a building site": (day("od;Odber stavby [kWh]", 2), OFFTAKE),
    "a hall and a feeder": (day("od;Výrobná hala, Feeder 1 [kW];Export ID", "8;77"), OFFTAKE),
    "export by other words": (day("od;P+ [kW];Predaj do siete [kW]", "8;4"), BOTH),
    "a short capacitive heading": (day("od;kW;Q- [kVAr]", "8;1"), {"capacitiveKvarh": "24"}),
    "yes and no": (day("od;kW;Platná", lambda n: "8;áno" if n else "0;nie"), {"kwh": "190", "missing": 1}),
    "a status under any heading": (day("od;kW;Pôvod", lambda n: "8;meranie" if n else "8;odhad"), {"estimated": True}),
    "an estimate for missing data": (day("od;kW;Status", "8;estimated (missing data)"), {"estimated": True}),
    "a unit in words": (day("od;Odber v kilowatthodinách", 2), OFFTAKE),
    "units in the cells": (day("od;Odber", "8 kW"), OFFTAKE),
    "a plant's output beside the values": (day("od;Odber [kW];Výroba FVE [kW]", "8;4"), OFFTAKE),
    "yes and no for substituted": (day("od;kW;Náhradná hodnota", lambda n: f"8;{int(n == 9)}"), {"estimated": True}),
    "GWh": (day("od;Odber [GWh]", "0,000002"), OFFTAKE),
    "a short OBIS code": (day("od;1.5;2.5", "8;4"), BOTH),
    "a month's maximum beside the values": (day("od;1.6.0 [kW];1.5.0 [kW];21.5.0 [kW]", "99;8;3"), OFFTAKE),
    "a phase and a plan beside the values": (day("od;Odber L1 [kW];Plán [kW];Odber [kW]", "3;9;8"), OFFTAKE),
    "supply from the grid": (day("od;Dodávka zo siete [kW]", 8), OFFTAKE),
    "a counter": (day("čas;1.8.0 (kWh)", lambda n: 1500 + 2 * n, 97), OFFTAKE),
    "a counter in MWh": (day("čas;Stav [MWh]", lambda n: f"{7654321 + n / 500:.4f}"[3:], 97), OFFTAKE),
    "a counter of nine digits": (day("čas;Stav elektromera", lambda n: 987654321 + 2 * n, 97), OFFTAKE),
    "two counters": (day("čas;1.8.0;2.8.0;1.8.1", lambda n: f"{2 * n};{n};5", 97).replace("2.8.0", "2.8.0 kWh"), BOTH),
    "a counter beside the values": (day("od;1.8.0 [kWh];Odber [kW]", lambda n: f"{2 * n};8"), OFFTAKE),
    "a counter with a gap": (day("čas;1.8.0", lambda n: "" if n == 5 else 2 * n, 97), {"kwh": "188", "missing": 2}),
    "an outage": (day("od;+A [kW];Status", "8;naměřená data, výpadek napětí"), OFFTAKE),
    "an estimate in an outage": (day("od;kW;Status", "8;náhradní hodnota, výpadek napětí"), {"estimated": True}),
    "the export's quadrants": (
        day("od;+A [kW];-A [kW];-Ri [kVAr];+Rc [kVAr]", "8;4;5;7"),
        BOTH | {"capacitiveKvarh": None},
    ),
    "offtake written negative": (day("od;Odber [kW]", "-8,0"), OFFTAKE),
    "a row for each direction": (directed("od;Smer;Hodnota [kW]", "Odber;8", "Dodávka;4"), BOTH),
    "a row for each code": (directed("od;OBIS;Hodnota", "1.29.0;2", "2.5.0;4"), BOTH),
    "directions with units": (directed("od;Typ;Hodnota;Jednotka", "odber;2;kWh", "dodávka;-4000;W"), BOTH),
    "only the export's rows": (day("od;Smer;kW", "dodávka;4"), {"kwh": None, "exportKwh": "96"}),
    "a header of two rows": (day(";Odber;;Dodávka;\nod;kW;Status;kW;Status", "8;OK;4;OK"), BOTH),
    "a header of three rows": (day("Čas od;Činný;\n;odber;dodávka\n;kW;kW", "8;4"), BOTH),
    "a ratio of one": (day("Násobiteľ: 1\nod;kW", 8), OFFTAKE),
    "harmless titles": (day("Export dát\nDodávateľ: Firma\nSadzba X2, istič 3 x 25 A\nod;Hodnota [kW]", 8), OFFTAKE),
    "a day in a row": (f"Odber v kWh\nDátum;{';'.join(CLOCKS[1:])};Spolu;Max [kW]\n30.6.2021;{TWOS};192;8", OFFTAKE),
    "a day by starts": (
        f"v kW\nDeň;{';'.join(CLOCKS[:96])};Celkom [kWh]\n30.6.2021;{TWOS.replace('2', '8')};192",
        OFFTAKE,
    ),
    "a day by numbers": (f"kWh\nDeň;{';'.join(map(str, range(1, 101)))}\n30.6.2021;{TWOS};;;;", OFFTAKE),
}


@pytest.mark.parametrize("name", READ)
def test_it_is_read(works, name):
    text, expected = READ[name]
    works.load_file(text, point="P")
    check(works, expected)


def half_and_half(first, second):
    return lambda number: first if number < 48 else second


SETTLED = {
    "ratios in a title": (day("Profil;Koeficient U=220;I=4\nod;kW", "0,01"), {"multiplier": "800"}, OFFTAKE),
    "ratios that are included": (day("Prevod MTP 200/5\nod;kW", 8), {"multiplier": "1"}, OFFTAKE),
    "a column of ratios": (day("od;kW;Násobiteľ", "0,2;40"), {"multiplier": "40"}, OFFTAKE),
    "a scale in a heading": (day("od;Odber [0,1 kW]", 80), {"multiplier": "0,1"}, OFFTAKE),
    "thousands in a footnote": (day("od;kW", "0,008") + "Hodnoty v tisícoch", {"multiplier": "1000"}, OFFTAKE),
    "another unit in a title": (day("Hodnoty v MW\nod;kW", 8), {"titles": "ignore"}, OFFTAKE),
    "a forecast": (day("Prognóza odberu\nod;kW", 8), {"titles": "ignore"}, OFFTAKE),
    "export in a title": (day("Dodávka do siete\nod;kW", 4), {"channel": "export"}, {"exportKwh": "96", "kwh": None}),
    "a zone in a title": (day("Časy sú v UTC+2\nod;kW", 8), {"time_zone": "+02:00"}, OFFTAKE),
    "a ratio by another name": (day("Prevodový pomer 200/5\nod;kW", "0,2"), {"multiplier": "40"}, OFFTAKE),
    "a reading that stands still": (day("od;Reading [kWh]", 2), {"column": ["active=2"]}, OFFTAKE),
    "registers by the title": (
        day("Stavy registrov\nčas;Odber [kWh]", lambda n: 50 + 2 * n, 97),
        {"column": ["total=2"]},
        OFFTAKE,
    ),
    "a maximum": (day("od;Max. výkon [kW]", 8), {"column": ["active=2"]}, OFFTAKE),
    "one band": (day("od;Odber VT [kWh]", 2), {"column": ["active=2"]}, OFFTAKE),
    "twins that differ": (day("od;Odber [kWh];Odber [kW]", "5;8"), {"column": ["active=3"]}, OFFTAKE),
    "a total that only rises": (day("čas;Total [kWh]", lambda n: 50 + 2 * n, 97), {"column": ["total=2"]}, OFFTAKE),
    "an unknown status": (day("od;kW;Status", "8;W"), {"status": ["measured=W"]}, OFFTAKE),
    "a status with one word more": (
        day("od;kW;Status", "8;nie je platná"),
        {"status": ["estimated=nie je platná"]},
        {"estimated": True},
    ),
    "a minus and no direction": (day("od;Hodnota [kW]", -8), {"negative": "offtake"}, OFFTAKE),
    "both signs": (day("od;Odber [kW]", half_and_half(8, -4)), {"negative": "export"}, HALVES),
    "a balance": (day("od;Saldo [kW]", half_and_half(-8, 4)), {"negative": "offtake"}, HALVES),
    "a signed reactive column": (
        day("od;kW;Jalový výkon [kVAr]", half_and_half("8;-2", "8;4")),
        {"negative": "capacitive"},
        {"inductiveKvarh": "48", "capacitiveKvarh": "24"},
    ),
    "a wrong total": (
        f"kWh\nDeň;{';'.join(CLOCKS[1:])};Spolu\n30.6.2021;{TWOS};193",
        {"column": ["ignore=Spolu"]},
        OFFTAKE,
    ),
    "a few periods": ("Deň;Perióda;kW\n30.6.2021;1;8\n30.6.2021;2;8", {"column": ["quarter-hour=2"]}, {"kwh": "4"}),
}


@pytest.mark.parametrize("name", SETTLED)
def test_it_is_refused_with_the_option_that_settles_it(works, name):
    text, options, expected = SETTLED[name]
    with refused("INVALID_INPUT", f"--{next(iter(options)).replace('_', '-')}"):
        works.load_file(text, point="P")
    works.load_file(text, point="P", **options)
    check(works, expected)


HOURS = "".join(f"30.6.2021;{hour};8\n" for hour in range(1, 25))
REFUSED = {
    "numbered hours": ("Dátum;Perióda;Odber [kWh]\n" + HOURS, "hours"),
    "named hours": ("Dátum;Hodina;Odber [kWh]\n" + HOURS, "hours"),
    "two hours": ("od;kWh\n30.6.2021 0:00;8\n30.6.2021 1:00;8", "are hours"),
    "hours in a row": (f"Deň;{';'.join(map(str, range(1, 25)))}\n30.6.2021;{TWOS[:47]}", "hours"),
    "days": ("Dátum;Odber [kWh]\n29.6.2021;8\n30.6.2021;8", "are days"),
    "days from midnight": ("od;Odber [kWh]\n29.6.2021 0:00;8\n30.6.2021 0:00;8", "are days"),
    "a total for each day": ("Dátum;Spolu [kWh]\n29.6.2021;8\n30.6.2021;9", "total for each day"),
    "a counter that falls": (
        day("čas;1.8.0", lambda n: 100 + n - 9 * (n > 3)),
        "Line 6: the counter falls from 103 to 95",
    ),
    "apparent power": (day("Jednotka:;kW\nod;Výkon [kVA]", 8), "kVA"),
    "a reactive title": (day("Jednotka:;kVArh\nod;Odber", 8), "does not fit"),
    "a unit that changes": (
        day("od;Hodnota;Jednotka", half_and_half("8;kW", "8;kVAr")),
        "Line 50: column 'Jednotka': the unit changes",
    ),
    "a second header": (day("od;Odber [kW]", 8, 4) + day("od;Dodávka [kW]", 8, 0), "Line 6: it is a second header"),
    "an unknown direction": (directed("od;Smer;kW", "odber;8", "X;4"), "Line 98: 'X' is not a direction"),
    "units that differ in the cells": (
        day("od;Odber", half_and_half("8 kW", "2 kWh")),
        "kWh cannot be converted to kW",
    ),
    "a plant's output": (day("od;Výroba FVE [kW]", 8), "If it does, give --column export="),
    "a hall that is no channel": (day("od;Hala -A [kW]", 8), "'Hala -A [kW]' says 'hala -a'"),
    "EDIFACT": ("UNA:+.? 'UNB+UNOC:3+1+2+210701:0000+1'UNH+1+MSCONS:D:04B:UN'", "EDIFACT message. Export"),
    "a read-out": ("/ABC5\r\n\x02P.01(1210630001500)(00)(15)(1)(1.5)(kW)\r\n(0.8)\r\n", "IEC 62056-21"),
    "a rounded id": (
        "point;start;kW\n8,59182E+17;30.6.2021 0:00;8",
        "8,59182E+17 is an id that a spreadsheet has rounded",
    ),
    "the future": ("od;kW\n30.6.2062 0:00;8", "Nothing can have been measured at point P on 2062-06-30"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_and_says_what_it_is(works, name):
    text, saying = REFUSED[name]
    with refused("INVALID_INPUT", saying):
        works.load_file(text, point=None if name == "a rounded id" else "P")


def test_what_is_not_read_is_reported(works):
    report = works.load_file(day("Hala B\nod;kW;Zuzana;Účinník;Poznámka", "8;3;0,9;nič"), point="P")
    assert [(each.kind.name, each.number) for each in report.remarks.doubts.values()] == [
        ("TITLE", 1),
        ("UNREAD_COLUMN", 3),
        ("UNREAD_COLUMN", 5),
    ]
    for words in ("'Hala B'", "'Zuzana' was not read. It holds '3'", "were not read: 'Účinník'."):
        assert words in said(report)


def test_gaps_are_counted_for_each_channel(works):
    report = works.load_file(day("od;+A [kW];+Ri [kVAr]", lambda n: "8;" if n == 7 else "8;1"), point="P")
    assert report.points[0].gaps == {Channel.ACTIVE: 0, Channel.INDUCTIVE: 1}
    assert "no inductive value: 1" in str(*report.remarks.warnings)


def test_an_exports_file_leaves_the_offtakes_reactive_energy_alone(works):
    works.load_file(day("od;+A [kW];+Ri [kVAr];-Rc [kVAr]", "8;2;1"), point="P")
    works.load_file(day("od;-A [kW];Status;-Ri [kVAr];Status;+Rc [kVAr];Status", "4;OK;5;neplatná;7;OK"), point="P")
    check(works, BOTH | {"inductiveKvarh": "48", "capacitiveKvarh": "24"})


@pytest.mark.parametrize("result", [b"<v>0</v>", b"<v></v>"])
def test_formulas_that_were_never_calculated_are_not_zeros(works, result):
    rows = [["od", "kW"], *([stamp(number), "=4*2"] for number in range(96))]
    content = with_part_changed(workbook(rows), b"<v></v>", b"<v />")
    with refused("INVALID_INPUT", "Open the workbook in a spreadsheet, save it"):
        works.load_file(with_part_changed(content, b"<v />", result), point="P")
    works.load_file(with_part_changed(content, b"<v />", b"<v>8</v>"), point="P")
    check(works, OFFTAKE)


def test_an_uncalculated_total_does_not_matter(works):
    works.load_file(workbook([["od", "kW"], *([stamp(n), 8] for n in range(96)), ["Spolu", "=SUM(B2:B97)"]]), point="P")
    check(works, OFFTAKE)


def test_bare_serial_numbers_count_from_their_workbooks_own_day(works):
    first = (MIDNIGHT - CALENDAR_MAC_1904) / timedelta(1)
    rows = [["Čas od", "kW"], *([first + number / 96, 8] for number in range(96))]
    works.load_file(workbook(rows, change=lambda book: setattr(book, "epoch", CALENDAR_MAC_1904)), point="P")
    check(works, OFFTAKE)


def test_ignoring_titles_keeps_a_ratio_and_a_labelled_unit(works):
    text = day("Plán odpočtov\nKoeficient 2\nJednotka: Wh\nod;Odber", 1000)
    with refused("INVALID_INPUT", "--multiplier"):
        works.load_file(text, point="P", titles="ignore")
    assert "were multiplied by 2." in said(works.load_file(text, point="P", titles="ignore", multiplier="2"))
    check(works, OFFTAKE)
