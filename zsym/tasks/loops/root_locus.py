"""The root locus, rule by rule."""

from __future__ import annotations

import cmath
from fractions import Fraction
from math import degrees, pi, sqrt
from typing import Any

import sympy as sp
from flint import acb

from zsym import scope
from zsym.algebra import balls
from zsym.algebra import functions as fn
from zsym.algebra.exact import ONE, Exact
from zsym.algebra.fractions import principal_part
from zsym.algebra.ratio import Ratio
from zsym.algebra.roots import numeric_roots, poles, real_roots
from zsym.algebra.symbols import s
from zsym.derivation import Derivation
from zsym.errors import ZsymError
from zsym.formula import Formula, Readable, Sentence
from zsym.reading.expressions import read_real, read_value
from zsym.reading.period import read_period
from zsym.tasks.common import equation_form, show_cancellation
from zsym.tasks.loops.along_boundary import Walk, nearest_rows
from zsym.tasks.loops.boundary import Axis, Circle
from zsym.tasks.loops.closing import require_order
from zsym.tasks.loops.locus_plot import locus_plot
from zsym.tasks.pictures import points
from zsym.tasks.stability.intervals import between
from zsym.tasks.stability.schur_cohn import require_real
from zsym.tasks.systems.models import load_model
from zsym.tasks.systems.transfer_function import listed_roots
from zsym.tasks.systems.waveforms import crossing
from zsym.working import Given, Working, require_numbers, task

Marked = list[tuple[Exact, Exact]]
"""Points of the locus, each with its gain."""


@task
def root_locus(
    loop: Given, period: Given = None, point: Given = None, damping: Given = None
) -> Derivation:
    """Sketch the locus of the roots of 1 + K·loop, for K > 0.

    Args:
        loop: The open loop; a symbol that multiplies it is the gain.
        period: The sampling period. With one, a loop in s goes behind a zero-order hold.
        point: A point at which the gain is wanted.
        damping: A damping at which the gain is wanted.

    Results:
        breakaway, breakaway_gains: The break points on the locus, and their gains.
        real_axis: The parts of the real axis on the locus.
        asymptotes_deg, centroid: The directions of the asymptotes, and where they meet.
        departure_deg, arrival_deg: The angles at the poles and zeros of the upper half-plane.
        crossings, crossing_gains: The points on the unit circle (in s: on the imaginary axis)
            with Im ≥ 0, and their gains.
        point, gain: If a point or a damping was given.

    Example:
        zsym root-locus "K(z+0.5)/((z-1)(z-0.5))"
    """
    work = Working("Root locus", read_period(period, loop))
    model = load_model(work, loop, "L", continuous=True)
    ratio = show_cancellation(work, model.label, _without_gain(model.ratio))
    if not ratio or not ratio.is_proper or not ratio.den.degree:
        raise ZsymError("A root locus needs a loop with poles, and with no more zeros than poles.")
    require_order(ratio)
    require_real(ratio.num + ratio.den.shifted(ratio.num.degree + 1))
    work.step(
        "branches",
        "One branch starts at each of the $n = #$ poles, for $K = 0$. "
        "One ends at each of the $m = #$ zeros, and the others at infinity.",
        ratio.den.degree,
        ratio.num.degree,
    )
    work.show("1 + K N(#1)/D(#1) = 0", ratio.var)
    work.show("N(#) = #", ratio.var, ratio.num)
    work.show("D(#) = #", ratio.var, ratio.den)
    work.show('"poles" = # ≈', listed_roots(ratio.den))
    if ratio.num.degree:
        work.show('"zeros" = # ≈', listed_roots(ratio.num))
    segments, asymptotes = _real_axis(work, ratio), _asymptotes(work, ratio)
    breaks = _break_points(work, ratio)
    angles = {name: _end_angles(work, ratio, name) for name in ("departure", "arrival")}
    crossings = _crossings(work, ratio, Axis() if model.continuous else Circle(ONE))
    if not model.continuous and ratio.den.is_rational and ratio.den.degree <= 3:
        _crossings(work, ratio, Axis())  # an aid to a sketch by hand
    _record_points(work, "breakaway", "breakaway_gains", "break points", breaks)
    work.result("real_axis", segments, '"real axis" = # ≈')
    work.result(
        "asymptotes_deg", asymptotes[0], _in_degrees("asymptotes", asymptotes[0]), kind="roots"
    )
    work.result("centroid", asymptotes[1], '"centroid" = # ≈' if ratio.excess > 1 else None)
    for name, found in angles.items():
        work.result(f"{name}_deg", found, _in_degrees(name, found), kind="roots")
    _record_points(work, "crossings", "crossing_gains", "crossings", crossings)
    asked = _asked(work, ratio, point, damping)

    def residuals() -> list[tuple[acb, acb]]:
        top, bottom = ratio.num.derivative(), ratio.den.derivative()
        found = [(ratio.ball(p.ball()) * gain.ball(), acb(-1)) for p, gain in breaks + crossings]
        return found + [
            (top.ball(p.ball()) * gain.ball() + bottom.ball(p.ball()), acb(0)) for p, gain in breaks
        ]

    work.confirm(
        balls.same_values(residuals) and _rules_agree(ratio, asymptotes[0], angles["departure"]),
        "At each of these gains the closed loop has the stated root, a double one at a break "
        "point; the roots for extreme gains follow the stated angles.",
    )
    marks = [
        points("marks", [q for p, _ in found for q in (complex(p), complex(p).conjugate())], label)
        for found, label in (
            (breaks, "break points"),
            (crossings, "crossings"),
            (asked, "chosen point"),
        )
    ]
    return work.finish(
        plot=lambda: locus_plot(ratio, marks, [float(gain) for _, gain in breaks + crossings])
    )


