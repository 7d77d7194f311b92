"""Independent routes to the values that zsym derives. Nothing here uses zsym's algebra."""

import random
from pathlib import Path

import numpy as np
import sympy as sp
from scipy import signal

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "worked_examples"
z, s, q, k, t, w, T, K, a, b = sp.symbols("z s q k t w T K a b")
R = sp.Rational


def seeded(seed):
    return random.Random(seed)


def number(expr, **values):
    """The value of an expression, with its symbols given by name."""
    expr = sp.S(expr)
    known = {x: sp.nsimplify(values[x.name], rational=True) for x in expr.free_symbols}
    return complex(expr.xreplace(known).doit().evalf(30))


def same(first, second):
    """Whether two expressions agree at two points that no problem singles out."""
    names = sorted({x.name for x in sp.S(first).free_symbols | sp.S(second).free_symbols})
    for start in (R(37, 101), R(171, 103)):
        point = {name: start + R(i, 13) for i, name in enumerate(names)}
        if not np.isclose(number(first, **point), number(second, **point), 1e-11, 1e-13):
            return False
    return True


def values_of(sequence, count=12, **values):
    return np.array([number(sequence, k=i, n=i, **values) for i in range(count)])


def coefficients(transfer, var=z):
    """Numerator and denominator in floats, highest power first."""
    halves = sp.fraction(sp.together(transfer))
    return [np.array([float(sp.N(c, 30)) for c in sp.Poly(h, var).all_coeffs()]) for h in halves]


def filtered(transfer, inputs):
    """The output of a system in z, by SciPy's recursion."""
    top, bottom = coefficients(transfer)
    return signal.lfilter(np.pad(top, (len(bottom) - len(top), 0)), bottom, inputs)


def series(transform, count=12):
    return filtered(transform, np.eye(1, count)[0])


def defining_sum(sample, point=3.5, terms=150):
    return sum(sample(i) * point**-i for i in range(terms))


def array(matrix):
    return np.array(sp.Matrix(matrix).evalf(30).tolist(), dtype=complex).real


def same_roots(found, wanted, tolerance=1e-8):
    """Compared through their polynomials, which multiple roots do not upset."""
    first, second = (np.poly([complex(sp.N(x)) for x in roots]) for roots in (found, wanted))
    return len(found) == len(wanted) and np.allclose(first, second, atol=tolerance)


def tenths(rng, low, high, count):
    """Different multiples of 0.1, none of them zero."""
    return [R(x, 10) for x in rng.sample([x for x in range(low, high + 1) if x], count)]


def with_roots(roots, var=z):
    return sp.expand(sp.prod(var - root for root in roots))


def rules(derivation):
    """The names of the steps, each followed by those of its substeps."""
    return [part.rule for step in derivation.steps for part in (step, *step.substeps)]


def flat_text(derivation, **style):
    return " ".join(derivation.text(**style).split())
