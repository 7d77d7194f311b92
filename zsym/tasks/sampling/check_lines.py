"""What a reader can do to confirm that a continuous and a discrete system correspond."""

from __future__ import annotations

from zsym.algebra.exact import Exact
from zsym.algebra.system import Delayed
from zsym.formula import Readable
from zsym.working import Working

_RESPONSES = {
    "foh": "The two ramp responses agree at every sample.",
    "foh-causal": "The model answers $1, 2, 3, …$ as the plant answers $1 + t/T$ at the samples.",
    "impulse": "The pulse response is the impulse response at the samples, times the period.",
}
_INVERSES = {"forward": "1 + s T", "backward": "1/(1 - s T)", "tustin": "(2 + s T)/(2 - s T)"}


def say_checked(
    work: Working,
    model: Delayed,
    period: Exact,
    method: str,
    frequency: Exact | None,
    is_delayed: bool = False,
) -> None:
    if method == "zoh":
        _say_steps_agree(work, model, period)
    elif method in _RESPONSES:
        work.checked(_RESPONSES[method])
    elif method.startswith("matched"):
        work.checked(
            "Each pole or zero $p$ has its partner at $e^(p T)$, and the two gains agree "
            + ("at low frequency." if frequency is None else "at $ω = #$."),
            *([] if frequency is None else [frequency]),
        )
    else:
        inverse = (
            _INVERSES[method] if frequency is None else "(ω + s tan(ω T/2))/(ω - s tan(ω T/2))"
        )
        aside = ", but for the delay" * is_delayed
        work.checked(f"With $z = {inverse}$ the discrete model is the continuous one{aside}.")


def _say_steps_agree(work: Working, model: Delayed, period: Exact) -> None:
    sentence = "The two step responses agree at every sample"
    if len(model) != 1 or model[0][0] or not (ratio := model[0][1]) or ratio.num.lead.symbols:
        work.checked(sentence + ".")
        return
    # The first sample that is not zero is the numerator's leading coefficient.
    work.checked(
        sentence + ": at $t = #$ both are $#$.",
        Readable(period * ratio.excess),
        Readable(ratio.num.lead),
    )
