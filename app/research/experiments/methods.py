"""Every method against the ground truth: the paper's table, and its two plots."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.analysis.accuracy import Accuracy, measure_accuracy
from app.consensus import METHOD_NAMES, Parameters, Play, Problem, Tracks, solve
from app.errors import InvalidInput
from app.research.experiments.cases import Case
from app.research.experiments.findings import Cell, Effort, ExperimentTable, Tick

_COLUMNS = ("method", "worst RMSE", "mean RMSE", "tracked %", "lost %", "CPU seconds")
_PLOTTED = ("tracker", "flow", "mean", "median", "frechet", "homotopy", "buffer", "greedy", "ilp")
_MOST_MOBILE = 10

Scores = list[tuple[Accuracy, float]]  # with the seconds taken, for each case


@dataclass(frozen=True, eq=False)
class Methods:
    """All `cases` have the same frames. `data` says where they come from."""

    cases: Sequence[Case]
    tracker: Tracks | None
    data: str
    parameters: Parameters
    effort: Effort

    @property
    def solves(self) -> int:
        return len(METHOD_NAMES) * len(self.cases)

    def run(self, tick: Tick) -> list[ExperimentTable]:
        scores: dict[str, Scores] = {}
        notes = []
        if self.tracker is not None:
            scores["tracker"] = [(self._measure(self.tracker, self.cases[0]), np.nan)]
            notes.append(f"The tracker is scored on {len(scores['tracker'][0][0].ants)} ants.")
        for method in METHOD_NAMES:
            scores[method], refusals = [], []
            for case in self.cases:
                try:
                    scores[method].append(self._score(method, case))
                except InvalidInput as error:
                    refusals.append(error)
                tick()
            if refusals:
                # Figures from only the easy cases would flatter it.
                scores[method] = []
                notes.append(f"{method} refused {len(refusals)} of the runs: {refusals[0]}.")
        return [self._accuracy(scores, notes), self._over_time(scores), self._most_mobile(scores)]

    def _score(self, method: str, case: Case) -> tuple[Accuracy, float]:
        parameters = replace(self.parameters, method=method, time_limit=self.effort.time_limit)
        solve(_warm_up(), parameters)  # so that loading and compiling are not timed
        if method in ("frechet", "homotopy", "buffer"):
            parameters = replace(parameters, time_limit=None)  # they always end, so let them
        started = time.process_time()
        result = solve(Problem(case.plays), parameters)
        seconds = time.process_time() - started
        return self._measure(result, case), seconds

    def _measure(self, tracks: Tracks, case: Case) -> Accuracy:
        return measure_accuracy(tracks, case.truth, self.parameters.ant_length)

    @property
    def _setting(self) -> str:
        runs = f" {len(self.cases)} runs." if len(self.cases) > 1 else ""
        ants, length = len(self.cases[0].truth.names), self.parameters.ant_length
        radius = self.parameters.merge_radius
        merging = f" Merge radius {radius:g} px." if radius else ""
        return f"{self.data}: {ants} ants, {length:g} px long.{merging}{runs}"

    def _accuracy(self, scores: dict[str, Scores], notes: list[str]) -> ExperimentTable:
        rows: list[list[Cell]] = []
        for method, runs in scores.items():
            figures = [
                (own.worst_rmse, own.mean_rmse, 100 * own.tracked(), 100 * own.lost(), seconds)
                for own, seconds in runs
            ]
            worst, *others = np.array(figures or np.full((1, len(_COLUMNS) - 1), np.nan)).T
            rows.append([method, float(np.median(worst)), *np.mean(others, axis=1).tolist()])
        if len(self.cases) > 1:
            notes = ["Worst RMSE is the median over the runs, and the others are means.", *notes]
        return ExperimentTable(
            "accuracy", "Error in pixels", self._setting, _COLUMNS, rows, notes=notes
        )

    def _over_time(self, scores: dict[str, Scores]) -> ExperimentTable:
        frames, shown = self.cases[0].truth.frames, [name for name in _PLOTTED if scores.get(name)]
        shares = np.full((len(shown), len(frames)), np.nan)
        for row, name in zip(shares, shown, strict=True):
            runs = np.full((len(scores[name]), len(frames)), np.nan)
            for run, (own, _) in zip(runs, scores[name], strict=True):
                run[frames.searchsorted(own.frames)] = 100 * own.tracked(axis=0)
            row[:] = runs.mean(axis=0)
        rows = [[int(frame), *values] for frame, values in zip(frames, shares.T, strict=True)]
        y_label = f"% of ants within {self.parameters.ant_length / 4:g} px"
        title, columns = "Tracked ants over time", ("frame", *shown)
        return ExperimentTable("tracked-over-time", title, self._setting, columns, rows, 1, y_label)

    def _most_mobile(self, scores: dict[str, Scores]) -> ExperimentTable:
        ranked = [_by_distance_walked(case.truth)[:_MOST_MOBILE] for case in self.cases]
        shown, columns = [name for name in _PLOTTED if scores.get(name)], []
        for name in shown:
            errors = [dict(zip(own.ants, own.rmse_per_ant, strict=True)) for own, _ in scores[name]]
            runs = zip(errors, ranked, strict=False)  # a tracker has one run
            columns.append(
                np.median([[e.get(a, np.nan) for a in ants] for e, ants in runs], axis=0)
            )
        rows = [[rank, *values] for rank, values in enumerate(np.transpose(columns).tolist(), 1)]
        notes = [f"By rank, the ants are {', '.join(ranked[0])}."]
        return ExperimentTable(
            "most-mobile",
            "Error for the ants that walk furthest",
            self._setting,
            ("rank by distance walked", *shown),
            rows,
            decimals=1,
            y_label="RMSE in pixels" + ", median over the runs" * (len(self.cases) > 1),
            notes=notes if all(ants == ranked[0] for ants in ranked) else [],
            log_y=True,
        )


def _by_distance_walked(truth: Tracks) -> list[str]:
    walked = np.nansum(np.linalg.norm(np.diff(truth.positions, axis=1), axis=2), axis=1)
    return [truth.names[ant] for ant in np.argsort(-walked, kind="stable")]


def _warm_up() -> Problem:
    points = np.array([[0.0, 0], [9, 1], [20, 0]])
    return Problem([Play(name, name, "a", np.arange(3), points + int(name)) for name in "12"])
