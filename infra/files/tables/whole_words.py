"""Whether a heading or a title is understood whole. One word that is not could change what the others mean."""

import re
from functools import lru_cache

from infra.files.cells.folding import folded
from infra.files.tables.months import without_dates
from infra.files.tables.vocabulary import CHANNELS, DIALS, OPENING_DIALS, TIMES, USES

_ANYWHERE = (
    r"[a-z]|k[eu]|vo|z[aoe]|na|so|pre|podla|od|do|of|at|as|in|on|for|by|the|per|and|from|to|elektri\w*|electric\w*|el|ee"
    r"|energ\w+|cisl[oa]|no|number|id|kod|code|hodnot\w*|values?|udaj\w*|data|[kmg]?(wh?|varh?|va)|kv|(kilo|mega)watt\w*"
)
_POINT = (
    r"points?|supply|metering|eic|ean|pod|om|odbern\w+|odb|mie?st\w*|site|mpan|prevadzk\w|prevadzok|jednotk\w"
    r"|priestor\w*|obchodu?|unit|shop|oznacenie|najomn\w+"
)
_METER = r"vyr|vyrobne|seriove|serial|meters?|merad\w+|merac\w*|meridl\w|elektromer\w*|elm|podruzn\w+"
_TIME = (
    r"dat\w+|cas\w*|time\w*|stamp|den|dn[aiu]|day|odpoc\w+|odec\w+|odcit\w+|odpis\w*|mer[ae]ni\w|reading|read|start\w*|end|until"
    r"|zaci?at\w+|koni?ec|konc\w|begin\w*|interval\w*|period\w*|obdobi\w*|utc|gmt|local|miestny|stav\w?|odberu|spotreby"
    r"|dd|mm|rrrr|yyyy|hh|ss|hod|hodina|hour|quarter|[sc]tvrthodin\w*|obchodn\w|aktualn\w+|nov\w+|mesiac\w*|mesic|month\w*"
    r"|rok\w?|year|fakturacne|zuctovacie"
)
_VALUE = (
    r"stav([uy]|ov)?|odpoc\w+|odec\w+|odcit\w+|readings?|dials?|ciselnik\w*|pocitadl\w+|regist\w+|counter|index"
    r"|odber([uy]|ov)?|odebr\w+|odobr\w+|spotreb\w+|consum\w+|usage|used?|mnozstv\w|quantity|namer[ae]n\w+|skutocn\w+"
    r"|[jvn]t|tarif\w*|pasmo|vysok\w+|nizk\w+|high|low|spolu|celk\w+|total|sucet|suma?|cinn\w+|active|import"
    r"|dn[aiu]|end|konc\w|konecn\w+|closing|nov[ye]|new|aktualn\w+|sucasny|terajsi|current|mesiac\w*|mesacn\w+|month\w*|obdobi\w|"
) + _METER
_OPENING = r"predch\w*|predos\w+|minul\w+|previous|poci?at\w*|zaci?at\w*|opening|star[ty]|old|posledn\w+|last|povodny"
_PROFILE = (
    r"vykon\w*|prikon|power|load|demand|profil\w*|r[ic]|offtake|dodavk\w|dodan\w+|export\w*|vyrob[ay]|siet\w|site|grid"
    r"|jalov\w+|reactive|ind|indu[kc]\w+|kap|[kc]apac\w+|min|minut\w*|[sc]tvrthodin\w*|stredn\w+|priemern\w+|mean|prac[ae]"
    rf"|saldo|net|{_VALUE}"
)
_PEAK = r"max\w*|peak|spick\w+|najvyss\w+"
_BY_ROLE = {
    "point": _POINT,
    "meter": _METER,
    "tenant": r"nazov|meno|najom\w+|odberatel\w?|zakaznik\w?|firm[ay]|tenant|customer",
    **dict.fromkeys((*TIMES, "month", "year", "quarter-hour"), _TIME),
    **dict.fromkeys((*DIALS, *USES), _VALUE),
    "sum": rf"{_VALUE}|rok\w?|rocn\w+|year",
    **dict.fromkeys(OPENING_DIALS, f"{_VALUE}|{_OPENING}"),
    **dict.fromkeys(CHANNELS, _PROFILE),
    "peak": f"{_PROFILE}|{_PEAK}",
    "band": r"tarif\w*|pasmo|band|ciselnik|register|[jvn]t|obis|typ",
    "direction": r"smer|direction|toku?|kanal|channel|velicina|obis|typ|druh",
    "unit": r"merna|jedn\w*|units?|mj",
    "multiplier": rf"nasob\w+|multipl\w+|koef\w*|[kc]onst\w*|prevod\w*|pomer|ratio|mt[pn]|ct|merania|faktor|{_METER}",
    "status": r"[kq][vu]alit\w*|status|priznak|flag|platn\w+|valid\w*|typ|sposob|zpusob|odhad\w*|estimated|dat"
    r"|nahradn\w+"
    rf"|mer[ae]ni\w|{_PROFILE}",
    "rolled-over": r"rolled|over|pretoc\w+",
    "title": rf"{_POINT}|{_PROFILE}|rok\w?|year|zoznam|prehlad|tabulka|evidencia|karta|period\w|list|harok|sheet"
    r"|strana|najomc\w+"
    r"|tenants"
    r"|odberatel\w+|zakaznik\w+|typ|dat|stratami|mds|sustav\w|(re)?fakturaci\w|podklad\w*|unit",
}
_UNBILLED = (
    r"p|por|poradi\w+|poradove|riadok|najom\w+|nazov|nazev|meno|name|priezvisko|firm[ay]|spolocnost\w?|odberatel\w?"
    r"|zakaznik\w?|tenant|customer|adresa|address|sidlo|ulica|mesto|psc|ico|dic|ic|dph|e?mail|tel|telefon\w*|mobil|phone"
    r"|kontakt\w*|osoba|konatel|podpis|odpisal|odcital|zapisal|cen[ay]|price|cost|suma|eur|czk|spolu|celkom|bez|uhrad\w+"
    r"|sadzba|rate|istic|hlavny|breaker|m?rk|ploch\w|vymera|poschodie|podlazie|budova|objekt|umiestnenie|miestnost|ucel"
    r"|cinnost|ucinnik|cos|fi|phi|tg|power|factor|teplota|napatie|voltage|perioda|zmluvy|faktury|variabilny|symbol|vs"
    r"|iban|banka|uc(et|tu)|zaloha|preddavok|kaucia|mesacn\w|dst|tyzdni|tyzden|den|smena|sviatok|vikend|spicka|"
) + f"{_POINT}|{_METER}"
_MEDIUM = (
    r"\b(vodomer\w*|plynomer\w*|kalorimet\w+|voda|plyn|teplo|tuv|water|gas|heat|vodne|stocne)\b(?! (pump|cerpad))"
    r"|(spotreb|odber|stav|odpoc|merac|meran)\w* (\w+ )?(vody|plynu|tepla|chladu|pary|vzduchu)\b"
)
_OTHER_MATTER = (
    r"zaloh\w*|preddav\w+|kauci\w|depozit\w*|platb\w|platieb|splatn\w+|uhrad\w+|najomne(ho)?|ploch\w*|vymer\w|podiel\w*"
    r"|imp|impulz\w*|pulz\w*|(im)?pulses?|led|overen\w+|ciach\w+|kalibr\w+|revizi\w|plomb\w+|dph|zlav\w|uc(et|tu)|konta"
    r"|kredit\w*|sluz\w+|poisten\w+|internet\w*|upratov\w+|odpad\w*|parkov\w+|rozuct\w+|rozpoc\w+|vody|plynu|tepla|kuren\w+"
    r"|vykurov\w+|sv|tv|advance|deposit|area|verif\w+|due"
)
_OTHER_DAY = (
    r"montaz\w*|instal\w+|osaden\w+|vyroby|vystaven\w+|zmluv\w|podpis\w*|naroden\w+|dals\w+|nasleduj\w+|next|platnost\w?"
    r"|pripojen\w+|nastahov\w+|najmu"
)
_LABELLED = (
    r"^(zakaznik|odberatel|dodavatel|prevadzkovatel|firma|nazov|nazev|adresa|customer|zmluva|smlouva|vypracoval|spracoval"
    r"|vyhotovil|schvalil|odpocet vykonal|odcital|zapisal|podpis|vytlac|datum (tlace|vyhotov|export)|strana|tel"
    r"|e-?mail|ico)"
    r"\w*(\(a\)|/a)?\s*:|^[^:–-]*\b(s\. ?r\. ?o|a\. ?s)\.?$"
)


