"""What headings mean, in Slovak, Czech and English, or as OBIS codes."""

import re
from functools import lru_cache

from domain.kernel.messages import Message
from domain.metering.series import Channel
from infra.files.cells.folding import folded
from infra.files.cells.obis import obis_in
from infra.files.cells.units import unit_in

CHANNELS = {str(channel): channel for channel in Channel}
DIALS = ("total", "vt", "nt")
OPENING_DIALS, USES = ("opening-total", "opening-vt", "opening-nt"), ("use", "use-vt", "use-nt")
KEYS = ("point", "meter", "tenant")
TIMES = ("date", "time", "start", "end", "start-time", "end-time")
ROLES = (
    *(*KEYS, *TIMES, "month", "year", "quarter-hour", *DIALS, *OPENING_DIALS, *USES, "sum", "peak", *CHANNELS),
    *("band", "direction", "unit", "multiplier", "status", "rolled-over", "note", "ignore"),
)
"""What a column of meter data can be."""

_REACTIVE = r"jalov|reactive|\b[km]?varh?\b|(?<!\w)[+-]r[ic]?\b|\br[ic]?[+-]|induk|induct|kapacitn|capacitive"
_TO_THE_GRID = (
    r"do (distribucn\w+ )?(siete|site|sustavy|soustavy|ds)\b|to (the )?grid|spatn\w+ tok|zpetn\w+ tok|reverse"
)
_OUTWARD = (
    r"dodavk|\bdodan|export|\bvyrob(a|y|en\w*)\b|generat(ed|ion)|produc(ed|tion)|feed.?in|inject|returned|pretok|prebyt"
    rf"|\bpr[eo]d[ae]j\b|{_TO_THE_GRID}|(?<!\w)-([ar]|[peq]\b)|\b(a|r[ic]?|[peq])-(?!\w)"
)
_INWARD = r"odber(?!n|at)|odebr|odobr|spotreb|consum|usage|import|offtake|\+a|\ba\+"
_FROM_THE_GRID = r"\bz[oe]? (distribucn\w+ )?(siete|site|sustavy|soustavy|m?ds)\b|from (the )?grid|odberatel(ov)?i"
# The reactive energy that flows while a plant exports.
_EXPORTS_QUADRANT = (
    r"(?<!\w)(-ri|\+rc)\b|\b(ri-|rc\+)|\bq ?(2|3|ii|iii)\b"
    r"|(induk|induct).*dodav|dodav.*(induk|induct)|pri dodav|during export"
)
_COUNTER = (
    r"\b(stav[uy]?|reading|odpocet|odecet|dial|register|registr|ciselnik\w*|pocitadl\w*|counter|index"
    r"|(a|ac)?[ck]umul\w*)\b"
)
_SCALE = (
    r"\bkoef|coeffic|\bnasob|mierka|meritko|\bk ?= ?\d|multipl|\b[kc]onst(ant[ay]?)?\b|\bprevod(u|y|ovy|ni)?\b"
    r"|\b(ratio|scale|scaling|ctr?|mt[pn]|pt[pn])\b"
    r"|(^|(scal|meter|nasob)\w* )fa[ck]tor\b|se[ck][ou]ndar|trafo\w* \d+/\d|\btis(ic|ice|icoch|icich)?\b|thousand"
    r"|(?<!\d)(?<!\d )[x*] ?1 ?0+\b|[(\[] ?(0[.,]0*1|10+) ?[km]?(w|var)|wh? ?/ ?10+\b|\b10\^"
)
_NOT_MEASURED = (
    r"\b(plan(ovan\w+|ned)?|progno\w+|predik\w+|predpo[vk]\w+|forecast\w*|simul\w+|odhad\w*|estimate\w*|nominac\w+|budget|predbezn\w+"
    r"|nahradn\w+ hodnot\w*|neplatn\w+|invalid)\b"
)
_QUALIFIERS = (
    r"(?<!tvrthodinove )\bmax\w*|\bminim\w*|(?<![\d-])(?<!\d )\bmin\b|\bl[123]\b|\bfaz[ae]\b|(?<!\d.)\bphase"
    rf"|okamzit\w*|instant\w*|\b[sz]trat\w*|\bloss\w*|vlan\w+|last year|supplied(?! to| from)|^(fve|pv|solar)\b"
    r"|vyrob\w* (z )?(fve|pv|fotovolt\w+)|\b(hala|budova|blok|objekt|sklad|sekcia) -[a-z]\b"
    rf"|{_NOT_MEASURED}"
)
_OTHER_PERIOD = (
    r"(?<!1/4.)\bhodinov\w+|(?<!quarter.)hourly|\bdenn\w+|daily|\bmes[ai]cn\w+|monthly|minul\w+|previous|predch\w+"
    r"|/ ?(den|d|day|mes\w*|month|rok|year)\b"
)
# A firm may be called anything, and a legend explains statuses that the rows may not have.
_NO_STATEMENT = (
    r"^(zakaznik|odberatel|dodavatel|firma|nazov|nazev|adresa|prevadzka|m\w+sto|customer|legend|vysvetl|rok|ver[zs]i"
    r"|zmluva|smlouva)|\bs\.r\.o|\ba\.s\.|[sz]druzen"
)
_DAY_START = r"\b0?0:00\b|za[cn]\w+ dn[ae]|start of (the )?day"
_NET = r"\b(saldo|netto|net|bilanc\w+|balance)\b"


