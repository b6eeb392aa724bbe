"""The guided calibration: how a sensor sits on its segment, from a few postures held still."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...sim.base.arrays import Floats
from ...sim.base.errors import InputError
from ...sim.command import Gesture
from ..controller import Example
from .angles import about_vertical, matrices
from .sensor import GRAVITY, Sensor

_STRAIGHT = {"elbow": -math.pi / 2}
DOWN = Gesture("arm_down", text="Sit upright. Let the arm hang straight, thumb forward.", posture=_STRAIGHT)
FORWARD = Gesture(
    "arm_forward",
    text="Hold the arm straight ahead, thumb up.",
    posture=_STRAIGHT | {"shoulder_flexion": math.radians(80)},
)
SIDEWAYS = Gesture(
    "arm_sideways",
    text="Hold the arm straight out to the side, thumb forward.",
    posture=_STRAIGHT | {"shoulder_abduction": math.radians(70)},
)
LEAN = Gesture("lean_forward", text="Lean forward from the hips, with a straight back.", posture=_STRAIGHT)
LEAST_TILT_DEG = {FORWARD.motion: 30, LEAN.motion: 10}
MOST_SWAY_DEG = 15
MOST_BIAS = math.radians(2)


class Mounting(NamedTuple):
    """A segment's orientation is Rz(heading) × its sensor's × `axes`.

    Attributes:
        axes: The segment's axes in the sensor's frame.
        heading: Radians from the sensor's world to the way the person faces.
        bias: What the gyroscope reads at rest.
        pivot: From a tracked sensor to the joint above it, in the sensor's frame.
        origin: Where that joint was in calibration, in the sensor's world.
    """

    axes: Floats = np.eye(3)
    heading: Floats = np.zeros(())
    bias: Floats = np.zeros(3)
    pivot: Floats = np.zeros(3)
    origin: Floats = np.zeros(3)


class _Held(NamedTuple):
    orientation: Floats
    position: Floats
    spin: Floats


def calibrate(sensor: Sensor, name: str, examples: Sequence[Example], outward: int) -> Mounting:
    """Return how a sensor sits. `outward` is the sign of y at its arm's side, or 0 on the trunk."""
    tilted = FORWARD if outward else LEAN
    down, ahead = (_held(sensor, name, examples, gesture) for gesture in (DOWN, tilted))
    z = down.orientation[2]
    tilt_deg = math.degrees(math.acos(min(1.0, z @ ahead.orientation[2])))
    if tilt_deg < LEAST_TILT_DEG[tilted.motion]:
        raise InputError(
            f'"{name}" tilted only {tilt_deg:.0f}° from {DOWN.motion} to {tilted.motion}. Check that it is '
            "on the right segment, and the setting up, and calibrate again."
        )
    sign = 1 if outward else -1
    if not sensor.keeps_heading:
        y = sign * np.cross(z, ahead.orientation[2])
        y /= np.linalg.norm(y)
        bias = np.clip(down.spin, -MOST_BIAS, MOST_BIAS)
        return Mounting(np.column_stack([np.cross(y, z), y, z]), bias=bias)
    pointing = -sign * ahead.orientation @ z
    heading = -math.atan2(pointing[1], pointing[0])
    mounting = Mounting((about_vertical(heading) @ down.orientation).T, np.array(heading))
    if not outward:
        return mounting
    aside = _held(sensor, name, examples, SIDEWAYS)
    if outward * (about_vertical(heading) @ aside.orientation @ -z)[1] < 0.3:
        raise InputError(
            f'in {SIDEWAYS.motion}, "{name}" did not point to the {"left" if outward > 0 else "right"}. '
            "Check --side, and the order of the quaternion's channels, and calibrate again."
        )
    if not sensor.tracked:
        return mounting
    # The joint is the one point of the segment that is at the same place in all three postures.
    system = np.vstack([np.hstack([held.orientation, -np.eye(3)]) for held in (down, ahead, aside)])
    places = np.concatenate([held.position for held in (down, ahead, aside)])
    solved = np.linalg.lstsq(system, -places)[0]
    return mounting._replace(pivot=solved[:3], origin=solved[3:])


def _held(sensor: Sensor, name: str, examples: Sequence[Example], gesture: Gesture) -> _Held:
    """Return the mean over the later half of a posture's last trial, by when the person has got there."""
    found = [e for e in examples if e.motion == gesture.motion and name in e.samples]
    samples = sensor.usable(found[-1].samples[name].between(*found[-1].span_s)) if found else None
    if samples is None or len(samples.times) < 4:
        raise InputError(
            f'calibration has no samples of "{name}" in {gesture.motion}. Check it, and calibrate.'
        )
    samples = samples.between(float(np.median(samples.times)), math.inf)
    spin = np.zeros(3)
    if sensor.raw:
        spin = sensor.part(samples.values, "gyr").mean(axis=0)
        felt = float(np.linalg.norm(sensor.part(samples.values, "acc"), axis=1).mean()) / GRAVITY
        if not 0.8 < felt < 1.2:
            raise InputError(f'at rest "{name}" reads {felt:.2g} g, not 1 g. Check its units and layout.')
    sensor.reset()
    poses = sensor.push(samples).values
    orientations = sensor.upright @ matrices(poses[:, :4])
    left, _, right = np.linalg.svd(orientations.mean(axis=0))
    mean = left @ right
    if np.mean(orientations[:, 2] @ mean[2]) < math.cos(math.radians(MOST_SWAY_DEG)):
        raise InputError(
            f'"{name}" was not still in {gesture.motion}. Calibrate again, holding each posture.'
        )
    return _Held(mean, sensor.upright @ poses[:, 4:].mean(axis=0), spin)


def facing_forward(segment: Floats, by_length: bool) -> float:
    """Return the heading that turns a segment to face forward.

    That squares its flexion axis with the body. A forearm turns about itself, so it goes `by_length`: it is
    taken to point forward, unless it hangs.
    """
    if by_length and abs(segment[2, 2]) < math.cos(math.radians(30)):
        return -math.atan2(-segment[1, 2], -segment[0, 2])
    return math.atan2(segment[0, 1], segment[1, 1])
