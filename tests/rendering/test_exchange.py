"""Exchange with other libraries is right, or refused."""

import sys

import control
import numpy as np
import pytest
from references import flat_text
from scipy import signal

import zsym

each_library = pytest.mark.parametrize("export", ["to_control", "to_scipy"])


@each_library
@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: zsym.transfer_function("2/(z - 0.3 - 0.4j)"), "complex"),
        (lambda: zsym.change_basis("A=[0.3j], B=[1], C=[1]", "[2]"), "complex"),
        (lambda: zsym.transfer_function("10^400/(z - 0.3)"), "too large"),
        (lambda: zsym.rst("0.3q^-1/(1 - 1.1q^-1 + 0.3q^-2)", poles=[0.2]), "Name the result.*R"),
        (lambda: zsym.margins("0.3/(z - 0.9)"), "no transfer function"),
        (lambda: zsym.final_value("z/(z - 1)"), "no transfer function"),
        (lambda: zsym.place("A=[1 1; 0 1], B=[0; 1]", [0, 0]), "B and C"),
    ],
)
def test_what_cannot_go_out_is_refused(attempt, cause, export):
    derivation = attempt()
    with pytest.raises(zsym.ZsymError, match=cause):
        getattr(derivation, export)()


def test_a_named_result_goes_out():
    design = zsym.rst("0.3q^-1/(1 - 1.1q^-1 + 0.3q^-2)", poles=[0.2])
    R, S = (design.to_control(name)(2) for name in "RS")
    assert np.isclose((1 - 1.1 / 2 + 0.3 / 4) * S + 0.3 / 2 * R, 1 - 0.2 / 2)
    with pytest.raises(zsym.ZsymError, match="no transfer function"):
        zsym.lyapunov("[0.3]").to_control("P")


@each_library
def test_an_unknown_period_stays_unknown(export):
    for given in (control.tf([2], [1, -0.3], True), signal.dlti([2], [1, -0.3]), "2/(z - 0.3)"):
        assert getattr(zsym.transfer_function(given), export)().dt is True
    assumed = zsym.deadbeat("0.4/(z - 0.6)", reference="ramp")
    assert "T = 1" in " ".join(assumed.assumptions)
    assert repr(getattr(assumed, export)().dt) == "1.0"


def test_scipy_keeps_a_tiny_numerator():
    period = 1e-5
    numerator = zsym.c2d("1/s^3", period=period).to_scipy().num
    assert np.allclose(numerator, period**3 / 6 * np.array([1, 4, 1]), 1e-12, 0)


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (control.tf([2], [1, -0.3], None), "dt=None"),
        (control.ss([[0.3]], [[1]], [[1]], [[0]], None), "dt=None"),
        (control.frd([1, 2j], [1, 2]), "Frequency response data"),
        (control.nlsys(lambda t, x, u, p: x * u, states=1, inputs=1), "no linear system"),
        (signal.dlti([[1], [2]], [1, -0.3]), "several"),
    ],
)
def test_what_cannot_come_in_is_refused(system, cause):
    with pytest.raises(zsym.ZsymError, match=cause):
        zsym.stability(system)


def test_no_timebase_is_taken_where_it_does_not_matter():
    assert "read as continuous" in flat_text(zsym.c2d(control.tf([2], [1, 3], None), period=1))
    for gain in (control.tf([2], [1]), control.ss([], [], [], [[2]])):
        assert zsym.feedback("1/(z - 0.3)", gain).to_control().poles() == pytest.approx([-1.7])


def test_a_latex_library_that_does_not_load_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "latex2sympy2_extended", None)
    with pytest.raises(zsym.ZsymError, match="latex2sympy2-extended"):
        zsym.inverse(r"\lfloor 2.5 \rfloor z/(z - 1)")
