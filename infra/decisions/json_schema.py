"""The JSON Schema of a decision file, for editors."""

import json
from typing import Any

from domain.decisions.decision import Decision
from domain.decisions.inheritance import REMOVED

_FILE_ONLY = {
    "based_on": {
        "type": "string",
        "description": "A decision or a rule set that gives rules, tables and clauses. Left out: `amends`.",
    },
    "keep_other_prices": {
        "type": "boolean",
        "description": "The prices and rates that this file does not name stay as in `based_on`.",
    },
}


def json_schema() -> str:
    """Looser than a resolved decision: a file can inherit any key of a table, or remove it."""
    schema = Decision.model_json_schema()
    for definition in schema["$defs"].values():
        definition.pop("required", None)
        for name, key in definition.get("properties", {}).items():
            definition["properties"][name] = _removable(key)
    price = schema["$defs"]["Price"]
    schema["$defs"]["Price"] = {"description": price.pop("description"), "anyOf": [{"type": "string"}, price]}
    for name in ("Voltage", "CoreSheets"):
        schema["$defs"][name]["enum"] += [value.lower() for value in schema["$defs"][name]["enum"]]
    schema["properties"] |= {"koruna": _removable(schema["properties"]["koruna"]), **_FILE_ONLY}
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
    return json.dumps(_without_titles(schema), indent=2, ensure_ascii=False) + "\n"


def _removable(key: dict[str, Any]) -> dict[str, Any]:
    about = {name: key.pop(name) for name in ("description", "default") if key.get(name) is not None}
    key.pop("default", None)
    options = [option for option in key.get("anyOf", [key]) if option != {"type": "null"}]
    for option in options:
        if isinstance(entries := option.get("additionalProperties"), dict):
            option["additionalProperties"] = _removable(entries)
    return {**about, "anyOf": [*options, {"const": REMOVED}]}


def _without_titles(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _without_titles(value) for key, value in node.items() if key != "title"}
    return [_without_titles(item) for item in node] if isinstance(node, list) else node
