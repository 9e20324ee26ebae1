"""A line's words in Slovak. Text that is not listed here, such as a clerk's own, stays as it was written."""

from datetime import date, datetime
from decimal import Decimal

from domain.decisions.price import Figure
from domain.kernel.exact import Fraction
from domain.kernel.grid import Breaker
from domain.kernel.local_time import local
from domain.kernel.period import Period
from domain.kernel.provenance import Phrase, shown
from domain.networks.tariff import Quote

_LABELS = {
    "Reserved capacity": "Rezervovaná kapacita",
    "Reserved capacity, 12-month": "Rezervovaná kapacita, dvanásťmesačná",
    "Reserved capacity, 3-month": "Rezervovaná kapacita, trojmesačná",
    "Reserved capacity, monthly": "Rezervovaná kapacita, mesačná",
    "Capacity by the measured peak": "Kapacita podľa nameraného výkonu",
    "Main breaker": "Hlavný istič",
    "Unmetered load": "Nemeraný odber",
    "Supply point": "Odberné miesto",
    "Distribution": "Distribúcia",
    "Distribution, VT": "Distribúcia, VT",
    "Distribution, NT": "Distribúcia, NT",
    "Losses": "Straty",
    "System services": "Systémové služby",
    "System operation": "Prevádzkovanie systému",
    "Exceedance of RK": "Prekročenie RK",
    "Exceedance of MRK": "Prekročenie MRK",
    "Exceedance of the group's RK": "Prekročenie RK skupiny",
    "Export over MRK": "Dodávka nad MRK",
    "Power factor": "Nedodržanie účinníka",
    "Reactive supply": "Dodávka jalovej elektriny",
    "Reserved transformer": "Rezervovaný transformačný výkon",
    "Generation": "Výroba elektriny",
    "Generation in a network further down": "Výroba v nadväzujúcej sústave",
}

_WORKINGS = {
    "Peak": "Maximum",
    "Peak in VT": "Maximum vo VT",
    "Joint peak": "Spoločné maximum",
    "Export peak": "Maximum dodávky",
    "the group's RK": "RK skupiny",
    "the generator's MRK": "MRK výrobne",
    "installed": "inštalovaného výkonu",
    "Peak {}": "Maximum {}",
    "{} kW at {}": "{} kW dňa {}",
    "1 point": "1 odberné miesto",
    "1 month": "1 mes.",
    "{} month": "{} mes.",
    "{} months": "{} mes.",
    "({}) months": "({}) mes.",
    "Breaker {}, above {}: {} A": "Istič {}, nad {}: {} A",
    "Breaker {}, up to {}: 1": "Istič {}, do {}: 1",
    "{} W, in started 10 W: {}": "{} W, začatých 10 W: {}",
    "{} × {}/{} days": "{} × {}/{} dní",
    "{} % of {} kW installed: {} kW": "{} % z {} kW inštalovaného výkonu: {} kW",
    "{} % of {} kW {}: {} kW": "{} % z {} kW {}: {} kW",
    "{} % of {} kW {}, less the {} kW billed at the producer's other points: {} kW": (
        "{} % z {} kW {}, bez {} kW účtovaných na iných miestach výrobcu: {} kW"
    ),
    "{}, but not below the month before: {} kW": "{}, nie však menej než v predošlom mesiaci: {} kW",
    "{} × {}, rounded up: {} kW": "{} × {}, zaokrúhlené nahor: {} kW",
    "{}, but at least {} % of MRK {} kW: {} kW": "{}, najmenej však {} % z MRK {} kW: {} kW",
    "({} − {} kVArh of a stopped compensator)": "({} − {} kVArh odstavenej kompenzácie)",
    "{} with no kWh": "{} bez odberu činnej elektriny",
    "cos φ is set at {}": "cos φ je určený na {}",
    "capacity {} + {} × distribution {}": "kapacita {} + {} × distribúcia {}",
    "peak {} kW × {} + distribution {} + {} kWh × ({} − {})": (
        "maximum {} kW × {} + distribúcia {} + {} kWh × ({} − {})"
    ),
    "{} + {} % in the transformer: {} kWh": "{} + {} % strát v transformátore: {} kWh",
    "({} + {} kVArh with no load)": "({} + {} kVArh naprázdno)",
}

