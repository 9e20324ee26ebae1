"""The names of the streams. They are stored, so they never change."""

from datetime import date


def network_stream(network: str) -> str:
    return f"network/{network}"


def contract_stream(point: str) -> str:
    return f"contract/{point}"


def meter_stream(point: str) -> str:
    return f"meter/{point}"


def profile_stream(point: str, day: date) -> str:
    return f"profile/{day:%Y-%m}/{point}"


def month_in(stream: str) -> date | None:
    """The first day of a profile stream's month."""
    kind, _, name = stream.partition("/")
    return date.fromisoformat(f"{name.partition('/')[0]}-01") if kind == "profile" else None


def network_of(stream: str) -> str | None:
    kind, _, name = stream.partition("/")
    return name if kind == "network" else None


def point_of(stream: str) -> str | None:
    kind, _, name = stream.partition("/")
    return {"contract": name, "meter": name, "profile": name.partition("/")[2]}.get(kind)
