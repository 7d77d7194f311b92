"""How a verdict on a polynomial's roots is recorded and confirmed."""

from __future__ import annotations

from zsym.algebra.poly import Poly
from zsym.algebra.roots import Census, census, numeric_roots, poles
from zsym.formula import Readable, Sentence, counted
from zsym.tasks.common import pole_value
from zsym.tasks.pictures import Picture, root_map, when_numeric
from zsym.working import Working

_WORDS = {"stable": "Stable", "marginal": "Marginally stable", "unstable": "Unstable"}


def verdict_sentence(count: Census, continuous: bool = False) -> Sentence:
    if continuous:
        where = "{} in the left half-plane, {} on the imaginary axis and {} in the right half-plane"
    else:
        where = "{} inside the unit circle, {} on it and {} outside"
    reason = " A repeated root on the boundary makes the response grow." * (
        count.repeated_on and not count.outside
    )
    return Sentence(
        f"{_WORDS[count.verdict]}: "
        f"{where.format(counted(count.inside, 'root'), count.on, count.outside)}.{reason}"
    )


def record_counts(work: Working, count: Census | None) -> None:
    for name in ("inside", "on", "outside"):
        work.result(name, getattr(count, name, None))


def confirm_counts(work: Working, poly: Poly, count: Census, continuous: bool = False) -> None:
    agrees = census(poly, continuous) == count
    if poly.degree > 6:
        work.confirm(agrees, "The roots, enclosed one by one, give the same counts.")
    else:
        found = [Readable(pole_value(pole)) for pole in poles(poly)]
        work.confirm(agrees, "The roots themselves, $#$, give the same counts.", found)


def roots_picture(poly: Poly, continuous: bool = False) -> Picture | None:
    return when_numeric(
        root_map(lambda: numeric_roots(poly), "Roots of the characteristic polynomial", continuous),
        poly,
    )
