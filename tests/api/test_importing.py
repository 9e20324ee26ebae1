import json
import re

import pytest

from infra.files.points.fields import FIELDS

POINTS = """Zoznam odberných miest;;;;;;;;;
Odberné miesto;Zákazník;Názov;Sadzba;Typ merania;Hlavný istič;MRK (kW);RK (kW);Typ RK;Ďalšie napájacie vedenie k
SPARE;c-1;Záloha;VN;A;;1.000;400;12-mesačná;WORKS
WORKS;c-1;Dielňa;VN;A;;1 000;400 kW;12;
SHOP;c-2;Obchod;c2;C;3 x 25 A;;;;
"""


def day_of(kw):
    return "point,start,active_kw\n" + "".join(
        f"WORKS,2020-01-31T{slot // 4:02}:{slot % 4 * 15:02}+01:00,{kw}\n" for slot in range(96)
    )


@pytest.fixture
def run(cli, url, tmp_path):
    def with_file(command, text, *words):
        (tmp_path / "f.csv").write_bytes(text.encode("cp1250"))
        return cli(command, "f.csv", *words, url=url)

    cli("decisions", "record", "0152/2020/E", url=url)
    assert with_file("import-points", POINTS, "--network", "cmc-detva", "--from", "31.1.2020").exit_code == 0
    return with_file


def test_points_are_loaded_once_and_a_bad_row_loads_none(run, cli, url):
    again = run("import-points", POINTS, "--network", "cmc-detva", "--from", "31.1.2020").stdout
    assert "not read: 'Názov'" in again
    assert again.endswith("Nothing was recorded.\n")
    bad = run(
        "import-points",
        "id,customer,rate,metering,breaker,from\nA,c,C1,C,1x25,2020-01-01\nB,c,C1,D,1x25,2020-01-01\n",
        "--network",
        "cmc-detva",
    )
    assert bad.stderr == "INVALID_INPUT: f.csv: Line 3: metering: 'D' is not one of A, B, C, NONE.\n"
    connections = [event["data"] for event in json.loads(cli("history", "--json", url=url).stdout)[1:]]
    assert [(data["point"], data["rate"], data["rk"], data["details"]["feederOf"]) for data in connections] == [
        ("WORKS", "VN", {"type": "TWELVE_MONTH", "kw": 400, "amps": None}, None),
        ("SHOP", "C2", None, None),
        ("SPARE", "VN", {"type": "TWELVE_MONTH", "kw": 400, "amps": None}, "WORKS"),
    ]
    assert "Dielňa" not in json.dumps(connections, ensure_ascii=False)


@pytest.mark.parametrize("joint", ["-", "_", " ", ".", ""])
def test_a_fields_own_name_is_its_heading(run, joint):
    own = {"id": "NEW", "customer": "c", "rate": "C1", "metering": "C", "breaker": "1x25", "from": "2020-01-01"}
    headings = {name: name.replace("-", joint) for name in FIELDS}
    text = ",".join(headings.values()) + "\n" + ",".join(own.get(name, "") for name in FIELDS)
    printed = run("import-points", text, "--network", "cmc-detva").stdout
    assert ", ".join(f"{heading!r} is {name}" for name, heading in headings.items()) in printed


def test_an_import_says_what_it_understood_and_does_nothing_the_second_time(run):
    printed = run("import-meter", day_of(100)).stdout
    assert "Column 'active_kw' has the active values, in kW." in printed
    assert re.search(r"WORKS +2020-01-31 +2020-01-31 +active +2400 +100 +2020-01-31 00:00 CET +0 +0", printed)
    assert run("import-meter", day_of(100)).stdout.endswith("Nothing was recorded.\n")


def test_a_dry_run_shows_which_bills_would_move_and_what_needs_a_reason(run):
    run("import-meter", day_of(100))
    assert "--reason" in run("import-meter", day_of(200)).stderr
    report = json.loads(run("import-meter", day_of(200), "--dry-run", "--json").stdout)
    # A day of 400 kW × 5.6504 / 31 is 72.91; 2400 kWh cost 20.86 + 9.78, and 4800 kWh 41.71 + 19.56.
    assert [(bill["point"], bill["before"]["net"], bill["after"]["net"]) for bill in report["movedBills"]] == [
        ("WORKS", "103.55", "134.18")
    ]
    assert "--reason" in report["warnings"][0]
    assert run("import-meter", day_of(200), "--reason", "A wrong ratio").stdout.endswith("Recorded 1 events.\n")


def test_one_points_refusal_records_no_other_points_data(run):
    refusal = run("import-meter", day_of(100) + "SHOP,2019-01-01T00:00+01:00,1\n")
    assert "Point SHOP has no supply on 2019-01-01" in refusal.stderr
    assert run("import-meter", day_of(100)).stdout.endswith("Recorded 1 events.\n")


def test_a_file_is_not_moved_to_another_known_point(run):
    assert "It is for WORKS, and --point says SPARE" in run("import-meter", day_of(100), "--point", "SPARE").stderr


def test_implausible_values_are_recorded_with_a_warning(run, cli, url, tmp_path):
    assert "96 active values are implausible for an MRK of 1000 kW" in run("import-meter", day_of(1600)).stdout
    install = {"point": "SHOP", "from": "2020-01-31", "serial": "M", "dials": {"total": 0}}
    run("import", json.dumps({"do": "installMeter", "input": install}))
    printed = run(
        "import-meter", "point;date;total\nSHOP;31.12.2020;1 345 050\nSHOP;30.6.2020;500\nSpolu;;1 345 550\n"
    ).stdout
    assert "implausible for an MRK of 16 kW" in printed
    assert printed.endswith("Recorded 2 events.\n")