def _without_gain(ratio: Ratio) -> Ratio:
    if len(ratio.symbols) == 1 and not (plain := ratio * (1 / fn.exact(*ratio.symbols))).symbols:
        scope.notice("The factor $#$ is the gain of the locus.", *ratio.symbols)
        return plain
    require_numbers(ratio.symbols, "Apart from the gain that multiplies it, a root locus")
    return ratio


def _in_degrees(words: str, angles: list[Any]) -> Formula | None:
    return (
        Formula(f'"{words}" = #', [Formula("#°", Readable(a)) for a in angles]) if angles else None
    )


def _record_points(work: Working, name: str, gains: str, words: str, found: Marked) -> None:
    work.result(
        name,
        [p for p, _ in found],
        Formula(f'"{words}" = # ≈', [p for p, _ in found])
        if found
        else Sentence(f"There are no {words}."),
        kind="roots",
    )
    work.result(
        gains, [gain for _, gain in found], '"there" K = # ≈' if found else None, kind="roots"
    )


def _real_axis(work: Working, ratio: Ratio) -> sp.Set:
    cuts = sorted(real_roots(ratio.den) + real_roots(ratio.num))
    merged: list[list[Exact | None]] = []
    for low, high in zip([None, *cuts], [*cuts, None], strict=True):
        if ratio(Exact(between(low, high))) < 0:
            if merged and merged[-1][1] is low:
                merged[-1][1] = high
            else:
                merged.append([low, high])
    parts = [
        sp.Interval(-sp.oo if low is None else low.expr, sp.oo if high is None else high.expr)
        for low, high in merged
    ]
    segments = (
        sp.Union(*parts, evaluate=False) if len(parts) > 1 else parts[0] if parts else sp.S.EmptySet
    )
    parity = "an odd" if ratio.num.lead > 0 else "an even"
    work.step(
        "real axis",
        f"A real point is on the locus if {parity} number of real poles and zeros lie to its "
        f"right{'' if ratio.num.lead > 0 else ', as the loop gain is negative'}.",
    )
    work.show("#", Readable(segments))
    return segments


def _principal_degrees(angle: Exact) -> Exact:
    angle -= 360 * round(float(angle) / 360)
    return Exact(180) if angle == -180 else angle


