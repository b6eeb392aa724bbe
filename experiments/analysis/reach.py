"""The findings on pointing and reaching blocks."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...controllers.estimation.coordination import SCORES
from ...controllers.estimation.estimator import Estimator
from ...sim.arm import DISPLACEMENT
from ...tasks.base.stage import Row
from ...tasks.base.task import Summary, counts, mean
from ..offline.regression.folds import Trace, joint_traces
from ..offline.regression.results import draw
from ..offline.regression.sessions import examples
from ..offline.regression.takes import JOINTS
from ..record.models import read_model
from .base import Analysis, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _ByBlock(Analysis):
    @cached_property
    def rows(self) -> dict[str, list[Row]]:
        """The trials that count, of each block that has any."""
        found = {
            block["name"]: list(filter(counts, self.session.rows(block["name"]))) for block in self.blocks
        }
        return {name: rows for name, rows in found.items() if rows}

    def _values(self, key: str) -> str:
        return " or ".join(dict.fromkeys(f"{block[key]:g}" for block in self.blocks))

    def _by_number(self, blocks: dict[str, list[Row]], key: str, panels: dict[str, Any]) -> "Figure":
        """Plot each block's means against a column of numbers, with a panel for each function of a row."""
        from matplotlib.figure import Figure
        from matplotlib.ticker import MaxNLocator

        figure = Figure(figsize=(7.5, 0.7 + 1.7 * len(panels)), layout="constrained")
        column, lines = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0], []
        for axes, (label, value) in zip(column, panels.items(), strict=True):
            lines = []
            for marker, rows in zip("os^vD" * len(blocks), blocks.values(), strict=False):
                numbers = sorted({row[key] for row in rows})
                means = [mean(value(row) for row in rows if row[key] == number) for number in numbers]
                lines += axes.plot(numbers, np.array(means, float), marker, ms=4, alpha=0.8)
            axes.set_ylabel(label)
            axes.xaxis.set_major_locator(MaxNLocator(20, integer=True, min_n_ticks=1))
        column[-1].set_xlabel(key.capitalize())
        figure.legend(lines, list(blocks), loc="outside upper right", ncols=4, frameon=False)
        return figure


class PointingAnalysis(_ByBlock):
    """Offline scores, trained and untrained targets, the elbow's range and the shoulder's displacement."""

    def tables(self) -> list[Table]:
        return [
            table
            for table in (self._offline(), self._targets(), self._elbow(), self._shoulder())
            if table.rows
        ]

    def _validated(self) -> dict[str, dict[str, Any]]:
        """Return what each coordination model recorded of its fit, by `block.controller`."""
        return {
            key: found
            for key, found in self.session.manifest.resolved.items()
            if found.get("run_left_out") and key.partition(".")[0] in (block["name"] for block in self.blocks)
        }

    def scores(self) -> dict[str, Summary]:
        return {
            key.partition(".")[0]: {f"offline_{name}": found["offline"][name][0] for name in SCORES}
            for key, found in self._validated().items()
        }

    def _offline(self) -> Table:
        rows = [
            [key, found["run_left_out"], statistic, *(found["offline"][name][index] for name in SCORES)]
            for key, found in self._validated().items()
            for index, statistic in enumerate(("mean", "SD"))
        ]
        columns = ["used_in", "best_without_run", "statistic", *SCORES]
        return Table(
            "Coordination model, offline", columns, rows, "Trained targets, each run left out in turn."
        )

    def _targets(self) -> Table:
        rows = [
            [name, label, len(own), sum(row["outcome"] == "success" for row in own)]
            + [mean(row[score] for row in own) for score in ("error_m", "duration_s")]
            for name, trials in self.rows.items()
            for label, trained in (("trained", 1), ("untrained", 0))
            if (own := [row for row in trials if row["trained"] == trained])
        ]
        return Table("Targets", ["block", "targets", "trials", "reached", "error_m", "duration_s"], rows)

    def _elbow(self) -> Table:
        rows = []
        for name, trials in self.rows.items():
            ranges = [row["elbow_most_deg"] - row["elbow_least_deg"] for row in trials]
            rows.append([name, min(ranges), mean(ranges), max(ranges), mean(map(_elbow_change, trials))])
        columns = ["block", "least_range_deg", "mean_range_deg", "most_range_deg", "mean_change_deg"]
        return Table("The elbow within a movement", columns, rows)

    def _shoulder(self) -> Table:
        tracked = {
            n: [row for row in rows if row[DISPLACEMENT[0]] is not None] for n, rows in self.rows.items()
        }
        natural: dict[int, list[list[float]]] = {}
        for row in (row for rows in tracked.values() for row in rows if row["natural"]):
            natural.setdefault(row["target"], []).append([row[name] for name in DISPLACEMENT])
        rows = []
        for name, trials in tracked.items():
            if extra := [
                [row[axis] for axis in DISPLACEMENT] - np.mean(natural[row["target"]], axis=0)
                for row in trials
                if not row["natural"] and row["target"] in natural
            ]:
                rows.append([name, *np.mean(extra, axis=0).tolist()])
        return Table("Shoulder displacement beyond that of natural movement", ["block", *DISPLACEMENT], rows)

    def figures(self) -> "dict[str, Figure]":
        panels = {
            "Error (cm)": lambda row: 100 * row["error_m"],
            "Duration (s)": lambda row: row["duration_s"],
            "Elbow change (°)": _elbow_change,
        }
        caption = "Pointing, by target. Targets 1 to 9 are near, and 11 to 19 far."
        return {caption: self._by_number(self.rows, "target", panels)} if self.rows else {}

    def methods(self) -> str:
        return (
            "In the pointing task (Merad et al. 2016) the simulated shoulder followed the subject's upper "
            f"arm, and a rod was brought to targets of {self._values('target_m')} m diameter. A trial ended "
            f"when the rod's tip had stayed within {self._values('still_m')} m of one place for "
            f"{self._values('hold_s')} s, or after {self._values('timeout_s')} s. Precision error is the "
            "distance from the tip to the target's centre then, and a target counts as reached if that is "
            "within its diameter. Duration runs from the tip's first movement to the start of that hold."
        )


