"""Causal filters that keep their state from one chunk to the next."""

import functools
import importlib
from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from ...sim.base.arrays import Floats
from ...sim.base.errors import InputError

NOTCH_QUALITY = 30.0


def butterworth(
    kind: Literal["lowpass", "highpass", "bandpass"], order: int, edges_hz: Any, rate_hz: float
) -> Floats:
    """Return a Butterworth filter's second-order sections. A band-pass has `order` poles at each edge."""
    from scipy import signal

    return np.asarray(signal.butter(order, edges_hz, kind, fs=rate_hz, output="sos"))


def notch(frequency_hz: float, rate_hz: float) -> Floats:
    """Return the one section of a notch that is a thirtieth of its frequency wide."""
    from scipy import signal

    return np.concatenate(signal.iirnotch(frequency_hz, NOTCH_QUALITY, fs=rate_hz), dtype=np.float64)[None]


def _run_checked(sections: Floats, signal: Floats, state: Floats) -> None:
    """Filter a signal (channels, samples), and update the state (channels, sections, 2), both in place."""
    from scipy.signal import sosfilt

    signal[:], after = sosfilt(sections, signal, zi=state.swapaxes(0, 1))
    state[:] = after.swapaxes(0, 1)


@functools.cache
def _runner() -> Callable[[Floats, Floats, Floats], None]:
    """Return SciPy's compiled loop, as `sosfilt` spends ten times a short chunk's work on checking it.

    That loop is not public, so it is used only if it is there and gives what `sosfilt` does.
    """
    sections = np.array([[0.5, 0.3, 0.2, 1.0, -0.4, 0.1]] * 3)
    ours, theirs = ((np.arange(8.0).reshape(2, 4), np.arange(12.0).reshape(2, 3, 2)) for _ in range(2))
    _run_checked(sections, *theirs)
    try:
        run = importlib.import_module("scipy.signal._sosfilt")._sosfilt["double"]
        run(sections, *ours)
    except (ImportError, AttributeError, LookupError, TypeError, ValueError):
        return _run_checked
    return run if all(map(np.array_equal, ours, theirs)) else _run_checked


class Filter:
    """Second-order sections in series, on every channel.

    It starts as if the first sample had always been there, so that an offset causes no transient.
    """

    def __init__(self, *sections: Floats) -> None:
        from scipy import signal

        self._run = _runner()
        self._sections = np.ascontiguousarray(np.concatenate(sections), np.float64)
        self._steady = signal.sosfilt_zi(self._sections)
        self._state: Floats | None = None

    def __call__(self, values: Floats) -> Floats:
        """Filter the next samples, shape (samples, channels)."""
        if not len(values):
            return values
        signal = np.array(values.T, np.float64, order="C")
        if self._state is None:
            self._state = np.ascontiguousarray(self._steady * signal[:, :1, None])
        elif len(signal) != len(self._state):  # The compiled loop would read past the state's end.
            raise InputError(f"{len(self._state)} channels have become {len(signal)}. Check their source.")
        self._run(self._sections, signal, self._state)
        return signal.T

    def reset(self) -> None:
        """Start afresh at the next sample."""
        self._state = None
