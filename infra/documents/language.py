"""The words, numbers and dates of a document in each of its languages."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, get_args

from domain.invoicing.slovak import day_in_slovak, in_slovak
from domain.kernel.errors import InvalidInput
from domain.kernel.exact import Exact, plain, rounded
from domain.kernel.period import Period

Code = Literal["sk", "en"]
CODES: tuple[Code, ...] = get_args(Code)

_WORDS = {
    "INVOICE": ("Faktúra", "Invoice"),
    "CREDIT_NOTE": ("Dobropis", "Credit note"),
    "DEBIT_NOTE": ("Ťarchopis", "Debit note"),
    "subject": ("za distribúciu elektriny", "for the distribution of electricity"),
    "corrects": ("Opravná faktúra k faktúre č. {} zo dňa {}", "Corrects invoice {} of {}"),
    "reverses": ("Storno faktúry č. {} zo dňa {}", "Reverses invoice {} of {}"),
    "reason": ("Dôvod", "Reason"),
    "seller": ("Dodávateľ", "Supplier"),
    "buyer": ("Odberateľ", "Customer"),
    "ico": ("IČO", "Company id (IČO)"),
    "dic": ("DIČ", "Tax id (DIČ)"),
    "ic_dph": ("IČ DPH", "VAT id (IČ DPH)"),
    "email": ("E-mail", "E-mail"),
    "customer": ("Číslo odberateľa", "Customer's id"),
    "point": ("Odberné miesto", "Supply point"),
    "period": ("Fakturačné obdobie", "Billing period"),
    "issued_on": ("Dátum vyhotovenia", "Date of issue"),
    "delivered_on": ("Dátum dodania", "Date of supply"),
    "due_on": ("Dátum splatnosti", "Due date"),
    "payment": ("Forma úhrady", "Payment"),
    "transfer": ("prevodom", "bank transfer"),
    "variable_symbol": ("Variabilný symbol", "Variable symbol"),
    "item": ("Položka", "Item"),
    "quantity": ("Množstvo", "Quantity"),
    "unit": ("MJ", "Unit"),
    "unit_price": ("Cena za MJ (€)", "Unit price (€)"),
    "amount": ("Suma bez DPH (€)", "Net (€)"),
    "taken_back": ("storno", "taken back"),
    "estimated": ("odhad", "estimated"),
    "vat_rate": ("Sadzba DPH", "VAT rate"),
    "net": ("Základ dane", "Net"),
    "vat": ("DPH", "VAT"),
    "gross": ("Spolu s DPH", "Total with VAT"),
    "advances": ("Zaplatené preddavky", "Advances paid"),
    "advances_back": ("Preddavky vrátené na započítanie", "Advances given back, to be set off anew"),
    "to_pay": ("Suma na úhradu", "To pay"),
    "to_refund": ("Preplatok", "In your favour"),
    "cancelled": ("Zmena salda", "Change to your balance"),
    "nothing_to_pay": ("neuhrádzajte", "nothing to pay"),
    "koruna": ("Spolu s DPH v Sk (1 € = {} Sk)", "Total with VAT in koruna (1 € = {} Sk)"),
    "dials": ("Stavy elektromera", "Meter readings"),
    "meter": ("Elektromer {}, násobiteľ {}", "Meter {}, multiplier {}"),
    "installed": ("pri montáži", "as installed"),
    "removed": ("pri demontáži", "as removed"),
    "workings": ("Výpočet položiek", "How each line was computed"),
    "events": ("Záznamy", "Events"),
    "readings": (
        "Použitý výklad rozhodnutia (nejde o výklad ÚRSO)",
        "Readings of the decision (ours, not the regulator's)",
    ),
    "of_lines": ("položky", "lines"),
    "remarks": ("Poznámky", "Notes"),
    "checkpoint": ("Kontrolný bod evidencie", "The ledger's checkpoint"),
    "checkpoint_use": ("Overuje, že sa záznamy odvtedy nezmenili.", "It can show that no event has changed since."),
    "page": ("Strana", "Page"),
}


@dataclass(frozen=True)
class Language:
    code: str

    def __post_init__(self) -> None:
        if self.code not in CODES:
            raise InvalidInput(f"language must be {' or '.join(CODES)}, not {self.code[:20]!r}.")

    @property
    def is_slovak(self) -> bool:
        return self.code == "sk"

    @property
    def words(self) -> dict[str, str]:
        return {key: slovak if self.is_slovak else english for key, (slovak, english) in _WORDS.items()}

    def number(self, value: Exact, most_places: int) -> str:
        return self._written(plain(value, most_places))

    def as_written(self, value: Decimal) -> str:
        return self._written(f"{value:f}")

    def money(self, value: Exact) -> str:
        return self._written(f"{rounded(value, 2):f}")

    def euros(self, value: Exact) -> str:
        return f"{self.money(value)}\u00a0€"

    def day(self, day: date) -> str:
        return day_in_slovak(day) if self.is_slovak else day.isoformat()

    def period(self, period: Period) -> str:
        return in_slovak(period) if self.is_slovak else str(period)

    def unit(self, unit: str) -> str:
        return unit.replace("month", "mes.") if self.is_slovak else unit

    def _written(self, digits: str) -> str:
        whole, point, fraction = digits.removeprefix("-").partition(".")
        grouped = f"{'−' * digits.startswith('-')}{int(whole):,}{point}{fraction}"
        return grouped.translate({ord(","): "\u00a0", ord("."): ","}) if self.is_slovak else grouped
