"""How long work tells of its progress."""

from collections.abc import Callable

from domain.kernel.messages import Message

Progress = Callable[[Message, float], None]
"""Told the stage, and how much of it is done."""