@lru_cache(maxsize=8192)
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
            "capacitive"
            if re.search(rf"\b[kc]ap|leading|\b[rq]c\b|qcap|\bc\b|\bq ?(4|iv)\b|{_OUTWARD}", words)
            else "inductive"
        )
    if re.search(_FROM_THE_GRID, words):
        return "active"
    is_outward, is_inward = (bool(re.search(pattern, words)) for pattern in (_OUTWARD, _INWARD))
    return None if is_outward == is_inward else "export" if is_outward else "active"


def direction_in(cell: str) -> str | None:
    """The channel of a cell that says what its row holds, and nothing else."""
    if is_counter(cell) or qualifier_in(cell) or scale_in(cell):
        return None
    return channel_in(cell) or ("active" if _found(r"^(cinn\w+|active) (vykon|energi\w|power|energy)", cell) else None)


def is_plain_direction(cell: str) -> bool:
    """Whether a cell names a direction so plainly that it needs no heading. A hall may be called "Výroba"."""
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


def kinds_in(text: str) -> set[str]:
    """Which of "dials" and "use" a text speaks of."""
    kinds = {
        "dials": r"\b(stav[uy]?|stavov|odpoc\w+|odec\w+|readings?|dials?|ciselnik\w*|pocitadl\w+)\b",
        "use": r"\b(odber([uy]|ov)?|odebr\w+|odobr\w+|spotreb(?!ic|it)\w+|consum\w+|usage|used?)\b",
    }
    return {kind for kind, pattern in kinds.items() if _found(pattern, text)}


def qualifier_in(heading: str, *, is_dial: bool = False) -> str | None:
    """A word by which its values are not simply those of a quarter-hour, or of a dial."""
    return _found(_QUALIFIERS, heading) or (None if is_dial else _found(_OTHER_PERIOD, heading))


def is_at_day_start(text: str) -> bool:
    """Whether a text puts every reading at the start of its day, as "Stavy k 0:00" does."""
    return bool(re.search(_COUNTER, folded(text)) and _found(_DAY_START, text))


def is_at_month_start(text: str) -> bool:
    starts = r"\b(za[cn]iat\w+|zacat\w+|poci?at\w+|opening|start|beginning|prv(emu|y|eho)|k 1\. ?(dnu|v mes))"
    return bool(_found(starts, text) and not _found(r"\b(kon[ci]\w+|konec\w*|end|closing|rok[au]|year)\b", text))


def could_be_about_values(title: str) -> bool:
    return not _found(_NO_STATEMENT, title)