def _asymptotes(work: Working, ratio: Ratio) -> tuple[list[Exact], Exact | None]:
    count = ratio.excess
    if not count:
        work.step("asymptotes", "There are as many zeros as poles, so there are no asymptotes.")
        return [], None
    odd = int(ratio.num.lead > 0)
    angles = [_principal_degrees(Exact(Fraction(180 * (2 * i + odd), count))) for i in range(count)]
    sums = [-p[p.degree - 1] / p.lead for p in (ratio.den, ratio.num)]
    work.step(
        "asymptotes",
        "The $n - m = #$ branches that go to infinity follow asymptotes."
        if count > 1
        else "With $n - m = #$, one branch goes to infinity, along an asymptote.",
        count,
    )
    work.show(
        f"θ = {'(2 l + 1)' if odd else '2 l'}*180°/# = #", count, [Formula("#°", a) for a in angles]
    )
    work.show(
        'σ = ((sum "poles") - (sum "zeros"))/(n - m) = ((#) - (#))/# = # ≈',
        *sums,
        count,
        (sums[0] - sums[1]) / count,
    )
    return angles, (sums[0] - sums[1]) / count


def _break_points(work: Working, ratio: Ratio) -> Marked:
    equation = ratio.num * ratio.den.derivative() - ratio.num.derivative() * ratio.den
    work.step(
        "break points",
        "Branches meet where $K = -D/N$ is stationary: $N D' - N' D = 0$. "
        "Only points with $K > 0$ are on the locus.",
    )
    found, rows = Marked(), []
    for root in poles(equation):
        if not ratio.num(root.value) or not ratio.den(root.value):
            rows.append([Readable(root.value), "a repeated pole or zero"])
            continue
        real, imaginary = fn.parts(-1 / ratio(root.value))
        on = not imaginary and real > 0
        found += [(member, real) for member in root.members] * on
        rows.append(
            [
                Readable(root.value),
                "not real" if imaginary else Readable(real),
                "on the locus" if on else "not on it",
            ]
        )
    if rows:
        work.show("# = 0", equation_form(equation))
        work.table([Formula("#", ratio.var), Formula("K"), ""], rows)
    else:
        work.say("This equation has no roots.")
    return found


def _end_angles(work: Working, ratio: Ratio, name: str) -> list[Exact]:
    function = ratio if name == "departure" else ratio.inverse()
    noun, other = ("pole", "zero") if name == "departure" else ("zero", "pole")
    found = []
    for root in (p for p in poles(function.den) if p.pair):
        place, order = complex(root.value), root.multiplicity
        total = fn.angle(-principal_part(function, root).coefficients[-1]) * 180 / fn.PI
        own = [_principal_degrees((total + 360 * i) / order) for i in range(order)]
        sums = [
            sum(degrees(cmath.phase(place - r)) for r in numeric_roots(p) if abs(r - place) > 1e-12)
            or 0
            for p in (function.num, function.den)
        ]
        work.step(
            name,
            f"The angle of {name} at the {noun} $#$ follows from the angle condition: "
            f"add the angles from the {other}s, and subtract those from the other {noun}s.",
            Readable(root.value),
        )
        work.show(
            "# θ = #° + (#)° - (#)° => θ = #",
            order,
            180 * (ratio.num.lead > 0),
            *sums,
            [Formula("#°", Readable(a)) for a in own],
        )
        found += own
    return found


def _crossings(work: Working, ratio: Ratio, boundary: Axis) -> Marked:
    where = "the unit circle" if isinstance(boundary, Circle) else "the imaginary axis"
    walk, real = Walk(boundary, ratio), boundary.real_points(ratio)
    found = [(x, -1 / value) for x, value in real if value < 0]
    work.step(
        "crossings",
        f"On {where}, $#$, the gain $K = -D/N$ must be real and positive. It is real at "
        f"{'$z = ±1$' if walk.is_circle else '0'}, and where $Im(N \\bar{{D}}) = 0$; write $#$.",
        walk.substitution,
        walk.variable,
    )
    if boundary.products(ratio.num, ratio.den)[1]:
        walk.show_real(work, [x for x, _ in real])
    else:
        work.say(f"That holds everywhere: whole branches run along {where}.")
    if found:
        work.table(
            [Formula("#", ratio.var), Formula("N"), Formula("D"), Formula("K")],
            (
                [Readable(boundary.point(x)), *walk.values(x), Readable(gain)]
                for x, gain in nearest_rows(work, found, lambda row: float(row[1]))
            ),
        )
    else:
        work.say(f"No branch crosses {where}.")
    return [(boundary.point(x), gain) for x, gain in found]


