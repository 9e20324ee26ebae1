"""What headings mean, in Slovak, Czech and English, or as OBIS codes."""

import re

from domain.kernel.messages import Message
from domain.metering.series import Channel
from infra.files.folding import folded
from infra.files.obis import obis_in
from infra.files.units import unit_in

CHANNELS = {str(channel): channel for channel in Channel}
DIALS = ("total", "vt", "nt")
ROLES = (
    "point",
    "start",
    "end",
    "date",
    "time",
    *CHANNELS,
    "status",
    *DIALS,
    "rolled-over",
    "ignore",
    "quarter-hour",
    "direction",
    "meter",
)

_REACTIVE = r"jalov|reactive|\b[km]?varh?\b|(?<!\w)[+-]r[ic]?\b|\br[ic]?[+-]|induk|induct|kapacitn|capacitive"
_OUTWARD = r"dodav|export|vyrob|generat|produc|feed|inject|pretok|prebyt|supplied|(?<!\w)-[ar]|\b[ar][ic]?-(?!\w)"
_INWARD = r"odber(?!n|at)|odebr|odobr|spotreb|consum|usage|import|offtake|\+a|\ba\+"
_FROM_THE_GRID = r"z[oe] (distribucn\w+ )?(siete|site|sustavy|soustavy)|from (the )?grid"
# The reactive energy that flows while a plant exports.
_EXPORTS_QUADRANT = (
    r"(?<!\w)(-ri|\+rc)\b|\b(ri-|rc\+)|\bq ?(2|3|ii|iii)\b"
    r"|(induk|induct).*dodav|dodav.*(induk|induct)|pri dodav|during export"
)
_COUNTER = (
    r"\b(stav\w*|reading|odpocet|odecet|dial|register|registr|ciselnik\w*|pocitadl\w*|counter|index|[ck]umul\w*)\b"
)
_SCALE = (
    r"koefic|coeffic|nasobit|multipl|konstant|constant|\bprevod(u|y)?\b|\bratio\b|(?<!power )\bfa[ck]tor\b"
    r"|se[ck][ou]ndar"
    r"|tisic|\btis\b|thousand|(?<!\d)(?<!\d )[x*] ?1 ?0+\b|[(\[] ?(0[.,]0*1|10+) ?[km]?(w|var)|\b(ct|mt[pn]|pt[pn])\b"
)
_NOT_MEASURED = r"\b(plan(ovan\w+|ned)?|progno\w+|predik\w+|predpo[vk]\w+|forecast\w*|simul\w+|odhad\w*|estimate\w*)\b"
_QUALIFIERS = (
    r"\bmax\w*|\bminim\w*|(?<![\d-])(?<!\d )\bmin\b|\bl[123]\b|\bfaz\w*|\bphase|okamzit\w*|instant\w*|\bstrat\w*"
    r"|\bztrat\w*|\bloss\w*"
    r"|\bhodinov\w+|(?<!quarter.)hourly|\bdenn\w+|daily|\bmes[ai]cn\w+|monthly|/ ?(den|d|day|mes\w*|month|rok|year)\b"
    rf"|vlan\w+|last year|minul\w+|previous|predch\w+|{_NOT_MEASURED}"
)
_NET = r"\b(saldo|netto|net|bilanc\w+|balance)\b"


def channel_in(text: str) -> str | None:
    """The channel that the words or the code name, or "ignore". A unit of active power alone names none."""
    words = folded(text)
    if obis := obis_in(words):
        return obis.channel or "ignore"
    if re.search(_REACTIVE, words):
        if re.search(_EXPORTS_QUADRANT, words):
            return "ignore"
        if re.search("induk|induct|lagging", words):
            return "inductive"
        return (
            "capacitive" if re.search(rf"kapac|capac|leading|\brc\b|\bq ?(4|iv)\b|{_OUTWARD}", words) else "inductive"
        )
    if re.search(_FROM_THE_GRID, words):
        return "active"
    is_outward, is_inward = (bool(re.search(pattern, words)) for pattern in (_OUTWARD, _INWARD))
    return None if is_outward == is_inward else "export" if is_outward else "active"


def direction_in(cell: str) -> str | None:
    """As `channel_in`, for a cell that says what its row holds and nothing else."""
    return None if is_counter(cell) or qualifier_in(cell) or scale_in(cell) else channel_in(cell)


def is_plain_direction(cell: str) -> bool:
    """So plain that it needs no heading. A hall may be called "Výroba"."""
    return bool(
        re.fullmatch(r"odber|dodavka|import|export|[+-](a|r[ic])|(a|r[ic])[+-]|[\d:-]*\d\.(5|29)\.0", folded(cell))
    )


def names_its_sign(heading: str) -> bool:
    """Whether a reactive heading says which kind it is. Under a bare one, a minus means capacitive."""
    return bool(obis_in(heading) or re.search(r"indu[kc]|[kc]apac|lagging|leading|\br[ic]\b", folded(heading)))


def is_net(heading: str) -> bool:
    """Offtake and export in one column."""
    words = folded(heading)
    is_both = re.search(_OUTWARD, words) and re.search(_INWARD, words) and channel_in(heading) is None
    return bool(is_both or re.search(_NET, words))


def is_counter(heading: str) -> bool:
    """Whether it says that its values are a meter's dials, and not what was used."""
    obis = obis_in(heading)
    return obis.is_counter if obis else bool(re.search(_COUNTER, folded(heading)))


def speaks_of_use(text: str) -> bool:
    return bool(re.search(r"\bodber[uy]?\b|odebr|odobr|spotreb|consum|usage|\bused\b|\bdenn|daily", folded(text)))


def qualifier_in(heading: str) -> str | None:
    """A word by which its values are not simply those of a quarter-hour, or of a dial."""
    return _found(_QUALIFIERS, heading)


