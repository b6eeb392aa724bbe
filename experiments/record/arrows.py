"""Append-only Arrow IPC streams that stay readable when they are cut short."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from ...sim.base.arrays import Floats, Integers
from ...sim.base.errors import InputError
from ...sim.command import Command
from .layout import Decision

_TIME = [("tick", pa.int64()), ("time_s", pa.float64())]
_MAPS = ("velocities", "positions", "readings")
DECISION_SCHEMA = pa.schema(
    [
        *_TIME,
        ("controller", pa.string()),
        ("label", pa.string()),
        *((name, pa.map_(pa.string(), pa.float64())) for name in _MAPS),
    ]
)


def numeric_schema(columns: Sequence[str]) -> pa.Schema:
    """Return the schema of a tick, a time and these columns of floats."""
    return pa.schema([*_TIME, *((name, pa.float64()) for name in columns)])


class Encoder:
    """Turns columns into the next bytes of a stream."""

    def __init__(self, schema: pa.Schema) -> None:
        self._schema, self._buffer = schema, io.BytesIO()
        options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
        self._writer = pa.ipc.new_stream(self._buffer, schema, options=options)

    def _encode(self, columns: Sequence[Any]) -> bytes:
        arrays = [pa.array(column, field.type) for column, field in zip(columns, self._schema, strict=True)]
        self._writer.write_batch(pa.RecordBatch.from_arrays(arrays, schema=self._schema))
        data = self._buffer.getvalue()
        self._buffer.seek(0)
        self._buffer.truncate()
        return data

    def numbers(self, ticks: Integers, times: Floats, values: Floats) -> bytes:
        """Encode values of shape (rows, columns)."""
        return self._encode([ticks, times, *np.ascontiguousarray(values.T)])

    def decisions(self, decisions: Sequence[Decision], tick_hz: float) -> bytes:
        """Encode decisions."""
        ticks, controllers, commands = zip(*decisions, strict=True)
        maps = [[list(getattr(command, name).items()) for command in commands] for name in _MAPS]
        labels = [command.label for command in commands]
        return self._encode([ticks, [tick / tick_hz for tick in ticks], controllers, labels, *maps])


def _batches(path: Path, columns: int, may_be_cut: bool) -> Iterator[pa.RecordBatch]:
    try:
        with path.open("rb") as file:
            try:
                for batch in pa.ipc.open_stream(file, options=pa.ipc.IpcReadOptions(use_threads=False)):
                    if batch.num_columns != columns:
                        raise InputError(f"{path}: its columns are not those in session.json. Restore it.")
                    batch.validate(full=True)
                    yield batch
            except (pa.ArrowException, OSError, MemoryError):
                if file.read(1) or (file.tell() and not may_be_cut):
                    raise
    except (pa.ArrowException, OSError, MemoryError) as error:
        raise InputError(f"{path}: missing or damaged ({error}). Restore it from a copy.") from error


def read_numbers(path: Path, columns: int, may_be_cut: bool) -> Iterator[tuple[Integers, Floats, Floats]]:
    """Return the ticks, times and values of each whole batch. Only a killed run's file `may_be_cut`."""
    for batch in _batches(path, columns + len(_TIME), may_be_cut):
        ticks, times, *values = (column.to_numpy(zero_copy_only=False) for column in batch.columns)
        yield ticks, times.copy(), np.column_stack(values)


def read_decisions(path: Path, may_be_cut: bool) -> Iterator[Decision]:
    """Return the decisions in order."""
    for batch in _batches(path, len(DECISION_SCHEMA), may_be_cut):
        columns = (column.to_pylist() for column in batch.columns)
        for tick, _, controller, label, velocities, positions, readings in zip(*columns, strict=True):
            yield Decision(
                tick, controller, Command(dict(velocities), dict(positions), label, dict(readings))
            )
