import pytest

from limbsim.sim.base.errors import InputError
from limbsim.sim.command import Command, LimbState
from limbsim.sim.limbs.limb import Limb
from limbsim.tasks.base.stage import Stage
from limbsim.tasks.base.task import Context
from limbsim.tasks.gait.task import Gait, GaitSettings

CONTACT, SWING = "fs:prosthetic contact", "fs:prosthetic swing"
GYRO, ARMED, ACC = "thigh:thigh gyro", "thigh:thigh gyro_armed", "thigh:thigh acc"


def trial(*detections, feet=2):
    """Run a start whose cue is due at 3 s, with each detection known 40 ms late."""
    settings = GaitSettings(name="gait", settle_s=1, walk_s=0.1, turn_s=0.1)
    stage = Stage(100, LimbState({}), lambda: stage.command)
    task = Gait(settings, Context(Limb("transhumeral", "right"), 100))
    script = task.run({"leading_leg": "prosthetic", "standing_s": 2}, stage)
    for stage.tick in range(3000):
        stage.time_s = stage.tick / 100
        known = {key: at_s for key, at_s in detections if at_s + 0.04 <= stage.time_s}
        stage.command = Command(readings={"feet": feet} | known)
        try:
            next(script)
        except StopIteration as finished:
            return finished.value, stage
    raise AssertionError("the trial never ended")


def test_a_start_is_timed_from_the_cue_and_marked_on_the_traces():
    row, stage = trial(("emg:TFL on", 3.2), (ACC, 3.3), (GYRO, 3.3), (SWING, 3.6), (CONTACT, 4.1))
    assert row == {
        "outcome": "success",
        "movement_s": 0.3,
        "swing_s": 0.6,
        "contact_s": 1.1,
        "false_alarms": 0,
    }
    marks = [(c.data["stream"], c.data["name"], c.data["at_s"]) for c in stage.cues if "at_s" in c.data]
    assert marks[:3] == [("emg", "TFL", 3.2), ("thigh", "acc", 3.3), ("thigh", "gyro", 3.3)]


def test_a_missing_swing_is_no_error_and_a_shift_of_weight_is_no_step():
    row, _ = trial((CONTACT, 3.3), (CONTACT, 4.2))
    assert (row["outcome"], row["swing_s"], row["contact_s"]) == ("success", None, 1.2)


def test_no_contact_is_a_timeout():
    row, _ = trial((ACC, 3.3))
    assert (row["outcome"], row["contact_s"]) == ("timeout", None)


def test_a_start_with_the_other_leg_is_excluded():
    row, stage = trial(("fs:intact swing", 3.5), ("fs:intact contact", 4.0), (CONTACT, 4.6))
    assert (row["outcome"], row["excluded"]) == ("aborted", "the other leg led")
    assert "other leg" in stage.scene.detail


def test_sensors_that_fire_together_make_one_false_alarm():
    row, _ = trial((ACC, 0.5), (ACC, 1.5), (GYRO, 1.6), (ARMED, 2), (GYRO, 2.6), (CONTACT, 4))
    assert (row["false_alarms"], row["movement_s"]) == (2, None)
    assert Gait.summarise([row | {"standing_s": 2}] * 3)["false_alarms_per_min"] == pytest.approx(60)


def test_with_no_movement_detector_false_alarms_do_not_apply():
    blind, armed = (trial(*found, (CONTACT, 4))[0] for found in ([("emg:TFL on", 2)], [(ARMED, 0.1)]))
    assert (blind["false_alarms"], armed["false_alarms"]) == (None, 0)
    assert Gait.summarise([blind | {"standing_s": 2}])["false_alarms_per_min"] is None


@pytest.mark.parametrize(("armed_s", "cue_s"), [(4, 6.04), (99, 13)])
def test_the_cue_waits_for_stillness_but_not_for_ever(armed_s, cue_s):
    assert trial((GYRO, 0.2), (ARMED, armed_s))[1].start_s == pytest.approx(cue_s, abs=0.011)


def test_without_switches_any_onset_is_a_start():
    assert [trial(*found, feet=0)[0]["outcome"] for found in ([(ACC, 3.3)], [])] == ["success", "timeout"]


@pytest.mark.parametrize("values", [{"wait_s": [4, 2]}, {"timeout_s": 0.5}, {"joints": ["wrist"]}])
def test_absurd_settings_are_refused(values):
    with pytest.raises(InputError):
        GaitSettings.parse({"name": "gait"} | values, "test")
