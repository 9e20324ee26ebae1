"""What a row of a list says otherwise than the ledger does of its point, and the changes that would follow."""

from collections.abc import Iterator
from dataclasses import fields, replace
from datetime import date
from typing import Any, cast

from domain.contracts.assignments import PriceListAssigned
from domain.contracts.changes import (
    BreakerSwapped,
    DetailsChanged,
    MrkChanged,
    RateChanged,
    RkChanged,
)
from domain.contracts.connection import DetailChanges
from domain.contracts.terms import Terms
from domain.kernel.messages import Message
from domain.kernel.period import OPEN_END
from domain.kernel.streams import customer_stream
from domain.ledger.facts import AnyFact
from domain.parties.events import Party
from infra.commands.against_meter import bare_serial
from infra.commands.import_report import Difference
from infra.files.points.rows import Listed
from infra.store.repository import StoredRepository
from projections.changes.labels import Values, labelled, of_terms

_DETAILS = (
    "metering",
    "installed_watts",
    "occasional",
    "seasonal",
    "vulnerable",
    "transformer",
    "reserved_transformer",
    "generator",
    "feeder_of",
    "billing",
)


def as_listed(known: Party | None, row: Listed) -> Party | None:
    """The row's tenant, with what is on record of all that the list does not speak of."""
    if not (known and row.tenant):
        return row.tenant
    return replace(known, **{each.name: value for each in fields(Party) if (value := getattr(row.tenant, each.name))})


class Changes:
    """A value that the ledger once had and has changed since is no change: the list is only old."""

    def __init__(self, repo: StoredRepository, row: Listed, day: date | None) -> None:
        self._repo, self._row, self._spells = repo, row, repo.require_contract(row.connection.id).spells
        spell = next((each for each in self._spells if each.period.last >= (day or OPEN_END)), self._spells[-1])
        self.terms, self._day = spell.terms, max(day or spell.period.first, spell.period.first)
        self.differences, self.since = list[Difference](), list[Difference]()
        self.party: Party | None = None
        self._new: dict[str, Any] = {}
        known = repo.customer(self.terms.customer)
        self.is_same_tenant = self._is_tenant(self.terms.customer)
        if self.is_same_tenant:
            self._compare_terms()
            self._compare_party(known)
            self.differences += self._not_offered()
        else:
            names = _name(known) or self.terms.customer, _name(row.tenant) or row.connection.customer
            is_former = any(self._is_tenant(each.terms.customer) for each in self._spells)
            (self.since if is_former else self.differences).append(
                Difference(self.terms.point, Message("Tenant"), *names, False)
            )

    def _is_tenant(self, customer: str) -> bool:
        """With no IČO, a tenant's id is made from the point's, so only the name tells who it is."""
        row, versions = self._row, self._versions(customer)
        if not (row.tenant and versions):
            return row.connection.customer == customer
        if row.tenant.ico and versions[-1].ico:
            return row.tenant.ico == versions[-1].ico
        return (
            row.connection.customer == customer if "customer" in row.stated else row.tenant.name in map(_name, versions)
        )

    def _versions(self, customer: str) -> list[Party]:
        earlier = self._repo.stream(customer_stream(customer))[:-1]
        then = (self._repo.at(event.position).customer(customer) for event in earlier)
        return list(filter(None, [*then, self._repo.customer(customer)]))

    def _compare_terms(self) -> None:
        first = next(each.terms for each in self._spells if each.terms.connected_on == self.terms.connected_on)
        other = {name: value for name, value in self._stated() if value != _value(self.terms, name)}
        old = {name: value for name, value in other.items() if value == _value(first, name)}
        self._new = {name: value for name, value in other.items() if name not in old}
        self.since += self._compared(of_terms(self.terms), of_terms(self._with(old)))
        self.differences += self._compared(of_terms(self.terms), of_terms(self._with(self._new)))

    def _compare_party(self, known: Party | None) -> None:
        if (party := as_listed(known, self._row)) is None or party == known:
            return
        found = self._compared(labelled(**vars(known)) if known else {}, labelled(**vars(party)))
        if any(as_listed(each, self._row) == each for each in self._versions(self.terms.customer)):
            self.since += found
        else:
            self.party = party
            self.differences += found

    @property
    def facts(self) -> list[AnyFact]:
        new, since = self._new, cast("dict[str, Any]", {"point": self.terms.point, "day": self._day})
        details = cast(DetailChanges, {name: new[name] for name in _DETAILS if name in new})
        made = (
            bool(details) and DetailsChanged(**since, changes=details),
            "rate" in new and RateChanged(**since, rate=new["rate"]),
            "breaker" in new and BreakerSwapped(**since, breaker=new["breaker"]),
            "agreed_mrk_kw" in new and MrkChanged(**since, kw=new["agreed_mrk_kw"]),
            "rk" in new and RkChanged(**since, rk=new["rk"]),
            "price_list" in new and PriceListAssigned(**since, code=new["price_list"]),
        )
        return [fact for fact in made if fact]

    def _stated(self) -> Iterator[tuple[str, Any]]:
        row, said = self._row, {name.replace("-", "_") for name in self._row.stated}
        for name in ("rate", "breaker", "rk", "mrk_kw", *_DETAILS):
            value = getattr(row.connection, name)
            if value is not None and any(each == name or each.startswith(f"{name}_") for each in said):
                yield name.replace("mrk_kw", "agreed_mrk_kw"), value
        if "price_list" in said or ("supplier" in said and self.terms.price_list is None):
            yield "price_list", row.price_list

    def _with(self, values: dict[str, Any]) -> Terms:
        details = replace(self.terms.details, **{name: value for name, value in values.items() if name in _DETAILS})
        return replace(
            self.terms, details=details, **{name: value for name, value in values.items() if name not in _DETAILS}
        )

    def _compared(self, before: Values, after: Values) -> Iterator[Difference]:
        changed = (label for label in after if before.get(label) != after[label])
        return (Difference(self.terms.point, label, before.get(label), after[label]) for label in changed)

    def _not_offered(self) -> Iterator[Difference]:
        repo, connection, meter, terms = self._repo, self._row.connection, self._row.meter, self.terms
        registers = [each.installed.fact for each in repo.meter(terms.point).registers]
        same = [each for each in registers if meter and bare_serial(each.serial) == bare_serial(meter.serial)]
        others: list[tuple[Message, object, object]] = [(Message("Network"), terms.network, connection.network)]
        if "voltage" in self._row.stated:
            others.append((Message("Voltage"), terms.voltage.value, connection.voltage.value))
        if "from" in self._row.stated and all(each.period.first != connection.from_ for each in self._spells):
            others.append((Message("First day"), terms.connected_on, connection.from_))
        if meter and registers:
            others.append(
                (Message("Meter number"), registers[-1].serial, registers[-1].serial if same else meter.serial)
            )
        if meter and same and "multiplier" in self._row.stated:
            others.append((Message("Multiplier"), same[-1].multiplier, meter.multiplier))
        return (
            Difference(terms.point, label, before, after, False) for label, before, after in others if before != after
        )


def _value(terms: Terms, name: str) -> object:
    return terms.billing if name == "billing" else getattr(terms.details if name in _DETAILS else terms, name)


def _name(party: Party | None) -> str | None:
    return party.name if party else None
