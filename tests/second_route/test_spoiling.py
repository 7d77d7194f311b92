"""Each result of each task is spoiled in turn, and its check must refuse it."""

import ast
from dataclasses import replace
from pathlib import Path

import pytest
from references import EXAMPLES, ROOT
from spoiling import spoiled

import zsym
from zsym.sheets.outcome import Request
from zsym.sheets.sheet import read_sheet
from zsym.sheets.solver import Solver
from zsym.working import Unchecked, Working

RECORDERS = (".result", "record_sequence", "record_samples")
SHEETS = [*sorted(EXAMPLES.glob("*.toml")), *sorted(Path(__file__).parent.glob("problems/*.toml"))]


def survivors(work):
    """The faults that pass the checks of a piece of working."""
    for name, record in list(work._results.items()):
        if not isinstance(work._routes[name], Unchecked):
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


def test_a_result_needs_a_check_or_a_visible_mark():
    work = Working("A task")
    work.result("answer", 1)
    with pytest.raises(zsym.ConfirmationError, match="'answer' has no check"):
        work.finish()
    work.result("answer", 1, check=lambda value: "yes")
    with pytest.raises(zsym.ConfirmationError, match="'answer' failed"):
        work.finish()
    work.result("answer", 1, check=Unchecked("It is 1 by convention."))
    assert "Check    It is 1 by convention." in work.finish().text()


def test_no_branch_of_a_task_records_a_result_without_a_check():
    for path in (ROOT / "zsym" / "tasks").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and ast.unparse(call.func).endswith(RECORDERS):
                assert {"check", None} & {x.arg for x in call.keywords}, (path, call.lineno)
