"""Plain tables, saved in all the ordinary ways and in some broken ones."""

import random

import numpy as np
import pytest
from recordings import lines, noise, read, warned

from limbsim.controllers.files.text import blocks
from limbsim.sim.base.errors import InputError

VALUES = noise()
TIMES = [f"{n / 500:.3f}" for n in range(40)]
CLEAN = "time (s),a (µV),b (µV),c (µV)\n" + lines(VALUES, TIMES)
ROWS = CLEAN.splitlines()


def european(text):
    return text.replace(",", ";").replace(".", ",")


def quoted(text, separator=","):
    return "".join(",".join(f'"{cell}"' for cell in row.split(separator)) + "\n" for row in text.splitlines())


VARIATIONS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "cr": CLEAN.replace("\n", "\r"),
    "cr cr lf": CLEAN.replace("\n", "\r\r\n"),
    "mixed ends": CLEAN.replace("\n", "\r\n", 9).replace("1\n", "1\r"),
    "no last end": CLEAN.rstrip(),
    "dos end": CLEAN + "\x1a",
    "zeros at the end": CLEAN + "\0" * 600,
    "decimal commas": european(CLEAN),
    "quoted decimal commas": quoted(european(CLEAN), ";"),
    "quotes": quoted(CLEAN),
    "spaces": CLEAN.replace(",", "   "),
    "single spaces": CLEAN.replace(",", " "),
    "bars": CLEAN.replace(",", " | "),
    "padded": CLEAN.replace(",", " , "),
    "titles": "Study 12,,,\nExported,2024-03-01\nGain,1000\n\n" + CLEAN,
    "comments": "# subject 3, trial 2\n# " + CLEAN,
    "unit row": "TIME , A,B,C\n[s],µV,µV,µV\n" + lines(VALUES, TIMES),
    "blank rows": "\n\n" + "\n".join([*ROWS[:9], "", " ", ",,,", *ROWS[9:], ",,,", ""]),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "some trailing separators": CLEAN.replace("3\n", "3,,\n"),
    "minus sign": CLEAN.replace("-", "−"),
    "ms": ROWS[0].replace("(s)", "[ms]") + "\n" + lines(VALUES, range(0, 80, 2)),
    "us in the name": ROWS[0].replace("time (s)", "Time_us") + "\n" + lines(VALUES, range(7, 80_000, 2000)),
    "unix ms": ROWS[0].replace("time (s)", "timestamp")
    + "\n"
    + lines(VALUES, [1_700_000_000_000 + 2 * n for n in range(40)]),
    "timer overflow": ROWS[0].replace("(s)", "(us)")
    + "\n"
    + lines(VALUES, [(2000 * n - 30_001) % 2**32 for n in range(40)]),
    "clock past midnight": ROWS[0].replace(" (s)", "")
    + "\n"
    + lines(
        VALUES, [f"23:59:59.{960 + 2 * n}" if n < 20 else f"00:00:00.{2 * n - 40:03}" for n in range(40)]
    ),
    "dates": ROWS[0].replace("time (s)", "when")
    + "\n"
    + lines(VALUES, [f"2024-03-01T10:00:0{t}Z" for t in TIMES]),
    "twelve hours": ROWS[0].replace(" (s)", "")
    + "\n"
    + lines(VALUES, [f"3/1/2024 1:00:0{t} PM" for t in TIMES]),
    "wrapping counter": "Sample rate: 0.5 kHz\n"
    + ROWS[0].replace("time (s)", "Counter")
    + "\n"
    + lines(VALUES, [n % 16 for n in range(40)]),
    "row numbers": "," + ROWS[0] + "\n" + "".join(f"{n},{row}\n" for n, row in enumerate(ROWS[1:])),
}


@pytest.mark.parametrize("name", VARIATIONS)
@pytest.mark.parametrize("block_bytes", [1 << 20, 333])
def test_ordinary_variations_read_as_the_clean_file(tmp_path, monkeypatch, name, block_bytes):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", block_bytes)
    recording = read(tmp_path, VARIATIONS[name])
    ((stream, samples),) = recording.tracks
    assert ([c.lower() for c in stream.channels], stream.units, stream.rate_hz) == (
        ["a", "b", "c"],
        ("µV",) * 3,
        500,
    )
    np.testing.assert_array_equal(samples.values, VALUES)
    np.testing.assert_allclose(samples.times, np.arange(40) / 500, atol=1e-9)
    assert recording.warnings == []


@pytest.mark.parametrize("above", ["", "Subject 3 EMG\n", "0,1,2\n"])
@pytest.mark.parametrize("rows", [2, 40])
def test_a_table_without_names_needs_only_a_rate(tmp_path, above, rows):
    with pytest.raises(InputError, match="--rate"):
        read(tmp_path, above + lines(VALUES[:rows]))
    ((stream, samples),) = read(tmp_path, above + lines(VALUES[:rows]), rate_hz=200).tracks
    assert stream.channels == ("ch1", "ch2", "ch3")
    np.testing.assert_array_equal(samples.values, VALUES[:rows])


