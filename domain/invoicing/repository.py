"""Invoices, advances and VAT rates, as they were known at one position."""

from domain.contracts.repository import ContractRepository
from domain.invoicing.book import Book
from domain.invoicing.vat import VatRates
from domain.kernel.streams import invoices_stream, vat_stream


class InvoiceRepository(ContractRepository):
    """Folds each point's invoice book once."""

    def __init__(self, position: int) -> None:
        super().__init__(position)
        self._books: dict[str, Book] = {}
        self._vat_rates: dict[str | None, VatRates] = {}

    def book(self, point: str) -> Book:
        if point not in self._books:
            self._books[point] = Book(self.stream(invoices_stream(point)))
        return self._books[point]

    def vat_rates(self, network: str | None) -> VatRates:
        """A network's VAT rates and the whole ledger's. With no network, only the ledger's."""
        if network not in self._vat_rates:
            names = {vat_stream(None), vat_stream(network)}
            self._vat_rates[network] = VatRates(event for name in names for event in self.stream(name))
        return self._vat_rates[network]
