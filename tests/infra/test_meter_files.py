"""A file as people save it gives the same quarter-hours as a clean one."""

import gzip
import io
import random
import zipfile
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import openpyxl
import pytest
import xlwt

from domain.kernel.local_time import local
from tests.support import HYDRO_VN, refused

QUARTER = timedelta(minutes=15)


def quarter_hours(first, count):
    return [(first + QUARTER * index, Decimal(1000 + 8 * index) + Decimal("0.5")) for index in range(count)]


DAYS = {
    "2021-03-27..2021-03-28": quarter_hours(datetime(2021, 3, 26, 23, tzinfo=UTC), 96 + 92),
    "2021-10-30..2021-10-31": quarter_hours(datetime(2021, 10, 29, 22, tzinfo=UTC), 96 + 100),
}
PLAIN_DAYS = quarter_hours(datetime(2021, 6, 29, 22, tzinfo=UTC), 192)


def dotted(moment):
    return f"{local(moment):%d.%m.%Y %H:%M}"


def comma(value):
    return str(value).replace(".", ",")


def end_by_its_own_clock(start):
    end = local(start).replace(tzinfo=None) + QUARTER
    return f"{local(start):%d.%m.%Y} {'24:00' if end.hour == end.minute == 0 else f'{end:%H:%M}'}"


def table(header, row, rows, before="", after=""):
    return before + "\n".join([header, *(row(start, value) for start, value in rows)]) + "\n" + after


def number_in_day(start):
    return (start - local(start).replace(hour=0, minute=0, fold=0).astimezone(UTC)) // QUARTER + 1


LAYOUTS = {
    "ours": ("point,start,active_kw", lambda t, v: f"P,{local(t).isoformat()},{v}"),
    "UTC with Z": ("Timestamp\tPower [kW]", lambda t, v: f"{t:%Y-%m-%dT%H:%M:%SZ}\t{v}"),
    "an offset west of Greenwich": ("start,kW\n-,-", lambda t, v: f"{t - timedelta(hours=4):%Y-%m-%dT%H:%M}-04:00,{v}"),
    "the same with seconds": ("start,kW", lambda t, v: f"{t - timedelta(hours=4):%Y-%m-%d %H:%M:%S}-04:00,{v}"),
    "UTC by the heading": ("End (UTC),Import kWh", lambda t, v: f"{t + QUARTER:%Y-%m-%d %H:%M},{v / 4}"),
    "local starts in MW": ("ZAČIATOK;ČINNÝ VÝKON (MW)", lambda t, v: f"{dotted(t)};{comma(v / 1000)}"),
    "local ends by whole days": ("Datum;1.5.0", lambda t, v: f"{dotted(t + QUARTER)};{comma(v)}"),
    "ends by their own clock": ("Datum;1-0:1.29.0", lambda t, v: f"{end_by_its_own_clock(t)};{comma(v / 4)}"),
    "midnight keeps its date": (
        "date,Usage_kWh",
        lambda t, v: f"{local(t):%d/%m/%Y} {local(t + QUARTER):%H:%M},{v / 4}",
    ),
    "both stamps, apart": (
        "Dátum;Od;Do;Odber [MWh]",
        lambda t, v: f"{local(t):%-d. %-m. %Y;%-H:%M};{local(t + QUARTER):%-H:%M};{comma(v / 4000)}",
    ),
    "a range of times": (
        "Den;Interval;Spotřeba kW",
        lambda t, v: f"{local(t):%d.%m.%y;%H:%M}-{local(t + QUARTER):%H:%M};{v}",
    ),
    "numbered quarter-hours": ("Deň;Perióda;Odber (kW)", lambda t, v: f"{local(t):%Y-%m-%d};{number_in_day(t)};{v}"),
    "spaces in numbers": ("Čas od;kW", lambda t, v: f"{dotted(t)};{comma(f'{float(v):_}').replace('_', chr(160))}"),
    "grouped by commas": ("From,Demand (kW)", lambda t, v: f'{local(t):%d %b %Y %I:%M %p},"{v:,}"'),
    "grouped by points": ("Čas od;Výkon kW", lambda t, v: f"{dotted(t)};{comma(f'{float(v):_}').replace('_', '.')}"),
    "quoted decimal commas": ("start,activeKw", lambda t, v: f'{dotted(t)},"{comma(v)}"'),
    "a row of units": ("Čas od;Odber\n;[kWh]", lambda t, v: f"{dotted(t)};{comma(v / 4)}"),
    "a column of units": ("start;value;unit", lambda t, v: f"{dotted(t)};{v / 4};kWh"),
    "power and energy": ("start;Odber kWh;Odber kW;Účinník", lambda t, v: f"{dotted(t)};{v / 4};{v};0,9"),
}
CLEAN = LAYOUTS["local starts in MW"]


@pytest.fixture
def works(clerk):
    clerk.connect(HYDRO_VN, mrkKw=2000)
    return clerk


