"""The one-sided z-transform of a signal."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from zsym import scope
from zsym.algebra.decomposition import sequence_of, without_cases
from zsym.algebra.exact import Exact
from zsym.algebra.periodic import has_remainder
from zsym.algebra.ratio import NotRational, Ratio, ratio_of
from zsym.algebra.roots import poles
from zsym.algebra.sequence import Sequence, inverse_laplace
from zsym.algebra.symbols import Z_INVERSE, s, t, z
from zsym.algebra.system import Delayed, System
from zsym.derivation import Derivation
from zsym.errors import ZsymError
from zsym.formula import Formula, Readable, Sentence, total
from zsym.reading.period import Period, read_period
from zsym.reading.signals import Signal, read_signal
from zsym.reading.systems import delayed_parts
from zsym.second_route.transforms.radius import is_radius_of_formula, is_radius_of_ratio
from zsym.second_route.transforms.signals import GivenSignal, InIndex, InLaplace
from zsym.second_route.transforms.ztransform import is_transform, is_transform_by_theorems
from zsym.tasks.common import first_few, of, other_case
from zsym.tasks.pictures import pole_zero_map
from zsym.tasks.transforms import of_laplace, of_modes, theorems
from zsym.tasks.transforms.by_definition import by_definition
from zsym.tasks.transforms.convergence import radius_of, singular_points
from zsym.tasks.transforms.of_laplace import shown_parts
from zsym.tasks.transforms.of_periodic import transform_periodic
from zsym.working import Given, ResultCheck, Working, refusal, task


@dataclass(frozen=True)
class Transformed:
    """A transform, its sum before the common denominator, and the signal for its check.

    `bases` bound the region of convergence, where they are known without finding the poles.
    """

    parts: Delayed
    written: Formula
    terms: int
    signal: GivenSignal
    bases: list[Exact] | None = None


@task
def ztransform(
    signal: Given,
    period: Given = None,
    method: Literal["table", "definition", "residues"] = "table",
) -> Derivation:
    """Find the one-sided z-transform of a signal.

    F(z) = Σ f(k) z⁻ᵏ over k ≥ 0. An unknown signal such as f(k+2) gives the theorem itself.

    Args:
        signal: A formula in k or n, in t (it is sampled) or in s, a list of samples, or cases.
        period: The sampling period; the symbol T if omitted.
        method: The table with its theorems, the defining sum, or the residues of F(s).

    Results:
        transform: F(z).
        radius: The sum converges for |z| above it; None where an unknown signal decides.

    Example:
        zsym ztransform "k 0.5^k"
    """
    clock = read_period(period, signal, symbolic=True)
    given = read_signal(signal)
    work = Working("z-transform", clock, exact=given.var != s)
    name = given.name or "f"
    upper, lower = (
        (name, other_case(name))
        if given.var == s and name[0].isupper()
        else (other_case(name), name)
    )
    label = of(upper)
    work.given("# = #", of(upper if given.var == s else lower, given.var), given.shown)
    if given.var != s and theorems.needs_theorems(given.expr, given.var):
        return _by_theorems(work, given, clock, name)
    with work.exactly():
        found = transform_signal(work, given, clock, method, (lower, upper))
    shown = shown_parts(found.parts)
    if _is_finite(found.parts) and len(found.parts) == 1 and not found.parts[0][0]:
        shown = found.parts[0][1].in_delays(Z_INVERSE)[0]
    if found.terms > 1:
        work.step("collect", "Add the terms over one denominator.")
        with work.exactly():
            work.show("# = # = #" + " ≈" * (given.var == s), label, found.written, shown)
    slips = [
        (
            "it is the transform with a factor T, as in impulse invariance",
            lambda: System(z, found.parts).expr * clock.value.expr,
        )
    ]
    work.result(
        "transform",
        System(z, found.parts),
        Formula("# = # ≈", label, shown),
        slips=slips * (given.var in (s, t)),
        check=partial(is_transform, found.signal),
    )
    bases = found.bases
    if len(found.parts) > 1:
        bases = singular_points(System(z, found.parts).expr, periodic=bases is not None)
    if bases is None:
        bases = [p.value for _, ratio in found.parts for p in poles(ratio.den)]
    _record_radius(work, radius_of(bases), partial(is_radius_of_ratio, found.parts))
    confirm_by_sum(work, found)
    single = len(found.parts) == 1 and not found.parts[0][0]
    return work.finish(System(z, found.parts), pole_zero_map(found.parts[0][1]) if single else None)


def _is_finite(parts: Delayed) -> bool:
    return all(ratio.den.lowest == ratio.den.degree for _, ratio in parts)


def as_given(signal: Signal, clock: Period) -> GivenSignal:
    """A signal as the checks take it."""
    expr = without_cases(signal.expr, signal.var)
    if signal.var == s:
        return InLaplace(_laplace_terms(expr), clock.value)
    if signal.var == t:
        expr = expr.xreplace({t: signal.index * clock.value.expr})
    return InIndex(expr, signal.index)


def transform_signal(
    work: Working,
    signal: Signal,
    clock: Period,
    method: str = "table",
    names: tuple[str, str] = ("f", "F"),
) -> Transformed:
    """The working for a signal made of modes and pulses, in whichever variable it is given."""
    lower, upper = names
    index, expr = signal.index, without_cases(signal.expr, signal.var)
    given = as_given(signal, clock)
    if isinstance(given, InLaplace):
        return Transformed(
            *_from_laplace(work, given.terms, clock.value, method, names, index), given
        )
    if method == "residues" and has_remainder(expr, signal.var):
        raise ZsymError(
            "The residue method needs a rational F(s), which a periodic signal lacks. "
            "Use the method table or definition."
        )
    if method == "residues":
        terms = of_laplace.laplace_of(_in_time(work, expr, signal, clock, lower))
        work.step("laplace", "Take the Laplace transform.")
        work.show("# = #", of(upper, s), System(s, terms))
        return Transformed(*_from_laplace(work, terms, clock.value, method, names, index), given)
    if signal.var == t:
        expr = given.expr
        if expr.has(sp.KroneckerDelta):
            scope.assume("an impulse $δ(t)$ counts as the unit pulse $δ(k)$")
        work.step("sample", "Sample the signal at $t = #$.", index * clock.value.expr)
        work.show("# = #", of(lower, index), expr)
    if method == "definition":
        work.step("definition", "Start from the definition.")
        work.show("#1 = sum_{#2 = 0}^{oo} #3 z^(-#2)", of(upper), index, of(lower, index))
    route = by_definition if method == "definition" else of_modes.by_table
    if has_remainder(expr, index):
        found = transform_periodic(work, expr, index, route, names)
        return Transformed(found.parts, total(found.terms), len(found.terms), given, found.bases)
    sequence = sequence_of(expr, index)
    count = sum(len(of_modes.terms_of(p.modes)) + bool(p.pulses) for p in sequence.pieces)
    if count > 1 or any(piece.delay for piece in sequence.pieces):
        shifted = ", each in the time since it starts" * any(
            piece.delay for piece in sequence.pieces
        )
        alone = "Write the signal in the time since it starts."
        work.step(
            "linearity", f"By linearity, transform term by term{shifted}." if count > 1 else alone
        )
        work.show("# = #", of(lower, index), sequence)
    if not count:
        work.step("zero", "Every sample from $# = 0$ on is zero.", index)
    parts, written = of_modes.transform_sequence(work, sequence, route)
    factors = [term.coefficient for term in of_modes.terms_of(sequence.modes)]
    if count == len(factors) == 1 and factors[0] != 1 and not sequence.pieces[0].delay:
        work.step("linearity", "By linearity, the constant factor $#$ stays.", factors[0])
        work.show("# = #", of(upper), written)
    return Transformed(parts, written, count, given)


def transform_input(work: Working, signal: Signal, clock: Period, name: str) -> Ratio:
    """The transform of a system's input, as one step."""
    if signal.var != s and theorems.needs_theorems(signal.expr, signal.var):
        raise refusal("The input $#$ has no rational transform; give one that has.", signal.expr)
    label, periodic = of(other_case(name)), has_remainder(signal.expr, signal.var)
    if periodic:  # it is in no table, so its working is shown
        with work.substeps("input", "Transform the input."):
            found = transform_signal(work, signal, clock, names=(name, other_case(name)))
            if found.terms > 1:
                work.step("collect", "Add the terms over one denominator.")
                work.show("# = # = #", label, found.written, shown_parts(found.parts))
    else:
        found = transform_signal(Working(), signal, clock)
    if any(delay for delay, _ in found.parts):
        raise ZsymError("The input's delay must be a number of samples, not a symbol.")
    if not periodic:
        work.step("input", "Transform the input.")
        work.show("# = Z{#} = #", label, signal.shown, found.parts[0][1])
    return found.parts[0][1]


