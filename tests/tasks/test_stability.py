import numpy as np
import pytest
import sympy as sp
from references import K, R, T, a, b, flat_text, same, seeded, tenths, w, with_roots, z

import zsym

# Each factor with the number of its roots inside, on and outside the unit circle.
FACTORS = [
    (z - R(1, 2), (1, 0, 0)),
    (z - 2, (0, 0, 1)),
    (z + R(1, 3), (1, 0, 0)),
    (z + 3, (0, 0, 1)),
    (z - 1, (0, 1, 0)),
    (z + 1, (0, 1, 0)),
    (z, (1, 0, 0)),
    (z**2 + 1, (0, 2, 0)),
    (z**2 - R(6, 5) * z + 1, (0, 2, 0)),
    (z**2 - z + R(1, 2), (2, 0, 0)),
    (z**2 - 2 * z + 2, (0, 0, 2)),
    (z - 1 / sp.E, (1, 0, 0)),
    (z**2 - z / sp.E + 1, (0, 2, 0)),
    (z - sp.E, (0, 0, 1)),
]


@pytest.mark.parametrize("seed", range(60))
def test_all_the_tests_count_known_roots(seed):
    rng = seeded(seed)
    chosen = rng.choices(FACTORS, k=rng.randint(1, 4))
    polynomial = sp.expand(sp.prod(factor for factor, _ in chosen))
    counts = tuple(np.sum([count for _, count in chosen], axis=0))
    repeated_on = any(count[1] and chosen.count((factor, count)) > 1 for factor, count in chosen)
    verdict = "unstable" if counts[2] or repeated_on else "marginal" if counts[1] else "stable"
    for found in (
        zsym.jury(polynomial),
        zsym.jury(polynomial, "normalized"),
        zsym.routh(polynomial),
    ):
        assert tuple(found.results[name] for name in ("inside", "on", "outside")) == counts
        assert found.answer == verdict
    assert zsym.stability(1 / polynomial).answer == verdict
    open_loop = (z - R(1, 7)) ** sp.degree(polynomial, z)
    nyquist = zsym.nyquist(sp.expand(polynomial - open_loop) / open_loop).results
    assert (nyquist["verdict"], nyquist["Z"]) == (verdict, counts[2])


def test_the_jury_table_is_its_determinants():
    derivation = zsym.jury([2, 1, 1, 1])
    assert derivation.results["table"] == [[1, 1, 1, 2], [2, 1, 1, 1], [-3, -1, -1]]
    assert "|b₀| > |b₂| |−3| > |−1| holds" in flat_text(derivation)
    assert len(zsym.jury([2, 1, 1, 1], "normalized").results["table"]) == 7


def test_symbolic_conditions_hold_just_where_the_roots_are_stable():
    c, d = sp.symbols("c d")
    conditions = zsym.jury(z**4 + a * z**3 + b * z**2 + c * z + d).results["conditions"]
    outcomes = set()
    for seed in range(30):
        values = tenths(seeded(seed), -9, 9, 4)
        if abs(size := max(abs(np.roots([1, *map(float, values)]))) - 1) > 1e-6:
            point = dict(zip((a, b, c, d), values, strict=True))
            assert all(condition.subs(point) for condition in conditions) == (size < 0)
            outcomes.add(size < 0)
    assert len(outcomes) == 2


def test_a_long_table_is_scaled_and_says_so():
    coefficients = [9, *(seeded(i).randint(-9, 9) for i in range(40))]
    derivation = zsym.jury(coefficients)
    assert derivation.results["outside"] == sum(abs(np.roots(coefficients)) > 1)
    assert "scaled" in flat_text(derivation) or "divided" in flat_text(derivation)


def test_routh_shows_its_singular_cases():
    assert same(zsym.routh("z^2 - z + 0.5").results["w_polynomial"], (5 * w**2 + 2 * w + 1) / 2)
    assert "ε" in flat_text(zsym.routh("s^4 + s^3 + 2s^2 + 2s + 3"))
    assert "auxiliary" in flat_text(zsym.routh("(z^2+1)(z-0.5)"))


def test_eigenvectors_decide_on_the_circle():
    assert zsym.stability("A=[1 0; 0 1]").answer == "marginal"
    assert zsym.stability("A=[1 1; 0 1]").answer == "unstable"
    hidden = zsym.stability("(z-2)/((z-2)(z-0.5))").results
    assert hidden["verdict"] == "unstable" and hidden["bibo"] is True


def is_stable(polynomial, **value):
    ((name, number),) = value.items()
    falling = sp.Poly(polynomial.subs(sp.Symbol(name), number), z).all_coeffs()
    return max(abs(np.roots(np.array(falling, float)))) < 1


@pytest.mark.parametrize("seed", range(14))
def test_a_range_holds_just_inside_each_end_and_not_outside(seed):
    rng = seeded(seed)
    order = rng.randint(1, 6)
    gain = rng.choice([K, K, K**2 - 1])
    zeros = tenths(rng, -12, 9, rng.randint(0, order))
    polynomial = with_roots(tenths(rng, -9, 11, order)) + gain * with_roots(zeros) * R(3, 7)
    found = zsym.stable_range(polynomial, method=rng.choice(["jury", "routh"])).answer
    parts = [part for part in (found.args if found.is_Union else [found]) if part.is_Interval]
    spans = [(float(part.start), float(part.end)) for part in parts]
    near = [
        end + side for span in spans for end in span if np.isfinite(end) for side in (-1e-6, 1e-6)
    ]
    for value in [*near, *np.linspace(-5.01, 5.02, 15)]:
        assert is_stable(polynomial, K=value) == any(low < value < high for low, high in spans)


def test_a_range_has_exact_ends_and_says_where_the_loop_crosses():
    derivation = zsym.stable_range(loop="K/(s(s+1))", period=1)
    assert derivation.answer.start == 0 and same(derivation.answer.end, (sp.E - 1) / (sp.E - 2))
    assert "≈ 2.392" in flat_text(derivation) and "1.324" in flat_text(derivation)


def test_the_period_as_the_parameter():
    found = zsym.stable_range(loop="5/(s+1)", period=T, parameter="T").answer
    assert found.start == 0 and same(found.end, sp.log(R(3, 2)))
    assert zsym.stable_range("z^2 + K z + 2").answer == sp.EmptySet


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: zsym.jury("sin(z)"), "polynomial"),
        (lambda: zsym.jury("0"), "zero"),
        (lambda: zsym.stable_range("z + K", parameter="b"), "b"),
    ],
)
def test_bad_polynomials_are_named(attempt, cause):
    with pytest.raises(zsym.ZsymError, match=cause):
        attempt()
