"""What each device's software adds to a plain table."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....sim.base.errors import InputError
from ..names import words
from ..recording import ReadSettings, how_to_set
from ..tables.roles import unix_seconds
from ..tables.table import Table
from .cells import number
from .heading import Heading

_NUMBER = r"([0-9]+(?:[.,][0-9]+)?(?:e[-+]?[0-9]+)?)"
_RATE = re.compile(
    r"(?:(?:sampl\w{0,3}|update|output|acquisition|data|frame)[ _]*(?:rate|freq\w{0,6})|"
    r"abtast(?:rate|frequenz)|"
    r"^[^\w\n]{0,9}(?:frequency|rate|fs|srate))[ _]*[(\[]?(k?hz)?[)\]]?[ \t\":=,;]{0,20}"
    r"((?>[0-9]{1,3}(?:[ \xa0\u202f'’][0-9]{3}\b|,[0-9]{3}\.[0-9]+|\.[0-9]{3},[0-9]+(?= ?hz))|"
    r"[0-9]+(?:[.,][0-9]+)?(?:e[-+]?[0-9]+)?))"
    # A range, a fraction, a period and the speed of a serial port are no rates.
    r"(?! *(?:(?:[-–/]|to) *[0-9]|(?:[muµ]?s(?:ec(?:ond)?s?)?(?!/)|baud|[km]?bps|[km]?bits?)\b))"
    r" *(k(?:hz|s|\b))?",
    re.IGNORECASE,
)
_ONE_FOR_EACH_COLUMN = re.compile(
    r"(?<=([,;\t]))[0-9.]+(?:\1[0-9.]+)+(?=\1|\s*$)|[0-9.]+(?:[, ]+[0-9.]+){2,}"
)
_OF_SOMETHING_ELSE = re.compile(r"notch|mains|filter|cut-?off|pass\b|video|camera", re.IGNORECASE)
_THOUSANDS_OR_NOT = re.compile(r"[1-9][.,][0-9]{3}|[1-9][0-9],000")
_MYO_HZ = 200.0


class Sheet(NamedTuple):
    """What a dialect works on: the table that it completes, and what stood above it."""

    table: Table
    heading: Heading
    settings: ReadSettings
    warnings: list[str]


class Dialect(NamedTuple):
    """A kind of text table.

    Attributes:
        name: For people to read.
        mark: A pattern that the start of such a file matches, in any letter case.
        complete: Adds what the common reader cannot know.
        sections: The pattern of a line that starts another table.
        rewrite: Makes a plain table of the blocks of text.
    """

    name: str
    mark: str
    complete: Callable[[Sheet], None] = lambda sheet: None
    sections: str = ""
    rewrite: Callable[[Iterator[bytes]], Iterator[bytes]] = iter


def _statements_of_rate(title: str) -> list[re.Match[str]]:
    """Find the rates in title lines. On a line about a filter or a camera, only a sampling rate counts."""
    return [
        found
        for line in title.split("\n")
        for found in _RATE.finditer(line)
        if not _OF_SOMETHING_ELSE.search(line) or re.search("sampl|abtast|fs", found[0], re.IGNORECASE)
    ]


def apply_stated_rate(sheet: Sheet) -> None:
    """Give the columns that have no rate the one that the title lines state."""
    if any(column.rate_hz for column in sheet.table.columns):
        return
    rates = set()
    for found in _statements_of_rate(sheet.heading.text):
        before, value, after = found.groups("")
        kilo = "k" in (before + after).lower()
        if not kilo and _THOUSANDS_OR_NOT.fullmatch(value):
            if sheet.settings.rate_hz:
                return
            raise InputError(
                f"its rate of {value} Hz could be a fraction or a number of thousands. Give it with "
                f"{how_to_set('rate_hz', 'HZ')}."
            )
        several = _ONE_FOR_EACH_COLUMN.match(found.string, found.start(2))
        values = re.findall(r"[0-9.]+", several[0]) if several else [value]
        rates.update(_value(text) * (1000 if kilo else 1) for text in values)
    if len(rates - {0.0}) > 1 and not sheet.settings.rate_hz:
        stated = " and ".join(f"{rate:g}" for rate in sorted(rates))
        raise InputError(f"it states rates of {stated} Hz. Choose one with {how_to_set('rate_hz', 'HZ')}.")
    if len(rates) == 1:
        _set(sheet, "", rate_hz=rates.pop())


def _value(text: str) -> float:
    value = number(text.strip()) or 0.0
    return value if 0 < value < 1e15 else 0.0


def _stated(sheet: Sheet, key: str) -> float:
    found = re.search(key + r"[ \t\":=,;]*" + _NUMBER, sheet.heading.text, re.IGNORECASE)
    return _value(found[1]) if found else 0.0


def _set(sheet: Sheet, pattern: str, **attributes: object) -> None:
    """Set what is not set yet, on the columns whose names start with a pattern."""
    for column in sheet.table.columns:
        if re.match(pattern, words(column.name)):
            for key, value in attributes.items():
                setattr(column, key, getattr(column, key) or value)


def _group(sheet: Sheet, cells: list[str]) -> None:
    """Spread each name in a row over the columns up to the next."""
    group = ""
    for index, column in enumerate(sheet.table.columns):
        column.group = group = (cells[index] if index < len(cells) else "") or group


def _emgworks(sheet: Sheet) -> None:
    label = re.compile(
        rf"Label: *(.{{1,200}}?) *Sampling frequency: *{_NUMBER} *Number of points: *([0-9]{{1,15}})"
        r"(?:.{0,80}?\bUnit: *(\S*?) *Domain)?",
        re.IGNORECASE,
    )
    stated = {words(found[1]): found for found in label.finditer(sheet.heading.text)}
    times = [column for column in sheet.table.columns if words(column.name) in ("x", "x s")]
    for column in sheet.table.columns:
        # With one time column for all, EMGworks has resampled every channel to it.
        if found := stated.get(words(column.name)):
            column.unit = column.unit or found[4] or ""
            if len(times) > 1 or len({_value(other[2]) for other in stated.values()}) == 1:
                column.rate_hz, column.promised = _value(found[2]), int(found[3])
    sheet.heading.above.clear()


def _discover(sheet: Sheet) -> None:
    sheet.table.ragged = True
    above = [row for row in sheet.heading.above if not re.search(r"sensor mode|:$", " ".join(row[:1]), re.I)]
    _group(sheet, above[-1] if above else [])
    length_s = _stated(sheet, r"collection length \(seconds\)")
    for column in sheet.table.columns:
        promised = round(length_s * column.rate_hz)
        # The length is rounded, and each sensor stops at the end of its own packet.
        if np.count_nonzero(column.values == column.values) < promised - 0.1 * column.rate_hz:
            column.promised = promised


def _noraxon(sheet: Sheet) -> None:
    rows = sheet.heading.above
    for keys, values in pairwise(rows):
        record = dict(zip(map(words, keys), values, strict=False))
        if len(keys) > 2 and "frequency" in record:
            _set(
                sheet, "", rate_hz=_value(record["frequency"]), promised=int(_value(record.get("count", "")))
            )
            _set(sheet, "value", unit=record.get("units", ""), kind=record.get("name", ""))
    _set(sheet, "time$", seconds=1.0)
    _set(sheet, "(activity|activities|markers?)", kind="status")


def _vicon(sheet: Sheet) -> None:
    rows = sheet.heading.above
    at = next((at for at, row in enumerate(rows) if len(row) == 1 and _value(row[0]) and at), None)
    if at is not None:
        sheet.table.name = words(" ".join(rows[at - 1])).replace(" ", "_")
        _set(sheet, "", rate_hz=_value(rows[at][0]))
        _group(sheet, rows[-1] if len(rows) > at + 1 else [])


def _opensignals(sheet: Sheet) -> None:
    try:
        devices = json.JSONDecoder().raw_decode("{" + sheet.heading.text.partition("{")[2])[0].values()
        columns = iter(sheet.table.columns)
        for place, device in enumerate(sorted(devices, key=lambda device: device.get("position", 0)), 1):
            count = len(device["sensor"])
            sensors = ["status"] * (len(device["column"]) - count) + device["sensor"]
            for name, sensor, column in zip(device["column"], sensors, columns, strict=False):
                column.name, column.kind = str(name), str(sensor)
                column.group = str(device.get("device name", place))
                column.rate_hz = float(device["sampling rate"])
                if sensor != "status" and not device.get("convertedValues"):
                    column.unit = "ADC counts"
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"its OpenSignals header is damaged ({error!r}). Export it again.") from error


def _openbci(sheet: Sheet) -> None:
    columns = sheet.table.columns
    if not any(column.name for column in columns):
        # Before version 5: the index, 4, 8 or 16 channels, three more, and then times.
        count = max((size for size in (4, 8, 16) if size + 4 <= len(columns)), default=len(columns) - 1)
        names = ["sample index", *(f"ch{n + 1}" for n in range(count)), "accel1", "accel2", "accel3"]
        for column, name in zip(columns, names, strict=False):
            column.name = name
        for place, column in enumerate(columns[len(names) :], 1):
            timed = column.kind == "clock" or (column.role == "" and unix_seconds(column.values))
            column.name = "timestamp" if timed else f"aux{place}"
    _set(sheet, r"ch[0-9]|exg", unit="uV")
    _set(sheet, "accel", unit="g")
    _set(sheet, "aux|analog|not used", kind="status")


def _myo(sheet: Sheet) -> None:
    stamps, *signals = (column.values for column in sheet.table.columns)
    if (
        len(signals) != 8
        or sheet.settings.rate_hz
        or any(c.values.dtype.kind == "O" for c in sheet.table.columns)
    ):
        return
    bytes_only = all(
        np.all(np.abs(values[:5000]) <= 128) and np.all(values[:5000] % 1 == 0) for values in signals
    )
    unit = unix_seconds(stamps)
    if bytes_only and unit and 0.5 < (len(stamps) - 1) / ((stamps[-1] - stamps[0]) * unit) / _MYO_HZ < 1.05:
        _set(sheet, "", rate_hz=_MYO_HZ)
        sheet.warnings.append(
            "The file states no rate. It has the layout of a Myo armband, which always samples at 200 Hz. "
            f"For another device give {how_to_set('rate_hz', 'HZ')}."
        )


def _xsens(sheet: Sheet) -> None:
    _set(sheet, "(year|month|day|second|utc .*|sample ?time ?coarse)$", role="ignored")
    _set(sheet, "status|rssi|trigin", kind="status")
    _set(sheet, "mat|roll|pitch|yaw|dq|dv|velinc|oriinc", kind="angle")
    for column in sheet.table.columns:
        if words(column.name).replace(" ", "") == "sampletimefine" and column.values.dtype.kind == "f":
            # MT sensors count at 10 kHz, and DOT, whose top rate is 120 Hz, at 1 MHz.
            steps = np.diff(column.values[:1000])
            column.seconds = 1e-6 if (steps > 0).any() and np.median(steps[steps > 0]) > 4000 else 1e-4


def _ximu(sheet: Sheet) -> None:
    _set(sheet, "packet number", role="ignored")  # it counts packets of all kinds
    _set(sheet, ".*element", kind="quaternion")


def _opensim(sheet: Sheet) -> None:
    _set(sheet, "time$", seconds=1.0)
    _set(sheet, "", promised=int(_stated(sheet, "(?:nrows|datarows)")))
    angles = re.search(r"indegrees *= *(yes|no)", sheet.heading.text, re.IGNORECASE)
    if angles and re.search(r"^\W*coordinates", sheet.heading.text, re.IGNORECASE | re.MULTILINE):
        _set(sheet, ".* t[xyz12]$", unit="m")
        _set(sheet, "(?!time$)", unit="deg" if angles[1].lower() == "yes" else "rad")


def _spread_vectors(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Give a column to each part of the cells, such as `1,0,0,0`, in a table of vectors or quaternions."""
    first = next(blocks)
    parts = [b"_qw", b"_qx", b"_qy", b"_qz"] if b"=quaternion" in first.lower() else [b"_x", b"_y", b"_z"]

    def spread(found: re.Match[bytes]) -> bytes:
        return b"\t".join(
            [b"time", *(name + part for name in found[1].strip().split(b"\t") for part in parts)]
        )

    yield re.sub(rb"(?im)^time\t(.*)", spread, first, count=1).replace(b",", b"\t")
    yield from (block.replace(b",", b"\t") for block in blocks)


