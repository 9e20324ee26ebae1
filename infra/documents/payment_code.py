"""The PAY by square code, which a Slovak banking app scans to fill in a transfer."""

from io import BytesIO

import pay_by_square
import segno
from anyascii import anyascii

from domain.invoicing.events import Document
from domain.invoicing.layouts import Layout
from domain.parties.events import OperatorRecorded

LONGEST_NAME = 70


def payment_code(document: Document, seller: OperatorRecorded) -> str:
    """The code for paying a document, as SVG."""

    def field(text: str) -> str:
        # A tab would begin the code's next field. Some banks' apps are reported to refuse accents.
        return " ".join((anyascii(text) if document.layout >= Layout.SENDABLE else text).split())

    text = pay_by_square.generate(
        amount=document.payable,
        iban=seller.iban,
        swift=seller.bic or "",
        date=document.due_on,
        variable_symbol=document.variable_symbol,
        note=field(document.number),
        beneficiary_name=field(seller.party.name)[:LONGEST_NAME],
    )
    picture = BytesIO()
    segno.make_qr(text, error="m").save(picture, kind="svg", border=0, omitsize=True)
    return picture.getvalue().decode()