def test_time_without_a_name_is_not_a_signal_unless_the_user_says_so(tmp_path):
    recording = read(tmp_path, lines(VALUES, TIMES))
    assert recording.tracks[0].stream[1:] == (("ch1", "ch2", "ch3"), ("",) * 3, 500)
    assert warned(recording, "--time-column none")
    assert (
        len(read(tmp_path, lines(VALUES, TIMES), time_column="none", rate_hz=9).tracks[0].stream.channels)
        == 4
    )


def test_signals_with_the_names_of_counters_stay_signals(tmp_path):
    assert read(tmp_path, "index,T,N\n" + lines(VALUES), rate_hz=9).tracks[0].stream.channels == (
        "index",
        "T",
        "N",
    )


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("emg\n0,5\n-1,05\n2,5\n", [[0.5], [-1.05], [2.5]]),
        ("0,05\n-1,25\n2,5\n", [[0.05], [-1.25], [2.5]]),
        ("a,b\n0,5\n-1,25\n2,5\n", [[0, 5], [-1, 25], [2, 5]]),
        ("510,498\n520,530\n490,501\n", [[510, 498], [520, 530], [490, 501]]),
        ("a;b\n1.234,5;2\n3,25;4\n7;1\n", [[1234.5, 2], [3.25, 4], [7, 1]]),
        ("a;b\n" + "0;0\n" * 99 + "0,5;1,5\n", [[0, 0]] * 99 + [[0.5, 1.5]]),
    ],
)
def test_commas_as_marks_or_separators(tmp_path, text, values):
    assert read(tmp_path, text, rate_hz=9).tracks[0].samples.values.tolist() == values


