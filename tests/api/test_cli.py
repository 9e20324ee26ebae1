import json
import os
import re
import subprocess
import sys

import httpx
import pytest

from api.cli.demo import EXAMPLES
from tests.support import COMMAND, POLUS, ROOT, run_command

FEBRUARY = ("bill", "WORKS-1", "--from", "2021-02-01", "--to", "28.2.2021")


@pytest.fixture
def sample(cli):
    cli("import", ROOT / "api" / "cli" / "demo.jsonl")
    return cli


def test_a_bill_is_a_table_with_its_workings(sample):
    printed = sample(*FEBRUARY).stdout
    assert re.search(r"Net, without VAT +3688.77", printed)
    assert "RK 350 kW × 4.5545 €/kW × 1 month = 1594.08 € (0237/2021/E, A.II.a). Events 10, 20." in printed


@pytest.mark.parametrize("as_of", ["19", "2021-03-05", "2021-03-10T13:59:59+01:00"])
def test_as_of_takes_a_position_a_date_or_a_time(sample, as_of):
    assert json.loads(sample(*FEBRUARY, "--as-of", as_of, "--json").stdout)["net"] == "3146.54"


def test_history_findings_and_rebuild(sample):
    assert [event["position"] for event in json.loads(sample("history", "SHOP-7", "--json").stdout)] == [
        6,
        8,
        9,
        12,
        13,
        14,
        15,
    ]
    assert "Two days were missing" in " ".join(sample("history", "WORKS-1").stdout.split())
    assert "NO_DATA" in sample("findings", "--network", "hydro-gen-preselany", "--on", "2021-06-01").stdout
    assert sample("findings", "WORKS-1", "--as-of", "2021-03-20").stdout == "No findings.\n"
    assert sample("rebuild").stdout == "Rebuilt the read tables from 21 events.\n"


@pytest.mark.parametrize(
    ("words", "saying"),
    [
        (("bill", "NONE", "--from", "2021-01-01", "--to", "2021-01-31"), "NOT_FOUND: There is no supply point NONE."),
        (("bill", "SHOP-7", "--from", "2021-01-01", "--to", "2021-01-31"), "DATA_MISSING: "),
        (("bill", "SHOP-7", "--from", "soon", "--to", "2021-01-31"), "INVALID_INPUT: --from: "),
        (("history", "--as-of", "22"), "INVALID_INPUT: Position 22 is not in the ledger"),
        (("token", "--role", "customer"), "INVALID_INPUT: A customer's token needs a customer id"),
        (("decisions", "record", "missing.toml"), "INVALID_INPUT: missing.toml cannot be used"),
        (("decisions", "diff", "1/2/E", "0088/2020/E"), "NOT_FOUND: 1/2/E is not a file"),
    ],
)
def test_a_refusal_is_one_coded_line(sample, words, saying):
    done = sample(*words)
    assert (done.exit_code, done.stdout) == (1, "")
    assert done.stderr.startswith(saying)


@pytest.mark.parametrize(
    ("url", "saying"),
    [
        ("postgresql://user:secret@/ledger?host={folder}", "UNAVAILABLE: The database postgresql://user:***@/ledger"),
        ("sqlite:///{folder}/no/such/folder.db", "UNAVAILABLE: "),
        ("sqlite:///{folder}/notes.txt", "not a database"),
        ("mysql://user:secret@localhost/ledger", "INVALID_INPUT: TARIFF_LEDGER_DB names the database kind mysql"),
        ("ledger.db", "INVALID_INPUT: TARIFF_LEDGER_DB is not a database URL"),
    ],
)
def test_a_database_that_cannot_be_used(cli, tmp_path, url, saying):
    (tmp_path / "notes.txt").write_text("These are somebody's notes. " * 9)
    done = cli("rebuild", url=url.format(folder=tmp_path))
    assert (done.exit_code, saying in done.stderr, "secret" in done.stderr) == (1, True, False), done.stderr


