"""The commands that take files: solve and check."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import click

from zsym.cli.output import Output, Words, complain, shared_options
from zsym.errors import ZsymError
from zsym.sheets import files
from zsym.sheets.document import Part
from zsym.sheets.outcome import Outcome, exit_status
from zsym.sheets.sheet import Problem, Sheet, read_sheet

_JOBS = click.Option(
    ["--jobs", "-j"],
    type=click.IntRange(0, 256),
    default=1,
    metavar="N",
    help="Solve so many problems at once; 0 is one for each core.",
)
_SHOW = click.Option(
    ["--show"],
    type=Words(["solutions", "answers", "questions"]),
    default="solutions",
    help="The full solutions, the answers alone, or the question paper.",
)
_PATH = click.Path(path_type=Path, readable=False)


def _report(parts: list[Part]) -> int:
    for part in parts:
        for outcome in part.outcomes:
            if outcome.error:
                place = (
                    f"{part.source}, problem {outcome.id}: "
                    if part.numbered
                    else f"{part.source}: " * (part.source not in outcome.error)
                )
                complain(place + outcome.error)
    return exit_status([outcome for part in parts for outcome in part.outcomes])


def _solve(sheet: Path, jobs: int, show: str, **values: Any) -> int:
    output = Output.taken_from(values)
    if output.file:
        files.require_new(output.file, [sheet])
    found = read_sheet(files.read_text(sheet, complain), str(sheet))
    request = output.request(found.style, show)
    parts = [Part(found, output.solve(found.problems, request, jobs), str(sheet))]
    output.write(parts, request, [sheet])
    return _report(parts)


def _checked(path: Path, output: Output, jobs: int) -> Part:
    try:
        text = files.read_text(path, complain)
        if path.suffix.lower() != ".toml" and not re.search(r"(?im)^\s*\[\[problems?\]\]", text):
            sheet = Sheet("", [Problem(path.name, "check_working", {"text": text})])
            outcomes = output.solve(sheet.problems, output.request({}, "marks"))
            if not outcomes[0].error and not outcomes[0].checked:
                complain(
                    f"{path}: there is nothing to check, as no line with a claim could be read."
                )
                outcomes[0].undecided += 1
            return Part(sheet, outcomes, str(path), numbered=False)
        sheet = read_sheet(text, str(path))
        if not any(
            problem.claims or "working" in problem.task.lower() for problem in sheet.problems
        ):
            raise ZsymError(
                f"There is nothing to check in {path}: no problem has a claim, "
                'such as claim.transfer = "…".'
            )
        return Part(
            sheet,
            output.solve(sheet.problems, output.request(sheet.style, "marks"), jobs),
            str(path),
        )
    except ZsymError as error:
        refused = Outcome(path.name, "check", error=str(error))
        return Part(
            Sheet("", [Problem(path.name, "check", {})]), [refused], str(path), numbered=False
        )


def _check(paths: tuple[Path, ...], jobs: int, **values: Any) -> int:
    output = Output.taken_from(values)
    if output.file:
        files.require_new(output.file, paths)
    request = output.request({}, "marks")
    parts = [_checked(path, output, jobs) for path in paths]
    if (
        len(parts) > 1
        or parts[0].numbered
        or not parts[0].outcomes[0].error
        or request.format == "json"
    ):
        output.write(parts, request, list(paths))
    return _report(parts)


solve = click.Command(
    "solve",
    params=[click.Argument(["sheet"], type=_PATH), _SHOW, _JOBS, *shared_options(set())],
    callback=_solve,
    help="Work every problem of a sheet.\n\nExample:\n\n\b\n  zsym solve "
    "worked_examples/tour.toml -o answers.tex",
)
check = click.Command(
    "check",
    params=[
        click.Argument(["paths"], type=_PATH, nargs=-1, required=True, metavar="FILE..."),
        _JOBS,
        *shared_options(set()),
    ],
    callback=_check,
    help="Mark files of working, or sheets with claims.\n\nThe status is 1 if there is a "
    "mistake.\n\n"
    "Example:\n\n\b\n  zsym check worked_examples/working.md",
)
