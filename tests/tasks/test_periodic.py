import math
import re

import pytest
import sympy as sp
from references import z

import zsym

k = sp.Symbol("k")
SIGNALS = [
    ("k mod 3", lambda i: i % 3),
    ("mod(k,7)", lambda i: i % 7),
    ("3 mod(k, 4)", lambda i: 3 * (i % 4)),
    (r"k \bmod 5", lambda i: i % 5),
    ("k % 6", lambda i: i % 6),
    ("(k-1) mod 4", lambda i: (i - 1) % 4),
    ("2k mod 5", lambda i: 2 * i % 5),
    ("n mod 2", lambda i: i % 2),
    (sp.Mod(k + 2, 3), lambda i: (i + 2) % 3),
    ("k^2 mod 5", lambda i: i * i % 5),
    ("(2(k mod 3)) mod 3", lambda i: 2 * (i % 3) % 3),
    ("4(k mod 3) - 0.8^k", lambda i: 4 * (i % 3) - 0.8**i),
    ("0.8^k (k mod 4) + k mod 3", lambda i: 0.8**i * (i % 4) + i % 3),
    ("(k mod 2)(k mod 3)", lambda i: (i % 2) * (i % 3)),
    ("(k + k mod 2)^2", lambda i: (i + i % 2) ** 2),
    ("k (k mod 3) u(k-2)", lambda i: i * (i % 3) * (i >= 2)),
    ("(k mod 3) δ(k-5)", lambda i: 2 * (i == 5)),
    ("0.9^k sin(0.4k) (k mod 3)", lambda i: 0.9**i * math.sin(0.4 * i) * (i % 3)),
    ("2 for k mod 5 < 2, -1 otherwise", lambda i: 2 if i % 5 < 2 else -1),
    ("δ(k mod 4)", lambda i: i % 4 == 0),
    ("[3, -1, 0.5] periodic", lambda i: (3, -1, 0.5)[i % 3]),
    ("periodic [4 0 -2 1]", lambda i: (4, 0, -2, 1)[i % 4]),
    ("k mod 3 + 1/k!", lambda i: i % 3 + 1 / math.factorial(i)),
    ("k mod 90", lambda i: i % 90),
]


@pytest.mark.parametrize(
    ("signal", "sample"), SIGNALS, ids=lambda x: str(x)[:30] * (not callable(x))
)
def test_the_transform_is_the_defining_sum(signal, sample):
    total = sum(sample(i) * 1.25**-i for i in range(250))
    found = zsym.ztransform(signal).answer.subs(z, sp.Rational(5, 4))
    assert float(found) == pytest.approx(total, rel=1e-10)


def test_the_working_goes_by_one_period():
    derivation = zsym.ztransform("[5, 7, 0] periodic")
    assert "F₁(z) = 5 + 7z⁻¹" in derivation.text()
    assert "F₁(z)/(1 − z^(−N)) = (5 + 7z⁻¹)/(1 − z⁻³)" in derivation.text()
    assert r"k \bmod 4" in zsym.ztransform("k mod 4").latex()


@pytest.mark.parametrize(
    ("signal", "radius"),
    [("k mod 4", 1), ("0.5^k (k mod 4) + 0.25^k", 0.5), ("k mod 2 + (k+1) mod 2 - 1 + 0.5^k", 0.5)],
)
def test_the_radius(signal, radius):
    assert float(zsym.ztransform(signal).results["radius"]) == radius


def test_a_sawtooth_in_time_is_sampled():
    found = zsym.ztransform("t mod 1", period=0.5).answer
    assert sp.cancel(found - z / (2 * (z**2 - 1))) == 0


@pytest.mark.parametrize(("signal", "sample"), [SIGNALS[i] for i in (0, 3, 11, 21)], ids=range(4))
def test_as_an_input(signal, sample):
    expected = [0.0]
    for i in range(15):
        expected.append(0.6 * expected[-1] + 2 * sample(i))
    for derivation in (
        zsym.response("2/(z-0.6)", input=signal),
        zsym.solve_difference("y(k+1) - 0.6y(k) = 2u(k)", initial="y(0)=0", input=signal),
    ):
        formula = derivation.lambdify("sequence")
        assert [formula(i) for i in range(16)] == pytest.approx(expected, abs=1e-9)
        assert "U₁(z)" in derivation.text() or "P₁(z)" in derivation.text()


def test_on_the_right_of_an_equation():
    found = zsym.solve_difference("y(k+1) - y(k) = k mod 3", initial="y(0)=1")
    assert found.results["samples"] == [1 + sum(j % 3 for j in range(i)) for i in range(8)]


@pytest.mark.parametrize(
    ("signal", "words"),
    [
        ("k mod N", "modulus N is symbolic"),
        (sp.Mod(k, sp.Symbol("N")), "modulus N is symbolic"),
        ("k mod 1.5", "modulus 1.5 is not a whole number"),
        ("k mod 0", "modulus is zero"),
        ("k mod -2", "negative"),
        ("k mod 5000", "limit is 200"),
        ("k + 1 mod 4", "(k + 1) mod 4"),
        ("3^k mod 4", "polynomial in k"),
        ("t mod 2", "sampling period as a number"),
        ("mod 3", "needs a value before it"),
        ("k periodic", "one list of samples"),
        ("1/(k mod 2)", "divides by zero"),
        ("(k mod 2) u(k-d)", "known sample"),
    ],
    ids=str,
)
def test_a_refusal_names_its_cause(signal, words):
    with pytest.raises(zsym.ZsymError, match=re.escape(words)):
        zsym.ztransform(signal)
