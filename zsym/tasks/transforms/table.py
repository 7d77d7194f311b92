"""The table of transforms and theorems, printed."""

from __future__ import annotations

from typing import Any

import sympy as sp

from zsym.algebra import balls
from zsym.algebra.decomposition import sequence_of
from zsym.algebra.symbols import k, s, t
from zsym.algebra.system import System
from zsym.derivation import Derivation
from zsym.formula import Formula
from zsym.notation.tree import Node
from zsym.reading.evaluator import Evaluator
from zsym.reading.period import read_period
from zsym.second_route.defining_sum import STAND_IN_DELAY, function_of, samples_of, sums_to
from zsym.steps import Table
from zsym.tasks.transforms.of_laplace import laplace_of
from zsym.tasks.transforms.pairs import PAIRS, THEOREMS, Pair, value_of
from zsym.working import Given, Working, task

_COLUMNS = ("time", "laplace", "sequence", "transform")


@task
def table(period: Given = None) -> Derivation:
    """Print the table of z-transforms and its theorems.

    It is the table in which the other tasks look their terms up.

    Args:
        period: The sampling period; the symbol T if omitted.

    Results:
        pairs: Rows f(t), F(s), f(k), F(z); the first two are None for a row with no f(t).
        theorems: Rows of a name, a sequence and its transform.

    Example:
        zsym table --period h
    """
    clock = read_period(period, symbolic=True)
    step = clock.value.expr
    work = Working("Table of z-transforms", clock, exact=True)
    values = [
        [value_of(text, T=step) if (text := getattr(p, c)) else None for c in _COLUMNS]
        for p in PAIRS.values()
    ]

    def cell(pair: Pair, column: str, value: Any) -> Any:
        if value is None or step.is_Symbol:
            return _with_period(pair.shown(column), str(step)) if value is not None else None
        return value if "T" in getattr(pair, column) else pair.shown(column)

    rows = [
        tuple(cell(p, c, v) for c, v in zip(_COLUMNS, row, strict=True))
        for p, row in zip(PAIRS.values(), values, strict=True)
    ]
    header = tuple(map(Formula, ("f(t)", "F(s)", "f(k)", "F(z)")))
    work.step(
        "definition",
        "Every signal is zero before $k = 0$, and $f(k)$ is $f(t)$ at $t = #$.",
        k * step,
    )
    work.show("F(z) = sum_{k = 0}^{oo} f(k) z^(-k)")
    work.result("pairs", values, Table(header, tuple(rows)))
    laws = [
        (name, pair.shown("sequence"), pair.shown("transform")) for name, pair in THEOREMS.items()
    ]
    work.result(
        "theorems",
        [[name, *_theorem_values(pair)] for name, pair in THEOREMS.items()],
        Table(("theorem", "sequence", "transform"), tuple(laws)),
    )
    whole = {sp.Symbol(name): STAND_IN_DELAY for name in "dm"}
    work.confirm(
        all(sums_to(function_of(F, whole), samples_of(f, k, whole), 8, 8) for _, _, f, F in values),
        "Each $F(z)$ agrees with the defining sum of its $f(k)$.",
    )
    work.confirm(
        all(
            balls.same_expression(f.xreplace({t: k * step}), sampled)
            and balls.same_expression(System(s, laplace_of(sequence_of(f, t))).expr, F)
            for f, F, sampled, _ in values
            if f is not None
        ),
        "Each $f(t)$ has its $F(s)$ for Laplace transform, and its $f(k)$ for samples.",
    )
    return work.finish()


def _with_period(tree: Node, name: str) -> Node:
    return (
        Node("name", name)
        if tree.is_name("T")
        else tree.with_kids(_with_period(kid, name) for kid in tree.kids)
    )


def _theorem_values(pair: Pair) -> list[sp.Expr]:
    def value(tree: Node) -> sp.Expr:
        if tree.kind == "lim":
            return sp.Limit(*map(value, tree.kids))
        if tree.kind == "deriv":
            return sp.Derivative(*map(value, tree.kids))
        if tree.kind in ("neg", "mul") and any(part.kind == "deriv" for part in tree.walk()):
            return sp.Mul(-1 if tree.kind == "neg" else 1, *map(value, tree.kids))
        return Evaluator()(tree)

    return [value(pair.shown(column)) for column in ("sequence", "transform")]
