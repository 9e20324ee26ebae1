"""The names and the wording of the values that a check shows."""

from domain.contracts.connection import BillingCycle, Generator, Metering, Transformer
from domain.contracts.terms import Terms
from domain.kernel.grid import Breaker
from domain.kernel.messages import Formula, Message, Words, listed

Values = dict[Words, object]
"""By their labels. None stands for no value."""

_LABELS: dict[str, Words] = {
    "customer": Message("Customer"),
    "name": Message("Name"),
    "street": Message("Street"),
    "postcode": Message("Postcode"),
    "city": Message("Town"),
    "country": Message("Country"),
    "ico": "IČO",
    "dic": "DIČ",
    "ic_dph": "IČ DPH",
    "peppol_id": Message("Peppol address"),
    "email": "E-mail",
    "iban": "IBAN",
    "bic": "BIC",
    "register": Message("Entry in the register"),
    "payment_days": Message("Days to pay"),
    "series": Message("Series of numbers"),
    "phone": Message("Telephone"),
    "website": Message("Website"),
    "quality_standards_url": Message("Quality standards"),
    "invoice_text": Message("Text on invoices"),
    "rate": Message("Rate"),
    "breaker": Message("Breaker"),
    "agreed_mrk_kw": "MRK, kW",
    "rk": "RK",
    "price_list": Message("Price list"),
    "metering": Message("Metering"),
    "billing": Message("Billing cycle"),
    "installed_watts": Message("Unmetered load, W"),
    "occasional": Message("Occasional load"),
    "seasonal": Message("Seasonal"),
    "vulnerable": Message("Vulnerable customer"),
    "transformer": Message("Transformer"),
    "reserved_transformer": Message("Reserved transformer"),
    "generator": Message("Plant"),
    "downstream_generator": Message("Plant in a network below"),
    "feeder_of": Message("Additional feeder of"),
    "onward_supply": Message("Onward supply"),
    "sub_network": Message("Another network"),
    "common_parts": Message("A house's common parts"),
    "traction_lead": Message("Lead point of the traction group"),
    "last_day": Message("Last day"),
    "serial": Message("Meter number"),
    "multiplier": Message("Multiplier"),
    "digits": Message("Digits"),
    "opening_dials": Message("Opening dials"),
    "removed_dials": Message("The old meter's last dials"),
    "dials": Message("Dials"),
    "kwh": "kWh",
    "peak_kw": Message("Peak, kW"),
    "inductive_kvarh": Message("Inductive, kVArh"),
    "capacitive_kvarh": Message("Capacitive, kVArh"),
    "export_peak_kw": Message("Export peak, kW"),
    "estimated": Message("Estimated"),
    "eur_per_mwh": "€/MWh",
    "monthly_fee": Message("Fee, € a month"),
    "with_electricity_only": Message("Only with electricity"),
    "spares_households": Message("Households do not pay it"),
    "percent": "%",
    "validity": Message("In force"),
    "payable": Message("To pay, €"),
    "on_record": Message("On record"),
}
_WORDS: dict[object, Message] = {
    BillingCycle.MONTHLY: Message("month"),
    BillingCycle.QUARTERLY: Message("quarter"),
    BillingCycle.YEARLY: Message("year"),
    Metering.NONE: Message("unmetered"),
}
_KINDS = {
    "HYDRO": Message("hydro"),
    "ANCILLARY_ONLY": Message("ancillary services only"),
    "PUMPED_STORAGE": Message("pumped storage"),
    "TRACTION": Message("traction"),
    "OLD": Message("unoriented sheets"),
    "NEW": Message("oriented sheets"),
}


def labelled(**values: object) -> Values:
    """Those of the values that have a label, in words."""
    return {_LABELS[name]: _worded(value) for name, value in values.items() if name in _LABELS}


def of_terms(terms: Terms) -> Values:
    own = {name: getattr(terms, name) for name in ("rate", "breaker", "agreed_mrk_kw", "rk")}
    more = {"billing": terms.billing, "price_list": terms.price_list or Message("another supplier")}
    levies: Values = {
        Message("Levy {code}", code): Message("exempt") if status.exempt else status.group
        for code, status in terms.levies.items()
    }
    return labelled(**own | vars(terms.details) | more) | levies


def _worded(value: object) -> object:
    match value:
        case bool():
            return Message("yes") if value else None
        case Breaker():
            return _joined(Formula("{}×{} A", value.phases, value.amps), value.substitute and Message("a substitute"))
        case Generator():
            mrk = value.mrk_kw and Formula("MRK {} kW", value.mrk_kw)
            return _joined(Formula("{} kW", value.installed_kw), mrk, _KINDS.get(value.kind.name), _owner(value))
        case Transformer():
            size = Formula("{} kVA, {} kV, {} %", value.kva, value.primary_kv, value.loss_percent)
            return _joined(size, _KINDS[value.sheets.name], _owner(value))
        case BillingCycle() | Metering():
            return _WORDS.get(value, value.value)
    return value


def _owner(plant: Generator | Transformer) -> Message | None:
    return Message("the operator's own") if plant.operator_owned else None


def _joined(*parts: object) -> Message:
    return listed(filter(None, parts))
