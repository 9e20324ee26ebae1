"""The fields of a list of points, and the words that head them."""

import re
from collections.abc import Mapping

from domain.contracts.connection import BillingCycle
from infra.files.cells.folding import folded
from infra.files.cells.units import AMPERE, KV, KVA, KW, KWH, WATT

UNITS = {
    **dict.fromkeys(("mrk-kw", "rk-kw", "generator-kw", "generator-mrk-kw"), KW),
    **dict.fromkeys(("rk-amps", "breaker"), AMPERE),
    "installed-watts": WATT,
    "transformer-kva": KVA,
    "transformer-kv": KV,
    **dict.fromkeys(("dial", "dial-vt", "dial-nt"), KWH),
}
"""Those in which the ledger keeps each field."""

# The first that fits a heading is its meaning, so the narrower come first.
FIELDS = {
    "feeder-of": r"feeder|dalsie napaj",
    "generator-mrk-kw": r"(generator|plant|vyrob\w*|zdroj\w*).*mrk|mrk.*(generator|vyrob|zdroj)",
    "generator-kind": r"(generator|plant) kind|druh (vyrob|zdroj)",
    "generator-kw": r"generator|plant|vyrobn[ay]\b|vykon (vyrob|zdroj)|\bzdroj(?! udaj| dat)",
    "reserved-transformer": r"reserved trans|rezervovany trans",
    "rk-type": r"rk type|type of rk|(typ|druh) (rk|rezerv)",
    "mrk-kw": r"\bmrk\b|maxim\w* re[sz]erv",
    "rk-amps": r"\brk\b.*\b(a|amps)\b",
    "rk-kw": r"\brk\b|re[sz]erv\w* [kc]apacit",
    "substitute": r"substitute|nahradn",
    "phases": r"phases|\bfaz",
    "breaker": r"breaker|istic|\bhi\b|\bamps\b|jistic",
    "installed-watts": r"watts|prikon",
    "transformer-kv": r"\bkv\b|primar",
    "transformer-sheets": r"sheets|plechy",
    "transformer-loss-percent": r"loss|straty|ztraty",
    "transformer-kva": r"\b[km]va\b",
    "occasional": r"occasional|obcasn",
    "seasonal": r"seasonal|sezonn",
    "vulnerable": r"vulnerable|zraniteln",
    "metering": r"metering$|metering type|meter type|(typ )?m[e]r[ae]ni",
    "voltage": r"voltage|napat|napet",
    "rate": r"\brate\b|sadzba|sazba|tarif",
    "network": r"network|\bmds\b|sustava|soustava|\bsiet",
    "from": r"\b(from|od|since|start|connected)\b|pripojeni",
    "customer": r"^(id |cislo )?(customer|zakazni\w+|odberatel\w*|odberatel)( id| number| no)?$|^ico$",
    "id": r"^(cislo |c |kod )?(id|point|supply point|eic|ean|om|odb(erne\w*)? m\w+)( id| kod| code)?$",
}


