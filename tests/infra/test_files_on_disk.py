"""The files that the product leaves on a disk: whole or absent, private, and in folders of any name."""

import os
import resource
import signal
import stat
from functools import partial

import pytest

from infra import transfer
from infra.documents import output
from infra.ledger import Ledger
from infra.location import sqlite_url
from tests.support import POLUS, Clerk, run_command, run_here


def limit_files_to(size):
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def stop_while_exporting(number):
    # A suite that runs in the background inherits these as ignored.
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    transfer._key_lines = lambda *_: os.kill(os.getpid(), number) or ()


@pytest.mark.parametrize("size", [400, 4000])
def test_a_workbook_that_finds_no_room_gives_one_line_and_leaves_nothing(tmp_path, size):
    done = run_command(
        "sqlite:///unused", "template", "tenants", tmp_path / "a.xlsx", prepare=partial(limit_files_to, size)
    )
    assert (done.returncode, done.stderr.count("\n"), list(tmp_path.iterdir())) == (1, 1, []), done.stderr
    assert "cannot be used: File too large" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGKILL])
def test_a_stopped_export_leaves_no_part_file_for_good(clerk, tmp_path, number):
    url = str(clerk.ledger.engine.url)
    assert run_command(url, "export", tmp_path / "a.jsonl", prepare=partial(stop_while_exporting, number)).returncode
    assert len(list(tmp_path.iterdir())) == (number == signal.SIGKILL)
    assert run_command(url, "export", tmp_path / "b.jsonl").returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["b.jsonl"]


def test_the_part_file_of_a_running_process_is_left_alone(tmp_path):
    with output.replacing(tmp_path / "a") as first:
        output._remove_abandoned_parts.cache_clear()
        with output.replacing(tmp_path / "b"):
            first.write(b"whole")
    assert (tmp_path / "a").read_bytes() == b"whole"


def test_only_its_owner_can_read_a_sqlite_ledger(tmp_path):
    with Ledger(sqlite_url(tmp_path / "ledger.db")) as ledger:
        Clerk(ledger).vat()
        assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()} == {0o600}


def test_a_folder_of_any_name_serves_workers_and_is_named_as_it_is(tmp_path, monkeypatch):
    (folder := tmp_path / "My%20Books, Účtovníctvo 100%, a?b#c").mkdir()
    monkeypatch.chdir(folder)
    with Ledger(url := sqlite_url(folder / "ledger.db")) as ledger:
        Clerk(ledger).do("recordDecision", bundled="0088/2020/E")
        Clerk(ledger).connect(POLUS)
        Clerk(ledger).use("2020", 1000)
    days = "--from", "2020-01-01", "--to", "2020-12-31"
    assert run_command(url, "bill-run", *days, "--workers", 2, "--out", "run.csv").returncode == 0
    assert str(folder) in run_here(sqlite_url(folder / "none" / "ledger.db"), "checkpoint").stderr
