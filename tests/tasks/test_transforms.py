import math

import numpy as np
import pytest
import sympy as sp
from references import (
    R,
    defining_sum,
    flat_text,
    k,
    number,
    rules,
    same,
    same_roots,
    seeded,
    series,
    tenths,
    values_of,
    with_roots,
    z,
)

import zsym

INVERSIONS = [
    "partial-fractions",
    "residues",
    "long-division",
    "recursion",
    "convolution",
    "sample-points",
]
SIGNALS = {
    "k^2 0.5^k": lambda i: i**2 * 0.5**i,
    "sinh(0.3k)": lambda i: math.sinh(0.3 * i),
    "0.8^k cos(2k + 1)": lambda i: 0.8**i * math.cos(2 * i + 1),
    "k sin(pi k/3)": lambda i: i * math.sin(math.pi * i / 3),
    "(k-1) 2^k u(k-3)": lambda i: (i - 1) * 2.0**i * (i >= 3),
    "3δ(k-2) + (-1)^k": lambda i: 3 * (i == 2) + (-1) ** i,
    "[1, 0, -2]": lambda i: {0: 1, 2: -2}.get(i, 0),
    "t e^(-2t)": lambda i: 0.25 * i * math.exp(-0.5 * i),
    "1/(s^2+4)": lambda i: math.sin(0.5 * i) / 2,
    "e^(-0.6s)/(s+1)": lambda i: math.exp(0.6 - 0.25 * i) * (i >= 3),
}


@pytest.mark.parametrize("method", ["table", "definition"])
@pytest.mark.parametrize("signal", SIGNALS)
def test_a_transform_is_the_defining_sum(signal, method):
    found = zsym.ztransform(signal, period=0.25, method=method).answer
    assert np.isclose(number(found, z=3.5), defining_sum(SIGNALS[signal]))


def test_the_forward_methods_each_have_their_own_working():
    found = {
        m: zsym.ztransform("1/(s(s+1))", method=m) for m in ("table", "definition", "residues")
    }
    assert all(same(d.answer, found["table"].answer) for d in found.values())
    assert len({tuple(rules(d)) for d in found.values()}) == 3


def test_the_steps_name_the_theorems_and_keep_the_factor():
    assert "Delay theorem" in flat_text(zsym.ztransform("(k-3)u(k-3)"))
    derivation = zsym.ztransform("3 (-0.4)^k", method="definition")
    assert rules(derivation) == ["definition", "geometric series", "linearity"]
    assert derivation.results["radius"] == R(2, 5)


def test_an_unknown_signal_gives_the_theorem():
    F, f = sp.Function("F"), sp.Function("f")
    assert sp.expand(zsym.ztransform("f(k+2)").answer - z**2 * (F(z) - f(0)) + z * f(1)) == 0


def test_the_modified_transform_samples_between():
    found = zsym.modified_ztransform("1/(s(s+1))", m=0.3, period=0.5).answer
    wanted = defining_sum(lambda i: (1 - math.exp(-0.5 * (i - 0.7))) * (i >= 1))
    assert np.isclose(number(found, z=3.5), wanted)


def test_every_row_of_the_table_is_its_defining_sum():
    values = {"a": 0.4, "omega": 1.3, "theta": 0.7, "r": 0.9, "T": 0.5, "d": 2, "m": 2}
    pairs = zsym.table().answer
    assert len(pairs) > 20
    for _, _, sequence, transform in pairs:
        wanted = defining_sum(lambda i, f=sequence: number(f, k=i, **values), 9, 22)
        assert np.isclose(number(transform, z=9, **values), wanted), sequence


def random_transform(seed):
    rng = seeded(seed)
    x, y, p, other = tenths(rng, -9, 9, 4)
    kinds = [
        z - p,
        (z - other) ** 2,
        (z - x) ** 2 + y**2,
        z**2,
        z**3 + x * z + y,
        (z**2 + y**2) ** 2,
    ]
    bottom = sp.expand(sp.prod(rng.sample(kinds, 2)))
    return sum(rng.randint(1, 5) * z**i for i in range(rng.randint(1, 3))) / bottom


@pytest.mark.parametrize("method", INVERSIONS)
@pytest.mark.parametrize("seed", range(8))
def test_an_inverse_is_the_recursion(seed, method):
    transform = random_transform(seed)
    derivation = zsym.inverse(transform, method=method)
    assert np.allclose(values_of(derivation.answer), series(transform))
    assert np.allclose(np.array(derivation.results["samples"], float), series(transform, 8))


@pytest.mark.parametrize(
    "transform",
    [
        (2 * z**3 + z**2) / (z**3 + z + 1),
        z / (z**5 - z + R(1, 2)),
        z / (z**2 - z + R(1, 2)) ** 3,
        z * (z / sp.E + 1 - 2 / sp.E) / ((z - 1) * (z**2 - z + 1 - 1 / sp.E)),
    ],
    ids=str,
)
def test_hard_inverses_are_real_and_short(transform):
    derivation = zsym.inverse(transform)
    assert np.allclose(values_of(derivation.answer), series(transform))
    assert not derivation.answer.has(sp.I)
    assert len(derivation.text(steps="none").splitlines()) < 12


def test_each_inversion_shows_its_own_working():
    found = {m: zsym.inverse("10/((z-1)(z-2))", method=m) for m in INVERSIONS}
    assert len({tuple(rules(d)) for d in found.values()}) == len(INVERSIONS)
    assert "residue at 0" in rules(found["residues"])
    assert "−(10z⁻² − 30z⁻³ + 20z⁻⁴)" in flat_text(found["long-division"])
    assert "c₂ = 10/(z(z − 1)) |_(z = 2) = 10/2 = 5" in flat_text(found["partial-fractions"])


