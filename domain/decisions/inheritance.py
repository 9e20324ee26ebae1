"""How a decision file builds on a rule set or on another decision."""

from typing import Any

from domain.decisions.decision import Decision
from domain.decisions.section import Key, Rule
from domain.kernel.messages import Message, Words, listed

Table = dict[str, Any]

REMOVED = "none"
# Marks an inherited price whose figure the file has yet to state.
UNSTATED = "unstated"
# Begins a clause that is another decision's.
BORROWED = "cf. "


def merged(base: Table, own: Table) -> Table:
    """Lay `own` over `base`, table by table. A key set to "none" is removed."""
    result = dict(base)
    for key, value in own.items():
        inherited = result.get(key)
        if value == REMOVED:
            result.pop(key, None)
        elif isinstance(value, dict):
            result[key] = merged(inherited if isinstance(inherited, dict) else {}, value)
        elif isinstance(inherited, dict) and "price" in inherited:
            result[key] = _figure_replaced(inherited, value)
        else:
            result[key] = value
    return result


def as_base(decision: Decision, *, with_prices: bool) -> Table:
    """What another file can take from a decision: rules, tables and clauses, and prices only on request."""
    table = decision.model_dump(mode="json", exclude_none=True, include={"parts", "koruna"})
    return table if with_prices else _without_figures(table)


def built_on(base: Table, own: Table, *, all_rates: bool) -> Table:
    """A file has only the parts that it names and, unless `all_rates`, only the rates that it names."""
    own_parts = _table(own, "parts")
    parts = {name: dict(part) for name, part in _table(base, "parts").items() if name in own_parts}
    if not all_rates:
        for name, part in parts.items():
            named = _table(_table(own_parts, name), "rates")
            part["rates"] = {code: rate for code, rate in _table(part, "rates").items() if code in named}
    return merged({**base, "parts": parts}, own)


def borrowed(table: Table, number: str) -> Table:
    """The same rules, with each clause marked as that decision's, so that no bill cites it as its own decision's."""

    def marked(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return borrowed(value, number)
        return (
            ", ".join(f"{BORROWED}{number} {each}" for each in value.split(", ")) if key.endswith("clause") else value
        )

    return {key: marked(key, value) for key, value in table.items()}


def clause_words(clauses: str) -> Words:
    """The clauses as a list, with the mark of a borrowed one in the reader's language."""
    if BORROWED not in clauses:
        return clauses
    parts = (each.partition(BORROWED) for each in clauses.split(", "))
    return listed(Message("cf. {clause}", other) if other else own for own, _, other in parts)


def borrowed_rules(decision: Decision) -> list[tuple[Key, str]]:
    """The key and the clause of each rule that still cites another decision."""
    rules = ((key, section.clause) for key, section in decision.walk() if isinstance(section, Rule))
    return [(key, clause) for key, clause in rules if BORROWED in clause]


def with_unstated(table: Table, figure: str, found: list[tuple[str, ...]], key: tuple[str, ...] = ()) -> Table:
    """Give each price that is still unstated this figure, and add its key to `found`."""
    if table.get("price") == UNSTATED:
        found.append(key)
        return {**table, "price": figure}
    return {
        name: with_unstated(value, figure, found, (*key, name)) if isinstance(value, dict) else value
        for name, value in table.items()
    }


def _table(table: Table, key: str) -> Table:
    value = table.get(key)
    return value if isinstance(value, dict) else {}


def _figure_replaced(price: Table, figure: object) -> Table:
    # A note is about the old figure; the clause still holds.
    return {"price": figure} | ({"clause": price["clause"]} if "clause" in price else {})


def _without_figures(table: Table) -> Table:
    if "price" in table:
        return _figure_replaced(table, UNSTATED)
    return {key: _without_figures(value) if isinstance(value, dict) else value for key, value in table.items()}