def band_in(heading: str) -> str | None:
    obis = obis_in(heading)
    return _found(r"\b(vt|nt|t[1-4])\b|vysok\w+|nizk\w+", heading) or (
        ".".join(map(str, obis)) if obis and obis.band else None
    )


def band_named(cell: str) -> str | None:
    """The band of a cell that names one, and nothing else."""
    names = {
        "vt": r"(stav )?(vt|t1|vysok\w+|high|(1-\d:)?1\.8\.1)",
        "nt": r"(stav )?(nt|t2|nizk\w+|low|(1-\d:)?1\.8\.2)",
        "total": r"jt|1t|total|jednotarif\w*|(1-\d:)?1\.8\.0",
    }
    return next(
        (band for band, name in names.items() if re.fullmatch(rf"({name})( tarifa?| pasmo)?", folded(cell))), None
    )


@lru_cache(maxsize=8192)
def scale_in(text: str, *, is_heading: bool = True) -> str | None:
    """A word by which the values may still have to be multiplied. In a title, X2 is a rate."""
    return _found(_SCALE + r"|(?<![\w.])[x*] ?\d+" * is_heading, text)


def unmeasured_in(title: str) -> str | None:
    summed = r"kumul\w+ (spotreb|odber)|spotreb\w+ (kumul|od zaciatku rok)|priemern\w+ (denn\w+ |mesacn\w+ )?spotreb"
    return _found(f"{_NOT_MEASURED}|{summed}", title)


def other_flow_in(title: str) -> str | None:
    """A word for anything but active offtake. A title's "export" is usually the file's, and its "dodávateľ" a firm."""
    outward = (
        r"\b(dodavk\w+|dodan\w+|vyrob[ay]|vyroben\w+|pretok\w*|prebyt\w+|feed.in|injection|generation|production)\b"
    )
    exported = r"\bexport(ed)? (energy|power|profile)|(energy|active) export|^export$"
    coded = r"(?<!\S)(-[ap]|[ap]-)(?!\S)|(?<![\d.])[2-8]\.(5|8|29)\.\d(?![\d.])"
    return _found(rf"{outward}|{_TO_THE_GRID}|{exported}|{coded}|jalov\w+|reactive", title)


def zone_in(text: str) -> str | None:
    """A word by which its times may not be Bratislava's. Beside a time, it is about when the file was made."""
    said = _found(r"\b(utc|gmt)\b( ?[+-][\d:]+)?|zimn\w+ cas\w*|(winter|standard) time|bez letn\w+|no dst", text)
    said = said or ("SEČ" if re.search(r"\bSEČ\b", text) and "SELČ" not in text else None)
    return None if re.search(r"(?<![+\d-])\d\d?:\d\d", text) else said


def _found(pattern: str, text: str) -> str | None:
    return match[0] if (match := re.search(pattern, folded(text))) else None


