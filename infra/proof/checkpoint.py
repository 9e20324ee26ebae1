"""A position with the digest of the log up to it."""

import re
from dataclasses import dataclass

from domain.kernel.errors import InvalidInput


@dataclass(frozen=True, order=True)
class Checkpoint:
    position: int
    digest: str

    def __str__(self) -> str:
        return f"{self.position}:{self.digest}"


def read_checkpoint(text: str) -> Checkpoint:
    """Spaces and line breaks are ignored, since it may be copied from paper."""
    match = re.fullmatch(r"([0-9]{1,15}):([0-9a-f]{64})", re.sub(r"\s", "", text).lower())
    if not match:
        raise InvalidInput("{text!r} is not a checkpoint: a position, a colon, and 64 hexadecimal digits.", text[:90])
    return Checkpoint(int(match[1]), match[2])
