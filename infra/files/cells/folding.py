"""Text as the readers compare it."""

import re
import unicodedata
from functools import lru_cache

_SIGNS = str.maketrans({"×": "x", "−": "-", "–": "-", "€": " eur "})


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower case, with no accents and single spaces."""
    bare = unicodedata.normalize(
        "NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2}|[KM][Ww])", " ", text.translate(_SIGNS))
    )
    return " ".join(bare.encode("ascii", "ignore").decode().lower().replace("_", " ").split())
