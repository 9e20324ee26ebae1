"""Real processes of the command that start at once: each is forked from one that has loaded the product already."""

import multiprocessing
import os
import sys
from functools import cache
from multiprocessing import forkserver
from pathlib import Path
from unittest.mock import patch

FORKING = multiprocessing.get_context("forkserver")
FORKING.set_forkserver_preload(["tests.preloaded"])


@cache
def _start_forking():
    # Python's fork server does not take over `sys.path`, and says nothing if it cannot import what it is to load.
    with patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parent.parent)):
        forkserver.ensure_running()


class Command:
    """As much of `subprocess.Popen` as the tests need. Its output goes to files."""

    def __init__(self, words, settings, out, err, prepare=None):
        """`prepare` runs in the new process, before the command."""
        _start_forking()
        given = list(map(str, words)), os.environ | settings, Path.cwd(), str(out), str(err), prepare
        self._process = FORKING.Process(target=_run, args=given)
        self._process.start()
        self.pid, self.kill, self.terminate = self._process.pid, self._process.kill, self._process.terminate

    def send_signal(self, number):
        os.kill(self.pid, number)

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=120):
        self._process.join(timeout)
        if self.poll() is None:
            self.kill()
            raise TimeoutError("The command did not end.")
        return self.poll()


def _run(words, environment, folder, out, err, prepare):
    from api.cli.main import main

    assert "tests.preloaded" in sys.modules
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    # A server hands its workers the standard input, which `multiprocessing` has closed.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.stdin = os.fdopen(0)
    for number, path in enumerate((out, err), 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT), number)
    sys.stdout, sys.stderr = (os.fdopen(number, "w", buffering=1, closefd=False) for number in (1, 2))
    if prepare:
        prepare()
    main(words, prog_name="tariff-ledger")
