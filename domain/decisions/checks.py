"""Mistakes in a decision that no single key shows. Run when it is recorded, never when it is read back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from domain.decisions.change_rules import RateWait, RkLimits, Season, Wait
from domain.decisions.charge_rules import Exceedance, Power, PowerFactor, SurchargeTable
from domain.decisions.comparison import compare
from domain.decisions.decision import Decision, Part
from domain.decisions.rates import ABOVE, Rate
from domain.decisions.regime_rules import (
    CapacitorTable,
    Feeder,
    NoLoadTable,
    Producers,
    ReservedTransformer,
    TrialLength,
)
from domain.decisions.section import Section, dotted
from domain.kernel.errors import did_you_mean
from domain.kernel.exact import Fraction
from domain.kernel.grid import Voltage
from domain.kernel.messages import Formula, Message, Worded, Words, signed

TG_STEP = Decimal("0.001")
FAR_PERCENT = 50
# The least and the most. They are wide, and still catch a price that is a thousand times off.
_USUAL = {
    "€/kWh": (Fraction(1, 10_000), Fraction(1)),
    "€/kVArh": (Fraction(1, 1000), Fraction(1)),
    "€/kW": (Fraction(1, 50), Fraction(500)),
    "€/A": (Fraction(1, 200), Fraction(20)),
}

Mistakes = Iterator[tuple[str, Message]]


@dataclass(frozen=True)
class Problem(Worded):
    key: str
    text: Words

    @property
    def message(self) -> Message:
        return Formula("{}: {}", self.key, self.text) if self.key else Formula("{}", self.text)


def mistakes(decision: Decision) -> Iterator[Problem]:
    if decision.valid_to < decision.valid_from:
        yield Problem(
            "valid_to", Message("{valid_to} is before valid_from, {valid_from}", decision.valid_to, decision.valid_from)
        )
    if decision.amends == decision.number:
        yield Problem("amends", Message("a decision cannot amend itself; to correct it, record it again with a reason"))
    for listed in decision.prices():
        # A bill cites the point's rate for losses that have no clause of their own.
        if not listed.clause and listed.key[-1] != "losses":
            yield Problem(dotted(listed.key), Message('lacks its clause; write { price = "…", clause = "…" }'))
    part_of: dict[str, str] = {}
    for name, part in decision.parts.items():
        for code in part.rates:
            if part_of.setdefault(code, name) != name:
                yield Problem(f"parts.{name}.rates.{code}", Message("part {part_of} has this rate too", part_of[code]))
    for key, section in decision.walk():
        yield from (Problem(dotted((*key, name)), message) for name, message in _in_section(section))


def far_prices(predecessor: Decision, decision: Decision) -> Iterator[Problem]:
    """Prices that look like a slipped comma or a wrong unit."""
    for change in compare(predecessor, decision):
        if abs(change.percent) > FAR_PERCENT:
            was = Message("{before} {unit} in {number}", change.before, change.unit, predecessor.number)
            yield Problem(
                dotted(change.key),
                Message(
                    "{after} {unit} is {percent} % from {was}", change.after, change.unit, signed(change.percent), was
                ),
            )


def unlikely_prices(decision: Decision) -> Iterator[Problem]:
    """Prices that are far outside what any network charges, as one for a MWh that is typed for a kWh."""
    for each in decision.prices():
        figure = each.price.figure
        unit = figure.unit.replace("/M", "/k") if figure else ""
        if figure and figure.value and unit in _USUAL and not _USUAL[unit][0] <= figure.per_unit <= _USUAL[unit][1]:
            message = Message("{price} is far from what any network charges. Check its unit and its comma", figure)
            yield Problem(dotted(each.key), message)


def copied_prices(other: Decision, decision: Decision) -> Iterator[Problem]:
    """A starting file whose figures were left as another network's."""
    if (changes := compare(other, decision)) and all(change.before == change.after for change in changes):
        message = Message("every price is that of {number}, for {network}. Type your own", other.number, other.network)
        yield Problem("parts", message)