def test_next_years_decision_from_a_starting_file_to_the_ledger(cli, tmp_path):
    cli("decisions", "new", "--like", "0088/2020/E", "--out", "next.toml")
    assert "number: is empty" in cli("decisions", "check", "next.toml").stderr
    file = tmp_path / "next.toml"
    text = file.read_text().replace("55,72", "60,00").replace('number = ""', 'number = "0001/2027/E"')
    file.write_bytes(re.sub(r'(issued_on|valid_from|valid_to) = ""', r'\1 = "1. 1. 2027"', text).encode("cp1250"))
    assert re.search(r"C2 distribution +€/MWh +55.72 +60.00 +\+7.68", cli("decisions", "check", "next.toml").stdout)
    assert not (tmp_path / "tariff-ledger.db").exists()
    assert cli("decisions", "record", "next.toml").stdout == "Recorded as event 1.\n"
    assert re.search(r"0001/2027/E .* event 1", cli("decisions").stdout)
    assert "exists already" in cli("decisions", "new", "--like", "0001/2027/E", "--out", "next.toml").stderr


def test_diff_reproduces_the_regulators_table(cli):
    changes = json.loads(cli("decisions", "diff", "0142/2020/E", "0237/2021/E", "--json").stdout)
    assert {
        "label": "A: X2 distribution",
        "unit": "€/kWh",
        "before": "0.009375",
        "after": "0.009776",
        "percent": "4.28",
    } in changes


def test_the_demo_prints_both_bills_and_its_examples_work(tmp_path):
    environment = {**os.environ, "TMPDIR": str(tmp_path), "TARIFF_LEDGER_DB": "sqlite:///mine.db"}
    with subprocess.Popen(
        [COMMAND, "demo", "--port", "0", "--no-open"], env=environment, cwd=tmp_path, stdout=subprocess.PIPE, text=True
    ) as demo:
        try:
            printed = ""
            while "TOKEN=" not in printed and (line := demo.stdout.readline()):
                printed += line
            url, token = re.search(r"Serving (\S+)", printed)[1], re.search(r"TOKEN=(\S+)", printed)[1]
            headers = {"Authorization": f"Bearer {token}"}
            answers = [
                httpx.post(url, json={"query": q}, headers=headers, trust_env=False).json() for q in EXAMPLES.values()
            ]
        finally:
            demo.terminate()
    assert "from 3146.54 € to 3688.77 €" in printed
    assert re.search(r"superseded by 14.*Net 1529.82 € \(-382.91 €\).*Credit note", printed, re.DOTALL)
    assert [answer.get("errors") for answer in answers] == [None] * len(EXAMPLES)
    assert not (tmp_path / "mine.db").exists()


def test_piped_json_is_utf_8_whatever_the_code_page(clerk, monkeypatch):
    clerk.do("recordVatRate", percent=20, reason="Zákon č. 222 → 20 %", **{"from": "2020-01-01"})
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert (
        json.loads(run_command(str(clerk.ledger.engine.url), "history", "--json").stdout)[-1]["reason"]
        == "Zákon č. 222 → 20 %"
    )


@pytest.mark.parametrize(
    ("words", "spared"),
    [
        (("--help",), "sqlalchemy"),
        (FEBRUARY, "strawberry"),
        (("bill-run", *FEBRUARY[2:], "--out", "-"), "strawberry"),
        (("import-meter", "--help"), "strawberry"),
    ],
)
def test_a_quick_command_loads_no_more_than_it_needs(sample, words, spared):
    done = subprocess.run([sys.executable, "-X", "importtime", COMMAND, *words], capture_output=True, text=True)
    assert done.returncode == 0
    assert "click" in done.stderr
    assert spared not in done.stderr


def test_every_listed_command_has_its_help(cli):
    listed = re.findall(r"^  ([a-z-]+)  ", cli("--help").stdout.partition("Commands:")[2], re.MULTILINE)
    assert len(listed) > 30
    assert [name for name in listed if "Usage:" not in cli(name, "--help").stdout] == []


@pytest.mark.parametrize(("actor", "language", "saying"), [("a\x00b", "en", "actor"), ("clerk", "de", "sk or en")])
def test_an_import_with_a_wrong_actor_or_language_records_nothing(
    clerk, cli, tmp_path, monkeypatch, actor, language, saying
):
    clerk.connect(POLUS)
    (file := tmp_path / "readings.csv").write_text("point,date,reading\nP,2020-01-31,100\n")
    clerk.change("installMeter", "2020-01-01", serial="M", dials={"total": 0})
    url, before = str(clerk.ledger.engine.url), clerk.ask("{ head { position } }")
    with monkeypatch.context() as patched:
        patched.setenv("TARIFF_LEDGER_LANGUAGE", language)
        assert saying in cli("import-meter", file, "--actor", actor, url=url).stderr
    assert clerk.ask("{ head { position } }") == before
    assert cli("import-meter", file, url=url).exit_code == 0
