"""What a bill says about the lines that it does not have."""

from collections.abc import Iterator

from domain.charges.feeder import is_free
from domain.charges.quarter_hours import lead_of_joint_peak, traction_lead
from domain.charges.reactive import is_lifted
from domain.charges.segment import Segment
from domain.contracts.regimes import WaiverGranted, waiver_rule
from domain.contracts.terms import ORDINARY
from domain.decisions.inheritance import clause_words
from domain.decisions.section import Rule
from domain.kernel.grid import Voltage
from domain.kernel.messages import Formula, Message, listed
from domain.kernel.period import Period

_WAIVED = {"exceedance": Message("exceedance"), "mrk_exceedance": Message("mrk exceedance")}
_WAIVED |= {"power_factor": Message("power factor"), "reactive_supply": Message("reactive supply")}


def notes(segment: Segment) -> Iterator[Message]:
    """What a segment leaves unbilled, and why. The bill begins each sentence with the days that it holds for."""
    part, details = segment.part, segment.terms.details

    def cited(rule: Rule) -> Message:
        return Formula("({}, {})", segment.tariff.decision.number, clause_words(rule.clause))

    if is_free(segment) and part.feeder and part.feeder.onward_supply:
        yield Message(
            "The feeder serves the operator's onward supply, and is free {clause}", cited(part.feeder.onward_supply)
        )
        return
    if part.levy and segment.rate.kind != "unmetered":
        priced = [levy.since for levy in segment.contract.network.levies.values()]
        if segment.period.without(priced):
            yield Message("The decision names a levy {clause}, and no price for it is on record", cited(part.levy))
    if segment.rate.kind == "unmetered" and segment.terms.is_bundled:
        yield Message("The point has no meter, so its price list bills no kWh")
    for stated, rule, what in (
        (details.transformer, part.transformer, Message("a transformer's losses")),
        (details.reserved_transformer, part.reserved_transformer, Message("a reserved transformer")),
        (details.feeder_of, part.feeder, Message("an additional feeder")),
    ):
        if stated and not rule:
            yield Message(
                "Decision {number} has no rule for {what}, so none was applied", segment.tariff.decision.number, what
            )
    has_no_rk = segment.terms.voltage is Voltage.VN and segment.terms.rk is None and segment.rate.kind == "business"
    if part.rk and has_no_rk and not lead_of_joint_peak(segment):
        yield Message("No RK is agreed, so none is billed {clause}", cited(part.rk))
    if not segment.is_tested:
        return
    if part.traction and (lead := traction_lead(segment)) and lead != segment.contract.point:
        values = lead, cited(part.traction)
        if part.traction.bills_joint_peak:
            yield Message("The capacity is billed with its traction group's, at point {lead} {clause}", *values)
        else:
            yield Message("The RK is tested with its traction group's, on the bill of point {lead} {clause}", *values)
    if segment.trial:
        yield Message("The point is in trial operation {clause}", cited(segment.trial[0]))
    for grant in segment.contract.regimes(WaiverGranted, segment.period):
        if waiver := waiver_rule(part, grant.fact.kind):
            yield Message("Waived {clause}: {charges}", cited(waiver), listed(map(_WAIVED.get, waiver.lifts)))
    for charge in (part.exceedance, part.power_factor, part.reactive_supply):
        if charge and charge.vulnerable_exempt and segment.spares_vulnerable(charge.vulnerable_exempt):
            yield Message("A vulnerable customer is spared some charges {clause}", cited(charge.vulnerable_exempt))
    yield from _missing_reactive_data(segment)


def exemptions(segment: Segment) -> Iterator[tuple[Message, Period]]:
    for spell in segment.spells:
        for code, status in spell.terms.levies.items():
            if status.exempt:
                yield Message("The customer is exempt from levy {code}", code), spell.period
    for levy in segment.contract.network.levies.values() if segment.rate.kind == "household" else ():
        for spell in segment.spells:
            group, since = spell.terms.levies.get(levy.code, ORDINARY).group, spell.period.overlap(levy.since)
            for days in since.cut_at(levy.edges) if since else ():
                price = levy.latest(group, days.first).fact
                if price.spares_households and (spell.terms.is_bundled or not price.with_electricity_only):
                    yield Message("A household does not pay levy {code}", levy.code), days


def _missing_reactive_data(segment: Segment) -> Iterator[Message]:
    power_factor, supply, spans = segment.part.power_factor, segment.part.reactive_supply, segment.usage.spans
    no_inductive = all(span.inductive_kvarh is None for span in spans)
    if no_inductive and power_factor and not is_lifted(segment, "power_factor", power_factor):
        yield Message("No inductive reactive energy is on record, so the power factor was not evaluated")
    no_capacitive = all(span.capacitive_kvarh is None for span in spans)
    if no_capacitive and supply and not is_lifted(segment, "reactive_supply", supply):
        yield Message("No capacitive reactive energy is on record, so no reactive supply was billed")