def among_others(decision: Decision, kept_from: Decision | None, on_record: Sequence[Decision]) -> Iterator[Problem]:
    """What the decisions on record make doubtful. `kept_from` is the one whose other prices it keeps."""
    networks = {other.network for other in on_record}
    if networks and decision.network not in networks:
        yield Problem(
            "network",
            Message(
                "{network} will be a new network.{hint}", decision.network, did_you_mean(decision.network, networks)
            ),
        )
    if decision.issued_on > decision.valid_to:
        yield Problem(
            "issued_on",
            Message("{issued_on} is after its last day, so it outranks every earlier amendment", decision.issued_on),
        )
    for other in on_record:
        if other.number == decision.number and other != decision:
            yield Problem(
                "number",
                Message("it is on record for {network} with other content, so this is a correction", other.network),
            )
        if other.amends == decision.number:
            yield Problem(
                "number",
                Message(
                    "{number} amends it, and keeps the prices it was recorded with. Record it again too", other.number
                ),
            )
        is_overlaid = other.network == decision.network and other.validity.touches(decision.validity)
        is_between = kept_from and kept_from.precedence < other.precedence < decision.precedence
        if (
            kept_from
            and is_between
            and is_overlaid
            and other.number != decision.number
            and other.parts.keys() & decision.parts
        ):
            advice = Message('to keep its prices instead, set based_on = "{number}"', other.number)
            yield Problem(
                "keep_other_prices",
                Message(
                    "this undoes {number} by keeping those of {other}; {advice}", other.number, kept_from.number, advice
                ),
            )


def _in_section(section: Section) -> Mistakes:
    match section:
        case Part():
            yield from _in_part(section)
        case Rate():
            yield from _in_rate(section)
        case SurchargeTable():
            yield from _in_surcharges(section)
        case Exceedance(shape="own-prices"):
            yield from _needed(section, Message("the shape own-prices"), "rk_price", "mrk_price")
        case Exceedance(shape="multiples"):
            yield from _needed(section, Message("the shape multiples"), "rk_multiple", "mrk_multiple")
        case PowerFactor(shape="peak-and-energy"):
            yield from _needed(section, Message("the shape peak-and-energy"), "energy_price", "transmission_price")
        case Wait(when="after-months") | RateWait(when="term-end"):
            yield from _needed(section, section.when, "months")
        case TrialLength(large_over_kw=int()):
            yield from _needed(section, "large_over_kw", "large_months")
        case NoLoadTable():
            for number, column in enumerate(section.columns):
                yield from _ascending(f"columns.{number}.kvarh", column.kvarh)
        case CapacitorTable():
            yield from _ascending("old_sheets", section.old_sheets)
            yield from _ascending("new_sheets", section.new_sheets)
        case Power():
            yield from _within(section, 1, "line_kv", "phase_kv", "cos_phi")
        case ReservedTransformer():
            yield from _within(section, 1, "cos_phi")
        case RkLimits():
            yield from _within(section, 100, "min_percent", "seasonal_min_percent")
        case Season():
            yield from _within(section, 100, "percent")
            yield from _within(section, 12, "months")
        case Feeder(rk_percent=None):
            by = Message("a feeder without rk_percent")
            yield from _needed(section, by, "distribution", "lower_to_kw", "lower", "upper")
        case Feeder():
            yield from _within(section, 100, "rk_percent")
            if section.lower or section.upper:
                yield "rk_percent", Message('cannot stand beside {monthly}; set one of them to "none"', "lower, upper")
        case Producers():
            yield from _within(section, 100, "percent")


def _in_part(part: Part) -> Mistakes:
    for code, rate in part.rates.items():
        level, name = part.level(rate.voltage), rate.voltage.value.lower()
        if level is None:
            yield name, Message("is missing, and rate {code} needs its part_month and losses", code)
        elif level.losses is None and rate.kind != "unmetered":
            yield f"{name}.losses", Message("is missing, and rate {code} needs it", code)
        if rate.kind != "business":
            continue
        if part.power_factor and part.power_factor.shape == "share-of-charges" and not rate.power_factor_share:
            yield f"rates.{code}.power_factor_share", Message("is missing, and the power factor's shape needs it")
        if rate.voltage is Voltage.NN and part.exceedance and part.exceedance.shape == "multiples":
            yield from (
                (f"exceedance.{key}", why)
                for key, why in _needed(part.exceedance, Message("rate {code}", code), "nn_price")
            )


