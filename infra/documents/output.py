"""Writing files for people: whole or not at all, and CSV that no spreadsheet runs."""

import csv
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from io import TextIOWrapper
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

_PART = ".tariff-ledger.part"
_STOPS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_STARTS_A_FORMULA = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


@contextmanager
def replacing(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """An earlier file stays until the new one is complete. `-` is standard output."""
    if str(path) == "-":
        yield sys.stdout.buffer
    elif path.exists() and not path.is_file():
        with path.open("wb") as device:
            yield device
    else:
        _remove_abandoned_parts(path.parent.absolute())
        partial = path.with_name(f".{path.name}.{os.getpid()}{_PART}")
        try:
            with _stopping_tidily():
                partial.touch(0o600 if private else 0o666)
                with partial.open("wb") as file:
                    yield file
                    file.flush()
                    os.fsync(file.fileno())
                partial.replace(path)
        except OSError as error:
            error.filename = path if error.filename in (None, str(partial)) else error.filename
            raise
        finally:
            partial.unlink(missing_ok=True)


@contextmanager
def _stopping_tidily() -> Iterator[None]:
    """Let `finally` run when the process is asked to stop. By default that ends it at once."""
    is_ours = threading.current_thread() is threading.main_thread()
    taken = [each for each in _STOPS if is_ours and signal.getsignal(each) is signal.SIG_DFL]
    for each in taken:
        signal.signal(each, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for each in taken:
            signal.signal(each, signal.SIG_DFL)


@cache
def _remove_abandoned_parts(folder: Path) -> None:
    """Remove what killed processes have left in a folder. Windows refuses while a file is still being written."""
    for part in folder.glob(f".*{_PART}"):
        pid = part.name.removesuffix(_PART).rpartition(".")[2]
        if pid.isascii() and pid.isdigit() and not (os.name == "posix" and _is_running(int(pid))):
            with suppress(OSError):
                part.unlink()


def _is_running(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except (OSError, OverflowError) as error:
        return isinstance(error, PermissionError)
    return True


def write_csv(path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Pass amounts as numbers: only text is guarded, so that a credit stays a negative number."""
    guarded = ([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    with replacing(path) as file:
        # Lazy rows may refuse their input, and then a pipe must get nothing.
        opening = [headings, *islice(guarded, 1)]
        text = TextIOWrapper(file, "utf-8", newline="")
        try:
            csv.writer(text).writerows(chain(opening, guarded))
        finally:
            text.detach()


def as_text(cell: str) -> str:
    """A Slovak spreadsheet splits at semicolons and ignores the quotes, so what follows one is guarded too."""
    guarded, starts_a_cell = [], True
    for character in cell:
        guarded.append(f"'{character}" if starts_a_cell and character in _STARTS_A_FORMULA else character)
        starts_a_cell = character in ";\t\r\n" or (starts_a_cell and (character.isspace() or character == '"'))
    return "".join(guarded)
