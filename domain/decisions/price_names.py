"""A price's key in words."""

from domain.decisions.section import Key
from domain.kernel.messages import Formula, Message, sentences

_WORDS = (
    Message("vn losses"),
    Message("nn losses"),
    Message("system services"),
    Message("system operation"),
    Message("exceedance rk price"),
    Message("exceedance mrk price"),
    Message("exceedance nn price"),
    Message("power factor energy price"),
    Message("power factor transmission price"),
    Message("reactive supply capacitive"),
    Message("reserved transformer per mva"),
    Message("producers regional vn"),
    Message("producers regional nn"),
    Message("distribution vt"),
    Message("distribution nt"),
    Message("distribution"),
    Message("rk 12 months"),
    Message("rk 3 months"),
    Message("rk 1 month"),
    Message("per amp"),
    Message("per kw"),
    Message("per point"),
    Message("per 10 watts"),
    Message("power factor share"),
    Message("feeder lower"),
    Message("feeder upper"),
    Message("feeder"),
    Message("bands above"),
    Message("bands"),
)


def price_name(key: Key) -> Message:
    """A price's name for people, as "A: C2 per amp". A rate's code and a band's breaker stay as they are."""
    _, part, *rest = key
    parts: list[object] = [rest[1].replace("_", " ")] if rest[0] == "rates" else []
    words = " ".join(rest[2:] if parts else rest).replace("_", " ")
    while known := next((each for each in _WORDS if f"{words} ".startswith(f"{each.id} ")), None):
        parts, words = [*parts, known], words[len(known.id) + 1 :]
    return Formula("{}: {}", part, sentences(*parts, words))
