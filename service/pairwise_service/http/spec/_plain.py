"""Rewrites of the schemas for client generators. The service still takes all that it did."""

import json
from collections.abc import Iterator
from typing import Any

from pairwise_core.base import Input

Schema = dict[str, Any]
_NULL = {"type": "null"}
_LARGEST_INT32 = 2**31 - 1


def reference(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def make_plain(spec: Schema) -> None:
    named = spec["components"]["schemas"]
    for operation in operations(spec):
        for parameter in operation.get("parameters", []):
            _tidy_parameter(parameter)
    for name, schema in list(_slots(spec)):
        _refer_to_copies(schema, named)
        _name_union(name, schema, named)
    _prefer_map_to_list(spec)
    _move_nulls_out(spec)
    for _, schema in _slots(spec):
        schema.pop("title", None)  # Generators would make a class of it.
        _give_formats(schema)
    for schema in named.values():
        _give_formats(schema)
    _give_lists_defaults(Input, named)


def operations(spec: Schema) -> Iterator[Schema]:
    for methods in spec["paths"].values():
        yield from methods.values()


def _slots(spec: Schema) -> Iterator[tuple[str, Schema]]:
    """Every schema that has no name of its own, with that of the place where it stands."""
    for name, schema in list(spec["components"]["schemas"].items()):
        yield from _inside(name, schema)
    for operation in operations(spec):
        places = [(each["name"], each["schema"]) for each in operation.get("parameters", [])]
        for part in (operation.get("requestBody", {}), *operation["responses"].values()):
            places += [("", each["schema"]) for each in part.get("content", {}).values() if each]
        for name, schema in places:
            yield name, schema
            yield from _inside(name, schema)


def _inside(name: str, schema: Schema) -> Iterator[tuple[str, Schema]]:
    parts = [*schema.get("anyOf", []), schema.get("items"), schema.get("additionalProperties")]
    for place, part in [*schema.get("properties", {}).items(), *((name, each) for each in parts)]:
        if isinstance(part, dict):
            yield place, part
            yield from _inside(place, part)


def _refer_to_copies(schema: Schema, named: Schema) -> None:
    """A copy of a named schema would become a second class, such as `IndicesInput1`."""
    if "properties" in schema and (title := schema.get("title")) in named:
        schema.clear()
        schema.update(reference(title))


def _prefer_map_to_list(spec: Schema) -> None:
    """Java has no type for either of the two. Names are safer than positions, so the map stays."""
    named = spec["components"]["schemas"]
    for name, union in list(named.items()):
        by_type = {branch.get("type"): branch for branch in union.get("anyOf", [])}
        if by_type.keys() == {"object", "array"}:
            del named[name]
            for schema in _uses(spec, name):
                del schema["$ref"]
                schema.update(by_type["object"])


def _uses(spec: Schema, name: str) -> list[Schema]:
    return [schema for _, schema in _slots(spec) if schema.get("$ref") == reference(name)["$ref"]]


def _name_union(place: str, schema: Schema, named: Schema) -> None:
    """Each unnamed union would become a class of its own, and a default on one does not compile."""
    if "discriminator" in schema:
        # The only ones are jobs, and what is sent to start one.
        kinds = [branch["$ref"] for branch in schema["oneOf"]]
        name = "Job" if all(kind.endswith("Job") for kind in kinds) else "JobParameters"
        union = {key: schema.pop(key) for key in ("oneOf", "discriminator")}
    elif len(branches := [each for each in schema.get("anyOf", []) if each != _NULL]) > 1:
        name, union = f"{place.title().replace('_', '')}Option", {"anyOf": branches}
        del schema["anyOf"]
        _describe_default(schema, schema)
    else:
        return
    if named.setdefault(name, union) != union:
        raise ValueError(f"Two different unions would be called {name}.")
    schema.update(reference(name))


def _move_nulls_out(spec: Schema) -> None:
    """TypeScript loses the null of a named union, so each place that uses one says it instead."""
    for name, union in spec["components"]["schemas"].items():
        if _NULL in union.get("anyOf", []):
            union["anyOf"].remove(_NULL)
            for schema in _uses(spec, name):
                schema["anyOf"] = [{"$ref": schema.pop("$ref")}, dict(_NULL)]


def _describe_default(schema: Schema, described: Schema) -> None:
    if (default := schema.pop("default", None)) is not None:
        text = described.get("description", "")
        described["description"] = f"{text} Default: `{json.dumps(default)}`.".strip()


def _give_formats(schema: Schema) -> None:
    """Otherwise Java gets `BigDecimal` for a weight, and 32 bits for a seed."""
    if schema.get("type") == "number":
        schema["format"] = "double"
    elif schema.get("type") == "integer" and schema.get("maximum", 0) > _LARGEST_INT32:
        schema["format"] = "int64"


def _give_lists_defaults(model: type[Input], named: Schema) -> None:
    """Java sends `[]` for a list that is neither nullable nor has a default."""
    for name, schema in named.get(model.__name__, {}).get("properties", {}).items():
        field = model.model_fields[name]
        if schema.get("type") == "array" and not field.is_required():
            schema["default"] = field.get_default(call_default_factory=True)
    for subclass in model.__subclasses__():
        _give_lists_defaults(subclass, named)


def _tidy_parameter(parameter: Schema) -> None:
    """A query has no null. And a client that sent a default would override a JSON file's option."""
    schema = parameter["schema"]
    if description := schema.pop("description", None):
        parameter["description"] = description
    if branches := [branch for branch in schema.pop("anyOf", []) if branch != _NULL]:
        # Clients cannot write a union into a query, where all is text anyway.
        schema.update(branches[0] if len(branches) == 1 else {"type": "string"})
    _describe_default(schema, parameter)