def _asked(work: Working, ratio: Ratio, point: Any, damping: Any) -> Marked:
    if point is not None and damping is not None:
        raise ZsymError("Give a point or a damping, not both.")
    if point is not None:
        place = read_value(point, "The point")
        require_numbers(place.symbols, "The gain at a point")
        if not ratio.num(place) or not ratio.den(place):
            raise ZsymError(
                "The point is a pole or a zero of the loop, where the gain is 0 or infinite."
            )
        gain, off = fn.modulus(1 / ratio(place)), float(fn.angle(-ratio(place)) / fn.PI) * 180
        work.step("gain", "The magnitude condition gives the gain at $#$.", place)
        work.show("K = 1/|L(#)| = # ≈", place, gain)
        if abs(off) > 1e-9:
            work.say(
                "The angle of the loop there misses $180°$ by $#°$, so the point is "
                + ("near the locus, not on it." if abs(off) < 5 else "not on the locus."),
                abs(off),
            )
        work.result("point", place)
        work.result("gain", gain, "K(#) = # ≈", place)
        return [(place, gain)]
    return [] if damping is None else _at_damping(work, ratio, read_real(damping, "The damping"))


def _at_damping(work: Working, ratio: Ratio, damping: Exact) -> Marked:
    if damping.symbols or not 0 < damping < 1:
        raise ZsymError("The damping must be a number between 0 and 1.")
    ray = complex(-float(damping) / sqrt(1 - float(damping) ** 2), 1)

    def place(size: float) -> complex:
        return ray * size if ratio.var == s else cmath.exp(ray * size)

    def loop(size: float) -> complex:
        with balls.precision(200):
            return complex(ratio.ball(acb(place(size))).mid())

    grid = [(1e5 if ratio.var == s else pi * 0.9999) * 0.99**i for i in range(2000, -1, -1)]
    signs = [loop(size).imag < 0 for size in grid]
    sizes = [
        crossing(lambda x: loop(x).imag, a, b)
        for a, b, u, v in zip(grid, grid[1:], signs, signs[1:], strict=False)
        if u != v
    ]
    hits = sorted((-1 / loop(x).real, x) for x in sizes if loop(x).real < 0)
    work.step(
        "damping",
        "Follow the curve $ζ = #$ numerically until the angle condition holds; "
        "the magnitude condition then gives the gain.",
        damping,
    )
    if not hits:
        work.say("It holds nowhere on that curve.")
        work.result("point", None, Sentence("The locus never has the damping $#$.", damping))
        work.result("gain", None)
        return []
    located = [sp.Float(place(x).real, 12) + sp.I * sp.Float(place(x).imag, 12) for _, x in hits]
    work.table(
        [Formula("#", ratio.var), Formula("K")],
        ([p, gain] for p, (gain, _) in zip(located, hits, strict=True)),
    )
    work.result("point", located[0], f"{ratio.var}_ζ = #")
    work.result("gain", sp.Float(hits[0][0], 12), "K_ζ = #")
    work.confirm(
        abs(1 + hits[0][0] * loop(hits[0][1])) < 1e-9,
        "With that gain, $1 + K L$ vanishes at that point.",
    )
    return [(fn.exact(located[0]), Exact(Fraction(hits[0][0])))]


def _rules_agree(ratio: Ratio, asymptotes: list[Exact], departures: list[Exact]) -> bool:
    """Whether the loop is real and negative far along each asymptote, and just off each pole."""
    upper = [p.value for p in poles(ratio.den) if p.pair for _ in range(p.multiplicity)]
    with balls.precision(1000):
        probes = [(angle.ball() / 180).exp_pi_i() * 10**30 for angle in asymptotes]
        probes += [
            p.ball() + (a.ball() / 180).exp_pi_i() / 10**30
            for p, a in zip(upper, departures, strict=True)
        ]
        return all(abs((-ratio.ball(probe)).arg()) < 1e-9 for probe in probes)
