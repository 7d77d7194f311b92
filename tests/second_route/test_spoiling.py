"""Each result of each task is spoiled in turn, and its check must refuse it."""

from dataclasses import replace
from pathlib import Path

import pytest
from references import EXAMPLES
from spoiling import spoiled

import zsym
from zsym.sheets.outcome import Request
from zsym.sheets.sheet import read_sheet
from zsym.sheets.solver import Solver
from zsym.working import Unchecked, Working

SHEETS = [*sorted(EXAMPLES.glob("*.toml")), *sorted(Path(__file__).parent.glob("problems/*.toml"))]


def survivors(work):
    """The faults that pass the checks of a piece of working."""
    for name, record in list(work._results.items()):
        if work._routes[name] is None:
            yield f"{name}: no check"
        elif not isinstance(work._routes[name], Unchecked):
            for why, value in spoiled(record.computed, record.kind in ("scaled", "basis")):
                work._results[name] = replace(record, computed=value)
                try:
                    work._confirm(name)
                except zsym.ConfirmationError:
                    continue
                finally:
                    work._results[name] = record
                yield f"{name}: {why}"


def problems_by_task():
    found = {}
    for sheet in SHEETS:
        problems = read_sheet(sheet.read_text(encoding="utf-8"), sheet.name).problems
        for problem in problems:
            found.setdefault(problem.task, []).append((sheet.name, problems, problem))
    return found


PROBLEMS = problems_by_task()


@pytest.mark.parametrize("task", sorted(PROBLEMS.keys() - {"check_working"}))
def test_no_spoiled_result_is_confirmed(task, monkeypatch):
    finish, passed = Working.finish, []
    for sheet, problems, problem in PROBLEMS[task]:
        again = Solver(problems, Request())._derivation(problem.id).again

        def spoiling_first(work, *arguments, place=f"{sheet} {problem.id}", **named):
            passed.extend(f"{place} {fault}" for fault in survivors(work))
            return finish(work, *arguments, **named)

        with monkeypatch.context() as patch:
            patch.setattr(Working, "finish", spoiling_first)
            again()
    assert passed == []
