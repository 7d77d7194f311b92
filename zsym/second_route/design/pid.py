"""A PID controller, run term by term from its settings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from flint import acb
from sympy.core.function import AppliedUndef

from zsym.algebra import balls
from zsym.algebra.exact import Exact
from zsym.algebra.ratio import Ratio
from zsym.algebra.simulation import ball_samples
from zsym.second_route.systems.difference_equation import delay_of, weighted_signals

_COUNT = 8
_SHARE_OF_NEWEST = {"backward": 1, "forward": 0, "tustin": 0.5}
Signals = dict[str, list[acb]]


@dataclass(frozen=True)
class Settings:
    """`given` holds those of K_p, T_i, T_d, K_i, K_d, N and b that were given."""

    given: dict[str, Exact]
    period: Exact
    integral: str

    def run(self, references: list[acb], outputs: list[acb]) -> Signals:
        """Every signal of the controller, from rest."""
        given = {name: value.ball() for name, value in self.given.items()}
        Kp, period = given.get("K_p", acb(0)), self.period.ball()
        Ki = Kp / given["T_i"] if "T_i" in given else given.get("K_i", 0)
        Kd = Kp * given["T_d"] if "T_d" in given else given.get("K_d", 0)
        lag = given.get("T_d", Kd / Kp) / given["N"] if "N" in given else 0
        share = _SHARE_OF_NEWEST[self.integral]
        signals: Signals = {"r": references, "y": outputs, "e": [], "u_d": [], "u": []}
        area = derivative = before = acb(0)
        for r, y in zip(references, outputs, strict=True):
            error = r - y
            area += period * (share * error + (1 - share) * before)
            derivative = (lag * derivative + Kd * (error - before)) / (lag + period)
            signals["e"].append(before := error)
            signals["u_d"].append(derivative)
            signals["u"].append(Kp * (given.get("b", 1) * r - y) + Ki * area + derivative)
        return signals


def is_controller(settings: Settings, controller: Ratio) -> bool:
    """Whether it has the same response to a pulse of the error."""

    def responses() -> Iterator[tuple[acb, acb]]:
        run = settings.run([acb(0)] * _COUNT, [acb(-(i == 0)) for i in range(_COUNT)])
        return zip(run["u"], ball_samples(controller, _COUNT), strict=True)

    return controller.is_proper and controller.den.degree <= 2 and balls.same_values(responses)


def is_law(settings: Settings, law: sp.Eq) -> bool:
    """Whether the equation holds at each sample while the set point and the output wander."""
    index = law.lhs.args[0]
    left, right = weighted_signals(law.lhs), weighted_signals(law.rhs)

    def sides() -> Iterator[tuple[acb, acb]]:
        signals = settings.run(
            *([acb(balls.sample(name, i + 1)) for i in range(_COUNT)] for name in "ry")
        )
        for i in range(_COUNT):
            yield _total(left, signals, index, i), _total(right, signals, index, i)

    return all(x != law.lhs for _, x in right) and balls.same_values(sides)


def _total(
    terms: list[tuple[sp.Expr, sp.Expr]], signals: Signals, index: sp.Symbol, now: int
) -> acb:
    total = acb(0)
    for weight, signal in terms:
        if isinstance(signal, sp.Sum):
            counter, first, last = signal.limits[0]
            inner, end = weighted_signals(signal.function), int(last.xreplace({index: sp.S(now)}))
            value = sum(_total(inner, signals, counter, i) for i in range(int(first), end + 1))
        elif isinstance(signal, AppliedUndef) and signal.name in signals and delay_of(signal) >= 0:
            then = now - delay_of(signal)
            value = signals[signal.name][then] if then >= 0 else acb(0)
        else:
            value = acb("nan")
        total += balls.evaluate(weight) * value
    return total
