"""A table's layout: when it is sure, what is doubted or asked, and using it again."""

import io
import json
import os
import random
from collections import Counter
from datetime import date

import odfdo
import pytest

from domain.kernel.errors import LedgerError
from infra.auth.tokens import Caller, Role
from infra.commands.import_meter import import_meter_files
from infra.commands.import_report import Intent
from infra.files.tables.layout import Column, Layout, Options
from infra.files.tables.vocabulary import ROLES
from tests.sheets import day, open_document, said, with_part_changed, workbook
from tests.support import CMC_NN, CMC_VN, ROOT, Clerk, breaker, client_for, nodes, refused, served, token_for

JANUARY = {"S-1 2021-01-01 2021-01-31 100", "S-2 2021-01-01 2021-01-31 20"}
READ_IN_JANUARY = {"S-1 2021-01-31 1100", "S-2 2021-01-31 320"}
DOUBTED = "OC Lipa, stavy k 31.1.2021\nOM;Stav;Farba\nS-1;1100;modrá\nS-2;320;biela"
NEXT_MONTH = DOUBTED.replace("31.1.", "28.2.").replace("1100", "1200").replace("320", "340")


def set_up(clerk):
    meters = {"total": 1000}, {"total": 300}, {"vt": 100, "nt": 50}
    for number, (dials, name) in enumerate(zip(meters, ("Pekáreň, s.r.o.", "Kino Lux", "Ján Vzorový"), strict=True), 1):
        clerk.connect(CMC_NN, f"S-{number}", "2021-01-01", customer=f"c-{number}", breaker=breaker(63))
        clerk.change("installMeter", "2021-01-01", f"S-{number}", serial=f"7000{number}", dials=dials)
        clerk.name_the_parties(CMC_NN["network"], f"c-{number}", name=name)
    for point in ("V-1", "V-2"):
        clerk.connect(CMC_VN, point, "2021-01-01")


@pytest.fixture
def centre(new_ledger):
    with new_ledger(set_up) as ledger:
        yield Clerk(ledger)


def recorded(clerk):
    """Each reading and total, as its point, its days and its figures."""

    def figures(value):
        if isinstance(value, dict):
            return [each for inner in value.values() for each in figures(inner)]
        return [] if value in (None, False) else ["estimated" if value is True else value]

    events = nodes(clerk.ask("{ events(first: 200) { edges { node { type data } } } }")["events"])
    own = (each["data"] for each in events if each["type"] in ("ReadingRecorded", "UsageRecorded"))
    return {" ".join(figures(data | {"source": None})) for data in own}


def doubts(clerk, point="S-1"):
    return clerk.findings("IMPORT_DOUBTED", "2021-06-01", point)


