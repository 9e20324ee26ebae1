"""The tests' own set-up, on a made-up program."""

import shutil

import pytest

from tests.programs import provide


@pytest.fixture
def program(tmp_path):
    return tmp_path / "program"


def test_a_missing_program_is_announced_and_installed_by_the_first_way_that_works(program, capfd):
    ways = [
        ("no-such-installer", [["echo", "first"]]),
        ("false", [["false"]]),
        ("cp", [["echo", "at work"], ["cp", shutil.which("true"), str(program)]]),
        ("echo", [["echo", "last"]]),
    ]
    provide("Program", lambda: shutil.which(program), ways)
    said = capfd.readouterr().out.splitlines()
    assert said[-4:] == [
        "    echo 'at work'",
        f"    cp {shutil.which('true')} {program}",
        "at work",
        f"Program: {program}",
    ]
    assert [line for line in said if line.endswith(("first", "last"))] == []


def test_a_program_that_cannot_be_had_stops_the_tests(program):
    with pytest.raises(SystemExit, match="Program could not be installed"):
        provide("Program", lambda: shutil.which(program), [("false", [["false"]])])
