"""The settings' types and the config's schemas describe the same keys, optionality and values."""

import importlib
from types import NoneType, UnionType
from typing import (
    Literal,
    NotRequired,
    TypedDict,
    Union,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

import pytest
import yaml

from slowtrend.common.code import PACKAGE
from slowtrend.common.project import installed_root
from slowtrend.common.setting_types import Config

SCHEMAS = sorted((installed_root() / "workflow/schemas").glob("*.yaml"))
JSON_NAMES = {str: "string", int: "integer", float: "number", bool: "boolean", NoneType: "null"}


def differences(kind, schema, place):
    """`str` may stand for a choice of strings, and `dict[str, X]` for an object of like values."""
    union = get_origin(kind) in (Union, UnionType)
    options = get_args(kind) if union else (kind,)
    if "enum" in schema:
        choices = {value for option in options for value in get_args(option) or [option]}
        allowed = {NoneType if value is None else value for value in schema["enum"]}
        if choices not in (allowed, {type(value) for value in schema["enum"]}):
            yield f"{place}: {kind} is not {schema['enum']}"
        return
    names = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    if {json_name(option) for option in options} != set(names):
        yield f"{place}: {kind} is not {names}"
        return
    for option in options:
        if is_typeddict(option):
            yield from record_differences(option, schema, place)
        elif get_origin(option) is list:
            yield from differences(get_args(option)[0], schema["items"], f"{place}[]")
        elif get_origin(option) is dict:
            for key, entry in (
                schema.get("properties") or {"*": schema["additionalProperties"]}
            ).items():
                yield from differences(get_args(option)[1], entry, f"{place}.{key}")


def json_name(kind):
    if is_typeddict(kind) or get_origin(kind) is dict:
        return "object"
    return "array" if get_origin(kind) is list else JSON_NAMES.get(kind)


def record_differences(kind, schema, place):
    fields, properties = get_type_hints(kind), schema.get("properties", {})
    required = set(schema.get("required", properties))
    for key in sorted(fields.keys() | properties.keys()):
        if key not in fields or key not in properties:
            yield f"{place}.{key}: only in the {'type' if key in fields else 'schema'}"
        elif (key in required) != (key in kind.__required_keys__):
            yield f"{place}.{key}: optional only in the {'type' if key in required else 'schema'}"
        else:
            yield from differences(fields[key], properties[key], f"{place}.{key}")


def section_type(name):
    """`UcsvSettings`, for one, from the `setting_types.py` of the folder called `ucsv`."""
    files = list(PACKAGE.glob(f"**/{name}*/setting_types.py"))
    assert len(files) == 1, f"the config's section {name} needs one {name}/setting_types.py"
    module = ".".join(files[0].relative_to(PACKAGE.parent).with_suffix("").parts)
    return getattr(importlib.import_module(module), name.title().replace("_", "") + "Settings")


@pytest.mark.parametrize("file", SCHEMAS, ids=lambda file: file.stem)
def test_a_schema_and_its_types_agree(file):
    schema = yaml.safe_load(file.read_text())
    if file.stem == "replication":
        assert list(record_differences(Config, schema, "config")) == []
    else:
        for name, section in schema["properties"].items():
            assert list(differences(section_type(name), section, name)) == []


class Example(TypedDict):
    size: int | None
    mode: Literal["a", "b"]
    weights: NotRequired[dict[str, list[float]]]


def example_schema(required=("size", "mode"), items="number", **changes):
    weights = {"type": "array", "items": {"type": items}}
    properties = {
        "size": {"type": ["integer", "null"]},
        "mode": {"enum": ["a", "b"]},
        "weights": {"type": "object", "additionalProperties": weights},
    }
    kept = {key: value for key, value in (properties | changes).items() if value}
    return {"type": "object", "required": required, "properties": kept}


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({}, None),
        ({"extra": {"type": "string"}}, "x.extra"),
        ({"weights": None}, "x.weights"),
        ({"required": ["size"]}, "x.mode"),
        ({"required": ["size", "mode", "weights"]}, "x.weights"),
        ({"size": {"type": "integer"}}, "x.size"),
        ({"size": {"type": ["number", "null"]}}, "x.size"),
        ({"mode": {"enum": ["a", "b", "c"]}}, "x.mode"),
        ({"items": "string"}, "x.weights.*[]"),
    ],
)
def test_each_kind_of_drift_is_found(change, place):
    found = differences(Example, example_schema(**change), "x")
    assert [line.partition(":")[0] for line in found] == ([place] if place else [])
