"""Invoices, advances and VAT rates, as they were known at one position."""

from functools import cached_property

from domain.contracts.repository import ContractRepository
from domain.invoicing.book import Book
from domain.invoicing.vat import VatRates
from domain.kernel.streams import VAT_STREAM, invoices_stream


class InvoiceRepository(ContractRepository):
    """Folds each point's invoice book once."""

    def __init__(self, position: int) -> None:
        super().__init__(position)
        self._books: dict[str, Book] = {}

    def book(self, point: str) -> Book:
        if point not in self._books:
            self._books[point] = Book(self.stream(invoices_stream(point)))
        return self._books[point]

    @cached_property
    def vat_rates(self) -> VatRates:
        return VatRates(self.stream(VAT_STREAM))
