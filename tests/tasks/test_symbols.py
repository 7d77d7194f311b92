"""A result in symbols holds wherever its assumptions do, and whatever the symbols are called."""

import itertools
import re

import pytest
import sympy as sp

import zsym

# Each has the symbols {a} and perhaps {b}.
PROBLEMS = [
    ("frequency_response", "({a}-0.5)/(z-0.5)", 0),
    ("frequency_response", "{a}/(z-0.5)", 1),
    ("frequency_response", "{a}*(z+{b})/(z-0.3)", 1),
    ("frequency_response", "{a}/(z-0.5)", "pi"),
    ("map_pole", "{a}-1", 1),
    ("map_pole", "-{a}+{b} j", 0.5),
    ("ztransform", "sqrt(({a}-1)^2)^k"),
    ("ztransform", "sin(({a}-1)k)"),
    ("ztransform", "{a}^k cos({b} k)"),
    ("ztransform", "k ({a}-0.7)^k + {b}^k"),
    ("inverse", "z/(z^2+{a}^2)"),
    ("inverse", "z/(z^2-{a})"),
    ("inverse", "z/(z^2+{a})"),
    ("inverse", "z/(z^2-2{a} z+1)"),
    ("inverse", "z/(z^2-2{a} cos({b}) z+{a}^2)"),
    ("inverse", "z/(z^2-2{a} z+{a}^2+{b}^2)"),
    ("inverse", "z/(z^2+{a} z+{b})"),
    ("initial_value", "({a} z+1)/({b} z-1)"),
    ("final_value", "{b} z/((z-1)(z-{a}))"),
    ("convolve", "{a}^k", "{b}^k"),
    ("solve_difference", "y(k+2) + {a}^2 y(k) = 0", "y(0)=1, y(1)={b}"),
    ("response", "{b}/(z-{a})"),
    ("feedback", "{b}/(z-{a})"),
    ("c2d", "1/(s^2+{a}^2)", 0.5),
    ("c2d", "{b}/((s+{a})^2+{b}^2)", 0.5),
    ("c2d", "(s+{a})/(s+{b})", 0.5, "matched"),
    ("c2d", "(s+{a})/(s+{b})", 0.5, "tustin"),
    ("d2c", "{b}/(z-{a})", 1),
    ("w_plane", "{b}/(z-{a})", 1),
    ("stability", "1/(z-{a}^2-1.5)"),
    ("steady_state_error", "{a}/(z-1)", "-t^2", 1),
    ("steady_state_error", "{a}/(z-1)", "{b} t", 1),
    ("deadbeat", "{b}/(z-{a})"),
    ("dahlin", "{b}/(z-{a})", 1, 1),
    ("rst", "{b} q^-1/(1-{a} q^-1)", "1-0.5q^-1"),
    ("diophantine", "1-{a} q^-1", "{b} q^-1", "1"),
    ("matrix_power", "[[{a}, {b}], [-{b}, {a}]]"),
    ("matrix_power", "[[0, {a}], [-{a}, 0]]"),
    ("matrix_exponential", "[[0, {a}], [-{a}, 0]]"),
    ("place", "A=[[0, 1], [{a}, {b}]], B=[0; 1]", "[0.5, 0.2]"),
    ("lyapunov", "[{a}]"),
]
VALUES = [sp.Rational(x) for x in ("-2.3", "-0.6", "0.35", "0.8", "1.7")]
z, s, q, w, k, t = sp.symbols("z s q w k t")
POINT = {z: sp.Rational(13, 3), s: sp.Rational(13, 3), q: 5, w: 7, k: 3, t: sp.Rational(3, 2)}
each_problem = pytest.mark.parametrize("problem", PROBLEMS, ids=lambda p: f"{p[0]} {p[1]}")


def solved(problem, a, b):
    task, *arguments = problem
    return getattr(zsym, task)(*(x.format(a=a, b=b) if type(x) is str else x for x in arguments))


def numbers(result, values):
    """The numbers of a formula or a matrix; None for any other kind of result."""
    if not isinstance(result, sp.Expr | sp.MatrixBase):
        return None
    entries = list(result) if isinstance(result, sp.MatrixBase) else [result]
    at = {symbol.name: value for symbol, value in (POINT | values).items()}
    found = [x.subs({symbol: at[symbol.name] for symbol in x.free_symbols}) for x in entries]
    return [complex(sp.N(x, 30)) for x in found]


def holds(assumption, values):
    """Whether a printed assumption is met. One in words alone rules nothing out here."""
    at = {symbol.name: value for symbol, value in values.items()}
    if names := re.fullmatch(r"(.*) real and positive", assumption):
        return all(at[name] > 0 for name in names[1].split(", "))
    relation = assumption.split(", where")[0].split("final value, ")[-1]
    if re.search(r"[a-z]{4}|≠", relation):
        return True
    for old, new in {"−": "-", "²": "**2", "·": "*"}.items():
        relation = relation.replace(old, new)
    relation = re.sub(r"(\d)([a-z(])", r"\1*\2", re.sub(r"\|(.*?)\|", r"Abs(\1)", relation))
    parts = re.split(" ([<>]) ", relation)
    sides = zip(parts[::2], parts[1::2], parts[2::2], strict=False)
    return all(sp.sympify("".join(side), locals=at) for side in sides)


@each_problem
def test_a_result_holds_wherever_its_assumptions_do(problem):
    general, (a, b), compared = solved(problem, "a", "b"), sp.symbols("a b"), 0
    for x, y in itertools.product(VALUES, [-sp.Rational(13, 10), sp.Rational(9, 20)]):
        values = {a: x, b: y}
        if not all(holds(assumption, values) for assumption in general.assumptions):
            continue
        special = solved(problem, f"({x})", f"({y})")
        for name, result in general.results.items():
            mine, theirs = numbers(result, values), numbers(special.results[name], values)
            if result in ("stable", "unstable", "marginal"):
                assert result == special.results[name]
                compared += 1
            elif mine and theirs:
                assert mine == pytest.approx(theirs, rel=1e-12, abs=1e-20), (name, values)
                compared += 1
    assert compared


@each_problem
@pytest.mark.parametrize("names", ["cg", "Km"])
def test_renaming_a_symbol_changes_nothing_else(problem, names):
    first, second = solved(problem, "a", "b"), solved(problem, *names)
    old, new = sp.symbols("a b"), sp.symbols(list(names))
    values = sp.Rational(7, 20), sp.Rational(3, 10)
    before, after = (dict(zip(symbols, values, strict=True)) for symbols in (old, new))
    for name, result in first.results.items():
        if (mine := numbers(result, before)) is not None:
            assert mine == pytest.approx(numbers(second.results[name], after), rel=1e-12)
        elif isinstance(result, str):
            assert result == second.results[name]
    assert len(first.assumptions) == len(second.assumptions)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: zsym.stable_range("z^2 + z/K + 0.5"),
        lambda: zsym.stable_range("z^5 + 0.2z^3 + K^2 z + 0.1K"),
        lambda: zsym.feedback("(2z + a)/(z - 0.5)"),
    ],
)
def test_no_sign_is_assumed_where_either_will_do(attempt):
    assert not [x for x in attempt().assumptions if ">" in x]