def _in_rate(rate: Rate) -> Mistakes:
    if rate.distribution_vt or rate.distribution_nt:
        yield from _needed(rate, Message("a two-band rate"), "distribution_vt", "distribution_nt")
        if rate.distribution:
            yield (
                "distribution",
                Message('cannot stand beside distribution_vt and distribution_nt; set one kind to "none"'),
            )
    elif rate.kind != "unmetered":
        yield from _needed(rate, Message("a metered rate"), "distribution")
    monthly = [key for key in ("rk_12_months", "per_amp", "bands", "per_point") if getattr(rate, key)]
    if rate.kind == "temporary":
        yield from ((key, Message("a temporary rate pays only for energy")) for key in monthly)
    elif rate.voltage is Voltage.VN:
        yield from _needed(rate, Message("a VN rate"), "rk_12_months", "rk_3_months", "rk_1_month")
        yield from ((key, Message("a VN rate pays for its RK only")) for key in monthly if key != "rk_12_months")
    elif rate.rk_12_months or rate.rk_3_months or rate.rk_1_month:
        yield "voltage", Message("an NN rate has no prices by RK type")
    elif len(monthly) > 1:
        yield monthly[1], Message('cannot stand beside {monthly}; set one of them to "none"', monthly[0])
    elif not monthly and not rate.per_10_watts:
        yield "per_amp", Message("is missing: the rate needs per_amp, bands or per_point")
    yield from _in_bands(rate)


def _in_bands(rate: Rate) -> Mistakes:
    for phases in (1, 3):
        bands = rate.bands_for(phases)
        highest = max((band.bound.amps for band in bands if not band.is_above), default=0)
        for band in bands:
            key = f"bands.{ABOVE if band.is_above else ''}{phases}x{band.bound.amps}"
            unit = "€/A" if band.is_above else "€/month"
            if band.price.figure and band.price.figure.unit != unit:
                yield key, Message("the unit must be {unit}", unit)
            if band.is_above and band.bound.amps != highest:
                yield (
                    key,
                    Message("leaves a gap or an overlap: the highest band ends at {phases}x{highest}", phases, highest),
                )


def _in_surcharges(table: SurchargeTable) -> Mistakes:
    for number, (row, following) in enumerate(pairwise(table.rows), 1):
        if row.tg_to is None or row.tg_to < row.tg_from:
            yield f"rows.{number - 1}.tg_to", Message("must be given, and be at least {tg_from}", row.tg_from)
        elif following.tg_from != row.tg_to + TG_STEP:
            fault = "a gap" if following.tg_from > row.tg_to else Message("an overlap")
            yield (
                f"rows.{number}.tg_from",
                Message(
                    "{fault}: the row before ends at {tg_to}, this is {tg_from}", fault, row.tg_to, following.tg_from
                ),
            )
        if following.percent < row.percent:
            yield (
                f"rows.{number}.percent",
                Message("{percent} is below the {other} of the row before", following.percent, row.percent),
            )
    if (last := table.rows[-1].tg_to) is not None:
        yield (
            f"rows.{len(table.rows) - 1}.tg_to",
            Message("a gap: no row covers tg φ above {last}; leave the last end out", last),
        )


def _needed(section: Section, by: Words, *keys: str) -> Mistakes:
    return ((key, Message("is missing, and {by} needs it", by)) for key in keys if getattr(section, key) is None)


def _within(section: Section, most: int, *keys: str) -> Mistakes:
    for key in keys:
        if (value := getattr(section, key)) is not None and not 0 < value <= most:
            yield key, Message("must be above 0 and at most {most}", most)


def _ascending(key: str, rows: tuple[tuple[int, Decimal], ...]) -> Mistakes:
    for (earlier, _), (later, _) in pairwise(rows):
        if later <= earlier:
            yield key, Message("the ratings must ascend, but {later} follows {earlier}", later, earlier)