_OPENING = (
    r"(poc\b|pociat|pocat|zaciat|vychodisk|opening|initial|start)\w*.*\b(stav|dial|reading)|^(stav|dial|reading)\b"
)
TENANT_FIELDS = frozenset(
    [
        "customer",
        "name",
        "first-name",
        "surname",
        "ico",
        "dic",
        "ic-dph",
        "email",
        "address",
        "street",
        "house-number",
        "postcode",
        "city",
        "country",
    ]
)
# Read only on request, and then tried before the others.
DETAIL_FIELDS = {
    "ic-dph": r"\bic ?dph\b|\bvat( id| number| no)?$",
    "dic": r"\bdic\b|^tax (id|number)$",
    "ico": r"\bico\b|^ic$|^company (id|number)$",
    "email": r"\be ?mail",
    "postcode": r"^(psc|postcode|postal code|zip( code)?)$",
    "city": r"^(mesto|obec|city|town)(\W+(mesto|obec))?$",
    "street": r"^(ulic[ae]|street)( a cislo| and number|, cislo| a c)?$",
    "house-number": r"^(c|cislo) (domu|supisne|orientacne|popisne)$|^(supisne|orientacne|popisne) c(islo)?$|^house n",
    "first-name": r"^(krstne meno|first name|given name)$",
    "surname": r"^(priezvisko|prijmeni|surname|last name)$",
    "address": r"^((fakturacn\w+|billing) )?(adresa|sidlo|address)( sidla| firmy| najomcu| odberatela)?$",
    "country": r"^(stat|krajina|zeme|country)$",
    "name": r"^(najom\w+|najemce|tenant|firma|company|spolocnost|(obchodne |customer |tenant )?(meno|name|nazov|nazev)"
    r"( firmy| najomcu| odberatela| spolocnosti| a priezvisko)?)$",
    "multiplier": r"\bnasob|multipl|\bkonstanta|\bprevod|\bkoef|\bmtp$",
    "digits": r"digits|cislic|cifier",
    "dial-vt": rf"({_OPENING}).*\b(vt|t1)\b|^vt$",
    "dial-nt": rf"({_OPENING}).*\b(nt|t2)\b|^nt$",
    "dial": _OPENING,
    "meter": r"^((vyr\w*|seriov\w) )?((cislo|c|id) )?(elektromer|meradl|merac|meter)[aeou]?"
    r"( no| number| id|( vyr\w*)? c(islo)?)?$|^(vyr\w*|seriov\w) c(islo)?$|^serial",
    "supplier": r"^(dodavatel( elektriny| energie)?|(electricity )?supplier)$",
    "price-list": r"^(cennik|cenik|price list)$",
    "billing": r"^(billing( cycle)?|fakturaci[ae]|fakturacn\w+ (obdobie|cyklus)"
    r"|(perioda|cyklus|frekvencia) fakturacie)$",
}
_PLANT = r"generator|plant|vyrob\w*|zdroj\w*|vykon|instalovan\w+|druh|kind|mrk|fve"
_CAPACITY = r"m?rk|rezerv\w*|reserved|[kc]apacit\w*|maxim\w*|max|zmluvn\w+|dohodnut\w+|nova|typ|type|druh|amps|amper\w*"
_TRANSFORMER = (
    r"trafo\w*|transform\w+|primar\w*|napatie|sheets|plechy|loss|straty|ztraty|percent|vykon|rezervovany|reserved"
)
_DIAL = (
    r"poc|poci?at\w+|zaciat\w+|vychodisk\w+|opening|initial|start\w*|stav|dial|reading|[jvn]t|elektromer\w*|meter|dnu"
    r"|odberu"
)
OWN_WORDS = dict.fromkeys((*FIELDS, *DETAIL_FIELDS), r"\w+") | {
    **{name: _PLANT for name in FIELDS if name.startswith("generator")},
    **{name: _TRANSFORMER for name in FIELDS if "transformer" in name},
    **dict.fromkeys(("mrk-kw", "rk-kw", "rk-amps", "rk-type"), _CAPACITY),
    **dict.fromkeys(("dial", "dial-vt", "dial-nt"), _DIAL),
    "feeder-of": r"feeder|dalsie|napaj\w+|vedenie",
    "substitute": r"substitute|nahradn\w+|istic",
    "phases": r"phases|faz\w*|pocet|istica",
    "breaker": r"breaker|j?istic\w*|hi|amps|amper\w*|hlavn\w+|main|velkost|prud\w*|size",
    "installed-watts": r"watts|prikon|instal\w+",
    **dict.fromkeys(
        ("occasional", "seasonal", "vulnerable"),
        r"occasional|seasonal|vulnerable|obcasn\w+|sezonn\w+|zraniteln\w+|odber\w*",
    ),
    "metering": r"meter\w*|type?|mer[ae]ni\w|druh",
    "voltage": r"voltage|nap[ae]t\w+|uroven|hladina|level",
    "rate": r"rate|sadzba|sazba|tarif\w*|distribu\w+",
    "network": r"network|mds|s[o]?ustava|siet|distribucna",
    "from": r"since|start|connected|pripojen\w*|datum|date|den|najom|najmu|prenajom|zmluva|odberu?|dodavk\w"
    r"|plat(i|nost|ne)"
    r"|faktur\w+|uctovat|zaciatok|obdobie|supply|prevadzke|najme",
    "ic-dph": r"ic|icdph|dph|vat|najomcu|odberatela",
    "dic": r"dic|tax|najomcu|odberatela",
    "ico": r"ico?|company|najomcu|odberatela|firmy",
    "email": r"e?mail\w*|adresa|address|faktur\w+|kontakt\w*|zasielanie|najomcu",
    "multiplier": r"nasob\w+|multipl\w+|konstanta|prevod\w*|koef\w*|elektromer\w*|mt[pn]|merania|pomer|trafa",
    "digits": r"digits|cislic|cifier|pocet",
}
"""The other words that a field's heading may have. Where its pattern takes only whole headings, that says all."""
TITLE_WORDS = (
    r"zoznam|prehlad|evidencia|tabulka|harok|list|sheet|najom\w+|tenants|odber\w+|miest\w*|om|points|supply|zakaznik\w+"
    r"|prevadz\w+|elektromer\w*|stav|dnu|rok|mds|sustav\w|aktualn\w+|vykony|kapacity"
)
CYCLES = {
    r"(month|mes[ai]).*|m|1": BillingCycle.MONTHLY,
    r"(quarter|[sc]tvrt|kvart).*|q|3": BillingCycle.QUARTERLY,
    r"(year|annual|rok|rocn).*|r|12": BillingCycle.YEARLY,
}


def field_of(heading: str, fields: Mapping[str, str]) -> str | None:
    words = " ".join(re.split(r"[-. ]+", folded(heading))).strip()
    by_name = (name for name in fields if name.replace("-", "") == words.replace(" ", ""))
    return next(by_name, None) or next((name for name, pattern in fields.items() if re.search(pattern, words)), None)


def cycle_in(text: str) -> BillingCycle | None:
    return next((cycle for words, cycle in CYCLES.items() if re.fullmatch(words, folded(text))), None)