SURE = {
    "the day in the title": ("Odpočet elektromerov k 31.1.2021|OM;Stav|S-1;1100|S-2;320", READ_IN_JANUARY),
    "the month in the title": ("Spotreba za január 2021|OM;kWh|S-1;100|S-2;20|;120", JANUARY),
    "all that a clerk keeps beside the dials": (
        "Odpočet za január 2021|P.č.;OM;Nájomca;Starý stav;Nový stav;Spotreba;Cena €;Stav vodomera;Dátum overenia"
        "|1;S-1;A;1000;1100;100;20,5;7;1.1.2019|2;S-2;B;300;320;20;4;8;1.1.2019|;Spolu;;;;120;24,5|Vypracoval: X",
        READ_IN_JANUARY,
    ),
    "the day of a verification": (
        "Odpočet k 31.1.2021|OM;Nový stav;Dátum overenia|S-1;1100;15.1.2021|S-2;320;15.1.2021",
        READ_IN_JANUARY,
    ),
    "dials that open their month": ("Stavy na začiatku mesiaca 2021|OM;február|S-1;1100|S-2;320", READ_IN_JANUARY),
    "a heading that says so": ("OM;Mesiac;Stav na začiatku|S-1;2/2021;1100|S-2;2/2021;320", READ_IN_JANUARY),
    "a day with spaces, and units in the cells": (
        "OM;Stav 2021 01 31|S-1;1100 kWh|S-2;0,32 MWh",
        {"S-1 2021-01-31 1100", "S-2 2021-01-31 320"},
    ),
    "a day without its year": ("Stavy 2021|OM;31.1.|S-1;1100|S-2;320", READ_IN_JANUARY),
    "a year in each row": ("Spotreba|OM;Rok;január|S-1;2021;100|S-2;2021;20", JANUARY),
    "numbered months": ("Spotreba 2021|OM;1;2;3|S-1;100;;|S-2;20;;", JANUARY),
    "Roman months": ("Spotreba 2021|OM;IV.;V.|S-1;;100", {"S-1 2021-05-01 2021-05-31 100"}),
    "two rows of headings": (
        "Odpočet k 31.1.2021|OM;Stav;;SV stav|;minulý;terajší;m3|S-1;1000;1100;4|S-2;300;320;5",
        READ_IN_JANUARY,
    ),
    "points with their tenants": ("Spotreba 2021|Mesiac;S-1 Pekáreň;S-2 Kino Lux;Spolu|január;100;20;120", JANUARY),
    "use and its low band": ("OM;Mesiac;Spotreba;Spotreba NT|S-3;1/2021;100;30", {"S-3 2021-01-01 2021-01-31 70 30"}),
    "a span in one cell": ("OM;Obdobie;Spotreba|S-1;1.1.2021 - 31.1.2021;100|S-2;1.1.-31.1.2021;20", JANUARY),
    "spans that share a day": (
        "OM;Od;Do;Spotreba|S-1;1.1.2021;1.2.2021;100|S-1;1.2.2021;1.3.2021;5",
        {"S-1 2021-01-01 2021-01-31 100", "S-1 2021-02-01 2021-02-28 5"},
    ),
    "a column for each point": ("Spotreba 2021|Mesiac;S-1;S-2|január;100;20|Spolu;100;20", JANUARY),
    "a column for each meter": ("Stavy|Dátum;70001;70002|31.1.2021;1100;320", READ_IN_JANUARY),
    "tenants' names": ("Odpočet k 31.1.2021|Nájomca;Stav|PEKÁREŇ s. r. o.;1100|Kino Lux;320", READ_IN_JANUARY),
    "bands as rows": ("OM;Dátum;Pásmo;Stav|S-3;31.1.2021;VT;110|;;NT;60", {"S-3 2021-01-31 110 60"}),
    "months above the bands": (
        "Stavy 2021|;január;;február;|OM;VT;NT;VT;NT|S-3;110;60;120;70",
        {"S-3 2021-01-31 110 60", "S-3 2021-02-28 120 70"},
    ),
    "a peak and reactive energy": (
        "OM;Mesiac;Spotreba kWh;Max. výkon kW;Jalový odber kVArh;Jalová dodávka kVArh|V-1;1/2021;20000;150;3000;10",
        {"V-1 2021-01-01 2021-01-31 20000 150 3000 10"},
    ),
    "an estimate": ("OM;Mesiac;Spotreba;Odhad|S-1;1/2021;100;áno", {"S-1 2021-01-01 2021-01-31 100 estimated"}),
    "a table of water below": ("Spotreba 2021|OM;január|S-1;100|S-2;20|Voda|OM;január|S-3;3", JANUARY),
    "a second header": (
        "Spotreba 2021|OM;január|S-1;100|OM;február|S-1;5",
        {"S-1 2021-01-01 2021-01-31 100", "S-1 2021-02-01 2021-02-28 5"},
    ),
}
ASKED = {
    "no day": ("OM;Stav|S-1;1100|S-2;320", "Give --on", {"on": "31.1.2021"}, READ_IN_JANUARY),
    "no year": ("Spotreba|OM;január|S-1;100|S-2;20", "Give --year", {"year": 2021}, JANUARY),
    "use since a month": ("Spotreba od januára 2021|OM;kWh|S-1;100|S-2;20", "Give --on", {"on": "1/2021"}, JANUARY),
    "an unknown heading": (
        "OM;Mesiac;Rozdiel|S-1;1/2021;100|S-2;1/2021;20",
        "'Rozdiel'",
        {"column": ["use=3"]},
        JANUARY,
    ),
    "use beside a day": (
        "OM;Dátum;Spotreba|S-1;31.1.2021;100|S-2;31.1.2021;20",
        "--column month=",
        {"column": ["month=Dátum"]},
        JANUARY,
    ),
    "a row of water": (
        "OM;Médium;Mesiac;Spotreba|S-1;elektrina;1/2021;100|S-2;elektrina;1/2021;20|S-3;voda;1/2021;4",
        "'Médium' says 'voda'",
        {"skip": ["Médium=Voda"]},
        JANUARY,
    ),
    "merged cells": ("Mesiac;OM;Spotreba|1/2021;S-1;100|;S-2;20", "'' is not a month", {"blanks": "as-above"}, JANUARY),
    "a title of gas": ("Spotreba plynu v kWh 2021|OM;január|S-1;100|S-2;20", "plynu", {"titles": "ignore"}, JANUARY),
    "a water meter's number": (
        "OM;Číslo vodomeru;Dátum;Stav|S-1;5;31.1.2021;1100|S-2;6;31.1.2021;320",
        "'Číslo vodomeru'",
        {"column": ["ignore=2"]},
        READ_IN_JANUARY,
    ),
    "a day that the title contradicts": (
        "Odpočet k 31.1.2021|OM;Termín kontroly;Stav|S-1;5.1.2021;1100|S-2;6.1.2021;320",
        "since the title says 2021-01-31",
        {"column": ["ignore=2"]},
        READ_IN_JANUARY,
    ),
    "another year between the rows": (
        "Spotreba 2021|OM;január|S-1;100|Rok 2022|S-2;20",
        "Line 4 says 'Rok 2022'",
        {"table": "all"},
        {"S-1 2021-01-01 2021-01-31 100", "S-2 2022-01-01 2022-01-31 20"},
    ),
    "something else below": (
        "Spotreba 2021|OM;január|S-1;100|S-2;20|Cena;0,2",
        "no supply point Cena",
        {"last_row": 4},
        JANUARY,
    ),
    "a point that groups thousands": (
        "OM,Dátum,Stav|S-1,31.1.2021,1.100|S-2,31.1.2021,320",
        "1.100 could have a decimal mark or be grouped",
        {"decimal": "comma"},
        READ_IN_JANUARY,
    ),
}
DOUBTS = {
    "a heading": ("OM;Dátum;Stav zo zošita|S-1;31.1.2021;1100", "'Stav zo zošita' is not understood whole"),
    "a title": ("Stavy 2021 okrem chodieb|OM;január|S-1;1100", "Line 1 says 'Stavy 2021 okrem chodieb'"),
    "a footnote": ("Stavy 2021|OM;január|S-1;1100|Čísla treba ešte overiť", "Line 4 says"),
    "an unread column": ("OM;Dátum;Stav;Poznámka|S-1;31.1.2021;1100;chýba plomba", "It holds 'chýba plomba'"),
    "the year of printing": ("Vytlačené: 5.2.2021|OM;Stav január|S-1;1100", "when it was printed"),
    "the 1st": ("OM;Stav 1.2.2021|S-1;1100", "--dials-at start"),
    "a heading of two months": (
        "Spotreba|OM;1/2021;február - marec 2021|S-1;100;50",
        "'február - marec 2021' was not read",
    ),
}


