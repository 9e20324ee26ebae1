"""What the ledger knew at one position."""

from domain.invoicing.repository import InvoiceRepository
from domain.metering.repository import MeterRepository
from domain.parties.repository import PartyRepository


class Repository(MeterRepository, InvoiceRepository, PartyRepository):
    """Every concept's aggregates. A subclass says where the events come from."""

    ignores_looking_back = False
    """Replay as if no charge read an earlier month. Only to recognise an evidence bundle that was made so."""
