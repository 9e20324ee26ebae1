"""Tables of register readings: their units, times and statuses, and what they say of the meter."""

from datetime import date

import pytest

from tests.sheets import MIDNIGHT, said, workbook
from tests.support import POLUS, refused


@pytest.fixture
def shop(clerk):
    clerk.connect(POLUS, breaker={"phases": 3, "amps": 63})
    clerk.change("installMeter", "2020-01-01", serial="007-M", dials={"total": 0})
    return clerk


def losses(clerk, period="2020"):
    [line] = clerk.lines(period, "LOSSES")
    return line["quantity"], line["estimated"]


@pytest.mark.parametrize(
    "text",
    [
        "Dátum;Stav [MWh]\n31.12.2020;12,5",
        "Dátum;Stav k 00:00\n1.1.2021;12500",
        "Dátum;Stav na začiatku dňa\n1.1.2021;12500",
        "Ceny v EUR\nElektromer;Dátum;Mesačný odpočet (nový)\nhlavný;31.12.2020;12500",
        "Dátum;Stav;Stav odpočtu\n30.6.2020;99999;neplatný\n31.12.2020;12500;skutočný",
        "Dátum;Stav Wh\n31.12.2020;12500000",
        "Odpočty v MWh\nDátum;Stav\n31.12.2020;12,5",
        "Dátum;Stav;Jednotka\n31.12.2020;12,5;MWh",
        "Dátum a čas;1.8.0 [kWh]\n01.01.2021 00:00;12500",
        "Dátum;Čas;1.8\n1.1.2021;0:00;12500",
        "Dátum a čas;Stav [kWh]\n31.12.2020 24:00;12500",
        "Dátum a čas;Stav [kWh];Spotreba [kWh]\n31.12.2020 10:35;12500;12500",
        "time,reading\n2020-12-31T23:00Z,12500\n2020-06-30T22:00Z,6000".replace("12-31T23:00Z", "12-31T12:00Z"),
        "date,total\n2020-12-31 00:00:00,12500",
        "Dátum;Odpočet;Stav\n30.6.2020;99999;Neplatný\n31.12.2020;12500;Nameraný",
        "Dátum;Stav odber;Stav dodávka;Stav jalový;Spolu €\n31.12.2020;12500;7;9;800",
        "Číslo elektromera;Dátum;Počiatočný stav;Konečný stav\n7 m;30.6.2020;0;500\n7-M;31.12.2020;500;12500",
        "Dátum od;Dátum do;Predchádzajúci stav;Nový stav;Násobiteľ\n1.1.2020;31.12.2020;0;12500;1",
    ],
)
def test_a_years_reading_is_read(shop, text):
    shop.load_file(text, point="P")
    assert losses(shop) == ("12500", False)


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        ("Dátum;Stav [kW]\n31.12.2020;5", "is in kW"),
        ("Dátum;Stav [GJ]\n31.12.2020;5", "is in gj"),
        ("Dátum;Stav [ks]\n31.12.2020;5", "is in ks"),
        ("Dátum;Stav;Jednotka\n31.12.2020;5;m3", "Line 2: m3 cannot be converted"),
        ("Dátum;Stav\n31.12.2020;5\nHodnoty sú v MWh", "has the unit MWh"),
        ("Dátum;Stav dodávka [kWh]\n31.12.2020;5", "--column total="),
        ("Spotreba za rok\nDátum;Spolu\n31.12.2020;5", "such as the energy used"),
        ("Dátum;Stav;Status\n31.12.2020;5;X", "--status measured="),
        ("Násobiteľ 40\nDátum;Stav\n31.12.2020;5", "--multiplier"),
        ("Dátum;Stav;Násobiteľ\n31.12.2020;5;40", "multiplier is 40, but meter 007-M is on record with 1"),
        ("Elektromer;Dátum;Stav\nM2;31.12.2020;5", "of meter M2, but on 2020-12-31 point P has meter 007-M"),
        ("Číslo elektromera: M2\nDátum;Stav\n31.12.2020;5", "of meter M2"),
        ("Dátum;Počiatočný stav;Stav\n31.12.2020;3;5", "opens at 3, but meter 007-M showed 0"),
        ("Dátum;Stav\n5.1.2062;5", "Line 2: Nothing can have been measured at point P on 2062-01-05"),
    ],
)
def test_what_does_not_fit_a_dial_or_its_meter_is_refused(shop, text, saying):
    with refused("INVALID_INPUT", saying):
        shop.load_file(text, point="P")


