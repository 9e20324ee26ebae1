"""Writing files for people: whole or not at all, and CSV that no spreadsheet runs."""

import csv
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from io import TextIOWrapper
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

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
        partial = path.with_name(f".{path.name}.{os.getpid()}.part")
        try:
            partial.touch(0o600 if private else 0o666)
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        except OSError as error:
            error.filename = path
            raise
        finally:
            partial.unlink(missing_ok=True)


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