def unknown_words(text: str, role: str, own: str | None = None) -> list[str]:
    """The words of a text that say neither its role, a unit nor a date. `own` are those of a role that is not here."""
    known = re.compile(f"{_ANYWHERE}|{own or _BY_ROLE[role]}")
    return [word for word in re.findall("[a-z]+", without_dates(text)) if not known.fullmatch(word)]


@lru_cache(maxsize=8192)
def other_matter_in(heading: str, role: str, own: str | None = None) -> str | None:
    """A word by which a heading is about something else than its role, such as water or rent."""
    matters = _OTHER_MATTER + f"|{_OTHER_DAY}" * (role in TIMES)
    others = (word for word in unknown_words(heading, role, own) if re.fullmatch(matters, word))
    return other_medium_in(heading) or next(others, None)


def other_medium_in(text: str) -> str | None:
    match = re.search(_MEDIUM, folded(text))
    return match[0] if match and not names_electricity(text) else None


def names_electricity(text: str) -> bool:
    return bool(re.search(r"\belektr(in|ick|om)|\belectric|\b(el|ee)\b", folded(text)))


def is_unbilled(heading: str, *, holds_dates: bool) -> bool:
    """Whether a column is known to hold something that no bill rests on, such as a telephone or the rent."""
    words = folded(heading)
    is_plain = unknown_words(heading, "", "-") and not unknown_words(heading, "", _UNBILLED)
    is_a_value = not unknown_words(heading, "total") and "eur" not in words
    is_other = other_matter_in(heading, "date" if holds_dates else "total") and "najmu" not in words
    return bool((is_plain and not is_a_value) or is_other or re.fullmatch(r"p\.? ?c\.?", words))


def is_letterhead(title: str) -> bool:
    """Whether a row only says who made the sheet, when, or for whom."""
    return bool(re.search(_LABELLED, folded(title)))


def is_peak(heading: str) -> bool:
    return bool(re.search(rf"\b({_PEAK}|namerany vykon)\b", folded(heading))) and not unknown_words(heading, "peak")


def is_opening(heading: str) -> bool:
    return bool(re.search(rf"\b({_OPENING})\b", folded(heading)))