def _laplace_terms(expr: sp.Expr) -> Delayed:
    try:
        return delayed_parts(expr, s)
    except NotRational:
        raise ZsymError(
            "A signal in s must be a ratio of polynomials, with delays e^(-Ls) as factors."
        ) from None


def _in_time(work: Working, expr: sp.Expr, signal: Signal, clock: Period, name: str) -> Sequence:
    if signal.var != t:
        discrete = sequence_of(expr, signal.var)
        if expr.has(sp.KroneckerDelta) or any(
            not m.base.symbols and not m.base > 0 for m in discrete.modes
        ):
            raise ZsymError(
                "The residue method starts from a continuous signal, and this sequence is no "
                "sampled one. Use the method table or definition."
            )
        expr = expr.xreplace({signal.var: t / clock.value.expr})
        work.step(
            "interpolate",
            "The sequence is this signal, sampled at $t = #$.",
            signal.var * clock.value.expr,
        )
        work.show("# = #", of(name, t), expr)
    return sequence_of(expr, t)


def _from_laplace(
    work: Working,
    terms: Delayed,
    period: Exact,
    method: str,
    names: tuple[str, str],
    index: sp.Symbol,
) -> tuple[Delayed, Formula, int]:
    if method == "definition" and all(ratio.excess > 0 for _, ratio in terms):
        signal = Sequence.of((p for d, r in terms for p in inverse_laplace(r).delayed(d).pieces), t)
        sequence = of_laplace.sampled(signal, period, index)
        work.step("sample", "Go back to the time signal, and sample it.")
        work.show("# = L^-1{#} = #", of(names[0], t), of(names[1], s), signal)
        work.show("# = #", of(names[0], index), sequence)
        parts, written = of_modes.transform_sequence(work, sequence, by_definition)
    else:
        route = of_laplace.by_residues if method == "residues" else of_laplace.by_table
        parts, written = of_laplace.transform_laplace(work, of(names[1], s), terms, period, route)
    count = sum(ratio.den.degree + bool(delay) for delay, ratio in terms)
    return parts, written, count


