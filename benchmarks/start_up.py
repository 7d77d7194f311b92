"""A cold command beside importing SymPy."""

from __future__ import annotations

import compileall
import resource
import subprocess
import sys
import time
from pathlib import Path

import zsym


def _seconds(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def report() -> None:
    compileall.compile_dir(Path(zsym.__file__).parent, quiet=1)  # as an installer leaves it
    pairs = [
        (_seconds("-m", "zsym", "inverse", "z/(z-0.5)"), _seconds("-c", "import sympy"))
        for _ in range(9)
    ]
    ours, theirs = map(min, zip(*pairs, strict=True))
    unit = 1e6 if sys.platform == "darwin" else 1e3
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / unit
    print(f"zsym {ours:.2f} s, sympy {theirs:.2f} s, ratio {ours / theirs:.2f}; {memory:.0f} MB")
