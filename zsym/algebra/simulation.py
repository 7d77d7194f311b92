"""A transform's samples by running its recursion numerically: the second route of many checks."""

from __future__ import annotations

from math import ceil, log

from flint import acb, acb_poly

from zsym.algebra import balls
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import Ratio
from zsym.algebra.roots import numeric_roots


def ball_samples(transform: Ratio, count: int) -> list[acb]:
    """The first samples at the current precision, symbols at their sample values."""
    order = transform.den.degree
    feedback = [(j, c.ball()) for j, c in enumerate(transform.den.falling) if j and (c.ring or c)]
    samples: list[acb] = []
    for i in range(count):
        value = transform.num[order - i].ball()
        for j, coefficient in feedback:
            if j <= i:
                value -= coefficient * samples[i - j]
        samples.append(value)
    return samples


def float_samples(transform: Ratio, count: int) -> list[float]:
    """The first samples' real parts."""
    with balls.precision(200 + min(count, 500) * 4):
        return [float(sample.real.mid()) for sample in ball_samples(transform, count)]


def far_samples(transform: Ratio) -> list[complex]:
    """Samples about 10³⁰ steps on. The remainder of zᴺ by the denominator jumps N steps."""
    core = transform.den.shifted(-transform.den.lowest)
    order = core.degree
    if not order:
        return [0j]
    with balls.precision(1500):
        known = ball_samples(transform, transform.den.degree + 2 * order + 1)[-2 * order :]
        modulus, jump = acb_poly([c.ball().mid() for c in core.rising]), acb_poly([0, 1])
        for _ in range(100):
            jump = acb_poly([c.mid() for c in divmod(jump * jump, modulus)[1].coeffs()])
        weights = jump.coeffs()
        late = (
            sum((w * x.mid() for w, x in zip(weights, known[i:], strict=False)), acb(0)).mid()
            for i in range(order + 1)
        )
        return [complex(x) if abs(x) < 1e300 else complex("inf") for x in late]


def horizon(den: Poly, least: int = 12, most: int = 120) -> int:
    """How many samples show the whole transient."""
    sizes = [abs(root) for root in numeric_roots(den)]
    decaying = [size for size in sizes if 1e-9 < size < 1 - 1e-9]
    if any(size > 1 + 1e-9 for size in sizes):
        return den.lowest + least
    steps = ceil(log(0.004) / log(max(decaying))) if decaying else 0
    return den.lowest + min(max(least, steps + den.degree - den.lowest + 2), most)
