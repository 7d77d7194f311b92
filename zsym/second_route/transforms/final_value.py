"""The final value, by running the recursion very far ahead."""

from __future__ import annotations

from zsym.algebra.exact import ZERO, Exact
from zsym.algebra.factoring import factors
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import Ratio
from zsym.algebra.simulation import far_samples


def is_final_value(transform: Ratio, value: Exact | None) -> bool:
    """None is right if a mode other than a constant lasts."""
    ratio = transform.cancelled()
    if value is None:
        return not _dies_out(_without_constant_mode(ratio.den))
    if ratio.den.symbols:
        # Poles with symbols are assumed inside, which their sample values need not bear out.
        others = _without_constant_mode(ratio.den)
        fixed = (factor for factor, _ in factors(ratio.den) if not factor.symbols)
        if not others(1) or not all(_dies_out(_without_constant_mode(f)) for f in fixed):
            return False
        return value == (ZERO if ratio.den(1) else ratio.num(1) / ratio.den.derivative()(1))
    if not value:
        return _dies_out(ratio.den)
    return all(abs(x - 1) < 1e-12 for x in far_samples(Ratio(ratio.num / value, ratio.den)))


def _without_constant_mode(den: Poly) -> Poly:
    return den if den(1) else den // Poly([-1, 1])


def _dies_out(den: Poly) -> bool:
    return all(abs(x) < 1e-200 for x in far_samples(Ratio(Poly([1]), den)))
