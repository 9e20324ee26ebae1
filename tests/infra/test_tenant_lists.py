"""A list of tenants: its details as clerks write them, and the same list again."""

import io
from datetime import date

import pytest

from infra.commands.import_points import import_points_file
from infra.commands.import_report import Intent
from infra.files.points.table import Defaults
from infra.files.tables.layout import Options
from tests.sheets import said
from tests.support import refused
from tests.today import PARK

LIST = """OM;Nájomca;Adresa;IČO;Sadzba;Istič;Elektromer;Počiatočný stav;Dodávateľ
A;Pekáreň;Krátka 1, 811 01 Bratislava;11;C2;3x20;E-1;100;
B;Kino;Dlhá 2, 031 01 Liptovský Mikuláš;;C2;3x63;E-2;10;
"""
JUNE = date(2025, 6, 1)


def load(clerk, text, changes_from=None, since=date(2025, 1, 1), options=None, **intent):
    defaults = Defaults(PARK, since, "C", "MONTHLY", "SHOPS", with_details=True)
    with clerk.ledger.session() as session:
        file = io.BytesIO(text.encode())
        return import_points_file(
            session, file, "list", options or Options(), defaults, Intent("clerk", **intent), changes_from
        )


def party(clerk, point="A", fields="name street postcode city country"):
    return ", ".join(clerk.point(f"supplies {{ party {{ {fields} }} }}", point)["supplies"][-1]["party"].values())


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        (
            "Meno;Priezvisko;Ulica;Číslo;PSČ;Obec",
            "Ján;Vzorový;Dlhá;12/A;1001;Žilina",
            "Ján Vzorový, Dlhá 12/A, 010 01, Žilina, SK",
        ),
        (
            "Firma;Ulica;Súpisné číslo;Orientačné číslo;PSČ;Obec",
            "X;;214;3;010 01;Lietava",
            "X, Lietava 214/3, 010 01, Lietava, SK",
        ),
        ("Firma;Adresa", "X;Dlhá 1, Žilina 010 01", "X, Dlhá 1, 010 01, Žilina, SK"),
        ("Firma;Adresa", "X;Dlhá 1 010 01 Žilina", "X, Dlhá 1, 010 01, Žilina, SK"),
        ("Firma;Adresa", "X;Ring 1, 1010 Wien, Rakúsko", "X, Ring 1, 1010, Wien, AT"),
        ("Firma;Adresa;IČ DPH", "X;Ring 1, 1010 Wien;ATU12345675", "X, Ring 1, 1010, Wien, AT"),
        ("Firma;Adresa;IČ DPH", "X;Dlhá 1, 010 01 Žilina;ATU12345675", "X, Dlhá 1, 010 01, Žilina, SK"),
    ],
)
def test_a_name_and_an_address_are_put_together(park, headings, cells, expected):
    load(park, f"OM;Sadzba;Istič;{headings}\nA;C2;3x20;{cells}", is_strict=True)
    assert party(park) == expected


def test_breakers_as_electricians_write_them(park):
    written = {"B25/3": (3, 25), "3xC32": (3, 32), "1f 16 A": (1, 16), "25A/3P": (3, 25), "3x40 A char. B": (3, 40)}
    load(
        park,
        "OM;Firma;Adresa;Sadzba;Istič\n"
        + "\n".join(f"{at};X;A 1, 010 01 Žilina;C2;{text}" for at, text in enumerate(written)),
    )
    found = (park.terms("2025-01-01", "breaker { phases amps }", str(at))["breaker"] for at in range(len(written)))
    assert [tuple(each.values()) for each in found] == list(written.values())


def test_headings_about_something_else_are_not_read(park):
    headings = "Konštanta imp/kWh;Koeficient plochy;Záloha od;Stav vodomera;Sadzba DPH"
    load(park, LIST.replace("Dodávateľ", headings).replace(";\n", ";1000;3;1.6.2025;77;23\n"), is_strict=True)
    park.load_file("OM;Stav 31.1.2025\nA;150")
    assert park.lines("2025-01", "DISTRIBUTION", "A")[0]["quantity"] == "50"


@pytest.mark.parametrize(
    ("old", "new", "code", "saying"),
    [
        ("Pekáreň", "#N/A", "INVALID_INPUT", "Line 2: name: #N/A is a spreadsheet's error"),
        ("Pekáreň", "#HODNOTA!", "INVALID_INPUT", "is a spreadsheet's error"),
        ("3x20", "B25", "INVALID_INPUT", "does not say how many phases"),
        ("811 01 Bratislava", "110 00 Praha", "INVALID_INPUT", "'Praha' may lie abroad"),
        ("E-2", "e 1", "CONFLICT", "Line 3: Meter e 1 is also at point A"),
    ],
)
def test_a_detail_that_would_be_bent_is_refused(park, old, new, code, saying):
    with refused(code, saying):
        load(park, LIST.replace(old, new))


def test_an_unknown_coefficient_is_asked_about(park):
    with refused("INVALID_INPUT", "'Koeficient výťahu' may not be the meter's multiplier"):
        load(park, LIST.replace("Dodávateľ", "Koeficient výťahu").replace(";\n", ";3\n"))