@pytest.mark.parametrize(
    ("text", "option", "settings", "rate_hz"),
    [
        ("time,a,b,c\n" + lines(VALUES, range(0, 200, 5)), "--time-unit", {"time_unit": "ms"}, 200),
        ("time,a,b,c\n" + lines(VALUES, range(0, 200, 5)), "--rate", {"rate_hz": 200}, 200),
        (
            "time_s,clock (s),a,b,c\n" + lines(VALUES, [f"{n / 100},{n / 50}" for n in range(40)]),
            "--time-column",
            {"time_column": "Clock"},
            50,
        ),
        ("Sample rate: 100\nFrame rate: 50\na,b,c\n" + lines(VALUES), "--rate", {"rate_hz": 50}, 50),
        ("fs=10\na\tb\n1,234\t987\n12\t2,345\n5\t6\n", "--decimal", {"decimal": "."}, 10),
        ("fs=10\na\tb\n32.936\t987\n12\t2.345\n5\t6\n", "--decimal", {"decimal": ","}, 10),
        ("Sample rate: 2,048 Hz\na,b,c\n" + lines(VALUES), "--rate", {"rate_hz": 2048}, 2048),
        ("Abtastrate: 1.000 Hz\na,b,c\n" + lines(VALUES), "--rate", {"rate_hz": 1000}, 1000),
        ("Low-pass frequency: 450 Hz\na,b,c\n" + lines(VALUES), "--rate", {"rate_hz": 1000}, 1000),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(tmp_path, text, option, settings, rate_hz):
    with pytest.raises(InputError, match=option):
        read(tmp_path, text)
    assert read(tmp_path, text, **settings).tracks[0].stream.rate_hz == rate_hz


@pytest.mark.parametrize(("mark", "other"), [".,", ",."])
@pytest.mark.parametrize("wholes", [0, 100])
def test_numbers_that_may_all_be_thousands_are_reported(tmp_path, mark, other, wholes):
    counts = [*range(900, 900 + wholes), *range(32_936, 33_936, 25)]
    text = "a\tb\n" + "".join(f"{count:,}\t{-count:,}\n" for count in counts).replace(",", mark)
    assert warned(read(tmp_path, text, rate_hz=10), "32.936", "--decimal")
    settled = read(tmp_path, text, rate_hz=10, decimal=other)
    assert settled.tracks[0].samples.values[:, 0].tolist() == counts
    assert not warned(settled, "thousands")


@pytest.mark.parametrize(
    ("stated", "rate_hz"),
    [("2 000 Hz", 2000), ("2'048 Hz", 2048), ("2.048 kHz", 2048), ("148,148 Hz", 148.148)],
)
def test_a_stated_rate_may_be_grouped_or_have_three_decimals(tmp_path, stated, rate_hz):
    recording = read(tmp_path, f"Sample rate: {stated}\na,b,c\n" + lines(VALUES))
    assert recording.tracks[0].stream.rate_hz == pytest.approx(rate_hz)


def test_three_decimals_are_no_thousands_if_any_number_shows_it(tmp_path):
    values = [*(1.001 + np.arange(100)), 0.125]
    text = "sample\ta\n" + "".join(f"{row}\t{value:.3f}\n" for row, value in enumerate(values))
    recording = read(tmp_path, text, rate_hz=10)
    assert recording.tracks[0].samples.values[:, 0] == pytest.approx(values)
    assert not recording.warnings


@pytest.mark.parametrize("row", [0, 20])
@pytest.mark.parametrize(
    ("cell", "phrase"),
    [
        ("", "Empty cells"),
        ("NaN", "Empty cells"),
        ("#DIV/0!", "'#DIV/0!' on line"),
        ("1.2.3", "'1.2.3' on line"),
    ],
)
def test_a_bad_cell_is_reported_and_shifts_nothing(tmp_path, row, cell, phrase):
    rows = lines(VALUES).splitlines()
    rows[row] = cell + "," + rows[row].partition(",")[2]
    recording = read(tmp_path, "\n".join(["a,b,c", *rows, ""]), rate_hz=9)
    expected = VALUES.copy()
    expected[row, 0] = np.nan
    np.testing.assert_array_equal(recording.tracks[0].samples.values, expected)
    assert warned(recording, phrase)


@pytest.mark.parametrize("extra", [ROWS[0], "Mean,1,2,3", "recording paused", "1,2,3,4,5,6,7"])
def test_a_row_that_is_no_sample_is_left_out_by_its_line(tmp_path, extra):
    recording = read(tmp_path, "\n".join([*ROWS[:30], extra, *ROWS[30:], ""]))
    np.testing.assert_array_equal(recording.tracks[0].samples.values, VALUES)
    assert warned(recording, "on line 31")


def test_a_file_cut_anywhere_in_its_last_row_gives_the_rows_before(tmp_path):
    for lost in range(2, len(ROWS[-1]) + 1):
        recording = read(tmp_path, CLEAN[:-lost])
        np.testing.assert_array_equal(recording.tracks[0].samples.values, VALUES[:-1])
        assert warned(recording, "cut short")


def test_a_slower_signal_in_every_fourth_row_gets_its_own_rate(tmp_path):
    text = "time_s,emg,acc_x\n" + "".join(
        f"{t},{n % 7},{n if n % 4 == 0 else ''}\n" for n, t in enumerate(TIMES)
    )
    fast, slow = read(tmp_path, text).tracks
    assert (fast.stream.rate_hz, slow.stream.rate_hz, slow.samples.values[:, 0].tolist()) == (
        500,
        125,
        [*range(0, 40, 4)],
    )


def test_text_columns_become_markers(tmp_path):
    text = "time_s,a,event\n" + "".join(f"{n / 100},{n % 7},{'go' if n == 150 else ''}\n" for n in range(200))
    recording = read(tmp_path, text)
    assert (recording.markers, recording.tracks[0].stream.channels, recording.warnings) == (
        [(1.5, "go")],
        ("a",),
        [],
    )


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (b"", "no samples"),
        ("time,a\n", "no samples"),
        ("Dear Sam,\nsee you soon.\n", "no samples"),
        ("time_s\n0\n0.01\n0.02\n", "no column of signals"),
        (bytes(range(256)) * 9, "no format"),
        ("a,b\n0,5,1,25\n1,5,-2,75\n3,5,1,5\n", "both the separator and the decimal mark"),
        (lines(noise(3, 1100)), "limit is 1024"),
        (lines(noise(2, 9000)), "limit is 1024"),
        ("1.5," * 900_000, "too long"),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_refusals(tmp_path, content, phrase):
    with pytest.raises(InputError, match=phrase):
        read(tmp_path, content, rate_hz=100)


def test_too_many_values_are_refused_from_the_first_block(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.write(b"1,2,3,4\n" * 600_000)
        file.truncate(3_000_000_000)
    with pytest.raises(InputError, match=r"1\.5e\+09 values"):
        read(path, rate_hz=100)


@pytest.mark.parametrize("seed", range(4))
def test_random_tables_read_back_exactly(tmp_path, seed):
    dice = random.Random(seed)
    for _ in range(40):
        values = np.random.default_rng(dice.getrandbits(32)).normal(
            size=(dice.randint(3, 90), dice.randint(2, 9))
        )
        values *= 10.0 ** dice.randint(-7, 4)
        separator, mark = dice.choice(
            [(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("  ", ".")]
        )
        rows = [[f"m{n}" for n in range(values.shape[1])]] * dice.randint(0, 1)
        rows += [[f"{value:.17g}".replace(".", mark) for value in row] for row in values]
        end = dice.choice(["", separator]) + dice.choice(["\n", "\r\n", "\r"])
        text = "".join(separator.join(row) + end for row in rows)
        found = read(tmp_path, text.encode(dice.choice(["utf-8", "utf-8-sig", "utf-16"])), rate_hz=100)
        np.testing.assert_array_equal(found.tracks[0].samples.values, values, err_msg=text[:300])
