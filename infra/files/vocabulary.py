"""What headings, units and statuses mean, in Slovak, Czech and English, or as OBIS codes."""

import re
import unicodedata
from dataclasses import dataclass

from domain.kernel.messages import Message
from domain.metering.series import Channel, Quality

CHANNELS = {str(channel): channel for channel in Channel}
DIALS = ("total", "vt", "nt")
ROLES = ("point", "start", "end", "date", "time", *CHANNELS, "status", *DIALS, "rolled-over", "ignore")

_IN_BILLIONTHS = {"": 10**6, "k": 10**9, "m": 10**12}
_OBIS = re.compile(r"(?<![\d.])([1-8])\.(4|5|8|9|29)\.(\d)(?![\d.])")
_OBIS_CHANNELS = {
    "1": "active",
    "2": "export",
    "3": "inductive",
    "5": "inductive",
    "4": "capacitive",
    "8": "capacitive",
}
_UNIT = re.compile(r"(?<![a-z])(?:([km])|(?<=[(\[]))(w|var)(h?)(?![a-z]|/h)")
_REACTIVE = r"jalov|reactive|\b[km]?varh?\b|(?<!\w)[+-]r[ic]?\b|\br[ic]?[+-]|induk|induct|kapacitn|capacitive"
_OUTWARD = r"dodav|export|vyrob|generat|feed|inject|pretok|supplied|(?<!\w)-[ar]|\b[ar][ic]?-(?!\w)"


def folded(text: str) -> str:
    """Lower case, with no accents and single spaces."""
    bare = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2}|[KM][Ww])", " ", text))
    return " ".join(bare.encode("ascii", "ignore").decode().lower().replace("_", " ").split())


@dataclass(frozen=True)
class Unit:
    prefix: str
    is_energy: bool
    is_reactive: bool = False

    @property
    def factor(self) -> int:
        """From a quarter-hour's value in this unit to billionths of a kW."""
        return _IN_BILLIONTHS[self.prefix] * (4 if self.is_energy else 1)

    def __str__(self) -> str:
        return self.prefix.replace("m", "M") + ("VAr" if self.is_reactive else "W") + "h" * self.is_energy


def unit_in(text: str) -> Unit | None:
    words = folded(text)
    if match := _UNIT.search(words) or _UNIT.fullmatch(f"({words}", 1):
        return Unit(match[1] or "", bool(match[3]), match[2] == "var")
    if (obis := _OBIS.search(words)) and obis[2] != "8":
        return Unit("k", obis[2] in ("9", "29"), obis[1] not in "12")
    return None


def channel_in(text: str) -> str | None:
    """The channel that the words or the code name. A unit of active power alone names none."""
    words = folded(text)
    if obis := _OBIS.search(words):
        return _OBIS_CHANNELS.get(obis[1]) if obis[2] != "8" else None
    if re.search(_REACTIVE, words):
        if re.search("induk|induct|lagging", words):
            return "inductive"
        return "capacitive" if re.search(f"kapac|capac|leading|{_OUTWARD}", words) else "inductive"
    if re.search(_OUTWARD, words):
        return "export"
    return "active" if re.search(r"odber|odebr|spotreb|consum|usage|import|offtake|\+a|\ba\+", words) else None


_MEANINGS = {
    "status": r"\b(kvalit|status|quality|priznak|flag|platnost)",
    "ignore": r"power factor|ucinn?ik|\bcos|\btg\b|co2|\bcena|price|cost|\beur\b|teplot|temperat"
    r"|napat|napet|voltage|\bkvah?\b|\bm?rk\b|rezerv|reserved|limit|sdilen|zdielan|\btype?\b|vyrobn[ei] cislo|serial",
    "rolled-over": r"roll|pretoc",
    "point": r"\b(point|eic|ean|pod|om|odberne m\w+|miesto|misto|site|mpan)\b|^id$",
    "unit": r"^(merna )?(jednotka|unit|mj)$",
    "period": r"^(cislo )?(period[ay]?|interval|stvrthodina|ctvrthodina|quarter.?hour)( no\.?| number)?$",
}
_DIALS = {
    "vt": r"\b(vt|t1|high)\b|1\.8\.1|vysok",
    "nt": r"\b(nt|t2|low)\b|1\.8\.2|nizk",
    "total": r"\b(jt|total|celkom|celkem|spolu|stav|reading|odpocet|odecet|dial|register)\b|1\.8\.0",
}
_QUANTITY = r"hodnot|value|cinn|active|vykon|prikon|power|energ|\bload\b|demand|mnoz|quantity|profil|^p$"


def role_of(heading: str) -> str | None:
    """`value` is a quantity whose channel the heading leaves open."""
    words = folded(heading)
    is_value = unit_in(heading) is not None
    for role, pattern in _MEANINGS.items():
        if re.search(pattern, words) and not (is_value and role == "point"):
            return role
    if words == "stav":
        return "status"
    return channel_in(heading) or ("value" if is_value or re.search(_QUANTITY, words) else None)


def dial_in(heading: str) -> str | None:
    words = folded(heading)
    is_other = re.search(r"predch|minul|previous|pociat|pocat|spotreb|consum|usage|\b[2-8]\.8\.", words)
    return None if is_other else next((dial for dial, pattern in _DIALS.items() if re.search(pattern, words)), None)


def side_in(heading: str) -> str | None:
    """Whether a time's heading says that it starts or ends its quarter-hour."""
    words = folded(heading)
    starts = re.search(r"\b(od|from|start\w*|begin\w*|zaciat\w*|zacat\w*)\b", words)
    ends = re.search(r"\b(do|to|until|end|ends|ending|koniec|konec|konca|konce)\b", words)
    return None if bool(starts) == bool(ends) else "start" if starts else "end"


def is_about_time(heading: str) -> bool:
    return bool(side_in(heading) or re.search(r"dat[eu]|\bcas|time|stamp|\b(den|day)\b", folded(heading)))


def is_utc(heading: str) -> bool:
    return bool(re.search(r"\b(utc|gmt)\b(?! ?[+-])", folded(heading)))


def is_summary(text: str) -> bool:
    """The label of a row of totals."""
    pattern = r"(grand )?(spolu|celk|total|sum|sucet|soucet|max|min|priemer|prumer|average|mean)"
    return bool(re.match(pattern, folded(text)))


def quality_of(status: str) -> Quality | None:
    words = folded(status)
    if re.search(
        r"neplat|chyb|missing|invalid|not valid|nedef|neznam|error|nenamer|nedostup|no data|vypad|porucha|bad", words
    ):
        return Quality.MISSING
    if re.search(r"nahrad|odhad|estim|substit|dopoc|interpol|vypoc|calculated", words):
        return Quality.ESTIMATED
    return (
        Quality.MEASURED
        if re.search(r"^$|\bok\b|namer|merena|meran|measured|valid|platn|good|actual|skutoc", words)
        else None
    )


def truth_of(text: str) -> bool:
    words = folded(text)
    if words in ("", "-", "0", "n", "no", "nie", "ne", "false", "nepravda"):
        return False
    if words in ("1", "x", "y", "a", "yes", "ano", "true", "pravda"):
        return True
    raise ValueError(Message("{text!r} is neither yes nor no", text[:40]))
