import json
import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib

import pytest
from references import EXAMPLES, ROOT

import zsym
from zsym.sheets.catalogue import TASKS

SHEETS = sorted(EXAMPLES.glob("*.toml"))
each_sheet = pytest.mark.parametrize("sheet", SHEETS, ids=lambda path: path.stem)


def problems_of(sheet):
    return tomllib.loads(sheet.read_text(encoding="utf-8"))["problem"]


def test_the_sheets_cover_every_task():
    covered = {problem["task"] for sheet in SHEETS for problem in problems_of(sheet)}
    assert covered == set(TASKS) - {"check_working"}


@each_sheet
def test_every_problem_is_solved_and_confirmed_and_its_claims_stand(sheet, command):
    status, out, _ = command("solve", sheet, "--format", "json")
    assert status == 0
    for problem in json.loads(out)["problems"]:
        assert problem["steps"] and problem["checks"]
        assert {claim["status"] for claim in problem["claims"].values()} <= {"exact", "rounded"}


@each_sheet
def test_the_document_compiles_within_its_margins(sheet, command, pdflatex, tmp_path):
    assert command("solve", sheet, "-o", tmp_path / "a.tex")[0] == 0
    excess = re.findall(r"Overfull \\[hv]box \(([\d.]+)pt", pdflatex(tmp_path / "a.tex"))
    assert max(map(float, excess), default=0) < 10


@each_sheet
def test_zsym_finds_no_mistake_in_its_own_latex(sheet, command):
    document = command("solve", sheet, "--format", "latex")[1]
    found = zsym.check_working(document).results
    assert [document.split("\n")[line - 1] for line in found["errors"]] == []
    assert found["lines"].count("exact") > 3


def test_the_file_of_working_has_one_mistake():
    text = (EXAMPLES / "working.md").read_text()
    (line,) = zsym.check_working(text).answer
    assert "Y(z)/z" in text.split("\n")[line - 1]


def test_the_notebook_runs(tmp_path):
    cells = json.loads((EXAMPLES / "notebook.ipynb").read_text())["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    (tmp_path / "cells.py").write_text("\n".join([*code[:-1], f"last = {code[-1]}"]))
    assert runpy.run_path(str(tmp_path / "cells.py"))["last"]["controller"].status == "wrong"


def test_the_build_command(tmp_path):
    for name in ("build.py", "tour.toml", "working.md"):
        shutil.copy(EXAMPLES / name, tmp_path)
    subprocess.run([sys.executable, tmp_path / "build.py"], check=True)
    assert {path.name for path in (tmp_path / "build").glob("*.html")} == {
        "tour.html",
        "working.html",
    }


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_outside_the_checkout(origin, pdflatex, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "zsym", source / "zsym", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)

    def run(*arguments, cwd=tmp_path, **options):
        return subprocess.run(arguments, cwd=cwd, check=True, stdout=subprocess.PIPE, **options)

    pip, offline = (
        [sys.executable, "-m", "pip"],
        ["--no-deps", "--no-build-isolation", "--no-index"],
    )
    if origin == "wheel":
        run(*pip, "wheel", *offline, source)
        (package,) = tmp_path.glob("*.whl")
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
            run("git", *arguments, cwd=source)
        package = f"git+{source.as_uri()}"
    run(*pip, "install", *offline, "--target", site, package)
    environment = os.environ | {"PYTHONPATH": str(site)}
    where = run(sys.executable, "-c", "import zsym; print(zsym.__file__)", env=environment).stdout
    assert where.decode().startswith(str(site)) and (site / "zsym" / "py.typed").exists()
    for name in ("answers.html", "answers.tex"):
        run(site / "bin" / "zsym", "solve", EXAMPLES / "tour.toml", "-o", name, env=environment)
    assert "Output written" in pdflatex(tmp_path / "answers.tex")
