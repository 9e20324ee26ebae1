"""What every table of a decision file has in common."""

from collections.abc import Iterator
from functools import cached_property

from pydantic import BaseModel, ConfigDict, Field

from domain.decisions.notation import Text
from domain.kernel.provenance import Provenance

Key = tuple[str, ...]


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", serialize_by_alias=True, use_attribute_docstrings=True, defer_build=True
    )

    def walk(self, key: Key = ()) -> Iterator[tuple[Key, "Section"]]:
        """This section and all below it, each with its key in the file."""
        yield key, self
        for name in type(self).model_fields:
            value = getattr(self, name)
            if isinstance(value, Section):
                yield from value.walk((*key, name))
            elif isinstance(value, dict):
                for entry, section in value.items():
                    yield from section.walk((*key, name, entry))


class Rule(Section):
    """A rule that applies because this table is present."""

    clause: Text = Field(description="Where the decision says so.")
    reading: Text | None = Field(None, description="How the text is read where it is open. Bill lines repeat it.")

    @cached_property
    def provenance(self) -> Provenance:
        return Provenance((self.clause,), (self.reading,) if self.reading else ())


def dotted(key: tuple[object, ...]) -> str:
    """A key's path as a decision file writes it."""
    return ".".join(map(str, key))
