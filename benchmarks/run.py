"""All the measurements, as ratios within one run: python benchmarks/run.py

Needs lcapy (pip install ".[benchmark]") and a system that can fork.
"""

from __future__ import annotations

import against_lcapy
import growth
import self_check
import start_up

if __name__ == "__main__":
    for part in (start_up, against_lcapy, growth, self_check):
        print(f"\n{part.__doc__}\n")
        part.report()
