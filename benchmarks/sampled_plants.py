"""Sampled plants, derived, checked and printed: beside python-control, by order and by delay."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from timeit import repeat

from timing import seconds

import zsym

SERVO = Path(__file__).parent.parent / "worked_examples" / "servo.toml"
LOOPS = [
    ([10], [1, 6, 5], 0.1),
    ([2], [1, 1, 0], 0.2),
    ([40], [1, 12, 20, 0], 0.05),
    ([6, 9], [1, 4.2, 5.3, 2], 0.1),
    ([12], [1, 3.4, 6.2, 8], 0.2),
    ([30], [1, 7.2, 15.2, 21, 0], 0.1),
]
_PAIRS = [(0.4, 1.3), (1.2, 5), (0.8, 2.5), (2, 10), (3, 9)]
_PAIRS += [(1.4, 17), (2.2, 26), (4, 31), (5, 47), (3.1, 60)]
TASKS: dict[str, Callable[[str], zsym.Derivation]] = {
    "hold": lambda plant: zsym.c2d(plant, period=0.1),
    "range": lambda plant: zsym.stable_range(loop=f"K*{plant}", period=0.1),
    "locus": lambda plant: zsym.root_locus(plant, period=0.1),
    "margins": lambda plant: zsym.margins(plant, period=0.1),
    "RST": lambda plant: zsym.rst(plant, poles="[0.8+0.1j, 0.8-0.1j]", period=0.1, integrator=True),
}


def ours(top: list[float], bottom: list[float], period: float) -> str:
    return zsym.margins(f"tf({top}, {bottom})", period=period).text()


def theirs(top: list[float], bottom: list[float], period: float) -> object:
    import control

    with warnings.catch_warnings(action="ignore"):  # "poly" is its quickest method
        return control.stability_margins(control.tf(top, bottom).sample(period), method="poly")


def _printed(task: Callable[[str], zsym.Derivation], plant: str) -> str:
    return task(plant).text()


def _beside_control() -> None:
    for route in (ours, theirs):
        route([7], [1, 9.5, 11, 0], 0.3)
    ratios = []
    for loop in LOOPS:
        own, other = (seconds(partial(route, *loop), copied=True) for route in (ours, theirs))
        ratios.append(own / other)
        print(f"{loop!s:44}{own * 1e3:5.0f} ms{other * 1e3:6.1f} ms{ratios[-1]:6.1f}")
    print(
        f"times python-control: geometric mean {geometric_mean(ratios):.1f}, most {max(ratios):.1f}"
    )


def _by_size() -> None:
    plants = {
        f"order {order}": "100/("
        + "".join(f"(s^2+{a}s+{b})" for a, b in _PAIRS[: order // 2])
        + ")"
        for order in (2, 4, 8, 12, 16, 20)
    }
    plants |= {f"delay {10 * lag}": f"2e^(-{lag}s)/((s+1)(4s+1))" for lag in (2, 20)}
    print(f"{'':10}" + "".join(f"{name:>10}" for name in TASKS))
    for task in TASKS.values():
        _printed(task, "3/((s+2)(s^2+s+7))")
    for name, plant in plants.items():
        times = (seconds(partial(_printed, task, plant)) for task in TASKS.values())
        print(f"{name:10}" + "".join(f"{time:8.2f} s" for time in times))


def _servo() -> None:
    """All that a PDF takes but TeX itself: the start, the answers, the plots and the LaTeX."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "zsym", "solve", SERVO, "-o", Path(folder, "servo.tex")]
        run = partial(subprocess.run, command, check=True, capture_output=True)
        best = min(repeat(run, number=1, repeat=5))
        print(f"servo.toml, with {len(list(Path(folder).rglob('*.pdf')))} plots: {best:.2f} s")


def report() -> None:
    for part in (_beside_control, _by_size, _servo):
        part()
        print()