@pytest.fixture
def listed(park):
    load(park, LIST)
    return park


def terms(clerk, day):
    return [tuple(clerk.terms(day, "breaker { amps } priceList", point).values()) for point in "AB"]


def test_what_differs_is_refused_without_a_day_and_recorded_once_from_it(listed):
    changed, head = (
        LIST.replace("3x20", "3x25").replace("10;\n", "10;ZSE\n").replace("Krátka 1", "Krátka 9"),
        listed.head,
    )
    differences = [
        "A, Breaker: 3×20 A → 3×25 A",
        "A, Street: Krátka 1 → Krátka 9",
        "B, Price list: SHOPS → another supplier",
    ]
    assert list(map(str, load(listed, changed, dry_run=True).differences)) == differences
    with refused("CONFLICT", "; ".join(differences), field="changesFrom"):
        load(listed, changed, since=JUNE)
    assert listed.head == head
    assert load(listed, changed, JUNE, since=JUNE).new_events == 3
    assert terms(listed, "2025-05-31") == [({"amps": 20}, "SHOPS"), ({"amps": 63}, "SHOPS")]
    assert terms(listed, "2025-06-01") == [({"amps": 25}, "SHOPS"), ({"amps": 63}, None)]
    assert [load(listed, changed, day).new_events for day in (JUNE, None)] == [0, 0]


def test_an_old_list_undoes_no_later_change_and_erases_no_detail(listed):
    listed.change("swapBreaker", "2025-03-01", "A", breaker={"phases": 3, "amps": 32})
    listed.name_the_parties(PARK, "00000011", name="Pekáreň", street="Krátka 1", ico="00000011", email="a@example.org")
    listed.change("changeCustomer", "2025-04-01", "B", customer="next")
    for day in (None, JUNE):
        report = load(listed, LIST, day)
        assert (report.new_events, "A, Breaker: 3×32 A → 3×20 A" in said(report)) == (0, True)
    assert party(listed, fields="email") == "a@example.org"


@pytest.mark.parametrize(
    ("old", "new"),
    [("Pekáreň;Krátka 1, 811 01 Bratislava;11", "Iný;A 1, 811 01 B;12"), ("Kino", "Divadlo"), ("E-1", "E-9")],
)
def test_another_tenant_or_meter_is_listed_and_never_recorded(listed, old, new):
    report = load(listed, LIST.replace(old, new), JUNE)
    assert (report.new_events, [each.is_offered for each in report.differences]) == (0, [False])
    assert (party(listed, "A", "name"), party(listed, "B", "name")) == ("Pekáreň", "Kino")


def test_changes_never_put_another_company_in_a_tenants_place(listed):
    with refused("CONFLICT", "Customer 00000011 has another name"):
        load(listed, LIST.replace("A;Pekáreň", "C;Iný").replace("E-1", "E-7"), JUNE)
    with refused("INVALID_INPUT", "Line 2 and line 4 are both for A"):
        load(listed, LIST + LIST.splitlines()[1].replace("3x20", "3x32"), JUNE)
    listed.name_the_parties(PARK, "00000011", name="Pekáreň Nová", street="Krátka 1", ico="00000011")
    assert (load(listed, LIST, JUNE).new_events, party(listed, fields="name")) == (0, "Pekáreň Nová")
    with refused("CONFLICT", "A, First day: 2025-01-01 → 2024-12-01"):
        load(listed, LIST.replace("Dodávateľ", "Od").replace("100;", "100;1.12.2024"))


def test_a_header_of_two_rows_and_a_second_breaker(park):
    text = "Č. OM;Nájomca;Adresa;Sadzba;Istič;Elektromer;;;Osadený\n;;;;;výr. číslo;MTP;poč. stav;\nPrízemie\n"
    text += "A;X;Dlhá 1, 010 01 Žilina;C2;3x160;9;200/5;10;3x200"
    assert "'Osadený' was not read. It holds '3x200'" in said(load(park, text))
    assert park.point("meters { serial multiplier }", "A")["meters"] == [{"serial": "9", "multiplier": 40}]


@pytest.mark.parametrize("title", ["Nájomcovia, stav k 31.1.2025", "Nájomcovia od 1.3.2025"])
def test_a_title_with_another_day_than_the_first_is_a_doubt(park, title):
    with refused("INVALID_INPUT", "and a point was connected from 2025-01-01"):
        load(park, f"{title}\n{LIST}", is_strict=True)
    assert load(park, f"Nájomcovia, stav k 31.12.2024\n{LIST}", is_strict=True).new_events > 0


def test_a_tenant_of_two_points_may_be_named_once(park):
    text = LIST.replace("\nB;", "\nC;;;;C2;3x25;E-3;5;\nB;")
    with refused("INVALID_INPUT", "Line 3: it names no tenant. For that of the row above, give --blanks as-above"):
        load(park, text)
    load(park, text, options=Options(blanks="as-above"), is_strict=True)
    assert [party(park, point, "name") for point in "ACB"] == ["Pekáreň", "Pekáreň", "Kino"]
    load(park, f"{LIST}D;;;;C2;3x25;E-4;5;", options=Options(blanks="as-above"))
    assert park.point("supplies { customer }", "D")["supplies"] == [{"customer": "B/1"}]
