"""Following the detections of the `onsets` controller through the readings of its commands."""

from typing import NamedTuple

from ..base.stage import Stage

MOVEMENTS = ("acc", "gyro")


class Found(NamedTuple):
    """A detection, from a reading named `STREAM:SIGNAL EVENT`."""

    stream: str
    signal: str
    event: str
    time_s: float


class Watch:
    """The detections since it was made.

    Attributes:
        found: Those so far.
    """

    def __init__(self, stage: Stage) -> None:
        self._stage, self._readings = stage, stage.command.readings
        self.found: list[Found] = []

    def look(self) -> list[Found]:
        """Return this tick's detections, and mark those of movement, muscles and feet on the traces."""
        before, self._readings = self._readings, self._stage.command.readings
        if self._readings is before:
            return []
        new = []
        for key, time_s in self._readings.items():
            if ":" in key and before.get(key) != time_s:
                stream, _, label = key.partition(":")
                signal, _, event = label.rpartition(" ")
                new.append(Found(stream, signal, event, time_s))
                if event in (*MOVEMENTS, "on", "swing", "contact"):
                    name = event if event in MOVEMENTS else label.removesuffix(" on")
                    self._stage.cue(name, at_s=time_s, stream=stream)
        self.found += new
        return new

    def first(self, events: tuple[str, ...], after_s: float, signal: str | None = None) -> float | None:
        """Return the time of the first such detection from `after_s` on."""
        own = (found for found in self.found if found.event in events and signal in (None, found.signal))
        return min((found.time_s for found in own if found.time_s >= after_s), default=None)


def watches_movement(stage: Stage) -> bool:
    """Return whether any movement detector has been armed, without which there can be no false alarm."""
    events = (key.rpartition(" ")[2].removesuffix("_armed") for key in stage.command.readings)
    return any(event in MOVEMENTS for event in events)


def standing(stage: Stage) -> bool:
    """Return whether every gyroscope that has seen movement has since found the leg still."""
    readings = stage.command.readings
    return all(readings.get(f"{key}_armed", -1) > readings[key] for key in readings if key.endswith(" gyro"))
