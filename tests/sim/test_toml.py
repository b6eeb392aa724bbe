import pytest

from limbsim.sim import InputError
from limbsim.sim.base.text import read_toml


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("name = “tac”", "straight quotes"),
        ("trials\xa0= 3", "no-break space"),
        ('path = "C:\\data\\emg"', "Windows paths"),
        ("hold_s = 1,5", "decimal point"),
        ("gate = True", "lower case"),
        ("task = tac", 'text in "quotes"'),
        ("trials = " + "9" * 5000, "Correct that line"),
        ("trials = 3 4", "Correct that line"),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_the_cure_fits_the_faulty_line_and_no_other(tmp_path, line, cure):
    path = tmp_path / "a.toml"
    path.write_text(f'note = "it’s fine"\n{line}\n', encoding="utf-8")
    with pytest.raises(InputError, match=f"a.toml: not valid TOML.*{cure}"):
        read_toml(path)