_READINGS = {
    "The decision is known only from its successor: its quoted prices, and the successor's rules.": (
        "Rozhodnutie je známe len z nasledujúceho rozhodnutia: platia ceny v ňom citované a jeho pravidlá."
    ),
    "Over both limits, the RK excess is counted up to the peak, not only up to the MRK.": (
        "Pri prekročení oboch hraníc sa prekročenie RK počíta až po namerané maximum, nielen po MRK."
    ),
    "tg φ is rounded half up to three places before the table is read.": (
        "tg φ sa pred použitím tabuľky zaokrúhľuje na tri desatinné miesta."
    ),
    "With kVArh but no kWh, the table's last row applies.": (
        "Pri jalovom odbere bez činného odberu platí posledný riadok tabuľky."
    ),
    "The peak is priced at the agreed RK type's price, or the monthly type's if there is none.": (
        "Maximum sa oceňuje cenou dohodnutého typu RK, a ak RK dohodnutá nie je, cenou mesačnej RK."
    ),
    "The generation charge that displaces the capacity charge takes its place here too.": (
        "Platba za výrobu, ktorá nahrádza platbu za kapacitu, ju nahrádza aj tu."
    ),
    "The point's own voltage decides the price of a plant.": "Cenu pre výrobňu určuje napäťová úroveň miesta.",
    "One tier prices the whole RK of a feeder.": "Celá RK ďalšieho napájacieho vedenia sa oceňuje jedným pásmom.",
    "A feeder's exceedance and peak are priced at the standard prices.": (
        "Prekročenie a maximum na ďalšom napájacom vedení sa oceňujú štandardnými cenami."
    ),
    "The RK agreed before a trial is a floor from its first month.": (
        "RK dohodnutá pred skúšobnou prevádzkou je dolnou hranicou od jej prvého mesiaca."
    ),
    "An NN MRK agreed in kW counts as the whole amperes that it rounds up to.": (
        "MRK na NN dohodnutá v kW sa prepočítava na celé ampéry nahor."
    ),
    "A traction group's RK is the sum of its points' RKs, and its excess is billed at the lead point.": (
        "RK trakčnej skupiny je súčtom RK jej miest a jej prekročenie sa účtuje na vedúcom mieste."
    ),
    "A temporary rate pays for energy only.": "Pri dočasnej sadzbe sa platí len za elektrinu.",
    "An RK outside the range of a new MRK moves to its nearer end, and stays there.": (
        "RK mimo rozsahu novej MRK sa posúva na jeho bližšiu hranicu a zostáva na nej."
    ),
    "The households' rule for part months serves part A too.": (
        "Pravidlo domácností pre neúplný mesiac sa používa aj v časti A."
    ),
    "Where RK equals MRK, only the MRK charge applies.": "Ak sa RK rovná MRK, účtuje sa len prekročenie MRK.",
    "The text gives no constants: 0.4 kV between phases, 0.23 kV for one, and cos φ 0.95 are used.": (
        "Text neuvádza konštanty: používa sa 0,4 kV medzi fázami, 0,23 kV pre jednu fázu a cos φ 0,95."
    ),
    "A check counts from the 1st after its delivery, against the next lower rating in the table.": (
        "Kontrola platí od prvého dňa mesiaca po jej doručení, podľa najbližšieho nižšieho výkonu v tabuľke."
    ),
    "A rating that the table lacks takes the next lower one's figure.": (
        "Pre výkon, ktorý v tabuľke chýba, platí hodnota najbližšieho nižšieho."
    ),
    "A share of the billing period is by days of the month for an A/B point, and by days of the year for others.": (
        "Pomerná časť fakturačného obdobia sa pri meraní A/B určuje z dní mesiaca, inak z dní roka."
    ),
    "An A/B point can agree an RK as elsewhere. It moves only the exceedance.": (
        "Miesto s meraním A/B si môže dohodnúť RK ako inde. Má vplyv len na prekročenie."
    ),
    "The peak × 1.1 is rounded up to a whole kW, as 1.2.28 does for a percentage.": (
        "Maximum × 1,1 sa zaokrúhľuje na celé kW nahor, ako percentuálna hodnota v bode 1.2.28."
    ),
    "The table's figures are for one hour of each day, so a month is 24 times as much.": (
        "Hodnoty v tabuľke platia pre jednu hodinu každého dňa, za mesiac sa preto násobia 24."
    ),
    "The text names a trial but not its terms: it is granted as under Hydro-Gen, and the agreed RK is billed.": (
        "Text spomína skúšobnú prevádzku bez podmienok: poskytuje sa ako v sústave Hydro-Gen a účtuje sa dohodnutá RK."
    ),
    "A whole calendar month counts 1: 2.1.9 prevails over 1.1.5.": (
        "Celý kalendárny mesiac sa počíta ako 1: bod 2.1.9 má prednosť pred bodom 1.1.5."
    ),
    "A whole calendar month counts 1: 3.1.9 prevails over 1.1.6.": (
        "Celý kalendárny mesiac sa počíta ako 1: bod 3.1.9 má prednosť pred bodom 1.1.6."
    ),
    "With no RK agreed, the whole peak is the RK excess, at five times the monthly type's price.": (
        "Bez dohodnutej RK je prekročením celé maximum, za päťnásobok ceny mesačnej RK."
    ),
}

