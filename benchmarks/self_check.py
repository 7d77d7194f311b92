"""How much of zsym's own LaTeX the checker reads."""

from __future__ import annotations

import subprocess
import sys
from collections import Counter
from pathlib import Path

import zsym

EXAMPLES = Path(__file__).parent.parent / "worked_examples"


def report() -> None:
    lines: Counter[str] = Counter()
    for sheet in sorted(EXAMPLES.glob("*.toml")):
        command = [sys.executable, "-m", "zsym", "solve", str(sheet), "--format", "latex"]
        lines.update(zsym.check_working(subprocess.check_output(command).decode()).results["lines"])
    del lines["text"]
    share = 1 - lines["unread"] / lines.total()
    print(f"{lines.total()} lines of mathematics, {share:.0%} read: {dict(lines)}")