_MEANINGS = {
    "status": r"^(?!.*\b(dst|letn))(.*\b([kq][vu]alit|status|priznak|flag|platnost|validit)"
    r"|(valid|platn[aey]|odhad|estimated)$"
    r"|(stav|typ|sposob|zpusob) (merania|mereni|dat|hodnoty|odpoctu|odectu)$(?<!typ merania)|(reading|value) type$)",
    "direction": r"^(smer|direction|tok|kanal|channel|velicina|obis)( toku| energie| kod| code)?$",
    "meter": r"(vyr\w*\.?|seriov\w) c(islo|\.)|serial"
    r"|^((cislo|c\.|id) ?)?(elektromer|meradl|merac|meridl|meter)[aeou]?( no\.?| number| id| c\.| #)?$",
    "ignore": r"power factor|ucinn?ik|\bcos|\btg\b|co2|\bcena|price|cost|\beur\b|teplot|temperat"
    r"|napat|napet|voltage|\bkvah?\b|\bm?rk\b|rezerv|reserved|limit|sdilen|zdielan|\btype?\b"
    r"|(export|import) id|cislo dodav|symbol",
    "rolled-over": r"roll|pretoc",
    "point": r"\b(point|eic|ean|pod|om|odberne m\w+|miesto|misto|site|mpan)\b|^id$",
    "tenant": r"^((nazov|meno) )?(najomc\w+|najomnik|odberatel\w?|zakaznik\w?|firm[ay]|tenant|customer)$|^(nazov"
    r"|meno)$",
    "month": r"^(fakturacne |zuctovacie |za )?(mesiac|mesic|month|obdobie?)( ?/ ?rok| odberu| odpoctu)?$",
    "year": r"^(rok|year)$",
    "unit": r"^(merna )?(jednotk[ay]|jedn\.?|units?|mj)$",
    "quarter-hour": r"^(cislo )?([sc]tvrthodin[ay]|quarter.?hour)( no\.?| number)?$",
    "period": r"^(cislo )?((obchodn[ai] )?period[ay]?|interval\w?|hodina|hod\.?|hour)( no\.?| number)?$",
}
_DIALS = {
    "vt": r"\b(vt|t1|high)\b|vysok",
    "nt": r"\b(nt|t2|low)\b|nizk",
    "total": rf"\b(jt|total|celkom|celkem|spolu)\b|{_COUNTER}",
}
_QUANTITY = r"hodnot|value|cinn|active|vykon|prikon|power|energ|\bload\b|demand|mnoz|quantity|profil|^p$"


@lru_cache(maxsize=8192)
def role_of(heading: str) -> str | None:
    """What a heading says that its column holds. `value` is a quantity whose channel the heading leaves open."""
    words = folded(heading)
    is_value = unit_in(heading) is not None
    for role, pattern in _MEANINGS.items():
        if re.search(pattern, words) and not (is_value and role == "point"):
            return role
    if words == "stav":
        return "status"
    return channel_in(heading) or ("value" if is_value or re.search(_QUANTITY, words) else None)


@lru_cache(maxsize=8192)
def dial_in(heading: str) -> str | None:
    """The dial of active offtake that it names. An opening dial is "opening-vt", and so on."""
    words = folded(heading)
    if obis := obis_in(words):
        dial = DIALS[obis.band] if obis[:2] == (1, 8) and obis.band < len(DIALS) else None
    else:
        dial = next((dial for dial, pattern in _DIALS.items() if re.search(pattern, words)), None)
    is_use = re.search("spotreb|consum|usage|rozdi", words) and not is_counter(heading)
    if (
        dial is None
        or is_use
        or channel_in(heading) not in (None, "active")
        or (role_of(heading) in ("meter", "status") and words != "stav")
    ):
        return None
    is_opening = re.search(
        r"predch|predos|minul|previous|pociat|pocat|zaciat|zacat|opening|\bstar[ty]|\bold\b|\bod\b", words
    )
    return f"opening-{dial}" if is_opening and not is_at_day_start(heading) else dial


@lru_cache(maxsize=8192)
def side_in(heading: str) -> str | None:
    """Whether a time's heading says that it starts or ends its quarter-hour."""
    words = folded(heading)
    starts = re.search(r"\b(od|from|start\w*|begin\w*|zaciat\w*|zacat\w*)\b", words)
    ends = re.search(r"\b(do|to|until|end|ends|ending|koniec|konec|konca|konce)\b", words)
    return None if bool(starts) == bool(ends) else "start" if starts else "end"


@lru_cache(maxsize=8192)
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


def is_sum(text: str) -> bool:
    """As `is_summary`, but only as a whole word: a tenant may be called Maxim."""
    return bool(_found(r"^(grand )?(spolu|celk\w*|total|suma?|(medzi)?sucet|soucet|priemer|average)\b", text))


def truth_of(text: str) -> bool:
    words = folded(text)
    if words in ("", "-", "0", "n", "no", "nie", "ne", "false", "nepravda"):
        return False
    if words in ("1", "x", "y", "a", "yes", "ano", "true", "pravda"):
        return True
    raise ValueError(Message("{text!r} is neither yes nor no", text[:40]))