def _shimmer(sheet: Sheet) -> None:
    _set(sheet, ".*timestamp.* (uncal|raw)$", role="ignored")
    _set(sheet, ".*(status|batt|event marker)", kind="status")


_VICON_SECTION = (
    r'"?(?:Devices|Trajectories|Model Outputs|Joints|Segments|Objects|Events|Gait Cycle Parameters)'
    r'"?[,;\t ]*$'
)
PLAIN = Dialect("text table", "")
DIALECTS = (
    Dialect("Delsys EMGworks", r"Label:.{0,200}Sampling frequency:|^\W*X ?\[s\]", _emgworks),
    Dialect("Delsys Trigno Discover", r"Trigno Discover|Collection Length \(seconds\)", _discover),
    Dialect("Noraxon", r"Noraxon|begin_time", _noraxon),
    Dialect("Vicon Nexus", r"^\W{0,9}Frame\W{1,9}Sub ?Frame", _vicon, _VICON_SECTION),
    Dialect("OpenSignals", r"OpenSignals Text File", _opensignals),
    Dialect("OpenBCI", r"OpenBCI Raw", _openbci),
    Dialect("Myo", r"^\W{0,9}timestamp(?:\W{1,9}emg ?[1-8]){8}\W{0,9}$", _myo),
    Dialect("Shimmer", r"_Timestamp\w{0,20}_(?:UN)?CAL|Shimmer", _shimmer),
    Dialect("Xsens DOT", r"DeviceTag:|\Asep=.\W{0,9}PacketCounter", _xsens),
    Dialect("Xsens MT", r"PacketCounter|SampleTimeFine", _xsens),
    Dialect("x-IMU", r"^\W{0,9}Packet number\W{1,9}(?:Gyroscope X|Element|Roll|Battery)", _ximu),
    Dialect("x-IMU3", r"^\W{0,9}Timestamp \(us\)\W{1,9}(?:Gyroscope X|W Element)", _ximu),
    Dialect("OpenSim", r"^DataType=(?:Vec3|Quaternion)", _opensim, rewrite=_spread_vectors),
    Dialect("OpenSim", r"^\W{0,9}endheader", _opensim),
)


def find_dialect(start: str) -> Dialect:
    """Return the dialect of a text from its first lines."""
    flags = re.IGNORECASE | re.MULTILINE
    return next((dialect for dialect in DIALECTS if re.search(dialect.mark, start, flags)), PLAIN)
