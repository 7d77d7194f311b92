import numpy as np
import pytest
import sympy as sp
from references import R, T, a, number, same, seeded, z

from zsym import scope
from zsym.algebra.factoring import factors, gcd
from zsym.algebra.functions import exact
from zsym.algebra.matrix import Matrix
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import ratio_of
from zsym.algebra.roots import roots

E = sp.exp


@pytest.fixture(autouse=True)
def open_scope():
    with scope.opened():
        yield


@pytest.mark.parametrize(
    "zero",
    [
        sp.sin(a * T) ** 2 + sp.cos(a * T) ** 2 - 1,
        sp.cos(2 * T) - 2 * sp.cos(T) ** 2 + 1,
        (1 - E(-2 * T)) / (1 - E(-T)) - 1 - E(-T),
        (1 + E(-R(1, 2))) * (1 - E(-R(1, 2))) - 1 + E(-1),
        1 / (sp.sqrt(2) - 1) - sp.sqrt(2) - 1,
        sp.cosh(a) ** 2 - sp.sinh(a) ** 2 - 1,
    ],
    ids=str,
)
def test_related_constants_cancel_exactly(zero):
    assert not exact(zero)
    assert exact(zero + R(1, 10**40))


def test_the_sign_of_a_near_miss_is_decided():
    near = E(sp.pi * sp.sqrt(163)) - 262537412640768744  # −7.5e-13
    assert exact(near).sign() == -1
    assert exact(near + R(1, 10**12)).sign() == 1


@pytest.mark.parametrize("seed", range(10))
def test_arithmetic_agrees_with_sympy(seed):
    rng = seeded(seed)
    atoms = [E(-T), E(-2 * T), sp.cos(T), sp.sin(T), sp.sqrt(3), a, R(2, 7), E(-1)]
    x, y, v = (sum(rng.sample(atoms, 3)) for _ in range(3))
    assert same(((exact(x) * exact(y) - exact(v)) / exact(y)).expr, (x * y - v) / y)


def test_factors_and_common_divisors_with_exponentials():
    first, second = Poly([-exact(E(-T)), 1]), Poly([-exact(E(-2 * T)), 1])
    product = Poly((first * first * second).rising)
    assert {(f.expr, count) for f, count in factors(product)} == {
        (z - E(-T), 2),
        (z - E(-2 * T), 1),
    }
    assert gcd(product, Poly((second * Poly([1, 1])).rising)).expr == z - E(-2 * T)


def test_roots_of_an_irreducible_cubic_with_a_transcendental_coefficient():
    found = [number(root.expr) for root in roots(Poly([exact(E(-1)), 1, 0, 1]))]
    assert np.allclose(np.sort_complex(found), np.sort_complex(np.roots([1, 0, 1, np.exp(-1)])))


@pytest.mark.parametrize(
    "expr",
    [
        -2 * a * (z + 1) / (z * (z - 1) ** 2),
        (1 - E(-T)) * z / ((z - 1) * (z - E(-T))),
        (z + 3) / (z - 1),
        1 / (z - 1),
        sp.sqrt(2) * z**2 / (z + a),
    ],
    ids=str,
)
def test_a_result_is_built_as_sympy_would_build_it(expr):
    found = ratio_of(expr, z).expr
    assert found == found.func(*found.args) and same(found, expr)


def test_a_symbolic_inverse_agrees_with_sympy():
    entries = sp.Matrix([[a, 1, 0], [E(-T), 2, a], [1, 0, 3]])
    inverse = Matrix([[exact(x) for x in row] for row in entries.tolist()]).inverse().expr
    assert all(same(x, y) for x, y in zip(inverse, entries.inv(), strict=True))
