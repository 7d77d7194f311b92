"""A system as a difference equation, and as code."""

from __future__ import annotations

from functools import partial

import sympy as sp

from zsym.algebra.exact import ZERO
from zsym.algebra.functions import exact
from zsym.algebra.poly import Poly
from zsym.algebra.ratio import Ratio
from zsym.algebra.symbols import Z_INVERSE, index_beside
from zsym.algebra.system import System
from zsym.derivation import Derivation
from zsym.formula import Formula, total
from zsym.reading.period import read_period
from zsym.second_route.systems.difference_equation import (
    are_weights_of_input,
    are_weights_of_output,
    delay_of,
    is_code_of,
    is_equation_of,
    weighted_signals,
)
from zsym.steps import Code
from zsym.tasks.common import of, other_case, shifted_index, show_cancellation
from zsym.tasks.systems.code import update_loops
from zsym.tasks.systems.models import load_model
from zsym.working import Given, Working, task


@task
def difference_equation(system: Given, period: Given = None) -> Derivation:
    """Write a system as the recursion that a computer runs.

    Args:
        system: A transfer function, an equation or a state model.
        period: The sampling period. A system in s goes behind a zero-order hold.

    Results:
        equation: y(k) in terms of earlier outputs and the input.
        a, b: The coefficients of z⁰, z⁻¹, … below and above the line, with a[0] = 1.
        code: The update loop, under the keys "c" and "python".

    Example:
        zsym difference-equation "(z+0.5)/(z^2-z+0.21)"
    """
    work = Working("Difference equation", read_period(period, system))
    model = load_model(work, system)
    ratio = (
        model.ratio if model.system.equation else show_cancellation(work, model.label, model.ratio)
    )
    names = (
        (model.system.equation.output, model.system.equation.input)
        if model.system.equation
        else ("y", "u")
    )
    b, a = ratio.in_delays(Z_INVERSE)
    upper = [of(other_case(name)) for name in names]
    work.step(
        "rising powers",
        "Write the transfer function in $z^-1$, with the denominator starting with 1.",
    )
    work.show("#/# = #/#", *upper, b, a)
    work.step("cross-multiply", "Multiply out.")
    work.show("# # = # #", a, upper[0], b, upper[1])
    equation, line = recursion(a, [(names[1], b)], names[0])
    work.step("invert", "Each $z^-1$ is a delay of one sample. Solve for the newest output.")
    work.add(line)
    loops = update_loops(a, b)
    work.step("code", "In a program, the past values are kept and moved on by one at each sample.")
    work.add(Code("c", loops["c"]))
    work.add(Code("python", loops["python"]))
    given = model.ratio
    work.result(
        "equation",
        equation,
        Formula("# = # ≈", *line.values),
        check=partial(is_equation_of, given, *names),
    )
    below, above = list(a.rising), list(b.rising) or [ZERO]
    work.result("a", below, check=partial(are_weights_of_output, given, above))
    work.result("b", above, check=partial(are_weights_of_input, given, below))
    work.result("code", loops, check=partial(is_code_of, given))
    work.checked(
        "Fed the denominator's coefficients as its input, the equation puts out the numerator's, "
        "and so do both programs."
    )
    return work.finish(System.of(ratio))


def recursion(a: Poly, inputs: list[tuple[str, Poly]], output: str) -> tuple[sp.Eq, Formula]:
    """a·output = Σ b·input, in powers of the delay, solved for the newest output."""
    index = index_beside(a.symbols.union(*(b.symbols for _, b in inputs)))
    terms = [(output, i, -c / a[0]) for i, c in enumerate(a.rising) if i and c]
    terms += [(name, i, c / a[0]) for name, b in inputs for i, c in enumerate(b.rising) if c]
    right = sp.Add(*(c.expr * sp.Function(name)(index - i) for name, i, c in terms))
    equation = sp.Eq(sp.Function(output)(index), right, evaluate=False)
    shown = _right_side(equation).marked(sources=(a / a[0], *(b / a[0] for _, b in inputs)))
    return equation, Formula("# = #", of(output, index), shown)


def _right_side(equation: sp.Eq) -> Formula:
    """Read from the equation as its check reads it: past outputs first, then each input."""
    output, index = equation.lhs.name, equation.lhs.args[0]
    terms = sorted(
        weighted_signals(equation.rhs),
        key=lambda term: (term[1].name != output, term[1].name, delay_of(term[1])),
    )
    return total(
        Formula("# #", exact(weight), of(signal.name, shifted_index(index, -delay_of(signal))))
        for weight, signal in terms
    )


def error_recursion(controller: Ratio) -> tuple[sp.Eq, Formula]:
    """The recursion of a controller whose input is the error."""
    b, a = controller.in_delays(Z_INVERSE)
    return recursion(a, [("e", b)], "u")


def control_law(controller: Ratio) -> Formula:
    """u(k) of a controller whose input is the error."""
    return Formula("# = # ≈", *error_recursion(controller)[1].values)
