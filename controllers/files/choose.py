"""Picking from a recording the channels that a controller needs."""

import re
from collections.abc import Collection, Sequence
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from ...sim.base.arrays import Floats
from ...sim.base.errors import InputError
from ..signals.stream import Samples, Stream
from .names import find_column, listed
from .recording import Recording, Track

Columns = Annotated[
    tuple[int | str, ...],
    BeforeValidator(lambda value: [value] if isinstance(value, int | str) else value),
    Field(min_length=1),
]
"""Columns by name or by number, of which a single one may be written bare."""

_PREFERENCES = {
    "emg": (("emg",), ("",)),
    "": (("emg", "acc", "gyr", "mag", "quat", "other", ""),),
}
_OTHER_PREFERENCES = (("", "other", "quat"), ("acc", "gyr", "mag"), ("emg",))


def channels_of_kind(recording: Recording, kind: str, taken: Collection[str] = ()) -> list[str]:
    """Return the channels that carry a kind of signal, or none if the recording has no such signal.

    `emg` is what the file marks as EMG or gives in volts, or else whatever it does not mark as anything
    else. `imu` is the accelerometers, gyroscopes, magnetometers and quaternions. Any other kind
    is what the first track has apart from those. Status channels, and those `taken`, are never chosen.
    """

    def marked(track: Track, *kinds: str) -> list[str]:
        return [c for c in track.stream.channels if recording.kinds.get(c, "") in kinds and c not in taken]

    if kind == "imu":
        # Columns of which the file says nothing may be a sensor, whose layout the controller is then told.
        kinds = ("acc", "gyr", "mag", "quat") if set(recording.kinds.values()) - {"", "status"} else ("",)
        return [channel for track in recording.tracks for channel in marked(track, *kinds)]
    for kinds in _PREFERENCES.get(kind, _OTHER_PREFERENCES):
        if tracks := [track for track in recording.tracks if marked(track, *kinds)]:
            main = max(tracks, key=lambda track: track.stream.rate_hz) if kind == "emg" else tracks[0]
            return [channel for track in tracks if _belongs(track, main) for channel in marked(track, *kinds)]
    return []


def signal_names(recording: Recording, wanted: Sequence[int | str]) -> list[str]:
    """Return the names of the channels in some of the file's columns."""
    names = [recording.columns[find_column(column, recording.columns)] for column in wanted]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f'the column "{name}" is chosen twice. Name each once.')
        if not any(name in track.stream.channels for track in recording.tracks):
            raise InputError(f'the column "{name}" is empty, or holds time or labels. Name a signal instead.')
    return names


def _belongs(track: Track, main: Track) -> bool:
    """Tell sensors of one system, whose tracks differ only in where they end, from other recordings."""
    alike = (
        re.fullmatch(r"emg(?:_[0-9]+)?", track.stream.name) and track.stream.rate_hz == main.stream.rate_hz
    )
    return track is main or bool(alike)


def unused_warning(recording: Recording, used: Collection[str], option: str) -> list[str]:
    """Return a warning if channels that may be EMG are not used."""
    left = [name for name, kind in recording.kinds.items() if kind in ("", "emg") and name not in used]
    return [f"Not used as EMG: {listed(left)}. {option} chooses the columns."] if left else []


def gather(recording: Recording, name: str, channels: Sequence[str], times: Floats | None = None) -> Track:
    """Return channels of any tracks as one, with straight lines across empty cells.

    Args:
        recording: Where they are.
        name: The new stream's.
        channels: Their names.
        times: When to sample them. By default, when the fastest was sampled.
    """
    places = {
        channel: (t, index) for t in recording.tracks for index, channel in enumerate(t.stream.channels)
    }
    chosen = [places[channel] for channel in channels]
    fastest = max((track for track, _ in chosen), key=lambda t: (t.stream.rate_hz, -len(t.samples.times)))
    times = fastest.samples.times if times is None else times
    values = np.empty((len(times), len(chosen)))
    for column, (track, index) in zip(values.T, chosen, strict=True):
        own, signal = track.samples.times, track.samples.values[:, index]
        known = ~np.isnan(signal)
        if known.all() and np.array_equal(own[: len(times)], times):
            column[:] = signal[: len(times)]
        else:
            column[:] = np.interp(times, own[known], signal[known])
    units = tuple(track.stream.units[index] for track, index in chosen)
    return Track(Stream(name, tuple(channels), units, fastest.stream.rate_hz), Samples(times, values))
