"""Each job at its usual size and at ten times that, derived and printed."""

from __future__ import annotations

import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from timing import seconds

import zsym


def _tenths(count: int, seed: int = 0) -> list[float]:
    rng = random.Random(seed)
    return [rng.choice([-1, 1]) * rng.randint(1, 9) / 10 for _ in range(count)]


def _polynomial(power: str, count: int, seed: int = 0) -> str:
    return " + ".join(f"({c}){power}{i}" for i, c in enumerate(_tenths(count, seed), 1))


def inversion(order: int) -> str:
    return zsym.inverse(f"1/(1 + {_polynomial('z^-', order)})").text()


def jury_table(order: int) -> str:
    return zsym.jury([1, *_tenths(order)]).text()


def diophantine(degree: int) -> str:
    A, B = f"1 + {_polynomial('q^-', degree)}", _polynomial("q^-", degree, 1)
    return zsym.diophantine(A, B, "1 - 0.5q^-1").text()


def state_model(order: int) -> str:
    A = [_tenths(order, row) for row in range(order)]
    return zsym.transfer_function(
        {"A": A, "B": _tenths(order, 98), "C": [_tenths(order, 99)]}
    ).text()


def delay(samples: int) -> str:
    return zsym.response(f"e^(-{samples}s)/(5s + 1)", period=1).text()


def sheet(count: int) -> bytes:
    problem = '[[problem]]\ntask = "inverse"\ntransform = "z/((z - 1)(z - {}/1001))"\n'
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sheet.toml")
        path.write_text("".join(map(problem.format, range(1, count + 1))))
        return subprocess.check_output([sys.executable, "-m", "zsym", "solve", path])


JOBS: dict[Callable[[int], object], int] = {
    inversion: 4,
    jury_table: 4,
    diophantine: 3,
    state_model: 2,
    delay: 20,
    sheet: 50,
}


def report() -> None:
    for job, size in JOBS.items():
        job(size + 1)  # loads its modules
        usual, large = seconds(partial(job, size)), seconds(partial(job, 10 * size))
        sizes = f"{job.__name__:12}{size:4} → {10 * size:<4}"
        print(f"{sizes}{usual:7.3f} s{large:7.2f} s   ratio {large / usual:.1f}")
