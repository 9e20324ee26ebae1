"""The mutations. Each records the fact that its input stands for."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import Annotated, Any

import strawberry
from pydantic.alias_generators import to_camel

from api.graphql.access import OPERATORS
from api.graphql.context import Info
from api.graphql.inputs import changes, connection, invoicing, ledger, low_tariff, meter, parties, regimes
from api.graphql.inputs.base import FactInput
from api.graphql.outputs.event import Event
from api.graphql.outputs.invoice import Invoice, invoice_of
from api.graphql.outputs.rebilling import InvoiceRun
from domain.kernel.events import Request
from domain.kernel.exact import plain
from domain.kernel.period import DAY, between
from infra.commands import invoice_runs as runs
from infra.store.writer import Origin

Key = Annotated[
    str | None,
    strawberry.argument(description="A repeat with the same key returns the first answer; with other input, CONFLICT."),
]
_WHICH = strawberry.argument(description="What the run covers.")


def _records(kind: type[FactInput], description: str, answer: type[Event | Invoice] = Event) -> Any:
    def resolve(info: Info, input: FactInput, idempotency_key: Key = None) -> Event | Invoice:
        context = info.context
        request = None if idempotency_key is None else Request(idempotency_key, _digest(info.field_name, input.keyed))
        with context.session.writing() as writer:
            event = input.record(writer, Origin(context.caller.actor, input.why, request, context.stated_time))
        return invoice_of(context.view(), event) if answer is Invoice else Event(view=context.view(), event=event)

    resolve.__annotations__["input"] = Annotated[kind, strawberry.argument(description="What to record.")]
    resolve.__annotations__["return"] = answer
    return strawberry.mutation(resolve, description=description, metadata={"access": OPERATORS})


def _issue_due_invoices(info: Info, input: Annotated[invoicing.IssueDueInvoicesInput, _WHICH]) -> InvoiceRun:
    context = info.context
    yesterday = context.session.day_of(context.stated_time) - DAY
    within = between(input.from_, min(input.to or yesterday, yesterday))
    origin = Origin(context.caller.actor, stated_time=context.stated_time)
    run = runs.issue_due_invoices(context.session, origin, input.network, within)
    return InvoiceRun(view=context.view(), run=run)


def _issue_due_notes(info: Info, input: Annotated[invoicing.IssueDueNotesInput, _WHICH]) -> InvoiceRun:
    context = info.context
    origin = Origin(context.caller.actor, input.reason, stated_time=context.stated_time)
    run = runs.issue_due_notes(context.session, origin, input.network, input.point, between(input.from_, input.to))
    return InvoiceRun(view=context.view(), run=run)


def _runs(resolve: Callable[..., InvoiceRun], description: str) -> Any:
    return strawberry.mutation(resolve, description=description, metadata={"access": OPERATORS})


def _digest(mutation: str, given: object) -> str:
    return hashlib.sha256(json.dumps([mutation, given], default=_canonical, sort_keys=True).encode()).hexdigest()


def _canonical(value: object) -> object:
    """Leaves out what was not given, so that a key still matches after an input gains an optional field."""
    if is_dataclass(value):
        given = {field.name: getattr(value, field.name) for field in fields(value)}
        return {name: item for name, item in given.items() if item is not None and item is not False}
    if isinstance(value, strawberry.Some):
        return [value.value]
    return plain(value) if isinstance(value, Decimal) else str(value)


@strawberry.type(
    description="For operators. Each mutation but the two runs is one transaction: a refusal records nothing."
)
class Mutation:
    record_decision: Event = _records(ledger.RecordDecisionInput, "Put a decision or an amendment on record.")
    record_levy: Event = _records(ledger.RecordLevyInput, "Set the price of a charge that is passed through.")
    connect_point: Event = _records(connection.ConnectPointInput, "Begin the supply of a point.")
    change_connection: Event = _records(connection.ChangeConnectionInput, "Change what a connection states.")
    change_rk: Event = _records(changes.ChangeRkInput, "Change the reserved capacity or its type.")
    change_mrk: Event = _records(changes.ChangeMrkInput, "Change the maximum reserved capacity.")
    swap_breaker: Event = _records(changes.SwapBreakerInput, "Change the main breaker.")
    change_rate: Event = _records(changes.ChangeRateInput, "Change the rate.")
    change_customer: Event = _records(changes.ChangeCustomerInput, "Hand a point over to another customer.")
    disconnect_point: Event = _records(connection.DisconnectPointInput, "End the supply of a point.")
    grant_trial: Event = _records(regimes.GrantTrialInput, "Grant or extend trial operation.")
    grant_waiver: Event = _records(regimes.GrantWaiverInput, "Waive exceedance or reactive charges.")
    set_power_factor: Event = _records(regimes.SetPowerFactorInput, "Set another power factor for a small load.")
    record_parallel_use: Event = _records(regimes.RecordParallelUseInput, "Record that both lines were used.")
    record_capacitor_check: Event = _records(regimes.RecordCapacitorCheckInput, "Record a capacitor check.")
    grant_electric_heating: Event = _records(regimes.GrantElectricHeatingInput, "Test a point's RK in VT only.")
    record_compensator_stop: Event = _records(regimes.RecordCompensatorStopInput, "Deduct a stopped compensator.")
    record_low_tariff_hours: Event = _records(
        low_tariff.RecordLowTariffHoursInput, "Say how a profile splits into VT and NT."
    )
    install_meter: Event = _records(meter.InstallMeterInput, "Install or exchange a register meter.")
    record_reading: Event = _records(
        meter.RecordReadingInput, "Record a reading. Another for that day needs a `reason`."
    )
    record_profile: Event = _records(
        meter.RecordProfileInput,
        "Record quarter-hours by month and customer, and return the last event. Other values need a `reason`.",
    )
    estimate_reading: Event = _records(meter.EstimateReadingInput, "Estimate a reading from an earlier period.")
    estimate_usage: Event = _records(meter.EstimateUsageInput, "Estimate totals from an earlier period.")
    estimate_profile: Event = _records(meter.EstimateProfileInput, "Fill a profile's gaps from an earlier week.")
    record_usage: Event = _records(
        meter.RecordUsageInput,
        "Record what a point used. The same values again return the earlier event; others need a `reason`.",
    )
    retract: Event = _records(
        ledger.RetractInput,
        "From now on, read the ledger as if that event had not been recorded. Earlier views still show it.",
    )
    record_vat_rate: Event = _records(invoicing.RecordVatRateInput, "Set the VAT rate from a day.")
    record_operator: Event = _records(parties.RecordOperatorInput, "Say who invoices a network, and to which account.")
    record_customer: Event = _records(parties.RecordCustomerInput, "Record a customer's name and address.")
    erase_customer: Event = _records(
        parties.EraseCustomerInput, "Erase every name and address of a customer. Their documents can no longer be made."
    )
    record_advance: Event = _records(invoicing.RecordAdvanceInput, "Record an advance. The next invoice sets it off.")
    issue_invoice: Invoice = _records(
        invoicing.IssueInvoiceInput,
        "Days that are invoiced already: CONFLICT. No VAT rate on the period's last day: PRICE_NOT_ON_RECORD.",
        Invoice,
    )
    correct_invoice: Invoice = _records(
        invoicing.CorrectInvoiceInput,
        "A credit or debit note for what is outstanding. Nothing outstanding: CONFLICT.",
        Invoice,
    )
    reverse_invoice: Invoice = _records(
        invoicing.ReverseInvoiceInput,
        "A note that takes back an invoice with all its notes, and frees its days and its advances.",
        Invoice,
    )
    issue_due_invoices: InvoiceRun = _runs(
        _issue_due_invoices,
        description="Invoice all that is due. Each point is a transaction; it is safe to run again.",
    )
    issue_due_notes: InvoiceRun = _runs(
        _issue_due_notes, "Correct every stale invoice, a point at a time. It is safe to run again."
    )


MUTATIONS = [to_camel(name) for name in Mutation.__annotations__]
