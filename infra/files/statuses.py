"""What the status beside a value says of it. Every word must be known, since one more can reverse the others."""

import re
from collections.abc import Mapping

from domain.kernel.messages import Message
from domain.metering.series import Quality
from infra.files.folding import folded

# A meter goes on measuring through a cut in the supply, so that is a remark on the value and no fault of it.
_REMARKS = r"vypad\w+ (nap[ae]t\w+|napaj\w+|prudu|proudu)|power (outage|failure|down)|(letn|zimn)\w+ cas\w*"
_FILLERS = (
    r"\b(data|udaj\w*|hodnot\w*|values?|readings?|odpocet|odecet|stav|je|is|a|and|rucn\w+|dialkov\w+|dalkov\w+)\b"
)
_MEANINGS = {
    Quality.MISSING: r"neplat\w*|chyb\w*|missing|invalid|not (valid|measured|available)|nedef\w*|neznam\w*|error"
    r"|ne(na)?mer\w*|nedostup\w*|nevalid\w*|no (data|value)|vypad\w*( komunik\w+| mer\w+)?|porucha|bad",
    Quality.ESTIMATED: r"nahrad\w*|odhad\w*|estim\w*|substit\w*|dopoc\w*|interpol\w*|vypoc\w*|calculated",
    Quality.MEASURED: r"ok|(na|od|z)?mer[ae]n\w*|measured|valid\w*|platn\w*|good|actual|skut[oe]c\w*|odcitan\w*"
    r"|odecten\w*",
}


def quality_of(status: str, given: Mapping[str, Quality]) -> Quality:
    """The worst that its words say. `given` is what `--status` says."""
    words, found = folded(status), []
    if words in given:
        return given[words]
    rest = re.sub(_REMARKS, " ", words)
    for quality, pattern in _MEANINGS.items():
        rest, count = re.subn(rf"\b({pattern})\b", " ", rest)
        found += [quality] * count
    is_known = not re.search(r"\w", re.sub(_FILLERS, " ", rest))
    if found and (is_known or found[0] is not Quality.MEASURED) and not re.search(r"\b(ne|nie|not|no|non|bez)\b", rest):
        return found[0]
    if status.strip() in ("", "-"):
        return Quality.MEASURED
    raise ValueError(
        Message(
            "the status {status!r} is not known. Say what it means: --status measured=WORD, estimated=WORD or gap=WORD",
            status.strip()[:40],
        )
    )
