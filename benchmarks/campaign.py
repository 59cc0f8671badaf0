"""Even, adaptive and tracker-assisted campaigns: simulated players on real tracks.

The service's own planner hands out the plays, with its default settings and a quota of 2.
Exits 1 if a target is missed.
"""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from app.analysis.accuracy import LOST_BEYOND, Accuracy
from app.consensus.model import Floats
from benchmarks import campaign_kinds as kinds
from benchmarks.campaign_driver import Driver
from benchmarks.campaign_kinds import ANT_LENGTH, PAPER_CLICKS, score
from benchmarks.campaign_plot import Curve, plot_curves

_MOST_LOST = 0.004
_MIXED_UP, _BOTH_BACK = ("3", "23"), 5100  # the real tracker has each as the other from this frame
_SAME_CLICKS = "even, the same clicks"


@dataclass(frozen=True)
class Outcome:
    clicks: int
    accuracy: Accuracy
    is_retired: bool = False


class Results:
    """Each row of the table, and each line of the plot, with one entry a seed."""

    def __init__(self) -> None:
        self.rows: dict[str, list[Outcome]] = {}
        self.curves: dict[str, list[Curve]] = {}

    def add_seed(self, profile: str, seed: int) -> None:
        adaptive = self._run(kinds.ADAPTIVE, profile, seed, {"adaptive": 0.6 * PAPER_CLICKS})
        stops = {f"even, {share:.0%}": share * PAPER_CLICKS for share in (0.6, 1)}
        self._run(kinds.EVEN, profile, seed, {_SAME_CLICKS: adaptive.clicks, **stops})
        for kind in (kinds.REAL_TRACKER, kinds.SWAPPING_TRACKER):
            self._run(kind, profile, seed, {f"{kind.name} and players": 0.25 * PAPER_CLICKS})

    def _run(self, kind: kinds.Kind, profile: str, seed: int, budgets: dict[str, float]) -> Driver:
        driver, curve = kinds.new_driver(kind, profile, seed), []
        if driver.tracker is not None:
            alone = Outcome(0, score(driver.tracker))
            self.rows.setdefault(f"{kind.name} alone", []).append(alone)
            curve.append((0, float(score(driver.result).lost())))
        for row, budget in budgets.items():
            for _ in kinds.rounds(driver, int(budget)):
                curve.append((driver.clicks, float(score(driver.result).lost())))
            is_retired = kind.adaptive and driver.plan().is_done
            outcome = Outcome(driver.clicks, score(driver.result), is_retired)
            self.rows.setdefault(row, []).append(outcome)
        self.curves.setdefault(kind.name, []).append(curve)
        return driver

    def print_table(self) -> None:
        """Worst RMSE is the median over the seeds; the other figures are means."""
        print("| campaign | clicks | most | lost % | most | mean RMSE | worst RMSE | retired |")
        for name, outcomes in self.rows.items():
            clicks = [outcome.clicks for outcome in outcomes]
            lost, mean, worst = self._figures(name)
            retired = sum(outcome.is_retired for outcome in outcomes)
            print(
                f"| {name} | {np.mean(clicks):,.0f} ({np.mean(clicks) / PAPER_CLICKS:.0%}) "
                f"| {max(clicks):,} | {100 * lost.mean():.3f} | {100 * lost.max():.2f} "
                f"| {mean.mean():.1f} | {np.median(worst):.1f} | {retired} |"
            )

    def meet_targets(self) -> bool:
        """Means over the seeds decide. The counts say in how many seeds the same holds."""
        lost, even = self._figures("adaptive")[0], self._figures(_SAME_CLICKS)[0]
        met = [
            _verdict("adaptive loses at most 0.4%", lost.mean() <= _MOST_LOST, lost <= _MOST_LOST),
            _verdict("adaptive loses fewer than even", lost.mean() < even.mean(), lost < even),
        ]
        for tracker in (kinds.REAL_TRACKER.name, kinds.SWAPPING_TRACKER.name):
            ours, alone = (
                self._figures(f"{tracker} {end}")[1:] for end in ("and players", "alone")
            )
            beats = (ours.mean(axis=1) < alone.mean(axis=1)).all()
            met.append(_verdict(f"beats the {tracker} in both RMSE", beats, (ours < alone).all(0)))
        assisted = self.rows[f"{kinds.REAL_TRACKER.name} and players"]
        mended = np.array([_mixed_up_share(outcome.accuracy) for outcome in assisted])
        met.append(_verdict("ants 3 and 23 are mended", mended.mean() < 0.1, mended < 0.1))
        return all(met)

    def _figures(self, row: str) -> Floats:
        """(3, seeds): the share of points lost, the mean RMSE and the worst."""
        scores = [outcome.accuracy for outcome in self.rows[row]]
        return np.array([(s.lost(), s.mean_rmse, s.worst_rmse) for s in scores]).T


def _mixed_up_share(accuracy: Accuracy) -> float:
    """Of the two ants' points after both are back in view, the worse one's share that is lost."""
    errors = accuracy.errors[[accuracy.ants.index(ant) for ant in _MIXED_UP]]
    lost = errors[:, accuracy.frames >= _BOTH_BACK] > LOST_BEYOND * ANT_LENGTH
    return float(lost.mean(axis=1).max())


def _verdict(target: str, is_met: bool | np.bool_, by_seed: ArrayLike) -> bool:
    seeds = f"{np.count_nonzero(by_seed)} of {np.size(by_seed)} seeds"
    print(f"{'met' if is_met else 'MISSED'}: {target} ({seeds})")
    return bool(is_met)


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.campaign", description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(201, 220), metavar=("FIRST", "LAST"))
    parser.add_argument("--profile", choices=("paper", "hard", "wild"), default="paper")
    parser.add_argument("--plot", type=Path, metavar="PNG", help="lost points against clicks")
    options = parser.parse_args()
    if not (kinds.SHARED / "data/colony05").exists():
        print("skipped: ../shared/data/colony05 is not here, and may not be redistributed")
        return 0
    seeds = range(options.seeds[0], options.seeds[1] + 1)
    if not seeds or seeds[0] < 0:
        parser.error("--seeds takes the first and the last, from 0 up")
    results = Results()
    for seed in tqdm(seeds, disable=None):
        results.add_seed(options.profile, seed)
    results.print_table()
    if options.plot:
        plot_curves(results.curves, options.plot)
    return 0 if results.meet_targets() else 1


if __name__ == "__main__":
    sys.exit(main())
