import re
import shlex
from pathlib import Path

from helpers import cli
from pages import in_chromium, table_of

TUTORIAL = Path(__file__).parents[3] / "docs" / "study.md"


def test_the_tutorial_takes_eight_subjects_from_a_protocol_to_a_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = TUTORIAL.read_text(encoding="utf-8")
    (protocol,), commands = (re.findall(rf"(?s)```{kind}\n(.*?)```", text) for kind in ("toml", "sh"))
    Path("study.toml").write_text(protocol, encoding="utf-8")
    results = [cli(*shlex.split(command)[1:]) for command in commands]
    assert [result.code for result in results] == [0] * 4, [result.err for result in results]
    assert "no ramp, then ramp" in results[0].out

    report = Path("pilot.html")
    orders = table_of(report, "simulated-sessions")["control_order"]
    assert list(orders) == ["ramp → no ramp", "no ramp → ramp"] * 4
    assert table_of(report, "simulated-anova-tac").set_index("score")["n"]["completion_rate"] == 8
    means = table_of(report, "simulated-means-tac").set_index(["score", "condition"])["mean"]
    assert means["completion_rate", "no ramp"] < 0.5 and means["completion_time_s"].idxmin() == "no ramp"
    assert list(table_of(report, "simulated-means-rating")["n"]) == [8, 8]
    assert table_of(report, "simulated-choices")["subjects"].sum() == 8
    with in_chromium(report) as page:
        assert page.inner_text("h1") == "ramp-study: 8 subjects"
        assert page.locator("figure svg").count() == len(list(Path("pilot_files").glob("*.svg"))) > 5
        page.emulate_media(media="print")
        page.set_viewport_size({"width": 680, "height": 1000})  # A4 within its margins.
        assert page.evaluate("document.documentElement.scrollWidth") <= 680
