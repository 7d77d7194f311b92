"""The convolution of two sequences."""

from __future__ import annotations

from zsym.algebra.sequence import inverse_z
from zsym.algebra.symbols import k, n
from zsym.derivation import Derivation
from zsym.reading.expressions import read_count
from zsym.reading.period import read_period
from zsym.reading.signals import read_signal
from zsym.second_route.numerically import matches_recursion
from zsym.tasks.common import of, record_samples, record_sequence
from zsym.tasks.pictures import sequence_plot
from zsym.tasks.transforms.convolution import sum_in_closed_form, sum_samples
from zsym.tasks.transforms.inversion import Names
from zsym.tasks.transforms.ztransform import transform_input
from zsym.working import Given, Working, task


@task
def convolve(first: Given, second: Given, count: Given = 8, period: Given = None) -> Derivation:
    """Convolve two sequences.

    y(k) = Σ f(i) g(k − i) over i from 0 to k.

    Args:
        first: A list of samples, or a formula in k.
        second: Likewise.
        count: How many samples to give.
        period: The sampling period, for signals in t or s.

    Results:
        sequence: y(k) for every k ≥ 0.
        samples: Its first values.

    Example:
        zsym convolve "[1, 2, 3]" "0.5^k"
    """
    clock = read_period(period, first, second)
    signals = [read_signal(first), read_signal(second)]
    work = Working("Convolution", clock)
    names = Names("Y", n if any(signal.index == n for signal in signals) else k)
    for letter, signal in zip("fg", signals, strict=True):
        work.given("# = #", of(letter, signal.var), signal.shown)
    f, g = (transform_input(Working(), signal, clock, "f") for signal in signals)
    samples = sum_samples(work, f, g, names, read_count(count))
    sequence = sum_in_closed_form(work, inverse_z(f, names.index), inverse_z(g, names.index), names)
    record_sequence(work, "sequence", names.sequence, sequence)
    record_samples(work, names.sequence, samples)
    product = f * g
    work.confirm(
        samples == product.samples(len(samples)) and matches_recursion(sequence, product),
        "The product of the two transforms, $#$, expands into the same samples.",
        product,
    )
    return work.finish(plot=sequence_plot(product, "y", names.index.name))
