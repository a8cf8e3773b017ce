"""The tables in a JSON file, such as an API's answer."""

import json
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Any, TypeAlias

from slowtrend.data.tables.dates import is_date
from slowtrend.data.tables.headings import heads_dates
from slowtrend.data.tables.limits import Limits, size_fault
from slowtrend.errors import InputError

Record: TypeAlias = dict[str, Any]  # a row's cells by their headings
_FEWEST = 4  # entries of a list or an object, for it to be taken as a column


def json_tables(text: str, place: str, limits: Limits) -> dict[str, list[list[Any]]]:
    """Each list of records as a header and rows, by its path in the document."""
    by_path: dict[str, list[Record]] = defaultdict(list)
    try:
        for path, record in _records(_parsed(text), "", {}, limits):
            by_path[path].append(record)
            if fault := size_fault(len(by_path[path]), len(record), limits):
                raise InputError(fault)
    except json.JSONDecodeError as error:
        raise InputError(f"{place}, row {error.lineno}: damaged JSON ({error.msg})") from None
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except (RecursionError, LookupError, TypeError, AttributeError, ValueError):
        raise InputError(
            f"{place}: holds JSON of a form that is not read. Save it as CSV"
        ) from None
    tables: dict[str, list[list[Any]]] = {}
    for path, records in by_path.items():
        names = list(dict.fromkeys(name for record in records for name in record))
        if fault := size_fault(len(records), len(names), limits):
            raise InputError(f"{place}: {fault}")
        if len(records) > 1:
            tables[path] = [names, *([record.get(name) for name in names] for record in records)]
    if not tables:
        raise InputError(f"{place}: holds JSON, but no list of observations")
    return tables


def _parsed(text: str) -> Any:
    """One document, or a list of the documents that stand one to a line."""
    lines = text.strip().splitlines()
    if len(lines) > 1 and all(
        line.startswith("{") and line.rstrip().endswith("}") for line in lines
    ):
        text = "[" + ",\n".join(lines) + "]"
    return json.loads(text, object_hook=_list_if_numbered)


def _list_if_numbered(node: Record) -> Record | list[Any]:
    """pandas writes a list as an object whose keys count from 0."""
    is_numbered = len(node) >= _FEWEST and all(key == str(n) for n, key in enumerate(node))
    return list(node.values()) if is_numbered else node


def _records(node: Any, path: str, outer: Record, limits: Limits) -> Iterator[tuple[str, Record]]:
    """The innermost objects of a document, each with the plain fields of those around it."""
    if isinstance(node, list):
        if node and not any(isinstance(item, dict | list) for item in node):
            yield path, outer | {f"field {n}": item for n, item in enumerate(node, 1)}
            return
        for item in node:
            yield from _records(item, path, outer, limits)
    elif isinstance(node, dict):
        if "dimension" in node and "value" in node:
            yield from ((path, record) for record in _json_stat(node, limits))
            return
        if _is_keyed_by_date(node):
            for date, item in _by_month(node).items():
                cells = item if isinstance(item, dict) else {"value": item}
                yield from _records({"date": date, **cells}, path, outer, limits)
            return
        fields, nested = _flattened(node)
        if nested and not path and not outer:  # an answer's count or page number is no series
            fields = {
                name: x for name, x in fields.items() if isinstance(x, str) or heads_dates(name)
            }
        columns = {name: x for name, x in nested.items() if _is_column(x)}
        longest = max(map(len, columns.values()), default=0)
        columns = {name: x for name, x in columns.items() if len(x) == longest}
        if len(columns) > 1:
            for row in zip(*columns.values(), strict=True):
                yield path, outer | fields | dict(zip(columns, row, strict=True))
        elif not nested:
            yield path, outer | fields
        for name in nested:
            if name not in columns:
                yield from _records(nested[name], name, outer | fields, limits)


def _flattened(node: Record, prefix: str = "") -> tuple[Record, Record]:
    """An object's plain fields, with those of its small objects; and what holds rows of its own."""
    fields: Record = {}
    nested: Record = {}
    for name, item in node.items():
        name = f"{prefix}{name}"
        if isinstance(item, list) and len(item) < _FEWEST and not _holds_rows(item):
            plain = [cell for cell in item if not isinstance(cell, dict | list)]
            fields |= {f"{name} {n}": cell for n, cell in enumerate(plain, 1)}
        elif isinstance(item, dict) and not _is_keyed_by_date(item) and "dimension" not in item:
            inner_fields, inner_nested = _flattened(item, f"{name} ")
            fields |= inner_fields
            nested |= inner_nested
        elif isinstance(item, dict | list):
            nested[name] = item
        else:
            fields[name] = item
    return fields, nested


def _holds_rows(node: Any) -> bool:
    if isinstance(node, dict):
        return _is_keyed_by_date(node) or any(map(_holds_rows, node.values()))
    return isinstance(node, list) and (len(node) >= _FEWEST or any(map(_holds_rows, node)))


def _by_month(node: Record) -> Record:
    """An object by date, in which each year's list of up to twelve values is spread over its months."""
    if not all(map(_is_column, node.values())) or max(map(len, node.values())) != 12:
        return node
    months: Record = {}
    for year, values in node.items():
        if len(values) == 12 or year == max(node):  # else it is not known which months they are
            months |= {f"{year}M{month:02d}": value for month, value in enumerate(values, 1)}
    return months


def _is_column(node: Any) -> bool:
    return isinstance(node, list) and not any(isinstance(item, dict | list) for item in node)


def _is_keyed_by_date(node: Record) -> bool:
    return len(node) >= _FEWEST and all(
        is_date(key) or (len(key) > 8 and key.isdigit()) for key in node
    )


def _json_stat(dataset: Record, limits: Limits) -> Iterator[Record]:
    """JSON-stat, as Eurostat and the Nordic offices serve it: one flat array over all dimensions."""
    dimensions = dataset["dimension"]
    names = dataset.get("id") or dimensions["id"]
    axes = []
    for name in names:
        category = dimensions[name]["category"]
        labels = category.get("label", {})
        index = category.get("index", list(labels))
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        axes.append([{name: code, f"{name} label": labels.get(code)} for code in codes])
    if fault := size_fault(prod(map(len, axes)), 2 * len(names), limits):
        raise InputError(fault)
    values = dataset["value"]
    if isinstance(values, list):
        values = {str(position): value for position, value in enumerate(values)}
    for position, cells in enumerate(product(*axes)):
        value = values.get(str(position))
        record = {"title": dataset.get("label")}
        for cell in cells:
            record |= cell
        yield record | {"value": value}
