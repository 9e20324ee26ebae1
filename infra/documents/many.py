"""Many documents at once. Typesetting takes most of the time, so it runs on all cores."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from domain.invoicing.events import Document
from domain.kernel.errors import Refused
from domain.kernel.events import Event
from infra.cores import local_cores
from infra.documents.formats import FORMATS
from infra.documents.language import Language
from infra.documents.pdf import page_data, typeset
from infra.documents.printable import file_name, in_batches, printable
from infra.store.repository import StoredRepository

Content = bytes | Refused
"""A file, or why it could not be made."""

MOST_THREADS = 4
"""One thread reads the ledger, and cannot keep more of them busy."""


def as_files(
    repo: StoredRepository, documents: Iterable[Event[Document]], extensions: Sequence[str], language: Language
) -> Iterator[tuple[str, Content]]:
    """The documents' files with their names, in the order given. Only a few are under way, so memory stays flat."""
    pending: deque[tuple[str, Callable[[], Content]]] = deque()
    with ThreadPoolExecutor(min(local_cores(), MOST_THREADS)) as pool:
        for batch, event in in_batches(repo, documents):
            for extension in extensions:
                name = file_name(event.fact.number, extension)
                pending.append((name, _begun(pool, batch, event, extension, language)))
            while len(pending) > 4 * MOST_THREADS:
                name, result = pending.popleft()
                yield name, result()
        yield from ((name, result()) for name, result in pending)


def _begun(
    pool: ThreadPoolExecutor, repo: StoredRepository, event: Event[Document], extension: str, language: Language
) -> Callable[[], Content]:
    content: Content
    try:
        printed = printable(repo, event)
        if extension == "pdf":
            return pool.submit(typeset, page_data(printed, language)).result
        content = FORMATS[extension].write(printed, language)
    except Refused as error:
        content = error
    return lambda: content
