"""Why a formula is wrong. A slip is named only when undoing it makes the formula right."""

from __future__ import annotations

import cmath
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from math import log10
from typing import Any

import sympy as sp

from zsym import scope
from zsym.algebra.balls import NoValue
from zsym.algebra.symbols import k, n, pulse, step, z
from zsym.checking.fitting import Fit
from zsym.checking.formulas import as_number, in_same_letters, judge_formula, witness
from zsym.checking.points import Point, points_for, variable_of
from zsym.checking.verdict import Verdict, verdict
from zsym.checking.written import Literal, Written
from zsym.errors import ZsymError
from zsym.formula import Formula, Readable, Sentence
from zsym.notation.tree import Node, negated

Slips = Iterable[tuple[str, Callable[[], Any]]]
_MOST_VARIANTS = 80
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


def explained(claim: Written, truth: sp.Expr, classic: Slips = ()) -> Verdict:
    """The verdict; a wrong one with its witness and, where one is found, its slip."""
    found = judge_formula(claim, truth)
    if found:
        return found
    claim, truth = in_same_letters(claim, truth)
    parts = (
        [found.sentence]
        if "unit circle" in found.sentence.template
        else [witness(claim.value, truth)]
    )
    if (slip := find_slip(claim, truth, classic)) is not None:
        parts.append(Sentence("The slip: #.", slip))
    present = [part for part in parts if part is not None]
    return verdict("wrong", " ".join("#" * len(present)), *present)


def classic_slip(classic: Slips, matches: Callable[[Any], Any]) -> Sentence | None:
    """The first of a task's own slips whose value the claim has."""
    for words, compute in classic:
        try:
            with scope.aside():
                value = compute()
            if matches(
                sp.S(value)
                if isinstance(value, int)
                else getattr(value, "expr", value)
                if not isinstance(value, sp.Basic)
                else value
            ):
                return Sentence("#", words)
        except ZsymError:
            continue  # this slip cannot be made on this problem
    return None


def find_slip(claim: Written, truth: sp.Expr, classic: Slips = ()) -> Sentence | None:
    if (slip := classic_slip(classic, lambda value: judge_formula(claim, value))) is not None:
        return slip
    if any(value.has(sp.oo, -sp.oo, sp.zoo, sp.nan) for value in (claim.value, truth)):
        return None
    points = points_for(claim.value, truth, 6)
    points = points[:6] + points[6:][-6:]
    for words, variant in _of_the_whole(claim.value, truth, points):
        if _roughly(claim.value, variant, points) and judge_formula(claim, variant):
            return words
    return _of_one_number(claim, truth) or _of_one_part(claim, truth, points)


def _roughly(first: sp.Expr, second: sp.Expr, points: list[Point]) -> bool:
    """A quick sieve, before the full comparison."""
    pairs = [
        (a, b)
        for p in points
        for a, b in [(p.number(first), p.number(second))]
        if cmath.isfinite(a + b)
    ]
    return sum(abs(a - b) <= 0.15 * abs(b) + 1e-12 for a, b in pairs) * 2 > len(pairs)


def _of_the_whole(
    claim: sp.Expr, truth: sp.Expr, points: list[Point]
) -> Iterator[tuple[Sentence, sp.Expr]]:
    var, here = variable_of(claim, truth), scope.current()
    yield Sentence("the sign of the whole is reversed"), -truth
    factors = [z] * (var == z) + sorted((truth.free_symbols | claim.free_symbols) - {var}, key=str)
    named = [(factor, factor) for factor in factors]
    if here.period_value is not None and here.period_value != 1:
        named.append((Formula("# = #", here.period_name, here.period_value), here.period_value))
    for shown, factor in named:
        yield Sentence("a factor $#$ is missing", shown), truth / factor
        yield Sentence("there is a factor $#$ too many", shown), truth * factor
    if var in (k, n):
        if pulses := truth.atoms(sp.KroneckerDelta) - claim.atoms(sp.KroneckerDelta):
            lost = sorted(pulses, key=str)
            yield (
                Sentence("the term in $#$ is lost", lost),
                truth.xreplace(dict.fromkeys(lost, sp.S.Zero)),
            )
        yield Sentence("it is one sample early"), truth.xreplace({var: var + 1})
        yield Sentence("it is one sample late"), truth.xreplace({var: var - 1})
        yield Sentence("it is one sample late"), truth.xreplace({var: var - 1}) * step(var - 1)
        yield (
            Sentence("it holds from $# = 1$ on, but needs a term in $#$", var, pulse(var, 0)),
            truth + (claim - truth).xreplace({var: sp.S.Zero}) * pulse(var, 0),
        )
    if var is None:
        yield Sentence("it is in degrees, where radians are meant"), truth * 180 / sp.pi
        yield Sentence("it is in radians, where degrees are meant"), truth * sp.pi / 180
    if truth.has(sp.sin, sp.cos):
        degrees = truth.replace(
            lambda f: isinstance(f, sp.sin | sp.cos) and f.args[0].is_number,
            lambda f: f.func(f.args[0] * sp.pi / 180),
        )
        yield Sentence("a sine or cosine was taken in degrees, not radians"), degrees
    ratios = [
        a / b
        for p in points
        for a, b in [(p.number(claim), p.number(truth))]
        if b and cmath.isfinite(a / b)
    ]
    if ratios and var is not None and 1e-9 < abs(ratios[-1]) < 1e9:
        size = ratios[-1].real
        simple = (
            Fraction(size).limit_denominator(12)
            if abs(size) > 0.9
            else 1 / Fraction(1 / size or 1).limit_denominator(12)
            if size
            else 0
        )
        for factor in (simple, Fraction(size)):
            shown = factor if factor is simple else size
            yield Sentence("it is $#$ times the right value", shown), truth * sp.Rational(factor)