def test_an_estimated_reading_counts_as_one_and_gives_way_without_a_reason(shop):
    shop.load_file("Dátum;Stav;Status\n31.12.2020;900;Odhad", point="P")
    assert losses(shop) == ("900", True)
    shop.load_file("Dátum;Stav;Status\n31.12.2020;800;OK", point="P")
    assert losses(shop) == ("800", False)


def test_a_workbooks_plain_date_is_no_midnight_and_its_midnight_is(shop):
    shop.load_file(workbook([["Dátum", "Stav"], [date(2020, 6, 15), 100]]), point="P")
    shop.load_file(workbook([["Dátum", "Stav"], [MIDNIGHT.replace(2021, 1, 1), 300]]), point="P")
    assert (losses(shop, "2020-01-01..2020-06-15"), losses(shop)) == (("100", False), ("300", False))


def test_a_multiplier_is_never_applied_twice(shop):
    text = "Násobiteľ 40\nDátum;Stav\n31.12.2020;5"
    assert shop.load_file(text, point="P", multiplier="40", dry_run=True).points[0].kwh == 200
    shop.change("installMeter", "2020-01-01", serial="M", dials={"total": 0}, multiplier=40, reason="Its ratio")
    with refused("INVALID_INPUT", "on record with 40"):
        shop.load_file(text, point="P", multiplier="1")
    shop.load_file(text, point="P", multiplier="40")
    assert losses(shop) == ("200", False)


def test_use_far_from_the_points_history_is_a_warning_and_a_finding_until_it_is_confirmed(shop, cli):
    months = "Dátum;Stav\n31.1.2020;310\n29.2.2020;600\n31.3.2020;1840\n30.4.2020;1841\n31.5.2020;2200"
    assert "used 40 kWh a day over 2020-03-01 to 2020-03-31, and 10 to 10 before" in said(
        shop.load_file(months, point="P")
    )

    def doubted():
        return [finding["from"] for finding in shop.findings("IMPLAUSIBLE_USE", "2020-06-01")]

    assert doubted() == ["2020-03-01", "2020-04-01"]
    done = cli(
        "confirm-usage",
        "P",
        "--from",
        "1.3.2020",
        "--to",
        "31.3.2020",
        "--reason",
        "A new oven",
        url=str(shop.ledger.engine.url),
    )
    assert (done.stdout.startswith("The use of P over 2020-03-01 to 2020-03-31 was confirmed"), doubted()) == (
        True,
        ["2020-04-01"],
    )
    shop.do("recordReading", point="P", on="2020-03-31", dials={"total": 1839}, reason="Read again")
    assert doubted() == ["2020-03-01", "2020-04-01"]
    with refused("INVALID_INPUT", "Give the days of the finding"):
        shop.over("confirmUsage", "2020-03-05..2020-03-20", reason="Seen")


def test_use_beyond_the_breaker_is_a_finding_and_a_new_tenant_has_no_history(shop):
    shop.use("2020-01", 310)
    shop.change("changeCustomer", "2020-02-01", customer="next")
    shop.use("2020-02", 9000)
    shop.use("2020-03", 40000)
    [finding] = shop.findings("IMPLAUSIBLE_USE", "2020-06-01")
    assert (finding["from"], "implausible for an MRK of 41 kW" in finding["message"]) == ("2020-03-01", True)


def test_a_dial_whose_comma_could_group_thousands_gets_a_warning(shop):
    assert "3,660 was read as having decimal places" in said(shop.load_file("Dátum;Stav\n31.12.2020;3,660", point="P"))
