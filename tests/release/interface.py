"""What programs can rely on, as sets of facts that two releases can be compared by."""

import dataclasses
import inspect
import json

import typer

import pairwise_core
from pairwise_service import cli
from pairwise_service.http.app import create_app
from pairwise_service.settings import Settings

DEEPEST = 7
ANY_TEXT = "*"
# Their JSON bodies are those of /indices and /group. The sampled answers show that they are taken.
UPLOADS = ("/indices/file", "/group/file")
# Their defaults depend on the machine.
LOCAL_SETTINGS = ("data_dir", "heavy_processes")


def _fields(schema, spec, path):
    """Each field's path and each choice of a value, whatever the schemas are called."""
    if "$ref" in schema:
        schema = spec["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
    if path.count(".") > DEEPEST or path.count("children") > 1:
        return
    for choice in schema.get("enum", [schema["const"]] if "const" in schema else []):
        yield f"{path}={choice}", False
    if schema.get("type") == "string" and not {"enum", "const"} & set(schema):
        yield f"{path}={ANY_TEXT}", False
    for union in ("anyOf", "oneOf", "allOf"):
        for branch in schema.get(union, []):
            yield from _fields(branch, spec, path)
    for container in ("items", "additionalProperties"):
        if isinstance(schema.get(container), dict):
            yield from _fields(schema[container], spec, path)
    for name, field in schema.get("properties", {}).items():
        yield f"{path}.{name}", name in schema.get("required", [])
        yield from _fields(field, spec, f"{path}.{name}")


def of_routes(spec):
    """For each operation: what it `takes`, which of that it `needs`, and what it `gives`."""
    found = {}
    for path, methods in spec["paths"].items():
        for method, operation in methods.items():
            takes, gives = [], []
            for each in operation.get("parameters", []):
                takes.append((f"{each['in']}.{each['name']}", each.get("required", False)))
                takes += _fields(each["schema"], spec, f"{each['in']}.{each['name']}")
            if path not in UPLOADS:
                for content in operation.get("requestBody", {}).get("content", {}).values():
                    takes += _fields(content["schema"], spec, "body")
            for status, response in operation["responses"].items():
                gives.append((status, True))
                for content in response.get("content", {}).values():
                    gives += _fields(content["schema"], spec, "answer" if status < "4" else "error")
            found[f"{method.upper()} {path} ({operation['operationId']})"] = {
                "takes": sorted({name for name, _ in takes}),
                "needs": sorted({name for name, required in takes if required}),
                "gives": sorted({name for name, _ in gives}),
            }
    return found


def _arguments(function):
    takes, needs = [], []
    for at, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind is each.VAR_KEYWORD:
            continue
        takes.append(each.name)
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            takes.append(f"{each.name} at {at}")
        if each.default is each.empty:
            needs.append(each.name)
        elif each.name != "limits":
            takes.append(f"{each.name}={json.dumps(each.default, default=repr)}")
    return {"takes": takes, "needs": needs}


def of_library():
    found = {}
    for name in pairwise_core.__all__:
        thing = getattr(pairwise_core, name)
        if inspect.isclass(thing):
            own = [each for each in dir(thing) if each[0] != "_" and not hasattr(ValueError, each)]
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else []
            bases = [
                f"is a {base.__name__}" for base in thing.__mro__ if issubclass(base, Exception)
            ]
            found[name] = _arguments(thing) | {
                "gives": sorted({*own, *bases, *(field.name for field in fields)})
            }
            for method in own:
                if inspect.isfunction(getattr(thing, method)):
                    found[f"{name}.{method}"] = _arguments(getattr(thing, method))
        elif callable(thing):
            found[name] = _arguments(thing)
    return found


def of_terminal():
    return {
        name: {
            "takes": [flag for parameter in command.params for flag in parameter.opts],
            "needs": [parameter.name for parameter in command.params if parameter.required],
        }
        for name, command in _commands().items()
    }


def _commands():
    group = typer.main.get_command(cli.app)
    return {name: group.get_command(None, name) for name in group.list_commands(None)}


def of_settings():
    fields = Settings.model_fields
    defaults = [
        f"{name}={field.get_default(call_default_factory=True)}"
        for name, field in fields.items()
        if name not in LOCAL_SETTINGS
    ]
    return {"environment": {"takes": [*fields, *defaults], "needs": []}}


def describe():
    spec = create_app(Settings()).openapi()
    return {
        "routes": of_routes(spec),
        "library": of_library(),
        "terminal": of_terminal(),
        "settings": of_settings(),
    }


def breaks(released, present):
    """What a program that was written against `released` would miss in `present`."""
    for name, before in released.items():
        if name not in present:
            yield f"{name} is gone"
            continue
        now = present[name]
        for verb in ("takes", "gives"):
            for fact in set(before.get(verb, [])) - set(now.get(verb, [])):
                if "=" not in fact or f"{fact.partition('=')[0]}={ANY_TEXT}" not in now[verb]:
                    yield f"{name} no longer {verb} {fact}"
        for fact in set(now["needs"]) - set(before["needs"]):
            holder = fact.rpartition(".")[0]
            # A new object may need fields of its own: no released program sends one.
            if "." not in holder or holder in before["takes"]:
                yield f"{name} now needs {fact}"
