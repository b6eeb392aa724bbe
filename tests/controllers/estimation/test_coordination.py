import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from limbsim.controllers.estimation.coordination import (
    CoordinationSettings,
    Network,
    Reach,
    best_of_runs,
    score,
)
from limbsim.controllers.estimation.rbf import ShoulderVelocity

SETTINGS = CoordinationSettings()


def law(shoulder):
    return -np.tanh(2 * shoulder[:, 1]) + 0.3 * shoulder[:, 0] ** 2


def reach(run, error=0.0):
    shoulder = np.random.default_rng(int(run)).uniform(-1, 1, (300, 2))
    return Reach(run, shoulder, law(shoulder) + error, np.ones(300), 100)


def test_it_learns_a_curved_law():
    tried = np.array([[0.5, 0.5], [-0.7, 0.2], [0.2, -0.8]])
    assert Network.fit([reach("1")], SETTINGS).predict(tried, SETTINGS) == pytest.approx(law(tried), abs=0.07)


@pytest.mark.parametrize("still_deg_s", [0, 2])
def test_a_still_shoulder_gives_a_still_elbow_even_if_training_says_otherwise(still_deg_s):
    settings = CoordinationSettings(still_deg_s=still_deg_s)
    network = Network.fit([reach("1", error=0.5)], settings)
    assert not network.predict(np.radians([[0, 0], [0.7 * still_deg_s, -0.7 * still_deg_s]]), settings).any()


def test_the_two_runs_that_best_predict_the_third_are_kept():
    runs = [reach("1", -0.3), reach("2"), reach("3", 0.3)]
    network, left_out, scores = best_of_runs(runs, SETTINGS)
    assert (left_out, scores.shape) == ("2", (3, 4))
    assert network.weights == pytest.approx(Network.fit(runs[::2], SETTINGS).weights)


def test_the_four_scores_by_hand():
    # The elbow goes from 90° to 50° in a second, and is estimated to go at 30°/s.
    made = Reach("1", None, np.radians([-40.0] * 3), np.radians([90, 70, 50]), 2)
    expected = [10, 0.25, ((0 + 25 + 100) / 3) ** 0.5, 0.2]
    assert score(made, np.radians([-30.0] * 3)) == pytest.approx(expected)


def test_direction_and_inclination_velocities():
    times = np.arange(100) / 100
    turns = Rotation.from_euler("ZX", np.column_stack([170 + 30 * times, -60 - 20 * times]), degrees=True)
    assert np.degrees(ShoulderVelocity(10)(turns.as_matrix())[30:]) == pytest.approx(
        np.tile([30, 20], (70, 1)), 0.01
    )


def test_swinging_through_the_vertical_gives_no_burst_of_direction():
    swing = Rotation.from_rotvec(
        np.column_stack([np.full(100, 0.5), np.linspace(-20, 20, 100), np.zeros(100)]), True
    )
    assert np.degrees(np.abs(ShoulderVelocity(10)(swing.as_matrix()))).max() < 45


def test_the_peaks_of_a_movement_out_and_back_are_compared_in_one_direction():
    reach = Reach("1", np.zeros((3, 2)), np.array([-1.0, 0, 0.98]), np.ones(3), 100)
    assert score(reach, np.array([-0.97, 0, 0.98]))[1] == pytest.approx(0.03)
