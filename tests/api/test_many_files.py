"""Several meter files, a folder or an archive: all or nothing."""

import gzip
import json

import pytest

from tests.sheets import archive, day, stamp, workbook
from tests.support import HYDRO_VN


def of_day(number, kw=8):
    return day("EIC:;P\nod;Odber [kW]", kw).replace("30.06.", f"{number:02}.06.")


FILES = {"1.csv": of_day(1).encode(), "later/2.csv.gz": gzip.compress(of_day(2).encode())}
FILES["3.xlsx"] = workbook([["OM", "od", "kW"], *(["P", stamp(n).replace("30.", "03.", 1), 8] for n in range(96))])


@pytest.fixture
def run(clerk, cli, tmp_path):
    clerk.connect(HYDRO_VN)

    def importing(files, way, *words):
        for name, content in {**files, ".DS_Store": b"\0", "~$3.xlsx": b"\0"}.items():
            (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "in" / name).write_bytes(content)
        (tmp_path / "in.zip").write_bytes(archive({**files, "__MACOSX/._1.csv": b"\0"}))
        given = {"files": [f"in/{name}" for name in files], "folder": ["in"], "zip": ["in.zip"]}[way]
        return cli("import-meter", *given, *words, url=str(clerk.ledger.engine.url))

    return importing


@pytest.mark.parametrize("way", ["files", "folder", "zip"])
def test_each_file_is_recorded_under_its_own_name(clerk, run, way):
    report = json.loads(run(FILES, way, "--json").stdout)
    assert [each["kwh"] for each in clerk.profile("2021-06-01..2021-06-03", "kwh")] == ["192"] * 3
    events = clerk.ask('{ events(filter: {types: ["ProfileRecorded"]}) { edges { node { data } } } }')["events"][
        "edges"
    ]
    assert [edge["node"]["data"]["source"] for edge in events] == report["files"]
    assert sorted(each["name"].rpartition("/")[2] for each in report["files"]) == ["1.csv", "2.csv.gz", "3.xlsx"]


@pytest.mark.parametrize("way", ["files", "folder", "zip"])
@pytest.mark.parametrize(
    ("text", "saying"),
    [
        (of_day(4, "x"), "4.csv: Line 3: column 'Odber [kW]': 'x' is not a number"),
        (of_day(4).replace("2021", "2019"), "4.csv: Point P has no supply"),
        (of_day(1, 9), "4.csv: It and 1.csv give different values"),
    ],
    ids=["unreadable", "refused", "contradicting"],
)
def test_one_bad_file_records_none(clerk, run, way, text, saying):
    head = clerk.head
    assert saying in run(FILES | {"4.csv": text.encode()}, way, "--reason", "Sent again").stderr
    assert clerk.head == head


def test_readings_are_put_in_order_across_files(clerk, run):
    clerk.change("installMeter", "2021-02-01", serial="M", dials={"total": 0})
    files = {"a.csv": b"date;opening total;total\n31.3.2021;50;90", "b.csv": b"date;total\n28.2.2021;50"}
    assert run(files, "zip", "--point", "P").stdout.endswith("Recorded 2 events.\n")


@pytest.mark.parametrize("words", [(), ("--json",)])
def test_a_cells_escape_codes_are_shown_as_text(run, words):
    codes = "\x1b[2J\x9b1m\x07"
    for text in (f"OM;od;kW\nQ{codes};1.6.2021 0:00;8", f"Hala{codes}\n" + of_day(1), f"{codes};\n"):
        printed = run({"1.csv": text.encode()}, "files", "--dry-run", *words).output
        assert ("[2J" in printed, set(printed) & set("\x1b\x9b\x07")) == (True, set())
