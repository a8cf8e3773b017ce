"""The configuration: `config.yaml`, then the scale's overlay, then the user's own values, checked.

A schema is ordinary JSON Schema, except that an object with `properties` takes no other keys and,
unless it lists `required` itself, needs them all.
"""

import difflib
import json
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, cast

import jsonschema
import yaml

from slowtrend.common.setting_types import Config
from slowtrend.errors import InputError

Unchecked = Mapping[str, Any]  # YAML as it was read: settings before their check, or a schema

_WORDS = {"true": True, "false": False, "null": None, "none": None}


class _Loader(yaml.SafeLoader):
    """Refuses a key given twice, where YAML would silently keep the last."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f"the key {key.value!r} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def read_yaml(path: Path) -> dict[str, Any]:
    """A mapping, from UTF-8, or from UTF-16 with a byte-order mark."""
    try:
        content = yaml.load(path.read_bytes(), _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {error.problem}") from None
    except yaml.reader.ReaderError as error:
        raise InputError(f"{path}, byte {error.position}: not UTF-8; save it as UTF-8") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if not isinstance(content, dict | None):
        raise InputError(f"{path}: expected lines of the form `key: value`")
    return content or {}


def overlay(base: Unchecked, changes: Unchecked) -> Any:
    """`base` with `changes` laid over it, section by section. It has the shape of `base`."""
    merged = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(merged.get(str(key)), Mapping)
        merged[str(key)] = overlay(merged[str(key)], value) if nested else value
    return merged


def load_settings(root: Path, overrides: Unchecked | None = None) -> Config:
    """The checked settings of the workflow in `root`. Raises `InputError` naming a bad key."""
    base, overrides = read_yaml(root / "config.yaml"), overrides or {}
    scales = {path.stem: path for path in sorted((root / "workflow" / "scales").glob("*.yaml"))}
    scale = overrides.get("scale", base.get("scale"))
    if scale is None:
        raise InputError(f"config key scale: missing; choose from {', '.join(scales)}")
    if not isinstance(scale, str) or scale not in scales:
        raise InputError(f"config key scale: {scale!r} is not one of {', '.join(scales)}")
    sections = {}
    for file in sorted((root / "workflow" / "schemas").glob("*.yaml")):
        sections.update(read_yaml(file)["properties"])
    schema = {"type": "object", "properties": sections}

    merged = overlay(overlay(base, read_yaml(scales[scale])), overrides)
    settings = _conform(merged, schema, ())
    for error in jsonschema.Draft202012Validator(schema).iter_errors(settings):
        key = ".".join(map(str, error.absolute_path))
        hint = error.schema.get("description") if isinstance(error.schema, dict) else None
        cause = f"{error.instance!r} is not {hint}" if hint else error.message
        raise InputError(f"config key {key}: {cause}")
    return cast(Config, settings)


def _conform(value: Any, schema: Unchecked, path: tuple[str, ...]) -> Any:
    """Refuse unknown and missing keys, and give text from the command line its proper type."""
    kinds = schema.get("type", [])
    if isinstance(value, Mapping):
        return dict(_conform_entries(value, schema, path))
    if isinstance(value, list):
        return [_conform(item, schema.get("items", {}), path) for item in value]
    if isinstance(value, str) and kinds:
        must_be_text = "string" in kinds and "null" not in kinds
        if value.lower() in _WORDS and not must_be_text:
            value = _WORDS[value.lower()]
        elif "string" not in kinds:
            value = _number(value)
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"config key {'.'.join(path)}: {value} is not a finite number")
    if isinstance(value, float) and "integer" in kinds and value.is_integer():
        return int(value)
    return value


def _number(text: str) -> Any:
    """The number that the text spells, or else the text, for the schema to refuse."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def _conform_entries(
    entries: Unchecked, schema: Unchecked, path: tuple[str, ...]
) -> Iterator[tuple[str, Any]]:
    """Each key of one section, with its value as `_conform` gives it."""
    known, others = schema.get("properties"), schema.get("additionalProperties")
    for key, value in entries.items():
        place = (*path, str(key))
        if known is not None and key in known:
            yield key, _conform(value, known[key], place)
        elif known is not None and not others:
            close = difflib.get_close_matches(str(key), list(known), 1)
            hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"
            raise InputError(f"config key {'.'.join(place)}: unknown; {hint}")
        elif str(value).lower() not in ("null", "none"):  # null removes an entry, such as a sample
            yield str(key), _conform(value, others if isinstance(others, dict) else {}, place)
    for key in schema.get("required", known or ()):
        if key not in entries:
            raise InputError(f"config key {'.'.join((*path, key))}: missing")


def as_json(**settings: object) -> str:
    """Settings as one command-line argument, the same whatever their order."""
    return json.dumps(settings, sort_keys=True)
