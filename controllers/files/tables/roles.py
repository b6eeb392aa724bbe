"""Telling time, counters and labels from signals."""

import re

import numpy as np

from ....sim.base.arrays import Floats
from ....sim.base.errors import InputError
from ..names import SECONDS, as_time, find_column, is_counter, is_unit, kind_of, time_unit, words
from ..recording import ReadSettings, how_to_set
from .stamps import spacing
from .table import Column, Table

_ROWS_LOOKED_AT = 20_000
_ALSO_SIGNALS = ("", "t", "ts", "i", "n", "no", "index", "count", "sample", "samples", "x")
_UNIX_SECONDS = (0.9e9, 4e9)
_WORDS_ONLY = re.compile(r"\D{2,}")
"""A name unlike a channel's, such as `ch1` or `x`."""


def assign_roles(table: Table, settings: ReadSettings, warnings: list[str]) -> None:
    """Give each column that has no role yet the one that the settings, its name or its values show."""
    chosen = settings.time_column
    off = isinstance(chosen, str) and chosen.lower() == "none"
    rated = bool(settings.rate_hz) or any(column.rate_hz for column in table.columns)
    for column in table.columns:
        if not column.role:
            _by_name(column, off)
    if chosen is not None:
        for column in table.having("time"):
            column.role = "ignored"
        if not off:
            column = table.columns[find_column(chosen, [column.name for column in table.columns])]
            if column.values.dtype.kind == "O":
                raise _text_as_time(column)
            column.role, column.seconds = "time", column.seconds or _named_seconds(column)
    elif any(column.name for column in table.columns if column.role != "label"):
        _by_odd_name(table, warnings, rated or settings.time_unit is not None)
    else:
        _by_values(table, warnings, settings.time_unit is not None)
    for column in table.columns:
        column.role = column.role or "signal"
        if column.role == "time" and settings.time_unit:
            column.seconds = SECONDS[settings.time_unit]
    for column in table.having("text"):
        if not rated and not table.having("time") and as_time(column.name, column.unit) is not None:
            raise _text_as_time(column)
        if kind_of(column.name) != "status" and column.kind != "status" and any(column.values[:100]):
            place = f'"{column.name}"' if column.name else table.columns.index(column) + 1
            warnings.append(f"Column {place} holds text, so it is not read as a signal.")


def unix_seconds(stamps: Floats) -> float:
    """Return the length of the unit if the stamps are Unix time, or else 0."""
    step = (stamps[-1] - stamps[0]) / max(1, len(stamps) - 1)
    fits = (
        unit for unit in (1.0, 1e-3, 1e-6, 1e-9) if _UNIX_SECONDS[0] < stamps[0] * unit < _UNIX_SECONDS[1]
    )
    return next((unit for unit in fits if 0 < step * unit <= 2), 0.0)


def _text_as_time(column: Column) -> InputError:
    example = next(filter(None, column.values), "")[:40]
    return InputError(
        f'the time column "{column.name}" holds text such as "{example}". Write plain numbers or clock '
        f"times such as 10:47:44.274, or give only the rate, with {how_to_set('rate_hz', 'HZ')}."
    )


def _by_name(column: Column, off: bool) -> None:
    if column.values.dtype.kind == "O":
        column.role = "text"
        return
    unit = as_time(column.name, column.unit)
    counts = is_counter(column.name) and column.name != "" and not column.unit
    if off or (unit is None and not counts):
        return
    values = _known(column)
    steps = np.diff(values)
    if words(column.name) in _ALSO_SIGNALS and len(steps):
        whole = unit is not None or bool(np.all(values % 1 == 0))
        if not whole or np.mean(steps < 0) > 0.07 or (unit is None and np.mean(steps == 1) < 0.6):
            return
    if not len(values):
        column.role = "ignored"
    elif unit is not None:
        column.role, column.seconds = "time", column.seconds or SECONDS.get(unit, 0.0)
    else:
        column.role = "counter"