def _of_one_number(claim: Written, truth: sp.Expr) -> Sentence | None:
    template, literals = claim.template
    try:
        fit = Fit(template, literals, truth) if literals else None
    except NoValue:
        return None
    if fit is None:
        return None
    everything, rounded = fit.by_precision(True), fit.by_precision(False)
    attempts = [
        fit.independent(everything),
        *(fit.independent([i, *(j for j in rounded if j != i)]) for i in everything[:16]),
    ]
    options = []
    for free in attempts:
        numbers = fit.solve(free)
        pairs = zip(fit.literals, numbers or [], strict=False)
        off = [
            (own, true)
            for own, true in pairs
            if not (own.is_rounding_of(true) or own.is_close_to(true))
        ]
        if len(off) == 1:
            options.append((*off[0], _kind_of_slip(*off[0])))
            if options[-1][2] or free is attempts[0]:
                break
    if not options or (not options[-1][2] and claim.is_lone_number):
        return None
    own, true, kind = options[-1] if options[-1][2] else options[0]
    if not own.digits:
        return (
            Sentence("a term has the wrong sign")
            if kind == _SIGN
            else Sentence("a term lacks the factor $#$", true)
        )
    if kind == _SIGN:
        return Sentence("the sign before ## is reversed", *_which(own, fit.literals))
    if abs(true) < 1e-9 * abs(own.value):
        return Sentence("the term with $#$ does not belong there", as_number(own))
    return Sentence(f"## should be $#${kind}", *_which(own, fit.literals), true)


def _which(own: Literal, literals: list[Literal]) -> tuple[str, Any]:
    """A number, with 'the second' before it if the formula has it more than once."""
    alike = [other for other in literals if other.digits == own.digits]
    place = next(i for i, other in enumerate(alike) if other is own)
    known = len(alike) > 1 and place < len(_ORDINALS)
    return f"the {_ORDINALS[place]} " if known else "", Formula("#", as_number(own))


_SIGN = "sign"


def _kind_of_slip(own: Literal, true: float) -> str:
    """A few words on how the written number came from the true one."""
    if own.is_rounding_of(-true) or own.is_close_to(-true):
        return _SIGN
    if not own.value or true <= 0:
        return ""
    shift = round(log10(true / float(own.value)))
    if shift and (own.is_rounding_of(true / 10**shift) or own.is_close_to(true / 10**shift)):
        return " (a misplaced decimal point)"
    digits = own.digits
    for i in range(len(digits) - 1):
        swapped = digits[:i] + digits[i + 1] + digits[i] + digits[i + 2 :]
        if (
            digits[i : i + 2].isdigit()
            and swapped != digits
            and "e" not in digits
            and Literal(swapped, sp.Rational(swapped)).is_rounding_of(true)
        ):
            return " (two digits swapped)"
    return ""


def _with_one_change(tree: Node) -> Iterator[tuple[Sentence, Node]]:
    if tree.kind == "pow" or (tree.kind == "call" and tree.kids[0].is_name("exp")):
        base, exponent = tree.kids[0], tree.kids[-1]
        yield (
            Sentence("the exponent of $#$ has the wrong sign", tree),
            tree.with_kids([base, negated(exponent)]),
        )
        for change in (Node("num", "1"), Node("neg", None, (Node("num", "1"),))):
            yield (
                Sentence("the exponent of $#$ is off by one", tree),
                tree.with_kids([base, Node("add", None, (exponent, change))]),
            )
    for i, kid in enumerate(tree.kids):
        if tree.kind == "add":
            yield (
                Sentence(
                    "the sign before $#$ is reversed", kid.kids[0] if kid.kind == "neg" else kid
                ),
                tree.with_kids([*tree.kids[:i], negated(kid), *tree.kids[i + 1 :]]),
            )
        for factor in (
            (Node("name", getattr(scope.current().period_name, "name", "T")), Node("name", "z"))
            if tree.kind == "add"
            else ()
        ):
            for words, changed in (
                ("lacks a factor $#$", Node("mul", ("",), (kid, factor))),
                ("has a factor $#$ too many", Node("div", None, (kid, factor))),
            ):
                yield (
                    Sentence(f"the term $#$ {words}", kid, factor),
                    tree.with_kids([*tree.kids[:i], changed, *tree.kids[i + 1 :]]),
                )
        for slip, changed in _with_one_change(kid):
            yield slip, tree.with_kids([*tree.kids[:i], changed, *tree.kids[i + 1 :]])


def _of_one_part(claim: Written, truth: sp.Expr, points: list[Point]) -> Sentence | None:
    if claim.tree is None or claim.rereader is None:
        return None
    for _, (words, tree) in zip(range(_MOST_VARIANTS), _with_one_change(claim.tree), strict=False):
        try:
            variant = claim.rereader(tree)
            if _roughly(variant.value, truth, points) and judge_formula(variant, truth):
                return words
        except ZsymError:
            continue  # the changed formula has no value
    return None


def with_right_value(found: Verdict, truth: Any) -> Verdict:
    if found.status != "wrong":
        return found
    return verdict(
        "wrong",
        "# " * bool(found.sentence.template) + "The right value is $#$.",
        *[found.sentence] * bool(found.sentence.template),
        Readable(truth),
    )
