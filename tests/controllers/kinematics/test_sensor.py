import numpy as np
import pytest
from scipy.io import loadmat
from scipy.spatial.transform import Rotation

from limbsim.controllers import Samples, Stream
from limbsim.controllers.kinematics.sensor import Sensor, SensorSettings
from limbsim.sim.base.errors import InputError

RAW = "acc_x acc_y acc_z gyr_x gyr_y gyr_z"


def sensor(names, units=None, rate_hz=100.0, **settings):
    channels = tuple(names.split())
    stream = Stream("arm", channels, tuple(units or [""] * len(channels)), rate_hz)
    return Sensor(stream, SensorSettings(**settings))


@pytest.mark.parametrize(
    ("names", "settings", "expected"),
    [
        ("qw qx qy qz", {}, [1, 2, 3, 4]),
        ("Quat_X Quat_Y Quat_Z Quat_W", {}, [4, 1, 2, 3]),
        ("x y z w", {}, [4, 1, 2, 3]),
        ("Acc_X Acc_Y Acc_Z upper_qw upper_qx upper_qy upper_qz", {}, [4, 5, 6, 7]),
        ("ch1 ch2 ch3 ch4", {"layout": "xyzw"}, [4, 1, 2, 3]),
    ],
)
def test_a_quaternion_is_found_by_its_names_or_its_layout(names, settings, expected):
    values = np.arange(1.0, len(names.split()) + 1)[None]
    assert sensor(names, **settings).push(Samples.regular(values, 100)).values[0, :4].tolist() == expected


@pytest.mark.parametrize(
    ("names", "settings", "cure"),
    [
        ("ch1 ch2 ch3 ch4", {}, "layout"),
        ("q0 q1 q2 q3", {}, "layout"),
        ("a b c d e", {"layout": "wxyz"}, "4 or 7 channels"),
        (RAW, {}, "acc_unit"),
        (RAW, {"acc_unit": "g"}, "gyr_unit"),
        (RAW, {"magnetometer": True}, "mag_x"),
        (RAW, {"rate_hz": 0}, "steady rate"),
        ("qw qx qy qz x y z", {}, "position_unit"),
        ("a_qw a_qx a_qy a_qz b_qw b_qx b_qy b_qz", {}, "several sensors"),
    ],
)
def test_what_would_be_a_guess_is_refused(names, settings, cure):
    with pytest.raises(InputError, match=cure):
        sensor(names, **settings)


@pytest.mark.parametrize(
    ("units", "gravity", "spin"), [(("g", "°/s"), 1, 90), (("m/s^2", "rad/s"), 9.81, np.pi / 2)]
)
def test_raw_samples_are_scaled_by_their_units(units, gravity, spin):
    raw = sensor(RAW, [units[0]] * 3 + [units[1]] * 3)
    poses = raw.push(Samples.regular(np.tile([0.0, 0, gravity, 0, 0, spin], (100, 1)), 100)).values
    turned = Rotation.from_quat(poses[-1, :4], scalar_first=True).as_rotvec(degrees=True)
    assert turned == pytest.approx([0, 0, 90], abs=0.5)


def test_lost_samples_are_left_out():
    values = np.array([[1.0, 0, 0, 0], [0, 0, 0, 0], [np.nan, 0, 0, 1], [0, 1, 0, 0]])
    assert sensor("qw qx qy qz").push(Samples.regular(values, 1)).times.tolist() == [0, 3]


@pytest.mark.parametrize("number", ["02", "07", "11"])
def test_orientation_on_broad_is_within_two_degrees(data, number):
    trial = loadmat(next((data / "motion/imu_orientation_broad").glob(f"{number}*.mat")), squeeze_me=True)
    rate_hz, units = float(trial["sampling_rate"]), ["m/s2"] * 3 + ["rad/s"] * 3 + ["uT"] * 3
    raw = sensor(f"{RAW} mag_x mag_y mag_z", units, rate_hz, magnetometer=True)
    poses = raw.push(Samples.regular(np.hstack([trial[f"imu_{p}"] for p in ("acc", "gyr", "mag")]), rate_hz))
    used = trial["movement"].astype(bool) & np.isfinite(trial["opt_quat"]).all(axis=1)
    agreement = np.abs((poses.values[used, :4] * trial["opt_quat"][used]).sum(axis=1))
    assert np.sqrt(np.mean(np.degrees(2 * np.arccos(np.minimum(1, agreement))) ** 2)) < 2


def test_what_a_stream_states_prevails_over_settings_meant_for_another():
    values = Samples.regular(np.array([[1.0, 2, 3, 4, 5, 6, 7]]), 100)
    for names, layout in (("qw qx qy qz x y z", "xyzw"), ("qw qx qy qz ch5 ch6 ch7", "wxyz")):
        named = sensor(names, [""] * 4 + ["m", "m", ""], layout=layout, position_unit="mm")
        assert named.push(values).values[0] == pytest.approx([1, 2, 3, 4, 5, 6, 0.007])


@pytest.mark.parametrize(("lead", "tracked"), [("arm_", True), ("arm_pos_", True), ("arm_acc_", False)])
def test_a_position_may_have_the_quaternions_prefix(lead, tracked):
    names = f"arm_quat_w arm_quat_x arm_quat_y arm_quat_z {lead}x {lead}y {lead}z"
    assert sensor(names, position_unit="m").tracked == tracked
