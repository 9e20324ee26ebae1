import json

import pytest

from tests.support import POLUS

DECISION = {"do": "recordDecision", "input": {"bundled": "0088/2020/E"}}
CONNECT = {"do": "connectPoint", "input": {"id": "Dielňa", "customer": "c", **POLUS}}


def at(time, line):
    return {"recordedAt": time, **line}


@pytest.fixture
def load(cli, url, tmp_path):
    def run(*lines, encoding="utf-8", newline="\n"):
        text = newline.join(line if isinstance(line, str) else json.dumps(line, ensure_ascii=False) for line in lines)
        (tmp_path / "history.jsonl").write_bytes(text.encode(encoding))
        return cli("import", "history.jsonl", url=url)

    return run


@pytest.fixture
def log(cli, url):
    return lambda: json.loads(cli("history", "--json", url=url).stdout)


@pytest.mark.parametrize(
    ("line", "saying"),
    [
        ('{"do": "connectPoint", ', "This is not JSON"),
        ("[1]", 'with "do" and "input"'),
        ('{"do": "retract", "do": "retract", "input": {}}', "stands twice"),
        ({"do": "conectPoint", "input": {}}, "Did you mean connectPoint?"),
        ({"recordedat": "x", **CONNECT}, "Did you mean recordedAt?"),
        (at("2020-01-01T00:00:00", CONNECT), "with its offset"),
        (at("2019-12-31T23:59:59+01:00", CONNECT), "earlier than the event before it"),
        (at("2199-01-01T00:00:00Z", CONNECT), "in the future"),
        ({"do": "connectPoint", "input": {**CONNECT["input"], "rate": "C7"}}, "has no rate C7"),
    ],
)
def test_a_bad_line_is_named_and_nothing_is_recorded(load, log, line, saying):
    done = load(at("2020-01-01T00:00:00+01:00", DECISION), "", line)
    assert done.exit_code == 1
    assert done.stderr.startswith("INVALID_INPUT: history.jsonl, line 3: ")
    assert saying in done.stderr
    assert log() == []


def test_a_refused_import_does_not_move_the_ledgers_time(load, log):
    assert load(at("2021-06-01T00:00:00Z", DECISION), CONNECT, CONNECT).exit_code == 1
    assert (
        load(
            at("2020-01-01T00:00:00Z", DECISION), at("2020-01-01T00:00:00Z", CONNECT | {"actor": "old system"})
        ).exit_code
        == 0
    )
    assert [(event["position"], event["recordedAt"], event["actor"]) for event in log()] == [
        (1, "2020-01-01T01:00:00+01:00", "import"),
        (2, "2020-01-01T01:00:00+01:00", "old system"),
    ]


def test_nothing_is_backdated_once_the_clock_has_stamped_an_event(load):
    load(DECISION)
    assert "stamped by the clock" in load(at("2020-01-01T00:00:00Z", CONNECT)).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250"])
def test_a_file_as_windows_saves_it(load, log, encoding):
    load(DECISION, CONNECT, "", encoding=encoding, newline="\r\n")
    assert log()[1]["data"]["point"] == "Dielňa"


def test_a_file_with_keys_can_be_imported_again(load):
    lines = DECISION, CONNECT | {"idempotencyKey": "k"}
    assert load(*lines).stdout.startswith("Recorded 2 events")
    assert load(*lines).stdout.startswith("Recorded 0 events")


def test_every_mistake_in_a_line_is_named(cli, tmp_path):
    (tmp_path / "h.jsonl").write_text('{"do": "changeMrk", "input": {"point": "P", "from": "2021-06-01", "kww": 9}}')
    said = cli("import", "h.jsonl").stderr
    assert ("needs the field 'kw'" in said, "no field 'kww'. Did you mean 'kw'?" in said) == (True, True)


def test_an_import_warns_of_what_its_dry_run_does(load):
    advance = {"do": "recordAdvance", "input": {"point": "Dielňa", "month": "2020-01-01", "amount": 5}}
    assert "It has no day of payment" in load(DECISION, CONNECT, advance).stderr
