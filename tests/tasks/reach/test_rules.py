import math

import numpy as np
import pytest

from limbsim.sim import Command, LimbState
from limbsim.sim.arm import DISPLACEMENT
from limbsim.sim.base.errors import InputError
from limbsim.sim.limbs.limb import Limb
from limbsim.tasks.base.stage import Stage
from limbsim.tasks.base.task import Context
from limbsim.tasks.reach.pointing import Pointing, PointingSettings, target_places
from limbsim.tasks.reach.reaching import REACHES, Reaching, ReachingSettings, score_reach

LIMB = Limb()
REST = dict.fromkeys(LIMB.joints, 0.0)


def point(path, **settings):
    """Run a trial at target 15. `path(time)` is how far short the tip is (None at rest), and the lean."""
    task = Pointing(PointingSettings(name="p", **settings), Context(LIMB))
    stage = Stage(200, LimbState(REST))
    script = task.run({"target": 15, "trained": 1}, stage)
    try:
        while True:
            short_m, lean_m = (None, 0.0) if stage.start_s is None else path(stage.time_s - stage.start_s)
            stage.command = Command(readings=dict(zip(DISPLACEMENT, (lean_m, 0, 0), strict=True)))
            if short_m is not None:
                upper, flexion = task.arm.posture(np.array([0.7544 - short_m, 0, 0]), task.length_m, 0)
                stage.state = LimbState(REST | task.arm.motors(upper) | {"elbow": flexion - task.arm.bend})
            next(script)
            stage.tick += 1
            stage.time_s = stage.tick / 200
    except StopIteration as finished:
        return finished.value | {"start_s": stage.start_s, "end_s": stage.time_s}


def approach(short_m, lean_m=0.0):
    return lambda t: (None if t < 0.5 else 0.2 if t < 1.75 else short_m, lean_m)


def test_nineteen_targets_fill_the_papers_space_and_scale_with_the_reach():
    places = target_places(0.7544)
    assert len(np.unique(places, axis=0)) == 19
    assert np.ptp(places, axis=0) == pytest.approx([0.2, 0.6, 0.6])
    assert np.linalg.norm(target_places(0.5), axis=1).max() == pytest.approx(0.5)


def test_three_runs_have_each_target_once_and_ten_are_trained():
    trials = Pointing(PointingSettings(name="p", runs=3), Context(LIMB)).trials(np.random.default_rng(0))
    assert sorted((t["repetition"], t["target"]) for t in trials) == [
        (r, n) for r in (1, 2, 3) for n in range(1, 20)
    ]
    assert sum(trial["trained"] for trial in trials) == 30


@pytest.mark.parametrize(("short_m", "outcome"), [(0.019, "success"), (0.021, "timeout")])
def test_a_trial_ends_two_seconds_after_the_tip_stops(short_m, outcome):
    row = point(approach(short_m))
    assert (row["outcome"], row["start_s"], row["end_s"]) == (outcome, 2, 5.75)
    assert (row["error_m"], row["duration_s"]) == pytest.approx((short_m, 1.25))


def test_an_arm_that_never_moves_or_never_stops_has_no_duration():
    for path in (lambda t: (None, 0.0), lambda t: (0.1 * abs(math.sin(3 * t)), 0.0)):
        row = point(path, timeout_s=4)
        assert (row["outcome"], row["end_s"], row.get("duration_s")) == ("timeout", 6, None)


@pytest.mark.parametrize(("helps", "error_m"), [(True, 0.01), (False, 0.05)])
def test_a_tracked_lean_is_recorded_and_may_close_the_gap(helps, error_m):
    row = point(approach(0.05, lean_m=0.04), leaning_helps=helps)
    assert (row["error_m"], row["shoulder_forward_m"]) == pytest.approx((error_m, 0.04))


def test_the_prosthetic_elbow_has_the_papers_limits():
    limits = Pointing(PointingSettings(name="p"), Context(LIMB)).setup().limits["elbow"]
    assert (math.degrees(limits.speed), limits.torque) == pytest.approx((250, 5.5))


def test_a_limb_with_no_shoulder_and_a_target_that_does_not_exist_are_refused():
    limb = Limb(LIMB.settings.model_copy(update={"joints": {"elbow": "elbow"}}))
    with pytest.raises(InputError, match="shoulder_flexion"):
        Pointing(PointingSettings(name="p"), Context(limb))
    with pytest.raises(InputError, match="1 to 19"):
        PointingSettings.parse({"name": "p", "targets": [0]}, "here")


def test_48_reaches_within_the_limbs_range_and_a_validation_set_of_30_seconds():
    task = Reaching(ReachingSettings(name="r", natural=True, set="validation"), Context(LIMB))
    assert len(set(REACHES)) == 48
    for goal in map(task.goal, REACHES):
        upper, flexion = task.arm.posture(goal.hand, task.length_m, goal.swivel)
        assert round(math.degrees(flexion)) in (15, 80)
        for joint, angle in task.arm.motors(upper, math.pi / 4).items():
            assert LIMB.drives[joint].limits.lower <= angle <= LIMB.drives[joint].limits.upper
    assert task.duration_s(task.trials(np.random.default_rng(0)))[0] == pytest.approx(30, abs=3.5)


def test_the_scores_of_a_reach_by_hand():
    errors = np.radians([[60, 0], [20, 0], [10, 30], [4, 8], [-2, 0]])
    row = score_reach(errors, 3, np.radians([15, 25]), 10)
    assert row.pop("outcome") == "success"
    assert list(row.values()) == pytest.approx([3, 4, 0.3, 10])
    missed = score_reach(errors[:3], 1, np.radians([14, 25]), 10)
    assert (missed["outcome"], missed["settling_time_s"]) == ("timeout", None)


@pytest.mark.parametrize(("joints", "judged"), [((), [True, True]), (("elbow",), [True, False])])
def test_a_locked_arm_is_judged_on_both_joints(joints, judged):
    task = Reaching(ReachingSettings(name="r", joints=joints, hold_s=0.1), Context(LIMB))
    stage = Stage(200, LimbState(REST | task.start))
    script = task.run({"reach": 1}, stage)
    with pytest.raises(StopIteration) as finished:
        while True:
            next(script)
            stage.tick += 1
    row = finished.value.value
    assert row["outcome"] == "timeout"
    assert [row[f"{joint}_error_deg"] is not None for joint in ("elbow", "forearm")] == judged
