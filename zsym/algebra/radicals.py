"""Square roots that a value's own generators can express."""

from __future__ import annotations

from math import prod

from flint import fmpq

from zsym.algebra.exact import Exact
from zsym.algebra.ring import Ring


def square_root_in_field(value: Exact) -> Exact | None:
    """A square root that needs no new generator, if there is one."""
    if value.ring is None:
        if value.top < 0 or not (value.top.p.is_square() and value.top.q.is_square()):
            return None
        return Exact(fmpq(value.top.p.isqrt(), value.top.q.isqrt()))
    return _root_using(value, value.ring, value.ring.quadratic)


def _root_using(value: Exact, ring: Ring, quadratic: list[int]) -> Exact | None:
    if value.is_long or not ring.holds(value.ring):
        return None
    top, bottom = value.lifted(ring)
    if not quadratic:
        content, factors = (top * bottom).factor_squarefree()
        scale = square_root_in_field(Exact(content))
        if scale is None or any(m % 2 for _, m in factors):
            return None
        root = prod((f ** (int(m) // 2) for f, m in factors), start=ring.one)
        return scale * Exact.fraction(root, bottom, ring)
    # (x + y·g)² = a + b·g, where g² = d, gives x² = (a ± √(a² − b²d))/2.
    index, rest = quadratic[0], quadratic[1:]
    g = Exact(ring.variables[index], ring.one, ring)
    a = Exact.fraction(top.subs({index: 0}), bottom, ring)
    b = Exact.fraction(top.derivative(index), bottom, ring)
    if not b:
        if (x := _root_using(a, ring, rest)) is not None:
            return x
        y = _root_using(a / g**2, ring, rest)
        return None if y is None else y * g
    norm = _root_using(a**2 - b**2 * g**2, ring, rest)
    for square in () if norm is None else ((a + norm) / 2, (a - norm) / 2):
        if x := _root_using(square, ring, rest):
            return x + b / (2 * x) * g
    return None
