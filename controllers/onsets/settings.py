"""The detectors' settings. The defaults are those of Wentink et al. (2014), with windows held in time."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ...sim.base.settings import Settings


class DetectorSettings(Settings):
    """Thresholds are in standard deviations (SD) of the same measure at rest."""

    low_pass_hz: float = Field(default=10.0, ge=0.5, le=1000)
    """The second-order low-pass on each axis of an IMU. At most 45% of the rate is used."""
    still_ms: float = Field(default=100.0, gt=0, le=10_000)
    """Stillness that arms a movement detector."""
    still_sd: float = Field(default=1.0, gt=0, le=100)
    """The modulus is still within this many SD of its resting mean."""
    movement_sd: float = Field(default=5.0, gt=0, le=1000)
    """An armed detector fires this many SD above the resting mean."""
    emg_band_hz: tuple[float, float] = (10.0, 500.0)
    """The second-order high-pass and low-pass on EMG. At most 45% of the rate is used."""
    emg_window_ms: float = Field(default=1000 * 20 / 2048, ge=1, le=1000)
    """Rectified EMG is integrated over windows this long, which do not overlap: 20 samples at 2048 Hz."""
    emg_sd: float = Field(default=3.0, gt=0, le=1000)
    """A window is active this many SD above the resting mean."""
    emg_windows: int = Field(default=4, ge=1, le=1000)
    """Windows in a row that confirm that a muscle went on, or off."""
    switch_level: float | None = None
    """The value between a footswitch's two states. By default 0.5 live, and mid-range in a file."""
    switch_pressed: Literal["high", "low"] = "high"
    """Which side of that level a loaded footswitch reads."""
    debounce_ms: float = Field(default=30.0, ge=0, le=1000)
    """A footswitch must keep a new state for this long."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not 0.1 <= self.emg_band_hz[0] < self.emg_band_hz[1]:
            raise ValueError("emg_band_hz must rise from 0.1 or more, as in [10, 500].")
        if self.still_sd >= self.movement_sd:
            raise ValueError("movement_sd must be above still_sd. Raise it.")
        return self