def _elbow_change(row: Row) -> float:
    return row["elbow_end_deg"] - row["elbow_start_deg"]


class ReachingAnalysis(_ByBlock):
    """Each estimator on the test set, and the errors of each reach in the closed loop."""

    @cached_property
    def _tested(self) -> dict[str, dict[str, Trace]]:
        if not any(row["set"] == "test" for rows in self.rows.values() for row in rows):
            return {}
        plan, found = self.session.plan(), {}
        trials = examples(self.session, plan, lambda row: row.get("set") == "test")
        for block, role in plan.roles():
            key = f"{block.name}.{role.name}"
            if key in self.session.manifest.resolved and issubclass(role.kind, Estimator):
                estimator: Any = plan.controller(role, self.session.streams)
                estimator.load(read_model(self.session.folder, key))
                series, estimates = estimator.estimate(trials)
                if series:
                    title = f"{key}: {estimator.settings.kind} from {estimator.settings.inputs}"
                    found[title] = joint_traces(series, estimates, JOINTS)
        return found

    def scores(self) -> dict[str, Summary]:
        return {
            title.partition(".")[0]: {
                f"offline_{joint}_{name}": value
                for joint in JOINTS
                for name, value in zip(("rmse_deg", "r2"), each[joint].fit, strict=True)
            }
            for title, each in self._tested.items()
        }

    def tables(self) -> list[Table]:
        rows = [
            [title, *(v for joint in JOINTS for v in each[joint].fit)] for title, each in self._tested.items()
        ]
        columns = ["estimator", *(name for joint in JOINTS for name in (f"{joint}_rmse_deg", f"{joint}_r2"))]
        note = "For all input sets: limbsim evaluate SESSION --controller lwpr,tdann"
        return [Table("Offline, on the test set", columns, rows, note)] if rows else []

    def figures(self) -> "dict[str, Figure]":
        figures = {}
        if self._tested:
            figures["Estimated and true angles on the test set."] = draw(list(self._tested.items()))
        if online := {name: rows for name, rows in self.rows.items() if not rows[0]["natural"]}:
            panels = {f"{j.capitalize()} error (°)": lambda row, j=j: row[f"{j}_error_deg"] for j in JOINTS}
            caption = "Mean errors during the hold, in the closed loop. Reaches 1 to 24 have the thumb up."
            figures[caption] = self._by_number(online, "reach", panels)
        return figures

    def methods(self) -> str:
        return (
            "In the reaching task (Akhtar et al. 2017) centre-out reaches were held for "
            f"{self._values('hold_s')} s. Offline, RMSE and R² are over all windows of the test set. In the "
            "closed loop the simulated shoulder followed the subject's upper arm, and a joint's error is "
            "its mean absolute difference, during the hold, from the angle that the subject last held in "
            "the same natural reach. A reach succeeded if that was within "
            f"{self._values('elbow_tolerance_deg')}° for the elbow and "
            f"{self._values('forearm_tolerance_deg')}° for the forearm. Settling time runs from the go cue "
            "until both joints stay within those bounds, and wander is the path of the two joints during "
            "the hold."
        )
