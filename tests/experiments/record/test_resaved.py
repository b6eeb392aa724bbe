"""A session's text files after a spreadsheet or an editor has saved them."""

import re
import shutil
from pathlib import Path

import pytest

from limbsim.experiments import Session
from limbsim.experiments.record.table import parse_trials
from limbsim.sim.base.errors import InputError

ORIGINAL = Path(__file__).parents[2] / "fixtures" / "format1" / "tac"


def resaved(tmp_path, name, edit):
    path = shutil.copytree(ORIGINAL, tmp_path / "session") / name
    path.write_text(edit(path.read_text()), encoding="utf-8-sig", newline="\r\n")
    return Session(path.parent)


def test_whole_numbers_without_a_point_and_empty_rows_change_nothing(tmp_path):
    session = resaved(tmp_path, "trials.csv", lambda text: re.sub(r"\.0\b", "", text) + "," * 21 + "\n \n")
    assert session.rows() == Session(ORIGINAL).rows()


def test_a_subject_gets_its_zeros_back(tmp_path):
    session = resaved(
        tmp_path, "session.json", lambda text: text.replace('"subject": "1"', '"subject": "001"')
    )
    assert {row["subject"] for row in session.rows()} == {"001"}


@pytest.mark.parametrize(("levels", "read"), [(["01", "02"], "01"), (["01", "1"], "1"), (["a", "b"], "1")])
def test_a_level_is_respelt_only_if_one_fits(levels, read):
    text = (ORIGINAL / "trials.csv").read_text().replace("repetition", "visit_code")
    assert parse_trials(text, {"visit_code": levels})[1][0]["visit_code"] == read


def test_semicolons_are_refused_with_the_cure(tmp_path):
    with pytest.raises(InputError, match="save it with commas and decimal points"):
        resaved(tmp_path, "trials.csv", lambda text: text.replace(",", ";")).rows()


def test_blank_lines_are_no_events(tmp_path):
    assert resaved(tmp_path, "events.jsonl", lambda text: f"\n{text} \n\n").log == Session(ORIGINAL).log


def test_a_factor_without_levels_is_damage(tmp_path):
    with pytest.raises(InputError, match=r"damaged.*levels"):
        resaved(tmp_path, "session.json", lambda text: text.replace('"factors": {}', '"factors": {"a": {}}'))
