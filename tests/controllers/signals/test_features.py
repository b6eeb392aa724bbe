import sys

import numpy as np
import pytest
from scipy import signal

from limbsim.controllers.signals import features, filters
from limbsim.controllers.signals.features import Extractor
from limbsim.controllers.signals.filters import Filter, butterworth, notch
from limbsim.controllers.signals.windows import Windower
from limbsim.sim import InputError


def one_window(samples, threshold=0.0):
    values = np.array(samples, float)[:, None]
    return Extractor(len(values), 1)(values, threshold)[0, :, 0].tolist()


def test_features_worked_by_hand():
    # |x| sums to 12; the steps are 4, 3, 2, 6; signs change at 1→-3 and 2→-4, but not through the 0.
    assert one_window([1, -3, 0, 2, -4, -2]) == [2.0, 17.0, 2, 3]


@pytest.mark.parametrize(
    ("samples", "crossings", "turns"),
    [([1, 0, -1], 0, 0), ([-1, 0, -1], 0, 1), ([0] * 5, 0, 0), ([0, 1, 1, 0], 0, 0), ([1, -1, 1, -1], 3, 2)],
)
def test_counts_are_strict(samples, crossings, turns):
    assert one_window(samples)[2:] == [crossings, turns]


def test_threshold_ignores_small_changes():
    assert one_window([1, -1, 1, -5, 5], threshold=3)[2:] == [2, 2]


def test_8_bit_samples_do_not_overflow():
    values = np.array([[127], [-128], [127]], np.int8)
    assert Extractor(3, 1)(values)[0, :, 0].tolist() == [382 / 3, 510, 2, 1]


@pytest.mark.parametrize("seed", range(5))
def test_long_signal_agrees_with_a_plain_loop(seed, monkeypatch):
    monkeypatch.setattr(features, "BLOCK_VALUES", 200)
    rng = np.random.default_rng(seed)
    values, length, step = rng.integers(-3, 4, (300, 3)), rng.integers(4, 40), rng.integers(1, 50)
    expected = [
        [
            [
                np.mean([abs(v) for v in x]),
                sum(abs(b - a) for a, b in zip(x, x[1:], strict=False)),  # noqa: RUF007
                sum(a * b < 0 for a, b in zip(x, x[1:], strict=False)),  # noqa: RUF007
                sum((b - a) * (c - b) < 0 for a, b, c in zip(x, x[1:], x[2:], strict=False)),
            ]
            for x in values[start : start + length].T.tolist()
        ]
        for start in range(0, 300 - length + 1, step)
    ]
    np.testing.assert_allclose(Extractor(length, step)(values), np.swapaxes(expected, 1, 2))


@pytest.mark.parametrize("seed", range(20))
def test_windows_do_not_depend_on_chunks(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(900, 2))
    length, step, thin = rng.integers(4, 60), rng.integers(1, 80) if seed else 1, rng.integers(1, 4)
    sections = butterworth("bandpass", 4, (8, 120), 1000)
    extract = Extractor(length, step)
    whole = extract(Filter(sections)(values)[::thin])
    windower = Windower(length, step, Filter(sections), thin)
    stretches = [windower.push(chunk) for chunk in np.split(values, np.sort(rng.integers(0, 900, 60)))]
    pieces = [extract(stretch) for stretch in stretches if stretch is not None]
    assert np.array_equal(np.concatenate(pieces), whole)


def gain(sections, frequency_hz, rate_hz=2000):
    wave = np.sin(2 * np.pi * frequency_hz * np.arange(8 * rate_hz) / rate_hz)[:, None]
    return Filter(sections)(wave)[-2 * rate_hz :].std() * np.sqrt(2)


def test_band_pass_is_3_db_down_at_its_edges():
    sections = butterworth("bandpass", 4, (8, 512), 2000)
    assert [gain(sections, hz) for hz in (1, 8, 100, 512)] == pytest.approx([0, 0.707, 1, 0.707], abs=0.005)


def test_notch_removes_only_the_mains():
    assert [gain(notch(50, 2000), hz) for hz in (40, 50, 60)] == pytest.approx([1, 0, 1], abs=0.01)


def test_an_offset_causes_no_transient():
    sections, values = butterworth("bandpass", 4, (8, 450), 1000), np.full((100, 1), 512.0)
    assert np.abs(signal.sosfilt(sections, values, axis=0)).max() > 100
    assert np.abs(Filter(sections)(values)).max() < 1e-6


@pytest.mark.parametrize("compiled", [True, False])
def test_chunks_are_filtered_as_scipy_filters_the_whole(compiled, monkeypatch):
    assert filters._runner() is not filters._run_checked, "SciPy's compiled loop has moved"
    if not compiled:
        monkeypatch.setitem(sys.modules, "scipy.signal._sosfilt", None)
        monkeypatch.setattr(filters, "_runner", filters._runner.__wrapped__)
    values = np.random.default_rng(0).normal(size=(300, 3))
    sections = butterworth("bandpass", 4, (8, 450), 1000)
    start = signal.sosfilt_zi(sections)[:, :, None] * values[0]
    run, given = Filter(sections), np.asfortranarray(values)
    found = np.concatenate([run(given[:1]), run(given[1:120]), run(given[120:])])
    assert np.array_equal(found, signal.sosfilt(sections, values, axis=0, zi=start)[0])
    assert np.array_equal(given, values)


def test_a_filter_refuses_another_number_of_channels():
    run = Filter(notch(50, 1000))
    run(np.zeros((5, 2)))
    with pytest.raises(InputError, match="2 channels have become 3"):
        run(np.zeros((5, 3)))