def lines(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize("name", SURE)
def test_it_is_sure(centre, name):
    text, expected = SURE[name]
    centre.load_file(lines(text), is_strict=True)
    assert (recorded(centre), doubts(centre)) == (expected, [])


@pytest.mark.parametrize("name", ASKED)
def test_it_is_refused_with_its_cause_and_read_with_the_option(centre, name):
    (text, saying, options, expected), head = ASKED[name], centre.head
    with refused("NOT_FOUND" if "no supply point" in saying else "INVALID_INPUT", saying):
        centre.load_file(lines(text))
    assert centre.head == head
    centre.load_file(lines(text), **options)
    assert recorded(centre) == expected


@pytest.mark.parametrize("name", DOUBTS)
def test_a_doubt_is_a_refusal_if_strict_and_else_a_warning_and_a_finding(centre, name):
    (text, saying), head = DOUBTS[name], centre.head
    with refused("INVALID_INPUT", saying, field="strict"):
        centre.load_file(lines(text), is_strict=True)
    assert centre.head == head
    assert saying in said(centre.load_file(lines(text)))
    assert (len(doubts(centre)), doubts(centre, "S-2")) == (1, [])


def test_a_saved_layout_reads_its_file_as_before_and_with_no_doubt(centre, cli, tmp_path):
    def run(*words):
        done = cli("import-meter", "f.csv", "--dry-run", "--json", *words, url=str(centre.ledger.engine.url))
        assert done.exit_code == 0, (text, done.stderr)
        return json.loads(done.stdout)["points"]

    profiles = (
        day("OM;Dátum od;Odber [kWh];Status;Farba", "2;OK;x").replace("\n30", "\nV-1;30"),
        day("Čas od;V-1 kW;V-2 kW", "8;4"),
    )
    for text in (
        *(
            lines(each[0])
            for each in (*SURE.values(), *DOUBTS.values())
            if "Vytla" not in each[0] and "Poznámka" not in each[0]
        ),
        *profiles,
    ):
        (tmp_path / "f.csv").write_text(text, "utf-8")
        assert run("--save-layout", "layout.json") == run("--layout", "layout.json", "--strict"), text


def test_a_layout_is_saved_from_a_refusal_and_fits_next_months_file_but_no_other(centre, cli, tmp_path):
    def run(text, *words):
        (tmp_path / "f.csv").write_text(lines(text), "utf-8")
        return cli("import-meter", "f.csv", "--strict", *words, url=str(centre.ledger.engine.url))

    assert "--values" in run("OC Lipa 2021|OM;január|S-1;100", "--save-layout", "l.json").stderr
    [layout] = json.loads((tmp_path / "l.json").read_text("utf-8"))
    layout["columns"][1]["role"] = "use"
    (tmp_path / "l.json").write_text(json.dumps([layout]), "utf-8")
    assert run("OC Lipa 2021|január;február;OM|100;5;S-1", "--layout", "l.json").exit_code == 0
    assert recorded(centre) == {"S-1 2021-01-01 2021-01-31 100", "S-1 2021-02-01 2021-02-28 5"}
    assert "the columns 'január', and the file does not" in run("OM;Stav|S-1;1", "--layout", "l.json").stderr
    for text, saying in (("[{", "not one that"), ('[{"shet": 1}]', "shet"), ('[{"columns": [{"role": "x"}]}]', "role")):
        (tmp_path / "l.json").write_text(text)
        assert saying in run("OM;Stav|S-1;1", "--layout", "l.json").stderr


def test_a_finding_lasts_until_the_import_is_confirmed_and_the_log_has_none_of_its_words(centre, cli):
    centre.load_file(DOUBTED)
    [finding] = doubts(centre)
    assert "doubts about the words in row 1, the unread column 3" in finding["message"]
    assert centre.load_file(DOUBTED).new_events == 0
    cli("confirm-import", finding["sources"][0]["position"], url=str(centre.ledger.engine.url))
    assert (doubts(centre), doubts(centre, "S-2")) == ([], [])
    centre.load_file(NEXT_MONTH)
    centre.do("confirmImport", position=centre.head, remember=True)
    assert centre.load_file(NEXT_MONTH.replace("28.2.", "31.3."), is_strict=True).new_events == 2
    query = "{ events(first: 200) { edges { node { type data summary } } } }"
    assert not any(word in json.dumps(centre.ask(query)).lower() for word in ("lipa", "farba", "modr"))
    assert "Import" not in json.dumps(centre.as_customer("c-1").point("history { edges { node { type } } }", "S-1"))
    with refused("NOT_FOUND", "no import with doubts"):
        centre.do("confirmImport", position=1)


def test_a_confirmed_layout_keeps_its_choices_but_not_what_is_new(centre):
    text = "OC Lipa 2021|OM;Druh;január;Zo zošita|S-1;elektrina;100;|S-1;voda;4;|S-2;elektrina;20;zámok"
    centre.load_file(lines(text), confirms=True, values="use", skip=["Druh=voda"])
    assert (recorded(centre), doubts(centre)) == (JANUARY, [])
    confirmed = centre.head
    longer = lines(
        text.replace("január", "január;február")
        .replace(";100;", ";100;5;")
        .replace(";4;", ";4;4;")
        .replace(";20;", ";20;6;")
    )
    assert centre.load_file(longer, is_strict=True, confirms=True).new_events == 2
    for changed, saying in (
        (longer.replace("zámok", "výmena elektromera"), "'výmena elektromera'"),
        (longer + "\nIba predbežné čísla zo zošita", "Iba predbežné"),
        (longer.replace("voda", "plyn"), "'plyn'"),
        (longer.replace("OC Lipa", "OC Javor"), "--values"),
    ):
        with refused("INVALID_INPUT", saying):
            centre.load_file(changed, is_strict=True)
    for position in range(centre.head, confirmed - 1, -1):
        centre.retract(position)
    with refused("INVALID_INPUT", "--values"):
        centre.load_file(longer)


def test_another_networks_layout_is_a_doubt_and_a_confined_clerk_never_meets_it(centre):
    centre.load_file(DOUBTED, confirms=True)
    centre.connect(CMC_NN | {"network": "polus-liptovsky-mikulas"}, "X")
    centre.change("installMeter", "2020-01-01", "X", serial="9", dials={"total": 0})
    theirs = "\n".join(DOUBTED.replace("S-1", "X").splitlines()[:3])
    with refused("INVALID_INPUT", "confirmed for another network"):
        centre.load_file(theirs, is_strict=True)
    confined = Clerk(centre.ledger, Caller("other", Role.OPERATOR, networks=frozenset({"polus-liptovsky-mikulas"})))
    with (
        served(str(centre.ledger.engine.url)) as address,
        client_for(address, token_for(centre.ledger, confined.caller)) as client,
    ):
        answer = client.post("/import/meter?dryRun=true&showLayout=true", content=theirs).json()
        assert (answer["layout"]["isRemembered"], len(answer["layoutDoubts"])) == (False, 2)
        answer = client.post("/import/meter?dryRun=true&showLayout=true", content="OM;Stav\nX;1").json()
        assert (answer["refusal"]["extensions"]["field"], answer["layout"]["tables"][0]["rows"][0]["cells"]) == (
            "on",
            ["X", "1"],
        )
        unknown, anothers = (
            client.post("/import/meter", content=f"Kto;Mesiac;Spotreba\n{name};1/2021;5").json()
            for name in ("Nikto", "Ján Vzorový")
        )
        assert anothers == unknown
        assert client.post("/import/meter?showLayout=true", content="OM;Stav\nX;1").status_code == 400


def test_export_under_a_silent_heading_is_never_remembered(centre):
    centre.load_file(day("od;Hodnota [kW]", 8), point="V-1", channel="export", confirms=True)
    assert centre.load_file(day("od;Hodnota [kW]", 4), point="V-1").points[0].kwh == 96


def test_a_flag_far_down_an_unread_column_of_a_profile_is_found(centre):
    days = (
        day("", lambda n, at=at: f"8;{'Q' if (at, n) == (12, 5) else 'M'}").replace("30.06.", f"{at:02}.06.")
        for at in range(1, 13)
    )
    with refused("INVALID_INPUT", "The column 'Zdroj' says 'Q'"):
        centre.load_file("od;kW;Zdroj" + "".join(days), point="V-1")


def named(*names):
    return lambda book: [setattr(sheet, "title", name) for sheet, name in zip(book, names, strict=True)]


def test_sheets_are_chosen_by_their_names_and_the_latest_month_once_that_is_confirmed(centre):
    months = [[["Stavy 2021"], ["OM", "Stav"], ["S-1", dial]] for dial in (1100, 1200, 1300)]
    with refused("INVALID_INPUT", "Only the sheet január was read, not Voda, február"):
        centre.load_file(workbook(months[2], *months[:2], change=named("Voda", "január", "február")), is_strict=True)
    centre.load_file(workbook(*months[:2], change=named("január", "február")), confirms=True)
    centre.load_file(workbook(*months, change=named("január", "február", "marec")), is_strict=True)
    assert recorded(centre) == {"S-1 2021-01-31 1100", "S-1 2021-03-31 1300"}
    with refused("INVALID_INPUT", "'Plyn', so its numbers may not be electricity"):
        centre.load_file(workbook([["OM", "Stav 30.4.2021"], ["S-1", 1400]], change=named("Plyn")))


def test_a_typed_point_is_no_decimal_mark_beside_a_workbooks_own(centre):
    with refused("INVALID_INPUT", "12.450 could have a decimal mark or be grouped"):
        centre.load_file(workbook([["OM", "Stav 31.1.2021"], ["S-1", "12.450"], ["S-2", 320.5]]))


def test_an_open_document_is_read_as_it_shows(centre):
    month = odfdo.Cell(date(2021, 1, 1), text="január 2021")
    rows = [["Stavy elektromerov"], [], ["OM", month, date(2021, 2, 15)], ["S-1", 1100.125, 1200]]
    content = open_document({"staré": [["OM", "Stav 31.1.2021"], ["S-1", 1001]], "Hárok2": rows}, hidden=["staré"])
    assert "Only the sheet Hárok2 was read" in said(centre.load_file(content))
    assert recorded(centre) == {"S-1 2021-01-31 1100.1250", "S-1 2021-02-15 1200"}
    with refused("INVALID_INPUT", "Sheet Hárok1, row 3: '#REF!' is not a number"):
        centre.load_file(open_document({"Hárok1": [["OM", "Stav 31.3.2021"], ["S-2", 320], ["S-1", "#REF!"]]}))


def profile_rows(heading, kw):
    return [line.split(";") for line in day(f"od;{heading}", kw).splitlines()]


@pytest.mark.parametrize(
    ("names", "first", "options"),
    [
        (("Výroba", "Sklad"), profile_rows("Odber [kW]", 8), {}),
        (("Výroba", "Sklad"), profile_rows("Hodnota [kW]", 8), {"sheet": "Výroba"}),
        (("Info", "Data"), [["Dátum exportu", "1.7.2021"], ["Počet hodnôt", 96]], {}),
        (("Súhrn", "Data"), [["Spotreba jún 2021"], ["OM", "kWh"], ["V-1", 1]], {}),
    ],
)
def test_a_halls_name_or_a_cover_does_not_change_which_sheet_is_read(centre, names, first, options):
    content = workbook(first, profile_rows("Odber [kW]", 8 if names[1] == "Data" else 4), change=named(*names))
    assert centre.load_file(content, point="V-1", **options).points[0].kwh == 192


@pytest.mark.parametrize("names", [("2019", "2020", "2021"), ("november", "december", "január")])
@pytest.mark.parametrize("order", [1, -1])
def test_the_latest_sheet_is_found_across_new_year_and_in_either_order(centre, names, order):
    def book(count):
        sheets = [[["OM", f"Stav {month}/2021"], ["S-1", 1000 + month]] for month in range(1, count + 1)]
        return workbook(*sheets[::order], change=named(*names[:count][::order]))

    centre.load_file(book(2), confirms=True, sheet=names[1])
    assert centre.load_file(book(3), is_strict=True).points[0].last_day == date(2021, 3, 31)


def test_what_was_said_of_one_file_does_not_misread_the_next(centre):
    centre.load_file(
        "Spotreba 2021\nOM;január;február\nS-1;9;5\nS-9;1;1", confirms=True, column=["ignore=január"], skip=["OM=S-9"]
    )
    following = "Spotreba 2021\nOM;marec;apríl\nS-1;6;7\nS-9;1;1"
    assert centre.load_file(following, is_strict=True).new_events == 2
    centre.connect(CMC_NN, "S-9")
    with refused("INVALID_INPUT", "'S-9' were left out, although it is on record"):
        centre.load_file(following, is_strict=True)

    centre.load_file(
        day("Čas;kW;Status", "8;opravil Vzorový", 9),
        point="V-1",
        stamp="end",
        status=["measured=opravil Vzorový"],
        confirms=True,
    )
    assert (
        centre.load_file(day("Čas;kW;Status", "8;opravil Vzorový"), point="V-2", is_strict=True).points[0].missing == 0
    )
    assert "Vzor" not in json.dumps(centre.ask("{ events(first: 200) { edges { node { data } } } }"))


def test_a_saved_layout_lends_no_day_and_overrules_no_title(centre):
    def layouts_of(text, **options):
        with centre.ledger.session() as session:
            intent = Intent("clerk", dry_run=True, show=(readers := []).append)
            import_meter_files(session, [("f", io.BytesIO(lines(text).encode()))], Options(**options), intent)
        return readers[0].layouts

    for saved, text, saying in (
        (layouts_of("OM;Stav|S-1;1100", on="31.1.2021"), "OM;Stav|S-1;1200", "Give --on"),
        (layouts_of("Spotreba 2021|OM;január|S-1;100"), "Stavy 2021|OM;február|S-1;1300", "its layout did not"),
    ):
        with refused("INVALID_INPUT", saying):
            centre.load_file(lines(text), layouts=saved)
    centre.load_file(lines(two := "Spotreba 2021|OM;január|S-1;1|Rok 2022|S-2;2"), layouts=layouts_of(two, table="2"))
    assert recorded(centre) == {"S-2 2022-01-01 2022-01-31 2"}


def test_any_roles_give_a_result_or_a_clear_error(centre):
    texts = [lines(each[0]) for each in (*SURE.values(), *ASKED.values())]
    texts += [day("Dátum;Čas;Odber [kW];Status", "8;OK", 8).replace(" ", ";", 9).replace("Odber;", "Odber ")] * 9
    chance, outcomes = random.Random(1), Counter()
    for _ in range(int(os.environ.get("SEEDS", 150))):
        columns = tuple(
            Column(role=chance.choice([None] * 50 + [*ROLES]), unit=chance.choice([None] * 9 + ["kW", "MWh"]))
            for _ in range(5)
        )
        try:
            centre.load_file(
                chance.choice(texts),
                dry_run=True,
                layouts=[Layout(columns=columns)],
                point=chance.choice([None, "V-1"]),
            )
            outcomes["read"] += 1
        except LedgerError:
            outcomes["refused"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > 5


def test_an_open_document_that_would_unpack_without_limit_is_refused(centre):
    content = with_part_changed(
        open_document({"A": [["OM", "x  y"]]}), b"<text:p>OM", b'<text:p><text:s text:c="300000000"/>'
    )
    with refused("INVALID_INPUT", "The workbook is damaged"):
        centre.load_file(content)


def test_a_remark_is_shown_every_month(centre):
    centre.load_file("OM;Dátum;Stav;Poznámka\nS-1;31.1.2021;1100;plomba OK", confirms=True)
    with refused("INVALID_INPUT", "It holds 'to je susedný merač'"):
        centre.load_file("OM;Dátum;Stav;Poznámka\nS-1;28.2.2021;1200;to je susedný merač", is_strict=True)


def test_days_across_and_times_down(centre):
    rows = "".join(f"{slot // 4}:{slot % 4 * 15:02};8;4\n" for slot in range(96))
    [read] = centre.load_file(
        f"Výkon v kW\nČas;1.2.2021;2.2.2021\n{rows}Spolu;768;384", point="V-1", is_strict=True
    ).points
    assert (read.first_day, read.last_day, read.kwh, read.missing) == (date(2021, 2, 1), date(2021, 2, 2), 288, 0)


@pytest.mark.parametrize(
    "name", ["zsd.xls", "ssd.csv", "cez.csv", "cez-offtake.csv", "cez-export.csv", "day-a-row.csv", "plain.csv"]
)
def test_a_portals_export_is_sure(centre, name):
    content = (ROOT / "tests" / "acceptance" / "cases" / "files" / name).read_bytes()
    assert centre.load_file(content, point="V-1", is_strict=True).new_events > 0


@pytest.mark.parametrize(("area", "rows"), [("B3:C3", [[90, None], [5, 6]]), ("B3:B4", [[90, 7], [None, 6]])])
@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_use_in_a_merged_cell_is_a_doubt(centre, kind, area, rows):
    rows = [["Spotreba kWh 2021"], ["OM", "január", "február"], ["S-1", *rows[0]], ["S-2", *rows[1]]]
    content = workbook(rows, change=lambda book: book.active.merge_cells(area))
    if kind == "ods":
        spans = b"columns" if area == "B3:C3" else b"rows"
        plain = open_document({"Hárok1": rows})
        content = with_part_changed(
            plain, b'office:value="90"', b'office:value="90" table:number-%s-spanned="2"' % spans
        )
    with refused("INVALID_INPUT", "has a merged cell in the column 'január'"):
        centre.load_file(content, is_strict=True)


def test_use_since_a_day_may_be_summed(centre):
    rows = "\nOM;január;február\nS-1;100;220"
    with refused("INVALID_INPUT", "'Spotreba od 1.1.2021', which is not understood whole"):
        centre.load_file(f"Spotreba od 1.1.2021{rows}", is_strict=True)
    assert centre.load_file(f"Spotreba od 1.1.2021 do 28.2.2021{rows}", is_strict=True).new_events == 2


def test_quarter_hours_split_by_band_are_refused_with_that_cause(centre):
    with refused("INVALID_INPUT", "split between the columns 'VT kWh', 'NT kWh'"):
        centre.load_file(day("Čas;VT kWh;NT kWh", lambda slot: "4;0" if slot > 23 else "0;2"), point="V-1")
    text = day("Čas;VT kWh;NT kWh;Odber kWh", lambda slot: "4;0;4" if slot > 23 else "0;2;2")
    assert centre.load_file(text, point="V-1").points[0].kwh == 336
