"""Spreadsheets for a clerk to fill in. The importers read them back."""

from datetime import date
from typing import IO

from domain.kernel.messages import Locale, Message
from domain.kernel.period import DAY
from infra.documents.reading_sheet import reading_sheet
from infra.documents.sheets import TEXT, Column, write_workbook
from infra.store.repository import StoredRepository

_NUMBER = "General"


def write_tenants(file: IO[bytes], locale: Locale) -> None:
    """Ids are formatted as text, so that they keep their leading zeros."""

    def column(heading: Message | str, help: Message | None = None, shown_as: str = TEXT) -> Column:
        return Column(locale.say(heading), shown_as, help=locale.say(help) if help else None)

    columns = [
        column(Message("Supply point"), Message("Its EIC, or your own number for it.")),
        Column(locale.say(Message("Tenant")), is_wide=True),
        *map(column, ("IČO", "DIČ", "IČ DPH")),
        *map(column, (Message("Street"), Message("Postcode"), Message("City"))),
        column("E-mail"),
        column(Message("Rate"), Message("As the decision prints it, such as C2-X3.")),
        column(Message("Breaker"), Message("Such as 3x25.")),
        column(Message("Meter number")),
        column(Message("Multiplier"), Message("Leave it empty for 1."), _NUMBER),
        column(Message("Opening dial"), Message("At the start of the first day. Or give VT and NT."), _NUMBER),
        column(Message("Opening dial VT"), None, _NUMBER),
        column(Message("Opening dial NT"), None, _NUMBER),
        column(Message("Price list"), Message("Its code, or - for a tenant who buys elsewhere.")),
        column(Message("Electricity supplier"), Message("Only for a tenant who buys elsewhere.")),
    ]
    write_workbook(file, locale.say(Message("Tenants")), columns, [])


def write_readings(file: IO[bytes], locale: Locale, repo: StoredRepository, network: str, day: date) -> None:
    """A row for each dial of the network's meters, with the month before beside the one to read."""
    repo.require_network(network)
    before = day.replace(day=1) - DAY
    columns = [
        Column(locale.say(Message("Supply point"))),
        Column(locale.say(Message("Tenant")), is_wide=True),
        Column(locale.say(Message("Meter number"))),
        Column(locale.say(Message("Band"))),
        *(Column(f"{each:%d.%m.%Y}", _NUMBER) for each in (before, day)),
    ]
    rows = (
        [
            *(row.point, row.customer, row.meter.serial, band.upper().replace("TOTAL", "JT")),
            row.last.dials.bands[band] if row.last and row.last.day == before and not row.last.estimated else None,
            row.current.bands.get(band) if row.current else None,
        ]
        for row in reading_sheet(repo, network, day)
        if row.meter
        for band in row.meter.dials.bands
    )
    title = locale.say(Message("Meter readings"))
    write_workbook(file, title, columns, rows, title)
