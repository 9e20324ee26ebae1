"""A made-up year of quarter-hours for the demo: a shopping centre that reserves more than it needs."""

import json
import math
from collections.abc import Iterator
from datetime import date, datetime

from domain.kernel.local_time import local
from domain.kernel.period import Period
from domain.kernel.slots import moment_of, slots_of

POINT = "MALL-3"
_RECORDED_AT = "2021-04-06T10:00:00+02:00"


def _kw(moment: datetime) -> int:
    summer = math.exp(-(((moment.timetuple().tm_yday - 205) / 38) ** 2))
    hour = moment.hour + moment.minute / 60
    opening = max(math.sin(math.pi * (hour - 7) / 15), 0) ** 0.5 if 7 <= hour <= 22 else 0
    weather = 1 + 0.05 * math.sin(moment.toordinal() * 1.7) + 0.02 * math.sin(moment.timestamp() / 4100)
    return round((110 + opening * (230 + 190 * summer) * (0.8 if moment.weekday() == 6 else 1)) * weather)


def _facts() -> Iterator[tuple[str, dict[str, object]]]:
    yield "recordDecision", {"bundled": "0152/2020/E"}
    terms = {"voltage": "VN", "metering": "A", "rate": "VN", "mrkKw": 800, "rk": {"type": "TWELVE_MONTH", "kw": 520}}
    yield "connectPoint", {"id": POINT, "network": "cmc-detva", "customer": "mall", "from": "2020-01-01", **terms}
    address = {"street": "Obchodná 3", "postcode": "962 12", "city": "Detva"}
    yield "recordCustomer", {"customer": "mall", "name": "Ukážkové obchodné centrum, s.r.o.", **address}
    moments = [local(moment_of(slot)) for slot in slots_of(Period(date(2020, 1, 1), date(2020, 12, 31)))]
    values = [None if moment.date() == date(2020, 10, 14) else _kw(moment) for moment in moments]
    spike = moments.index(datetime.fromisoformat("2020-03-18T11:00:00+01:00"))
    active = [760 if index == spike else kw for index, kw in enumerate(values)]
    inductive = [kw and round(kw * 0.42) for kw in values]
    yield (
        "recordProfile",
        {"point": POINT, "start": moments[0].isoformat(), "activeKw": active, "inductiveKvar": inductive},
    )
    corrected = {"start": moments[spike].isoformat(), "activeKw": [values[spike]], "reason": "A test pulse, not a load"}
    yield "recordProfile", {"point": POINT, **corrected}
    yield "estimateProfile", {"point": POINT, "from": "2020-10-14", "to": "2020-10-14"}


def history() -> bytes:
    lines = ({"recordedAt": _RECORDED_AT, "actor": "metering", "do": do, "input": given} for do, given in _facts())
    return "\n".join(map(json.dumps, lines)).encode()
