"""A VN point's transformer: its losses where the meter is behind it, and the fee where it is the operator's."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from domain.charges.fee import Fee
from domain.charges.line import ChargeKind
from domain.charges.stretch import Stretch
from domain.connection import CoreSheets, Transformer
from domain.contract import Contract
from domain.decisions.regime_rules import CapacitorTable, NoLoadTable
from domain.errors import PriceNotOnRecord
from domain.events import Event, of_kind
from domain.exact import Fraction, percent_of
from domain.facts.regimes import CapacitorChecked
from domain.grounds import Phrase, events_at
from domain.metering.usage import Measure
from domain.period import DAY, OPEN_END, Period, first_of_month, month_of
from domain.terms import Terms


def with_active_losses(stretch: Stretch, kwh: Measure) -> Measure:
    transformer, rule = stretch.terms.details.transformer, stretch.part.transformer
    if not (transformer and rule and transformer.loss_percent):
        return kwh
    value = kwh.value + percent_of(kwh.value, transformer.loss_percent)
    words = Phrase("{} + {} % in the transformer: {} kWh", kwh.words, transformer.loss_percent, value)
    return Measure(value, words, rule.grounds | kwh.grounds | stretch.terms.grounds("details"), kwh.estimated)


def with_no_load_losses(stretch: Stretch, kvarh: Measure) -> Measure:
    transformer, rule = stretch.terms.details.transformer, stretch.part.transformer
    if not (transformer and rule) or transformer.operator_owned:
        return kvarh
    grounds = kvarh.grounds | stretch.terms.grounds("details")
    for days, check in counted_checks(stretch.contract, rule.capacitors):
        if stretch.period.first in days:
            grounds |= rule.capacitors.grounds | events_at(check.position)
            if passes(check.fact, transformer, rule.capacitors):
                return replace(kvarh, grounds=grounds)
    figure = _no_load_figure(stretch, transformer, rule.no_load)
    if figure is None:
        return kvarh
    days_in_month = month_of(stretch.period.first).days
    value = kvarh.value + Fraction(figure) * rule.no_load.times * stretch.period.days / days_in_month
    added = Phrase("{} × {}", figure, rule.no_load.times) if rule.no_load.times > 1 else Phrase("{}", figure)
    if not stretch.period.is_whole_months:
        added = Phrase("{} × {}/{} days", added, stretch.period.days, days_in_month)
    words = Phrase("({} + {} kVArh with no load)", kvarh.words, added)
    return Measure(value, words, rule.no_load.grounds | grounds, kvarh.estimated)


def counted_checks(contract: Contract, table: CapacitorTable) -> list[tuple[Period, Event[CapacitorChecked]]]:
    """Each check with its days: from the 1st after its delivery until it expires or the next one counts."""
    checks = sorted(of_kind(CapacitorChecked, contract.events), key=lambda check: check.fact.delivered_on)
    latest = {first_of_month(check.fact.delivered_on, 1): check for check in checks}
    counted = []
    for first, check in latest.items():
        ends: list[date] = [day - DAY for day in latest if day > first]
        ends += [first_of_month(first, table.valid_months) - DAY] if table.valid_months else []
        counted.append((Period(first, min(ends, default=OPEN_END)), check))
    return counted


def passes(check: CapacitorChecked, transformer: Transformer, table: CapacitorTable) -> bool:
    rows = table.old_sheets if transformer.sheets is CoreSheets.OLD else table.new_sheets
    return min(check.phase_amps) >= (_next_lower(rows, transformer.kva) or 0)


def _no_load_figure(stretch: Stretch, transformer: Transformer, table: NoLoadTable) -> Decimal | None:
    for column in table.columns:
        if column.sheets is transformer.sheets and transformer.primary_kv in column.primary_kv:
            return _next_lower(column.kvarh, transformer.kva)
    if not any(_next_lower(column.kvarh, transformer.kva) for column in table.columns):
        return None
    what = f"no-load losses for a transformer of {transformer.primary_kv} kV with {transformer.sheets.value} sheets"
    raise PriceNotOnRecord(stretch.tariff.decision.number, what)


def _next_lower(rows: Sequence[tuple[int, Decimal]], kva: int) -> Decimal | None:
    return next((figure for rating, figure in reversed(rows) if rating <= kva), None)


def reservation_fee(stretch: Stretch, terms: Terms) -> Fee | None:
    """For an outlet of the operator's station that is kept on the VN rate."""
    rule = stretch.part.reserved_transformer
    if not (rule and terms.details.reserved_transformer and terms.rk and stretch.rate.kind == "business"):
        return None
    price = stretch.tariff.quote(rule.per_mva, "price of a reserved transformer", rule)
    kva = terms.rk.value / Fraction(rule.cos_phi)
    words = Phrase("RK {} kW / {}", terms.rk.value, rule.cos_phi)
    grounds = terms.grounds("rk", "details")
    return Fee(ChargeKind.TRANSFORMER_RESERVATION, "Reserved transformer", kva, "kVA", price, words, grounds)
