import numpy as np
import pytest

from limbsim.controllers import Assignment, Example, PatternRecognitionSettings, Samples, Stream
from limbsim.controllers.emg.pattern_recognition import PatternRecognition
from limbsim.controllers.onsets.channels import feet, sensors, sync_channel
from limbsim.controllers.onsets.controller import Onsets, OnsetsSettings, detection_of
from limbsim.controllers.onsets.layout import imu_axes, leg_switches
from limbsim.sim.base.errors import InputError
from limbsim.sim.command import Gesture, LimbState

STATE = LimbState({})


def controller(name, channels, rate_hz=100, **settings):
    stream = Stream(name, tuple(channels), ("",) * len(channels), rate_hz)
    chosen = OnsetsSettings(**{"imus": [], "emg": "", "switches": ""} | settings)
    return Onsets(chosen, Assignment({name: stream}))


def labels(onsets, name, values):
    return [command.label for command in onsets.update({name: Samples.regular(values, 100)}, STATE)]


@pytest.mark.parametrize("pattern", ["Gyr_{}", "gyro{}", "Gyroscope {}", "GYRO.{} 1", "thighGyr{}"])
def test_axes_are_found_by_name(pattern):
    assert list(sensors(["Acc_X", *map(pattern.format, "XYZ"), "Mag_X"], "gyro").values()) == [[1, 2, 3]]


def test_interleaved_sensors_are_told_apart():
    names = [f"{place}_acc_{axis}" for axis in "xyz" for place in ("thigh", "shank")]
    assert sensors(names, "acc") == {"thigh": [0, 2, 4], "shank": [1, 3, 5]}


def test_switches_and_sync_are_found_by_name():
    names = ["LHeel", "toe_L", "Right Heel", "FS right toe", "LTOE_x", "left_toe_acc", "Trigger", "Sync In"]
    assert feet(names) == {"left": [0, 1], "right": [2, 3]}
    assert (sync_channel(names), sync_channel(names[:7]), sync_channel(names[:6])) == (7, 6, None)


def test_left_and_right_switches_need_the_prosthetic_side():
    names = ["left_heel", "left_toe", "right_heel", "right_toe"]
    with pytest.raises(InputError, match="prosthetic_side"):
        controller("fs", names, switches="fs")
    values = np.ones((20, 4))
    values[10:, 2:] = 0
    assert labels(controller("fs", names, switches="fs", prosthetic_side="left"), "fs", values) == [
        "intact swing"
    ]


@pytest.mark.parametrize(
    ("names", "prosthetic"),
    [
        ("sound_heel sound_toe prosthetic_heel prosthetic_toe", [2, 3]),
        ("left_intact_heel left_intact_toe right_prosthetic_heel right_prosthetic_toe", [2, 3]),
        ("leftheel rightheel lefttoe righttoe", [1, 3]),
        ("L1 L2 R1 R2", [2, 3]),
        ("R1 R2 R3 R4", [0, 1]),
        ("heel1 toe1 heel2 toe2", [0, 1]),
    ],
)
def test_the_names_of_switches_come_before_their_order(names, prosthetic):
    legs = leg_switches(Stream("fs", tuple(names.split()), ("",) * 4, 100), "right")
    assert legs == {"prosthetic": prosthetic, "intact": sorted({0, 1, 2, 3} - set(prosthetic))}


def test_two_heels_are_not_taken_for_one_foot():
    with pytest.raises(InputError, match="heel and toe of the prosthetic foot"):
        controller("fs", ["heel_1", "heel_2", "toe_1", "toe_2"], switches="fs")


@pytest.mark.parametrize(
    ("names", "units", "gyro"),
    [
        (("gx", "gy", "gz", "ax", "ay", "az"), [""] * 6, [0, 1, 2]),
        ("123456", ["deg/s"] * 3 + ["g"] * 3, [0, 1, 2]),
        ("123456", [""] * 6, [3, 4, 5]),
    ],
)
def test_a_gyroscope_that_comes_first_is_known_by_its_name_or_unit(names, units, gyro):
    assert imu_axes(Stream("thigh", tuple(names), tuple(units), 100))["gyro"] == gyro


def test_one_axis_of_three_sensors_is_no_sensor():
    assert sensors(["thigh_gyr_y", "shank_gyr_y", "foot_gyr_y"], "gyro") == {}
    assert sensors(["gyr_1", "gyr_2", "gyr_3"], "gyro") == {"": [0, 1, 2]}


@pytest.mark.parametrize("settings", [{"imus": ["a"]}, {"switches": "a"}])
def test_channels_that_could_be_anything_are_refused(settings):
    with pytest.raises(InputError, match=r"\[streams.a\]"):
        controller("a", "abcde", **settings)


@pytest.mark.parametrize(
    "values",
    [
        {"imus": [], "emg": "", "switches": ""},
        {"emg": "thigh"},
        {"same_recorder": {"shin": "thigh"}},
        {"emg_band_hz": [500, 10]},
        {"movement_sd": 0.5},
    ],
)
def test_absurd_settings_are_refused(values):
    with pytest.raises(InputError):
        OnsetsSettings.parse(values, "test")


def test_the_last_decision_of_a_tick_tells_of_the_others():
    values = np.random.default_rng(0).normal(0, 1, (4000, 3))
    values[3000:, :2] *= 10
    samples = {"emg": Samples.regular(values, 1000)}
    fitted, loaded = (controller("emg", ["TFL", "rectus femoris", "sync"], 1000, emg="emg") for _ in "ab")
    fitted.fit([Example("", "", samples, (0, 2))])
    loaded.load(fitted.model())
    first, last = loaded.update(samples, STATE)
    assert detection_of(last) == ("rectus femoris", "on", 3.0, 3.039)
    assert (first.label, last.readings["emg:TFL on"], last.moves) == ("TFL on", 3.0, False)
    assert [level["signal"] for level in loaded.resolved()["levels"]] == ["TFL", "rectus femoris"]


def test_a_skipped_stance_is_an_error_with_a_cure():
    with pytest.raises(InputError, match="redo a poor stance"):
        controller("emg", "ab", 1000, emg="emg").fit([])


def test_the_gate_holds_pattern_recognition_at_rest_until_a_muscle_is_on():
    rng = np.random.default_rng(0)

    def noise(*gains):
        return {"emg": Samples.regular(rng.normal(0, 1, (3000, 2)) * gains, 1000)}

    examples = [Example("rest", "1", noise(1, 1)), Example("pronation", "1", noise(3, 0.5))]
    gestures = [Gesture("rest"), Gesture("pronation", "forearm", 1)]
    assignment = Assignment({"emg": Stream.numbered("emg", 2, 1000)}, {"forearm": 1.0}, gestures)
    loose_electrode, contraction, moving = noise(1, 0.1), noise(3, 0.5), {}
    for gate in (False, True):
        made = PatternRecognition(PatternRecognitionSettings(gate=gate, features=["mav"]), assignment)
        made.fit([*examples, Example("pronation", "2", noise(1.3, 0.1))])
        moving[gate] = [
            np.mean([c.moves for c in made.update(s, STATE)]) for s in (loose_electrode, contraction)
        ]
    assert moving[False][0] > 0.9
    assert moving[True][0] == 0
    assert moving[True][1] > 0.9
