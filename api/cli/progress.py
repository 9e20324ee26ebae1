"""Showing how far a long command has come."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import Progress as Bars

from api.cli.words import echo, say
from domain.kernel.messages import Formula, Message
from infra.progress import Progress

QUIET_SECONDS = 3


@contextmanager
def shown_progress(out: Path | None = None) -> Iterator[Progress]:
    """A bar on a terminal, and a line every few seconds in a log. Neither is drawn through rows printed to `out`."""
    if str(out) == "-" and sys.stdout.isatty():
        yield lambda stage, done: None
        return
    if sys.stderr.isatty():
        with Bars(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
            task = bars.add_task(say(Message("Reading")), total=1)
            yield lambda stage, done: bars.update(task, description=say(stage), completed=done)
        return
    last = time.monotonic()

    def log(stage: Message, done: float) -> None:
        nonlocal last
        if time.monotonic() - last >= QUIET_SECONDS:
            last = time.monotonic()
            echo(Formula("{}: {}", stage, f"{done:.0%}"), err=True)

    yield log
