"""The names of the streams. They are stored, so they never change."""

from datetime import date

VAT_STREAM = "vat"
_OF_A_POINT = frozenset(["contract", "meter", "invoices", "requests", "disputes"])


def network_stream(network: str) -> str:
    return f"network/{network}"


def vat_stream(network: str | None) -> str:
    """A network's own rates, or those of the whole ledger."""
    return VAT_STREAM if network is None else f"{VAT_STREAM}/{network}"


def contract_stream(point: str) -> str:
    return f"contract/{point}"


def meter_stream(point: str) -> str:
    return f"meter/{point}"


def profile_stream(point: str, day: date) -> str:
    return f"profile/{day:%Y-%m}/{point}"


def invoices_stream(point: str) -> str:
    return f"invoices/{point}"


def requests_stream(point: str) -> str:
    return f"requests/{point}"


def disputes_stream(point: str) -> str:
    return f"disputes/{point}"


def operator_stream(network: str) -> str:
    return f"operator/{network}"


def customer_stream(customer: str) -> str:
    return f"customer/{customer}"


def month_in(stream: str) -> date | None:
    """The first day of a profile stream's month."""
    kind, _, name = stream.partition("/")
    return date.fromisoformat(f"{name.partition('/')[0]}-01") if kind == "profile" else None


def network_of(stream: str) -> str | None:
    kind, _, name = stream.partition("/")
    return name if name and kind in ("network", "operator", VAT_STREAM) else None


def point_of(stream: str) -> str | None:
    kind, _, name = stream.partition("/")
    return name if kind in _OF_A_POINT else name.partition("/")[2] if kind == "profile" else None


def customer_of(stream: str) -> str | None:
    kind, _, name = stream.partition("/")
    return name if kind == "customer" else None
