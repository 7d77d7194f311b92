"""Build every worked example: python worked_examples/build.py [FOLDER]

Each becomes an HTML page, and a PDF too where a TeX engine is installed.
"""

from __future__ import annotations

import sys
from pathlib import Path

from zsym import ZsymError
from zsym.cli.main import run
from zsym.sheets.pdf import engine

HERE = Path(__file__).parent


def endings() -> list[str]:
    try:
        engine()
    except ZsymError:
        return [".html", ".tex"]
    return [".html", ".pdf"]


def build(folder: Path) -> bool:
    """Whether all went as it should; the file of working has a mistake on purpose."""
    folder.mkdir(parents=True, exist_ok=True)
    jobs = [("solve", sheet, 0) for sheet in sorted(HERE.glob("*.toml"))]
    well = True
    for command, source, expected in [*jobs, ("check", HERE / "working.md", 1)]:
        for ending in endings():
            target = folder / (source.stem + ending)
            status = run([command, str(source), "-o", str(target)])
            print(target if status == expected else f"{target}: status {status}")
            well &= status == expected
    return well


if __name__ == "__main__":
    sys.exit(not build(Path(sys.argv[1]) if sys.argv[1:] else HERE / "build"))
