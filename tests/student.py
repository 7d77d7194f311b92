"""Quickly sampled systems, and their answers as people write them, computed with mpmath alone."""

import random
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal

import mpmath as mp

DIGITS = 60


@dataclass
class Plant:
    """gain · Π(z − zero)/Π(z − pole); of a complex pair only the upper pole is listed."""

    gain: object
    zeros: list
    poles: list

    @property
    def all_poles(self):
        return [x for p in self.poles for x in ((p, mp.conj(p)) if mp.im(p) else (p,))]

    @property
    def formula(self):
        """With numbers of 25 digits, which zsym takes as exact."""
        return factored(self, Pen(25))

    def residue(self, pole):
        others = mp.fprod(pole - p for p in self.all_poles if p != pole)
        return self.gain * mp.fprod(pole - x for x in self.zeros) / others


def draw(seed):
    rng = random.Random(seed)
    period = mp.mpf(rng.choice(("0.004", "0.03", "0.25")))
    rates = [mp.mpf(x) / 7 for x in rng.sample(range(1, 30), 5)]
    poles = [mp.exp(-rate * period) for rate in rates[: rng.randint(1, 3)]]
    if len(poles) < 2 or rng.random() < 0.4:
        poles.append(mp.exp(mp.mpc(-rates[3], rng.uniform(1, 4)) * period))
    if rng.random() < 0.4:
        poles.append(mp.mpf(1))
    zeros = [mp.exp(-rates[4] * period), -mp.mpf(rng.uniform(0.2, 3))][rng.randint(0, 1) :]
    plant = Plant(period**2 * rng.uniform(0.2, 9), zeros, poles)
    return Plant(plant.gain, zeros[: len(plant.all_poles) - 1], poles)


class Pen:
    """Writes numbers to so many digits; number `spoil` of them is first multiplied by `factor`."""

    def __init__(self, digits, cut=False, spoil=None, factor=1):
        self.context = Context(digits, ROUND_DOWN if cut else ROUND_HALF_UP)
        self.spoil, self.factor, self.count = spoil, factor, 0

    def __call__(self, x):
        if x == 1:
            return "1"
        x, self.count = mp.re(x) * (self.factor if self.count == self.spoil else 1), self.count + 1
        value = self.context.plus(Decimal(mp.nstr(x, 40, strip_zeros=False)))
        return f"{value:e}" if abs(value) >= 10 else f"{value:f}"


def _total(terms):
    return " + ".join(terms).replace("+ -", "- ")


def _from_roots(roots):
    falling = [mp.mpf(1)]
    for root in roots:
        falling = [a - root * b for a, b in zip([*falling, 0], [0, *falling], strict=True)]
    return [mp.re(c) for c in falling]


def _polynomial(falling, pen, highest=None):
    highest = len(falling) - 1 if highest is None else highest
    return "(" + _total(f"{pen(c)} z^({highest - i})" for i, c in enumerate(falling)) + ")"


def _factor(pole, pen):
    return _polynomial(_from_roots([pole, mp.conj(pole)] if mp.im(pole) else [pole]), pen)


def expanded(plant, pen, scale=1):
    top = [scale * plant.gain * c for c in _from_roots(plant.zeros)]
    bottom = [scale * c for c in _from_roots(plant.all_poles)]
    return f"{_polynomial(top, pen)}/{_polynomial(bottom, pen)}"


def not_monic(plant, pen):
    return expanded(plant, pen, mp.exp(1.234))


def in_delays(plant, pen):
    top = [plant.gain * c for c in _from_roots(plant.zeros)]
    late = len(plant.zeros) - len(plant.all_poles)
    return f"{_polynomial(top, pen, late)}/{_polynomial(_from_roots(plant.all_poles), pen, 0)}"


def factored(plant, pen):
    above, below = ("".join(_factor(x, pen) for x in side) for side in (plant.zeros, plant.poles))
    return f"{pen(plant.gain)}{above}/({below})"


def partial_fractions(plant, pen):
    terms = []
    for pole in plant.poles:
        c = plant.residue(pole)
        top = [2 * c.real, -2 * mp.re(c * mp.conj(pole))] if mp.im(pole) else [c]
        terms.append(f"{_polynomial(top, pen)}/{_factor(pole, pen)}")
    return _total(terms)


def _modes(plant, pen, wave, since="k"):
    """The sequence of z times the plant."""
    terms = []
    for pole in plant.poles:
        c = plant.residue(pole)
        if mp.im(pole):
            terms.append(f"({pen(abs(pole))})^{since} * {wave(2 * c, mp.arg(pole))}")
        else:
            terms.append(pen(c) + ("" if pole == 1 else f"*({pen(pole)})^{since}"))
    return _total(terms)


def sines_and_cosines(plant, pen):
    def wave(c, angle):
        return f"({pen(c.real)} cos({pen(angle)} k) + {pen(-c.imag)} sin({pen(angle)} k))"

    return _modes(plant, pen, wave)


def amplitude_and_phase(plant, pen, since="k"):
    def wave(c, angle):
        return f"{pen(abs(c))} cos({pen(angle)} {since} + {pen(mp.arg(c))})"

    return _modes(plant, pen, wave, since)


def delayed(plant, pen):
    """The sequence of the plant over z²."""
    return f"({amplitude_and_phase(plant, pen, '(k-3)')}) u(k-3)"
