import control
import numpy as np
import pytest
import sympy as sp
from references import array, number, same, series, z
from scipy import signal

import zsym


@pytest.mark.parametrize(
    "plant",
    [
        control.tf([2], [1, 2]),
        control.ss([[-2]], [[1]], [[2]], [[0]]),
        signal.lti([2], [1, 2]),
        signal.lti([], [-2], 2),
        signal.lti([[-2]], [[1]], [[2]], [[0]]),
    ],
    ids=lambda plant: type(plant).__name__,
)
def test_continuous_systems_go_in_and_come_out(plant):
    derivation = zsym.c2d(plant, period=0.25)
    wanted = control.tf([2], [1, 2]).sample(0.25)
    theirs, scipys = derivation.to_control(), derivation.to_scipy()
    assert theirs.dt == scipys.dt == 0.25 and np.isclose(theirs(2), wanted(2))
    assert np.allclose(np.linalg.eigvals(scipys.to_ss().A), wanted.poles())


@pytest.mark.parametrize(
    "loop", [control.tf([0.1], [1, -1], 0.5), signal.dlti([0.1], [1, -1], dt=0.5)]
)
def test_a_discrete_system_brings_its_period(loop):
    assert zsym.steady_state_error(loop, "ramp").answer == 5
    with pytest.raises(zsym.ZsymError, match="period"):
        zsym.steady_state_error(loop, period=1)


def test_results_are_in_the_users_own_symbols():
    own_z, pole, period = sp.Symbol("z", complex=True), *sp.symbols("a h", positive=True)
    sequence = zsym.inverse(own_z / (own_z - pole)).answer
    assert sequence.subs({pole: 2, sp.Symbol("k"): 3}) == 8
    transfer = zsym.c2d(1 / (sp.Symbol("s") + pole), period=period).answer
    assert same(transfer.subs({pole: 1, period: 1}), (1 - 1 / sp.E) / (z - 1 / sp.E))


def test_lambdify_takes_arrays():
    transform = (z + 2) / (z**2 * (z**3 + z + 1))
    assert np.allclose(zsym.inverse(transform).lambdify()(np.arange(12)), series(transform))
    hold = zsym.c2d("1/(s+a)")
    assert np.isclose(
        hold.lambdify()(2j, a=3, T=0.1), number(hold.answer.subs(z, 2 * sp.I), a=3, T=0.1)
    )
    power = zsym.matrix_power("[1 1; 0 0.5]").lambdify("power")
    assert np.allclose(power(3), array(sp.Matrix([[1, 1], [0, 0.5]]) ** 3))


def test_a_plot_shows_the_samples(tmp_path):
    figure = zsym.inverse("z/(z-0.5)").plot(tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    heights = [line.get_ydata() for line in figure.axes[0].lines]
    assert any(len(y) > 4 and np.allclose(y[:4], [1, 0.5, 0.25, 0.125]) for y in heights)
    with pytest.raises(zsym.ZsymError, match="numbers"):
        zsym.inverse("z/(z-a)").plot()
