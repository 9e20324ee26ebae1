"""A VN point's transformer: its losses where the meter is behind it, and the fee where it is the operator's."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from domain.charges.fee import Fee
from domain.charges.line import ChargeKind
from domain.charges.segment import Segment
from domain.contracts.connection import Transformer
from domain.contracts.contract import Contract
from domain.contracts.regimes import CapacitorChecked
from domain.contracts.terms import Terms
from domain.decisions.regime_rules import CapacitorTable, NoLoadTable
from domain.kernel.events import Event, of_kind
from domain.kernel.exact import Fraction, percent_of
from domain.kernel.grid import CoreSheets
from domain.kernel.messages import Formula, Message
from domain.kernel.period import DAY, OPEN_END, Period, first_of_month, month_of
from domain.kernel.provenance import events_at
from domain.metering.usage import Measure
from domain.networks.tariff import no_price


def with_active_losses(segment: Segment, kwh: Measure) -> Measure:
    transformer, rule = segment.terms.details.transformer, segment.part.transformer
    if not (transformer and rule and transformer.loss_percent):
        return kwh
    value = kwh.value + percent_of(kwh.value, transformer.loss_percent)
    words = Message(
        "{kwh} + {loss_percent} % in the transformer: {value} kWh", kwh.words, transformer.loss_percent, value
    )
    return Measure(value, words, rule.provenance | kwh.provenance | segment.terms.provenance("details"), kwh.estimated)


def with_no_load_losses(segment: Segment, kvarh: Measure) -> Measure:
    transformer, rule = segment.terms.details.transformer, segment.part.transformer
    if not (transformer and rule) or transformer.operator_owned:
        return kvarh
    provenance = kvarh.provenance | segment.terms.provenance("details")
    for days, check in counted_checks(segment.contract, rule.capacitors):
        if segment.period.first in days:
            provenance |= rule.capacitors.provenance | events_at(check.position)
            if passes(check.fact, transformer, rule.capacitors):
                return replace(kvarh, provenance=provenance)
    figure = _no_load_figure(segment, transformer, rule.no_load)
    if figure is None:
        return kvarh
    days_in_month = month_of(segment.period.first).days
    value = kvarh.value + Fraction(figure) * rule.no_load.times * segment.period.days / days_in_month
    added: Message = Formula("{} × {}", figure, rule.no_load.times) if rule.no_load.times > 1 else Formula("{}", figure)
    if not segment.period.is_whole_months:
        added = Message("{added} × {days}/{days_in_month} days", added, segment.period.days, days_in_month)
    words = Message("({kvarh} + {added} kVArh with no load)", kvarh.words, added)
    return Measure(value, words, rule.no_load.provenance | provenance, kvarh.estimated)


def counted_checks(contract: Contract, table: CapacitorTable) -> list[tuple[Period, Event[CapacitorChecked]]]:
    """Each capacitor check with its days: from the 1st after its delivery until it expires or the next one counts."""
    checks = sorted(of_kind(CapacitorChecked, contract.events), key=lambda check: check.fact.delivered_on)
    latest = {first_of_month(check.fact.delivered_on, 1): check for check in checks}
    counted = []
    for first, check in latest.items():
        ends: list[date] = [day - DAY for day in latest if day > first]
        ends += [first_of_month(first, table.valid_months) - DAY] if table.valid_months else []
        counted.append((Period(first, min(ends, default=OPEN_END)), check))
    return counted


def passes(check: CapacitorChecked, transformer: Transformer, table: CapacitorTable) -> bool:
    """Whether every phase has at least the current that the table asks of such a transformer."""
    rows = table.old_sheets if transformer.sheets is CoreSheets.OLD else table.new_sheets
    return min(check.phase_amps) >= (_next_lower(rows, transformer.kva) or 0)


def _no_load_figure(segment: Segment, transformer: Transformer, table: NoLoadTable) -> Decimal | None:
    for column in table.columns:
        if column.sheets is transformer.sheets and transformer.primary_kv in column.primary_kv:
            return _next_lower(column.kvarh, transformer.kva)
    if not any(_next_lower(column.kvarh, transformer.kva) for column in table.columns):
        return None
    what = Message(
        "no-load losses for a transformer of {primary_kv} kV with {sheets} sheets",
        transformer.primary_kv,
        transformer.sheets.value,
    )
    raise no_price(segment.tariff.decision.number, what)


def _next_lower(rows: Sequence[tuple[int, Decimal]], kva: int) -> Decimal | None:
    return next((figure for rating, figure in reversed(rows) if rating <= kva), None)


def reservation_fee(segment: Segment, terms: Terms) -> Fee | None:
    """The fee for an outlet of the operator's station that is kept on the VN rate."""
    rule = segment.part.reserved_transformer
    if not (rule and terms.details.reserved_transformer and terms.rk and segment.rate.kind == "business"):
        return None
    price = segment.tariff.quote(rule.per_mva, Message("price of a reserved transformer"), rule)
    kva = terms.rk.value / Fraction(rule.cos_phi)
    words = Formula("RK {} kW / {}", terms.rk.value, rule.cos_phi)
    provenance = terms.provenance("rk", "details")
    return Fee(
        ChargeKind.TRANSFORMER_RESERVATION, Message("Reserved transformer"), kva, "kVA", price, words, provenance
    )