def test_a_delay_is_one_shifted_term():
    assert "0.5ᵏ⁻¹⁰·1(k − 10)" in flat_text(zsym.inverse("z^-10/(1-0.5z^-1)"))


def test_symbolic_poles_are_assumed_apart():
    derivation = zsym.inverse("z/((z-a)(z-b))")
    assert any("≠" in text for text in derivation.assumptions)
    wanted = series(z / ((z - 2) * (z - R(1, 4))))
    assert np.allclose(values_of(derivation.answer, a=2, b=0.25), wanted)


@pytest.mark.parametrize("method", INVERSIONS)
def test_a_complex_numerator_over_a_real_pair(method):
    found = zsym.inverse("(z+j)/(z^2-z+0.5)", method=method).answer
    assert np.allclose(values_of(found, 5), [0, 1, 1 + 1j, 0.5 + 1j, 0.5j])


def test_a_symbolic_delay_that_scales_the_signal():
    found = zsym.ztransform("0.5^k u(k-d)").answer
    assert np.isclose(number(found, z=3.5, d=4), defining_sum(lambda i: 0.5**i * (i >= 4)))


def test_a_non_rational_pair():
    assert np.allclose(values_of(zsym.inverse("e^(2/z)").answer, 4), [1, 2, 2, 4 / 3])


def test_an_improper_transform_is_not_causal():
    with pytest.raises(zsym.ZsymError, match="causal"):
        zsym.inverse("z^2/(z-1)")


@pytest.mark.parametrize("form", ["over-z", "plain", "inverse-z"])
def test_partial_fractions_add_up(form):
    transform = (z + 3) / ((z - 1) ** 2 * (z + R(1, 2)))
    derivation = zsym.partial_fractions(transform, form=form)
    assert same(derivation.answer, transform) and len(derivation.answer.args) >= 3
    assert same_roots(derivation.results["poles"], [1, 1, -0.5])


@pytest.mark.parametrize("seed", range(5))
def test_initial_and_final_values_are_those_of_the_recursion(seed):
    transform = (3 * z**3 + z) / with_roots([1, *tenths(seeded(seed), -8, 8, 2)])
    samples = series(transform, 300)
    assert np.isclose(float(zsym.initial_value(transform).answer), samples[0])
    assert np.isclose(float(zsym.final_value(transform).answer), samples[-1])


@pytest.mark.parametrize("transform", ["z/(z-2)", "z/(z+1)", "z/(z^2+1)"])
def test_no_final_value_where_the_theorem_does_not_apply(transform):
    assert zsym.final_value(transform).answer is None


def test_convolution_is_numpys():
    found = zsym.convolve([1, 2, 3], "k 0.5^k").answer
    assert np.allclose(
        values_of(found), np.convolve([1, 2, 3], [i * 0.5**i for i in range(12)])[:12]
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_difference_equation_is_solved_as_it_iterates(seed):
    c1, c0, y0, y1 = tenths(seeded(seed), -15, 15, 4)
    equation = f"y(k+2) + ({c1})y(k+1) + ({c0})y(k) = u(k+1) - 2u(k)"
    results = zsym.solve_difference(equation, f"y(0)={y0}, y(1)={y1}", "k").results
    y = [y0, y1]
    for i in range(10):
        y.append(-c1 * y[-1] - c0 * y[-2] + (i + 1) - 2 * i)
    assert np.allclose(values_of(results["sequence"]), np.array(y, float))
    assert np.allclose(values_of(results["natural"] + results["forced"]), np.array(y, float))


def test_the_shift_theorem_has_the_initial_values_put_in():
    derivation = zsym.solve_difference("y(k+2) = y(k+1) + y(k)", "y(0)=2, y(1)=1")
    assert "z²Y(z) − z²y(0) − zy(1) = z²Y(z) − 2z² − z" in flat_text(derivation).replace("·", "")
    assert sp.expand(derivation.answer.subs(k, 10)) == 123


def test_a_past_value_in_delay_form():
    found = zsym.solve_difference("y[n] - 0.5y[n-1] = 0", "y(-1)=4").answer
    assert np.allclose(values_of(found, 3), [2, 1, 0.5])


def test_large_problems_are_right():
    poles = [R(i, 41) for i in range(1, 41)]
    found = zsym.inverse(z / sp.prod(z - p for p in poles)).answer
    assert [found.subs(k, i) for i in (38, 39, 40)] == [0, 1, sum(poles)]
    delayed = zsym.inverse("z^-200/(1 - 0.5z^-1)").answer
    assert [delayed.subs(k, i) for i in (199, 200, 201)] == [0, 1, R(1, 2)]


@pytest.mark.parametrize(
    ("signal", "radius"),
    [
        ("1/(k+1) + 0.5^k sum_{i=0}^k 0.1^i", 1),
        ("2^k/(k+1) + 3^k sum_{i=0}^k 0.1^i", 3),
        ("sum_{i=0}^k cosh(i)", math.e),
        ("1 - u(k-3) + 1/k!", 0),
        ("2^k (1 - u(k-d))", 0),
    ],
)
def test_the_radius_is_that_of_the_outermost_singular_point(signal, radius):
    assert float(zsym.ztransform(signal).results["radius"]) == pytest.approx(radius)


@pytest.mark.parametrize("transform", ["1e-10 z/(z-1)^2", "1e-70 z/(z+1)"])
def test_a_tiny_sequence_that_does_not_settle_has_no_final_value(transform):
    assert zsym.final_value(transform).results["value"] is None