def band_in(heading: str) -> str | None:
    obis = obis_in(heading)
    return _found(r"\b(vt|nt|t[1-4])\b|vysok\w+|nizk\w+", heading) or (
        ".".join(map(str, obis)) if obis and obis.band else None
    )


def scale_in(text: str, *, is_heading: bool = True) -> str | None:
    """A word by which the values may still have to be multiplied. In a title, X2 is a rate."""
    return _found(_SCALE + r"|(?<![\w.])[x*] ?\d+" * is_heading, text)


def unmeasured_in(title: str) -> str | None:
    return _found(_NOT_MEASURED, title)


def other_flow_in(title: str) -> str | None:
    """A word for anything but active offtake. A title's "export" is the file's, and its "dodávateľ" is a firm."""
    outward = (
        r"\b(dodavk\w+|dodan\w+|vyrob[ay]|vyroben\w+|pretok\w*|prebyt\w+|feed.in|injection|generation|production)\b"
    )
    coded = r"\bexport(ed)? (to|do|energy|power)|(?<!\S)(-a|a-)(?!\S)|(?<![\d.])[2-8]\.(5|8|29)\.\d(?![\d.])"
    return _found(rf"{outward}|{coded}|jalov\w+|reactive", title)


def zone_in(text: str) -> str | None:
    """A word by which its times may not be Bratislava's. Beside a time, it is about when the file was made."""
    said = _found(r"\b(utc|gmt)\b( ?[+-][\d:]+)?|zimn\w+ cas\w*|(winter|standard) time|bez letn\w+|no dst", text)
    said = said or ("SEČ" if re.search(r"\bSEČ\b", text) and "SELČ" not in text else None)
    return None if re.search(r"(?<![+\d-])\d\d?:\d\d", text) else said


def _found(pattern: str, text: str) -> str | None:
    return match[0] if (match := re.search(pattern, folded(text))) else None


_MEANINGS = {
    "status": r"\b(kvalit|status|quality|priznak|flag|platnost)",
    "direction": r"^(smer|direction|tok|kanal|channel|velicina|obis)( toku| energie| kod| code)?$",
    "meter": r"vyrobn[ei] cislo|serial|^((cislo|c\.|id) ?)?(elektromer|meradl|merac|meridl|meter)[aeou]?( no\.?|"
    " number| id)?$",
    "ignore": r"power factor|ucinn?ik|\bcos|\btg\b|co2|\bcena|price|cost|\beur\b|teplot|temperat"
    r"|napat|napet|voltage|\bkvah?\b|\bm?rk\b|rezerv|reserved|limit|sdilen|zdielan|\btype?\b",
    "rolled-over": r"roll|pretoc",
    "point": r"\b(point|eic|ean|pod|om|odberne m\w+|miesto|misto|site|mpan)\b|^id$",
    "unit": r"^(merna )?(jednotka|unit|mj)$",
    "quarter-hour": r"^(cislo )?([sc]tvrthodin[ay]|quarter.?hour)( no\.?| number)?$",
    "period": r"^(cislo )?((obchodn[ai] )?period[ay]?|interval\w?|hodina|hod\.?|hour)( no\.?| number)?$",
}
_DIALS = {
    "vt": r"\b(vt|t1|high)\b|vysok",
    "nt": r"\b(nt|t2|low)\b|nizk",
    "total": rf"\b(jt|total|celkom|celkem|spolu)\b|{_COUNTER}",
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
    """The dial of active offtake that it names. An opening dial is "opening-vt", and so on."""
    words = folded(heading)
    if obis := obis_in(words):
        dial = DIALS[obis.band] if obis[:2] == (1, 8) and obis.band < len(DIALS) else None
    else:
        dial = next((dial for dial, pattern in _DIALS.items() if re.search(pattern, words)), None)
    is_use = re.search("spotreb|consum|usage|rozdi", words) and not is_counter(heading)
    if dial is None or is_use or channel_in(heading) not in (None, "active") or role_of(heading) == "meter":
        return None
    is_opening = re.search(
        r"predch|predos|minul|previous|pociat|pocat|zaciat|zacat|opening|\bstar[ty]|\bold\b|\bod\b", words
    )
    return f"opening-{dial}" if is_opening else dial


def side_in(heading: str) -> str | None:
    """Whether a time's heading says that it starts or ends its quarter-hour."""
    words = folded(heading)
    starts = re.search(r"\b(od|from|start\w*|begin\w*|zaciat\w*|zacat\w*)\b", words)
    ends = re.search(r"\b(do|to|until|end|ends|ending|koniec|konec|konca|konce)\b", words)
    return None if bool(starts) == bool(ends) else "start" if starts else "end"


def is_about_time(heading: str) -> bool:
    return bool(side_in(heading) or re.search(r"dat[eu]|\bcas|time|stamp|\b(den|day)\b", folded(heading)))


def names_a_time(heading: str) -> bool:
    return bool(re.search(r"\bcas|time|stamp|\bhod", folded(heading)))


def is_utc(heading: str) -> bool:
    return bool(re.search(r"\b(utc|gmt)\b(?! ?[+-])", folded(heading)))


def is_summary(text: str) -> bool:
    """The label of a row of totals."""
    pattern = r"(grand )?(spolu|celk|total|sum|sucet|soucet|max|min|priemer|prumer|average|mean)"
    return bool(re.match(pattern, folded(text)))


def truth_of(text: str) -> bool:
    words = folded(text)
    if words in ("", "-", "0", "n", "no", "nie", "ne", "false", "nepravda"):
        return False
    if words in ("1", "x", "y", "a", "yes", "ano", "true", "pravda"):
        return True
    raise ValueError(Message("{text!r} is neither yes nor no", text[:40]))