def confirm_by_sum(work: Working, found: Transformed) -> None:
    """Say how the check of the transform goes."""
    (delay, ratio), *others = found.parts
    if delay or others:
        work.checked("With a number for the delay, long division gives the signal's samples.")
    elif ratio.excess > 3:
        work.checked("Long division of the transform gives the signal's samples.")
    else:
        work.checked(
            "Long division of the transform gives the signal's samples, $#, …$.",
            Readable(first_few(ratio.samples(4))),
        )


def _record_radius(work: Working, radius: sp.Expr, check: ResultCheck) -> None:
    line = Sentence("The sum converges for $|z| > # ≈$.", radius)
    work.result("radius", radius, line, check=check)


def _by_theorems(work: Working, signal: Signal, clock: Period, name: str) -> Derivation:
    index, expr = signal.index, without_cases(signal.expr, signal.var)
    if signal.var == t or scope.current().met_period:
        period = clock.value.expr
        expr = expr.xreplace({t: index * period})
        expr = expr.replace(
            lambda part: isinstance(part, AppliedUndef) and part.args[0].coeff(index) not in (0, 1),
            lambda part: part.func(sp.expand(part.args[0] / period)),
        )
    calls = expr.atoms(AppliedUndef)
    unknown = {part.name: other_case(part.name) for part in calls}
    transform = theorems.Theorems(work, index).transform(expr)
    shown: Any = transform
    if not unknown:
        try:
            shown = ratio_of(transform, z).cancelled()
        except NotRational:
            shown = transform
    label = Formula("Z{#}", signal.shown) if unknown else of(other_case(name))
    check = partial(is_transform_by_theorems, expr, index, unknown)
    work.result("transform", shown, "# = #", label, check=check)
    is_radius = partial(is_radius_of_formula, expr, index, transform)
    if any(part.free_symbols for part in calls):
        line = Sentence("The region of convergence depends on the unknown signal.")
        work.result("radius", None, line, check=is_radius)
    else:
        _record_radius(
            work, radius_of(singular_points(transform, has_remainder(expr, index))), is_radius
        )
    tried = " with a test signal in place of the unknown one" * bool(unknown)
    work.checked(f"The defining sum, added up{tried}, gives the same value.")
    return work.finish()
