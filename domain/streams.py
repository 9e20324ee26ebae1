"""The names of the streams. They are stored, so they never change."""


def network_stream(network: str) -> str:
    return f"network/{network}"


def contract_stream(point: str) -> str:
    return f"contract/{point}"


def meter_stream(point: str) -> str:
    return f"meter/{point}"


def network_of(stream: str) -> str | None:
    kind, _, name = stream.partition("/")
    return name if kind == "network" else None


def point_of(stream: str) -> str | None:
    kind, _, name = stream.partition("/")
    return name if kind in ("contract", "meter") else None
