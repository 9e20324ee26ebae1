"""A month's invoices for a network of today, with their files, beside drawing the PDFs alone on all cores."""

import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date

from benchmarks import ledgers
from benchmarks.harness import Bench, run
from domain.invoicing.events import Document
from domain.kernel.period import between
from domain.parties.events import OperatorRecorded
from infra.cores import local_cores
from infra.documents.language import Language
from infra.documents.payment_code import payment_code
from infra.documents.pdf import page_data, typeset
from infra.documents.printable import in_batches, printable
from infra.ledger import Ledger
from infra.store.search import issued_within
from tests import today
from tests.support import BUYER, Clerk

TENANTS = 1000


def build(url: str) -> None:
    """Shops that buy their electricity here, and pay three levies."""
    with Ledger(url) as ledger:
        clerk = today.set_up(Clerk(ledger))
        for code in ("TPS", "TSS", "NJF"):
            today.levy(clerk, "2024-01-01", 5, code)
        for number in range(TENANTS):
            point, customer = f"P-{number:04}", f"c-{number}"
            clerk.do("recordCustomer", customer=customer, **BUYER)
            clerk.connect(today.SHOP, point, "2025-01-01", customer=customer, billing="MONTHLY")
            clerk.change("assignPriceList", "2025-01-01", point, code="SHOPS")
            clerk.use("2025-01", {"total": ledgers.shop_kwh(number)}, point)


def _draw(page: tuple[Document, OperatorRecorded, str]) -> None:
    """The payment code and the pages, from texts that are ready."""
    document, seller, data = page
    payment_code(document, seller)
    typeset(data)


def measure(bench: Bench) -> None:
    build(url := bench.new_database())
    bench.settle(url)
    issuing = run(url, "invoices", "run", "--network", today.PARK, "--to", date(2025, 1, 31), "--json")
    packing = run(url, "invoices", "zip", bench.folder / "month.zip")
    with Ledger(url) as ledger, ledger.session() as session:
        documents = (repo := session.at()).documents(issued_within(between(None, None), None))
        printed = (printable(*each) for each in in_batches(repo, documents))
        pages = [(each.document, each.seller, page_data(each, Language("sk"))) for each in printed]
    assert len(pages) == TENANTS
    began = time.perf_counter()
    with ProcessPoolExecutor(local_cores()) as pool:
        list(pool.map(_draw, pages, chunksize=10))
    alone, whole = time.perf_counter() - began, issuing.seconds + packing.seconds
    bench.say(
        f"{TENANTS} invoices issued in {issuing.seconds:.1f} s and zipped in {packing.seconds:.1f} s"
        f" ({packing.megabytes:.0f} MB): {whole / alone:.2f} times the PDFs' {alone:.1f} s on {local_cores()} cores"
    )
