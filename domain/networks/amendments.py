"""Amendments that still hold a value which was since corrected in the decision that they took it from."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from domain.decisions.decision import Decision
from domain.decisions.section import Key
from domain.kernel.events import Event, of_kind, standing
from domain.networks.events import DecisionRecorded
from domain.networks.network import Network


@dataclass(frozen=True)
class Outdated:
    amendment: Event[DecisionRecorded]
    base: Event[DecisionRecorded]
    """As it was corrected."""
    keys: list[Key]


def outdated(network: Network) -> Iterator[Outdated]:
    """An event does not say what it inherited, so this takes each value that equals its base's at the time."""
    if len(of_kind(DecisionRecorded, network.events)) == len(network.decisions):
        return
    for amendment in (event for event in network.decisions.values() if event.fact.decision.amends):
        own = amendment.fact.decision
        before = standing([event for event in network.events if event.position < amendment.position])
        for number, then in {each.fact.decision.number: each for each in of_kind(DecisionRecorded, before)}.items():
            now, base = network.decisions.get(number), then.fact.decision
            is_base = number != own.number and own.amends in (number, base.amends) and base.precedence < own.precedence
            if now and is_base and now.position != then.position:
                kept, old, new = map(_values, (own, base, now.fact.decision))
                if keys := [key for key, value in kept.items() if old.get(key) == value != new.get(key)]:
                    yield Outdated(amendment, now, keys)


def _values(decision: Decision) -> dict[Key, object]:
    def leaves(table: dict[str, Any], key: Key) -> Iterator[tuple[Key, object]]:
        for name, value in table.items():
            yield from leaves(value, (*key, name)) if isinstance(value, dict) else [((*key, name), value)]

    return dict(leaves(decision.model_dump(mode="json", exclude_none=True, include={"parts"}), ()))
