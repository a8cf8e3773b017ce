"""Stored chains: Parquet files that `pandas.read_parquet` opens, with their facts in `.attrs`."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NotRequired, TypedDict

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from slowtrend.common.files import replacing
from slowtrend.common.setting_types import ModelSettings
from slowtrend.errors import InputError

FORMAT_VERSION = 1
_FACTS_KEY = b"PANDAS_ATTRS"

Facts = Mapping[str, Any]  # whatever decides a chain's draws, as JSON; each study has its own


class ChainFacts(TypedDict):
    """What `chain.run_chain` stores with every chain, then what the main paper's jobs add."""

    format_version: int
    identity: str
    steps: int
    burn_in: int
    seconds: float
    state: dict[str, list[Any]]
    code: str
    begun_by: NotRequired[str]

    sample: str
    simulated: bool
    data_checksum: str
    seed: int
    settings: ModelSettings
    sampler: str
    chain: NotRequired[int]
    particles: NotRequired[int]


def write_chain(
    path: Path, columns: Sequence[str], blocks: Iterable[np.ndarray], facts: Facts
) -> None:
    """Write (rows, len(columns)) blocks one at a time, so memory does not grow with a chain."""
    metadata = {_FACTS_KEY: json.dumps({"format_version": FORMAT_VERSION, **facts})}
    schema = pa.schema([(name, pa.float64()) for name in columns], metadata=metadata)
    with (
        replacing(path) as scratch,
        pq.ParquetWriter(scratch, schema, compression="zstd", write_page_checksum=True) as writer,
    ):
        for block in blocks:
            # From buffers, because `pa.array` would spend half a second importing pandas.
            buffers = (pa.py_buffer(column) for column in np.ascontiguousarray(block.T))
            arrays = [pa.Array.from_buffers(pa.float64(), len(block), [None, b]) for b in buffers]
            writer.write_table(pa.Table.from_arrays(arrays, schema=schema))


def read_facts(path: Path) -> ChainFacts:
    """Return the format version, settings, data checksum, seed and run time of a stored chain."""
    try:
        facts = json.loads(pq.read_schema(path).metadata[_FACTS_KEY])
        version = facts["format_version"]
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: not a readable chain ({error})") from error
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: written by a newer slowtrend; upgrade to read it")
    return facts


def read_chain(path: Path, columns: Sequence[str], every: int = 1) -> np.ndarray:
    """Return every `every`-th row, starting from the first, as (draws, len(columns))."""
    read_facts(path)
    kept, seen = [], 0
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            for group in range(file.num_row_groups):
                table = file.read_row_group(group, columns=list(columns), use_threads=False)
                arrays = [np.from_dlpack(table[name].combine_chunks()) for name in columns]
                kept.append(np.column_stack([array[-seen % every :: every] for array in arrays]))
                seen += table.num_rows
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path}: not a readable chain ({error})") from error
    return np.concatenate(kept)


def read_chains(paths: Sequence[Path], columns: Sequence[str], every: int = 1) -> np.ndarray:
    """Read chains of equal length, as (chains, draws, len(columns))."""
    return np.stack([read_chain(path, columns, every) for path in paths])
