"""Every use case that a mutation or a line of a history file can name."""

from typing import Any

from infra.commands.entries import record_all
from infra.commands.single import SINGLE
from infra.commands.use_case import UseCase

USE_CASES: dict[str, UseCase[Any, Any]] = SINGLE | {record_all.name: record_all}