_NOTES = {
    "X2's energy price is printed as 0,009958 and a feeder's as 0,009558. Each is billed as printed.": (
        "Cena za distribúciu je pri X2 uvedená ako 0,009958 a pri ďalšom vedení ako 0,009558. Tak sa aj účtujú."
    ),
    "The feeder serves the operator's onward supply, and is free {}": (
        "Vedenie slúži prevádzkovateľovi na ďalšiu distribúciu a je bezplatné {}"
    ),
    "The decision names a levy {}, and no price for it is on record": (
        "Rozhodnutie uvádza odvod {}, ktorého cena nie je zaznamenaná"
    ),
    "Decision {} has no rule for {}, so none was applied": "Rozhodnutie {} nemá pravidlo pre {}, preto sa nepoužilo",
    "a transformer's losses": "straty v transformátore",
    "a reserved transformer": "rezervovaný transformačný výkon",
    "an additional feeder": "ďalšie napájacie vedenie",
    "No RK is agreed, so none is billed {}": "RK nie je dohodnutá, preto sa neúčtuje {}",
    "The RK is tested with its traction group's, on the bill of point {} {}": (
        "RK sa vyhodnocuje spolu s trakčnou skupinou, na faktúre miesta {} {}"
    ),
    "The point is in trial operation {}": "Miesto je v skúšobnej prevádzke {}",
    "Waived {}: {}": "Neúčtuje sa {}: {}",
    "exceedance": "prekročenie",
    "mrk exceedance": "prekročenie MRK",
    "power factor": "nedodržanie účinníka",
    "reactive supply": "dodávka jalovej elektriny",
    "A vulnerable customer is spared some charges {}": "Zraniteľnému odberateľovi sa niektoré platby neúčtujú {}",
    "No inductive reactive energy is on record, so the power factor was not evaluated": (
        "Jalový odber nie je zaznamenaný, preto sa účinník nevyhodnotil"
    ),
    "No capacitive reactive energy is on record, so no reactive supply was billed": (
        "Jalová dodávka nie je zaznamenaná, preto sa neúčtuje"
    ),
    "What it would have been with {}.": "Výpočet za predpokladu: {}.",
    "Point {} has no day of supply in {}.": "Miesto {} nemá v období {} žiadny deň distribúcie.",
}

SLOVAK = _LABELS | _WORKINGS | _READINGS | _NOTES


def in_slovak(value: object) -> str:
    match value:
        case Phrase():
            return in_slovak(value.template).format(*map(in_slovak, value.values))
        case str():
            return SLOVAK.get(value, value)
        case Fraction() | Decimal():
            return str(shown(value)).replace(".", ",")
        case Quote() | Figure():
            return str(value).replace(".", ",").replace("month", "mes.")
        case Breaker():
            return str(value).replace("substitute", "náhradný")
        case datetime():
            moment = local(value)
            return f"{day_in_slovak(moment)} {moment:%H:%M} {'SELČ' if moment.dst() else 'SEČ'}"
        case Period():
            return " – ".join(dict.fromkeys(map(day_in_slovak, (value.first, value.last))))
    return str(value)


def day_in_slovak(day: date) -> str:
    return f"{day.day}.\u00a0{day.month}.\u00a0{day.year}"
