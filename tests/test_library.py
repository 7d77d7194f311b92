"""zsym inside other programs: threads, pickles, and SymPy's own functions on its results."""

import copy
import pickle
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache

import flint
import numpy as np
import pytest
import sympy as sp
from references import EXAMPLES

import zsym
from zsym.sheets.outcome import Request
from zsym.sheets.sheet import read_sheet
from zsym.sheets.solver import Solver

each_sheet = pytest.mark.parametrize("sheet", sorted(x.name for x in EXAMPLES.glob("*.toml")))


@cache
def solved(sheet):
    problems = read_sheet((EXAMPLES / sheet).read_text(encoding="utf-8"), sheet).problems
    solver = Solver(problems, Request())
    return [(solver._derivation(problem.id), problem.claims) for problem in problems]


def job(i):
    found = [
        lambda: zsym.step_info(f"1/(z-0.9{i})"),
        lambda: zsym.c2d(f"1/(s^3+s^2+{i + 2}s+1)", period=1),
        lambda: zsym.margins(f"0.{i + 1}/(s(s+1))", period=0.3),
    ][i % 3]()
    return found.text(), sp.N(found.answer, 60)


def test_threads_get_the_same_results_and_leave_the_precision_alone():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with flint.ctx.workprec(7), ThreadPoolExecutor(4) as pool:
            together = list(pool.map(job, range(24)))
            assert flint.ctx.prec == 7
    finally:
        sys.setswitchinterval(interval)
    assert together == list(map(job, range(24)))


@each_sheet
def test_a_derivation_comes_back_whole_from_a_pickle(sheet):
    for original, claims in solved(sheet):
        twin = pickle.loads(pickle.dumps(original))
        assert twin.text() == original.text() and twin.results == original.results
        assert twin == original and hash(twin) == hash(original)
        if original.picture and original.task in ("inverse", "margins"):
            assert repr(twin.plot_data()) == repr(original.plot_data())
        assert all(zsym.check_answer(twin, **claims).values())


def test_a_copy_still_knows_its_slips_and_its_arguments():
    poles = [0.5, 0.2]
    design = zsym.place("A=[1 1; 0 1], B=[0; 1]", poles)
    poles[0] = 0.9
    assert copy.deepcopy(design).again() == design != zsym.place("A=[1 1; 0 1], B=[0; 1]", poles)
    held = zsym.c2d("1/(s+1)", period=0.5)
    verdicts = [zsym.check_answer(x, transfer="z/(z-0.6065)") for x in (held, copy.deepcopy(held))]
    assert "hold" in verdicts[0]["transfer"].message and str(verdicts[0]) == str(verdicts[1])


def test_a_derivation_returns_from_a_process_pool():
    with ProcessPoolExecutor(1) as pool:
        closed = pool.submit(zsym.feedback, "3/(s(s+1)(s+4))", period=0.1).result()
    assert zsym.stability(closed).answer == "stable"


def formulas(value):
    if isinstance(value, list | sp.MatrixBase):
        return [x for item in value for x in formulas(item)]
    usable = isinstance(value, sp.Expr) and not value.atoms(sp.core.function.AppliedUndef)
    return [value] if usable and not value.has(sp.oo, -sp.oo, sp.zoo) else []


def assert_sympy_can_use(formula):
    symbols = sorted(formula.free_symbols, key=str)
    point = [3 if x.name in "knd" else sp.Rational(7 + 4 * i, 17) for i, x in enumerate(symbols)]
    value = complex(sp.N(formula.subs(dict(zip(symbols, point, strict=True))), 30))
    function = sp.lambdify(symbols, formula, "mpmath" if formula.has(sp.Pow) else None)
    assert complex(function(*map(float, point))) == pytest.approx(value, rel=1e-6, abs=1e-9)
    assert sp.latex(formula) and pickle.loads(pickle.dumps(formula)) == formula


@each_sheet
def test_sympy_can_use_every_result(sheet):
    for derivation, _ in solved(sheet):
        for formula in formulas(list(derivation.results.values())):
            assert_sympy_can_use(formula)


@pytest.mark.parametrize("transform", ["z/(z^3+z+1)", "z/(z^3+a z+1)"])
def test_sympy_can_use_the_roots_of_a_cubic(transform):
    sequence = zsym.inverse(transform).answer
    assert_sympy_can_use(sequence)
    function = sp.lambdify(sp.Symbol("k"), sequence.subs("a", 1))
    assert np.allclose([function(k) for k in range(6)], [0, 0, 1, 0, -1, -1])
