import copy
import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import acb, arb
from references import R, seeded, z

import zsym
from zsym import scope
from zsym.algebra import balls
from zsym.algebra import functions as fn
from zsym.algebra.exact import J
from zsym.algebra.factoring import factors, gcd
from zsym.algebra.functions import exact
from zsym.algebra.isolation import count_outside, isolated_roots, roots_within_one
from zsym.algebra.poly import Poly
from zsym.algebra.roots import census

ATOMS = [sp.exp(-R(1, 10)), sp.exp(-R(7, 20)), sp.cos(R(2, 5)), sp.sin(R(3, 10)), sp.sqrt(7)]
K = sp.Symbol("K")


@pytest.fixture(autouse=True)
def open_scope():
    with scope.opened():
        yield


def long_constant(shift=0):
    value = exact(sum(ATOMS) + shift) ** 3 / exact(sum(ATOMS[:3]))
    assert value.is_long
    return value


@pytest.mark.parametrize("seed", range(10))
def test_arithmetic_agrees_with_mpmath_to_any_precision(seed):
    rng = seeded(seed)
    with mpmath.workdps(500):
        pairs = [(exact(x), mpmath.mpf(str(x.evalf(500)))) for x in ATOMS]
        for _ in range(40):
            (a, x), (b, y) = rng.sample(pairs, 2)
            moves = [(a + b, x + y), (a * b, x * y), (a / (b * b + 1), x / (y * y + 1))]
            pairs.append(rng.choice([*moves, (fn.cos(a) - b, mpmath.cos(x) - y)]))
        value, wanted = pairs[-1]
        assert not value.expr.has(sp.Float)
        assert abs(mpmath.mpf(str(value.expr.evalf(400))) / wanted - 1) < mpmath.mpf(10) ** -390


def test_what_cancels_is_zero_and_a_near_miss_is_not():
    a, b = long_constant(), long_constant(1)
    assert not (a + b) * (a - b) - a * a + b * b
    for digits in (40, 140, 600):
        miss = (a + b) * (a - b) + exact(R(1, 10**digits)) - a * a + b * b
        assert miss.sign() == 1 and abs(sp.log(miss.expr.evalf(20), 10) + digits) < 1e-9


def test_a_tiny_exponential_is_not_lost_beside_a_large_term():
    a, tiny = long_constant(), exact(sp.exp(-900))
    assert ((a + tiny) - a) / tiny == 1


@pytest.mark.parametrize("rational", [R(2), R(-3, 8), R(40, 37), R(10**20 + 39, 10**19 + 51)])
def test_a_short_rational_comes_out_as_one(rational):
    a, b = long_constant(), long_constant(2)
    assert ((a * exact(rational) + b * exact(rational)) / (a + b)).expr == rational


def test_a_product_with_its_conjugate_is_real():
    value = long_constant() + J * long_constant(1)
    assert fn.is_real(value * fn.conjugate(value)) and not fn.is_real(value * value)


def test_a_polynomial_in_a_symbol_keeps_one_constant_for_each_power():
    gain, a, b = exact(K), long_constant(), long_constant(1)
    square = (a * gain + b) * (a * gain + b)
    assert square.size == 3 and (square / (a * gain + b) - b) / a == gain
    assert ((a * gain + b * gain) / (a + b)).expr == K


def test_a_chain_of_any_length_is_refined_and_pickled():
    value = a = long_constant()
    for _ in range(5000):
        value = value / 2 + a / 3
    wanted = (a * 2 / 3).expr.evalf(500)
    assert abs(pickle.loads(pickle.dumps(value.expr)).evalf(500) - wanted) < R(1, 10**490)


def test_shared_and_repeated_factors_are_found_by_value():
    a, b = (Poly([-long_constant(i) / 1000, 1]) for i in (0, 1))
    pair = Poly([long_constant(2), 1, 1])
    flat = Poly((a * a * b * pair).rising)
    assert sorted((f.degree, count) for f, count in factors(flat)) == [(1, 1), (1, 2), (2, 1)]
    assert gcd(flat, Poly((b * pair * Poly([3, 1])).rising)) == b * pair


def test_roots_on_the_circle_are_counted_as_such():
    on = Poly([1, -2 * fn.cos(long_constant()), 1])
    found = census(Poly((on * Poly([-1 / long_constant(), 1])).rising))
    assert (found.inside, found.on, found.outside) == (1, 2, 0)


class TestInSympy:
    @staticmethod
    def model():
        return zsym.c2d("3/(s^3+2s^2+3s+1)", period=0.2).answer

    def test_it_compares_by_value_and_survives_copying(self):
        model = self.model()
        assert model.atoms(balls.Constant) and not model.has(sp.Float)
        assert model == self.model() == copy.deepcopy(model) == pickle.loads(pickle.dumps(model))
        assert abs(pickle.loads(pickle.dumps(model)).subs(z, 1).evalf(400) - 3) < R(1, 10**350)

    @pytest.mark.parametrize("module", ["math", "numpy", "mpmath"])
    def test_it_lambdifies(self, module):
        assert sp.lambdify(z, self.model(), module)(1.0) == pytest.approx(3)

    def test_its_text_reads_back(self):
        assert abs(sp.sympify(str(self.model())).subs(z, 1).evalf() - 3) < 1e-12
        assert "Constant" not in sp.latex(self.model())

    def test_it_writes_itself_out_on_request(self):
        constant = long_constant().expr
        written = constant.formula()
        assert not written.has(balls.Constant) and written == constant.doit()
        assert abs((written - sum(ATOMS) ** 3 / sum(ATOMS[:3])).evalf(50)) < 1e-45


@pytest.mark.parametrize(("degree", "seed"), [(3, 0), (9, 1), (30, 2), (80, 3)])
def test_isolated_roots_and_their_count_agree_with_numpy(degree, seed):
    rng = seeded(seed)
    falling = [1, *(rng.uniform(-1, 1) for _ in range(degree))]
    wanted = np.roots(falling)
    with balls.precision(512):
        found = [complex(root) for root in isolated_roots(list(map(acb, falling)))]
        assert count_outside(list(map(arb, falling[::-1]))) == sum(abs(wanted) > 1)
    assert all(min(abs(wanted - root)) < 1e-9 for root in found) and len(set(found)) == degree


def test_roots_in_a_tight_cluster_are_told_apart():
    wanted = [1 + i * R(1, 10**30) for i in range(4)]
    poly = Poly.with_roots(map(exact, wanted))
    with balls.precision(1024):
        found = isolated_roots([c.ball() for c in poly.falling])
        assert all(x.overlaps(exact(y).ball()) for x, y in zip(found, wanted, strict=True))
        assert all(x.rad() < 1e-100 for x in found)


def test_real_roots_between_the_points_of_the_grid_are_not_missed():
    wanted = [R(-9, 10), R(3, 10), R(3, 10) + R(1, 10**9), R(1, 2)]
    poly = Poly.with_roots(map(exact, [*wanted, R(3)])) * Poly([exact(R(1, 10**6)), 0, 1])
    with balls.precision(1024):
        found = roots_within_one([c.ball().real for c in poly.rising])
        assert all(x.overlaps(exact(y).ball()) for x, y in zip(found, wanted, strict=True))