def _named_seconds(column: Column) -> float:
    """Return the length of a column's unit, or of the one that ends its name, or 0 if neither is a time."""
    *_, before, last = ["", *words(column.name).split(" ")]
    compound = before.isdecimal() or is_unit(before)  # as in "0.1 ms" and "m_s"
    return SECONDS.get(time_unit(column.unit or ("" if compound else last)), 0.0)


def _by_odd_name(table: Table, warnings: list[str], rated: bool) -> None:
    """Find time and counters under names such as `Trial time` or `id`, which would pass for EMG."""
    for number, column in enumerate(table.columns, 1):
        if column.role or len(table.having("")) < 2:
            continue
        seconds, plain = _named_seconds(column), not (column.unit or kind_of(column.name))
        timely = seconds or (not column.unit and "time" in words(column.name))
        if not (timely or (plain and number == 1)):
            continue
        if len(values := _known(column)) < 10 or not _rises_evenly(values):
            continue
        place = f'"{column.name}"' if column.name else str(number)
        counts_rows = values[0] in (0, 1) and np.median(np.diff(values)) == 1
        if not timely and not (counts_rows and _WORDS_ONLY.fullmatch(column.name)):
            warnings.append(
                f"Column {place} rises evenly, and is read as a signal. If it holds time, give "
                f"{how_to_set('time_column', 'NAME')}."
            )
        elif times := table.having("time"):
            # At another rate, it times the signals that follow it.
            own = timely and number < len(table.columns) and not _same_rate(values, _known(times[0]))
            column.role, column.seconds = "time" if own else "ignored", seconds
        elif seconds:
            column.role, column.seconds = "time", seconds
        elif rated:
            column.role = "time" if timely else "counter"
        if column.role:
            warnings.append(_guessed(place, column))


def _same_rate(stamps: Floats, others: Floats) -> bool:
    """Return whether evenly rising stamps step as the others do, in whatever unit."""
    rises = [steps[steps >= 0] for steps in map(np.diff, (stamps, others))]
    if not rises[1].any():
        return True
    step, other = (spacing(steps).period for steps in rises)
    return any(abs(step * 1000.0**power / other - 1) < 0.02 for power in range(-3, 4))


def _guessed(place: str, column: Column) -> str:
    outcome = {"time": "read as time", "counter": "read as a counter", "ignored": "left out"}[column.role]
    return (
        f"Column {place} rises evenly, so it is {outcome}. "
        f"If it is a signal, give {how_to_set('time_column', 'none')}."
    )


def _by_values(table: Table, warnings: list[str], timed: bool) -> None:
    """Find time and counters in a table without names: in its first columns, or anywhere as Unix time."""
    leading = True
    for number, column in enumerate(table.columns, 1):
        if column.role:
            continue
        values = _known(column)
        if len(values) < 5 or len(table.having("")) < 2:
            return
        steps = np.diff(values)
        if (unix_seconds(values) and steps.min() >= 0) or (leading and _rises_evenly(values)):
            column.role = "counter" if np.median(steps) == 1 and not timed else "time"
            leading = column.role == "counter" and not table.having("time") and number == 1
            warnings.append(_guessed(f"{number} has no name and", column))
        else:
            leading = False


def _rises_evenly(values: Floats) -> bool:
    steps = np.diff(values)
    usual, mean = float(np.median(steps)), float(steps.mean())
    if usual > 0 and np.mean(np.abs(steps - usual) <= 0.01 * usual) >= 0.85:
        return True
    line = values[0] + mean * np.arange(len(values))
    return len(values) >= 50 and mean > 0 and steps.min() >= 0 and np.abs(values - line).max() <= 2 * mean


def _known(column: Column) -> Floats:
    values = np.asarray(column.values[:_ROWS_LOOKED_AT], dtype=float)
    return values[np.isfinite(values)]
