"""What the status beside a value says of it. For "measured" every word must be known: one more can reverse it."""

import re
from collections.abc import Mapping
from functools import lru_cache

from domain.kernel.messages import Message
from domain.metering.series import Quality
from infra.files.cells.folding import folded

# A meter goes on measuring through a cut in the supply, so that is a remark on the value and no fault of it.
_REMARKS = (
    r"vypad\w+ (nap[ae]t|napaj|prud|proud|elektr|siet|sit|dodavk)\w*|power (outage|failure|down)"
    r"|(letn|zimn|zmen)\w+ cas\w*"
)
_FILLERS = r"\b(data|udaj\w*|hodnot\w*|values?|readings?|odpocet|odecet|stav|je|is|a|and|ims|final)\b"
# The first that a status has is its meaning. So an estimate for missing data is an estimate.
_MEANINGS = {
    r"neplat\w*|invalid|not valid|nevalid\w*|bad": Quality.MISSING,
    r"nahrad\w*|odhad\w*|estim\w*|substit\w*|dopoc\w*|interpol\w*|vypoc\w*|calculated": Quality.ESTIMATED,
    r"chyb\w*|missing|not (measured|available)|nedef\w*|neznam\w*|error|ne(na)?mer\w*|nedostup\w*|no (data|value)"
    r"|vypad\w*|porucha": Quality.MISSING,
    r"ok|(na|od|z)?mer[ae]n\w*|measured|valid\w*|platn\w*|good|actual|skut[oe]c\w*|odcitan\w*|odecten\w*|overen\w*"
    r"|verified|schvalen\w*|potvr[dz]en\w*|normal\w*|original\w*"
    r"|rucn\w+|di?alkov\w+|samood\w+|manual|remote|riadn\w+|radn\w+|(vy)?faktur\w+": Quality.MEASURED,
}
_YES, _NO = ("ano", "yes", "true", "pravda", "1", "x"), ("nie", "ne", "no", "false", "nepravda", "0")


def quality_of(status: str, given: Mapping[str, Quality]) -> Quality:
    """Whether a status means measured, estimated or a gap. `given` is what `--status` and the column's heading say."""
    quality = given.get(folded(status), Quality.MEASURED if status.strip() in ("", "-") else known_quality(status))
    if quality is None:
        raise ValueError(
            Message(
                "the status {status!r} is not known. Say what it means: --status measured=WORD, estimated=WORD or"
                " gap=WORD",
                status.strip()[:40],
            )
        )
    return quality


@lru_cache(maxsize=1024)
def known_quality(status: str) -> Quality | None:
    rest, found = re.sub(r"\b(bez chyby?|no errors?)\b", "ok", re.sub(_REMARKS, " ", folded(status))), []
    for pattern, quality in _MEANINGS.items():
        rest, count = re.subn(rf"\b({pattern})\b", " ", rest)
        found += [quality] * count
    if not found or re.search(r"\b(ne|nie|not|no|non|bez)\b", rest):
        return None
    return None if found[0] is Quality.MEASURED and re.search(r"\w", re.sub(_FILLERS, " ", rest)) else found[0]


def answers_under(heading: str) -> dict[str, Quality]:
    """What yes and no mean under a heading such as "Platná" or "Náhradná hodnota"."""
    if (yes := known_quality(heading)) is not Quality.MEASURED:
        no = Quality.MEASURED
    elif re.search("valid|platn|mer[ae]n|measured|skut|actual", words := folded(heading)):
        no = Quality.MISSING if re.search("valid|platn", words) else Quality.ESTIMATED
    else:
        return {}
    return {} if yes is None else dict.fromkeys(_YES, yes) | dict.fromkeys(_NO, no)