def stored(clerk, period):
    found = clerk.profile(period, "start peakKw", "QUARTER_HOUR")
    return [(datetime.fromisoformat(row["start"]), Decimal(row["peakKw"] or -1)) for row in found]


@pytest.mark.parametrize("period", DAYS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_over_each_change_of_the_clocks(works, layout, period):
    works.load_file(table(*LAYOUTS[layout], DAYS[period]), point="P")
    assert stored(works, period) == DAYS[period]


@pytest.mark.parametrize("period", DAYS)
@pytest.mark.parametrize("layout", ["local starts in MW", "local ends by whole days", "midnight keeps its date"])
def test_newest_first(works, layout, period):
    works.load_file(table(*LAYOUTS[layout], DAYS[period][::-1]), point="P")
    assert stored(works, period) == DAYS[period]


def zipped(data, name="data.csv"):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return packed.getvalue()


def xlsx(rows):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Data")
    for row in [["Dátum", "Čas do", "Odber (kW)"], *rows]:
        sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for number, row in enumerate([["Dátum a čas merania", "1.5.0 - Činný odber (kW)"], *rows]):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    book.save(data := io.BytesIO())
    return data.getvalue()


def wall(moment):
    return local(moment).replace(tzinfo=None)


SERIAL_ZERO = wall(datetime(1899, 12, 29, 23, tzinfo=UTC))
TITLES = "Profil odberu;\nEIC:;P\nObdobie:;30.06.2021 - 01.07.2021\nRK 400 kW\n\n"
SAVED = {
    "UTF-16 with tabs": lambda: table(*CLEAN, PLAIN_DAYS).replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Windows-1250": lambda: table(*CLEAN, PLAIN_DAYS).encode("cp1250"),
    "old Mac line ends": lambda: table(*CLEAN, PLAIN_DAYS).replace("\n", "\r"),
    "titles, blanks and a total": lambda: table(*CLEAN, PLAIN_DAYS, TITLES, ";\nSpolu;338,9\nVytvoril systém\n"),
    "a declared separator": lambda: table(*CLEAN, PLAIN_DAYS, "sep=;\n"),
    "two files joined": lambda: table(*CLEAN, PLAIN_DAYS[:100]) + "\ufeff" + table(*CLEAN, PLAIN_DAYS[96:]),
    "shuffled": lambda: table(*LAYOUTS["local ends by whole days"], random.Random(1).sample(PLAIN_DAYS, 192)),
    "gzip": lambda: gzip.compress(table(*CLEAN, PLAIN_DAYS).encode()),
    "zip": lambda: zipped(table(*CLEAN, PLAIN_DAYS)),
    "xlsx": lambda: xlsx([wall(t + QUARTER).date(), wall(t + QUARTER).time(), float(v)] for t, v in PLAIN_DAYS),
    "xls with serial dates": lambda: xls(
        [(wall(t + QUARTER) - SERIAL_ZERO) / timedelta(1), float(v)] for t, v in PLAIN_DAYS
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_each_way_of_saving(works, way):
    works.load_file(SAVED[way](), point="P")
    assert stored(works, "2021-06-30..2021-07-01") == PLAIN_DAYS


@pytest.mark.parametrize(
    ("text", "saying", "options"),
    [
        ("start,value\n2021-06-30 00:00,4", "--unit", {"unit": "kW"}),
        ("time,kW\n2021-06-30 00:15,4", "--stamp", {"stamp": "end"}),
        ("start,A [kW],B [kW]\n2021-06-30 00:00,9,4", "--column active=", {"column": ["active=b [kw]"]}),
        ("start,Zuzana\n2021-06-30 00:00,4", "--column active=", {"column": ["active=2"], "unit": "kW"}),
        ("start,kW\n06/30/2021 00:00,4", "--dates month-first", {"dates": "month-first"}),
        ('start,W\n2021-06-30 00:00,"4,000"', "--decimal", {"decimal": "point"}),
        ("start,kW\n2021-06-29 23:00,4\n2021-03-28 02:15,1", "--time-zone", {"time_zone": "+01:00"}),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_option_that_settles_it(works, text, saying, options):
    with refused("INVALID_INPUT", saying):
        works.load_file(text, point="P")
    works.load_file(text, point="P", **options)
    assert stored(works, "2021-06-30")[0][1] == 4


@pytest.mark.parametrize(
    ("rows", "saying"),
    [
        ("2021-06-30 00:15,1x", "Line 3: column 'kW': '1x' is not a number"),
        ("2021-06-30 00:15,-1", "Line 3: column 'kW': -1 is negative"),
        ("2021-06-30 00:15,1e9", "Line 3: column 'kW': 1000000000 is more than"),
        ("2021-06-31 00:15,1", "Line 3: there is no day"),
        ("2021-06-30 00:10,1", "Line 3: 2021-06-30 00:10 is not on a quarter-hour"),
        ("2021-06-30 00:15,1,5", "Line 3: it has more cells than the header"),
        (",1\n2021-06-30 00:30,1", "Line 3: '' is not a date"),
        ("2021-06-30 00:00,2", "Line 2 and line 3 give different active values"),
        ("2021-06-30 24:00,2\n2021-06-30 00:15,1", "Line 3: 24:00 can only end"),
        ("2021-06-30 01:00,1\n2021-06-30 02:00,1\n2021-06-30 03:00,1", "60 minutes apart"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_recorded(works, rows, saying):
    head = works.head
    with refused("INVALID_INPUT", saying):
        works.load_file(f"start,kW\n2021-06-30 00:00,1\n{rows}\n", point="P")
    assert works.head == head


def test_an_option_that_contradicts_the_file_is_refused(works):
    for option in ({"unit": "kWh"}, {"stamp": "end"}):
        with refused("INVALID_INPUT", f"--{next(iter(option))} says"):
            works.load_file("start,kW\n2021-06-30 00:00,1", point="P", **option)


def test_dates_that_only_make_sense_month_first_are_not_read_day_first(works):
    with refused("INVALID_INPUT", "--dates"):
        works.load_file("start,kW\n06/01/2022 23:45,1\n06/02/2022 00:00,1", point="P")


def test_every_channel_with_its_status(works):
    report = works.load_file(
        "od;+A [kW];Status;-A [kW];Status;+Ri [kVArh];-Rc [MVAr]\n"
        "30.6.2021 0:00;4;náhradní hodnota;8;neplatná data;3;0,002\n"
        "30.6.2021 0:15;x;neplatná data;12;Q7;;\n",
        point="P",
        status=["measured=q7"],
    )
    assert works.profile("2021-06-30", "kwh exportKwh inductiveKvarh capacitiveKvarh estimated missing") == [
        {
            "kwh": "1",
            "exportKwh": "3",
            "inductiveKvarh": "3",
            "capacitiveKvarh": "0.5",
            "estimated": True,
            "missing": 95,
        }
    ]
    assert report.remarks.warnings == []


def test_a_file_that_names_no_channel_is_offtake_unless_an_option_chooses(works):
    text = "EIC:;P\nJednotka:;kW\nDátum;Čas od;Hodnota profilu\n30.6.2021;00:00:00;4\n"
    assert any(
        "offtake was assumed" in str(remark) for remark in works.load_file(text, dry_run=True).remarks.understood
    )
    works.load_file(text, channel="export")
    assert works.profile("2021-06-30", "kwh exportKwh") == [{"kwh": None, "exportKwh": "1"}]


def mscons(*series, total=None, prologue=""):
    def quantity(value):
        times = "".join(
            f"<DTM><DATUMQUALIFIER>{code}</DATUMQUALIFIER><DATUM>2021063000{minute}CEST</DATUM></DTM>"
            for code, minute in ((158, "00"), (159, "15"))
        )
        return f"<QTY><QUANTITY_QUALIFIER>136</QUANTITY_QUALIFIER><QUANTITY>{value}</QUANTITY>{times}</QTY>"

    unit = "<MEA><MEASURMENT_UNIT_QUALIFIER>KWT</MEASURMENT_UNIT_QUALIFIER></MEA>"
    lines = "".join(f"<LIN><ITEM_NUMBER>{item}</ITEM_NUMBER>{unit}{quantity(value)}</LIN>" for item, value in series)
    control = f"<CNT><CONTROL_VALUE>{total}</CONTROL_VALUE></CNT>"
    return f"{prologue}<MSCONS><LOC><PLACE_ID>P</PLACE_ID>{lines}</LOC>{control}</MSCONS>"


def test_mscons_takes_offtake_and_export_and_checks_the_sum_of_all(works):
    series = ("PS15", 4), ("PM15", 8), ("SHA15", 1)
    with refused("INVALID_INPUT", "add up to 13"):
        works.load_file(mscons(*series, total="13.001"))
    report = works.load_file(gzip.compress(mscons(*series, total="12.999998").encode()))
    assert works.profile("2021-06-30", "kwh exportKwh") == [{"kwh": "1", "exportKwh": "2"}]
    assert any("SHA15" in str(remark) for remark in report.remarks.understood)


def test_xml_entities_are_not_expanded(works):
    with refused("INVALID_INPUT", "never expanded"):
        works.load_file(mscons(("PS15", "&four;"), total=4, prologue='<!DOCTYPE MSCONS [<!ENTITY four "4">]>'))


@pytest.mark.parametrize("pack", [gzip.compress, zipped, lambda data: zipped(data, "xl/workbook.xml")])
def test_a_file_that_unpacks_too_far_is_refused(works, pack):
    with refused("LIMIT_EXCEEDED", "times its size"):
        works.load_file(pack(bytes(20 * 2**20)))


def test_a_dial_that_may_be_grouped_is_not_read_as_a_fraction(works):
    works.change("installMeter", "2021-02-01", serial="M", dials={"total": 0})
    with refused("INVALID_INPUT", "--decimal"):
        works.load_file("point;date;total\nP;28.2.2021;13.450")
    assert works.load_file("point;date;total\nP;28.2.2021;13.450", decimal="comma").points[0].kwh == 13450
