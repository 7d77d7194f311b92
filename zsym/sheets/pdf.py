"""Compiling a document with whichever TeX engine is installed."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from pathlib import Path

from zsym.errors import ZsymError
from zsym.sheets.document import Document

_OPTIONS = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
_ENGINES = {"pdflatex": _OPTIONS, "tectonic": [], "xelatex": _OPTIONS, "lualatex": _OPTIONS}


def engine() -> list[str]:
    for name, options in _ENGINES.items():
        if path := shutil.which(name):
            return [path, *options]
    raise ZsymError(
        "No TeX engine is installed, so there can be no PDF. "
        "Write HTML instead, with -o FILE.html, "
        "and print that from a browser; or write FILE.tex for Overleaf."
    )


def compiled(document: Document) -> bytes:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, data in {**document.figures, "answers.tex": document.text.encode()}.items():
            (folder / file).write_bytes(data)
        run = subprocess.run(
            [*engine(), "answers.tex"], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True
        )
        if run.returncode:
            lines = (run.stdout + run.stderr).decode(errors="replace").splitlines()
            cause = next(
                (line for line in lines if line.startswith("!")), lines[-1] if lines else ""
            )
            raise ZsymError(
                f"The TeX engine failed: {cause} Write FILE.tex to see why, or FILE.html."
            )
        return (folder / "answers.pdf").read_bytes()
