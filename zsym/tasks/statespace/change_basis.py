"""The same system in other coordinates."""

from __future__ import annotations

from zsym import scope
from zsym.algebra.symbols import z
from zsym.algebra.system import System
from zsym.derivation import Derivation
from zsym.errors import ZsymError
from zsym.reading.lists import read_square
from zsym.reading.period import read_period
from zsym.tasks.statespace.loading import load_state
from zsym.tasks.systems.models import model_result
from zsym.working import Given, Working, task


@task
def change_basis(system: Given, basis: Given, period: Given = None) -> Derivation:
    """Write a state model in the coordinates x̂, where x = basis·x̂.

    Args:
        system: A state model.
        basis: An invertible matrix whose columns are the new basis.
        period: The sampling period, if the system needs one.

    Results:
        A, B, C, D: The new matrices.

    Example:
        zsym change-basis "A=[0 1; -0.125 0.75], B=[0; 1], C=[1 0]" "[1 1; 0.5 0.25]"
    """
    work = Working("Change of basis", read_period(period, system, basis))
    model, V = load_state(work, system), read_square(basis, "basis")
    work.given("V = #", V)
    if V.height != model.order:
        raise ZsymError(
            f"The sizes do not fit: the model has {model.order} states, but the basis is "
            f"{V.height}×{V.height}."
        )
    if not V.determinant:
        raise ZsymError(
            "The basis is singular: its columns are not independent, so it has no inverse."
        )
    if V.determinant.sign() is None:
        scope.assume("$det(V) = # != 0$", V.determinant.expr)
    changed = model.in_basis(V)
    work.step("inverse", "Invert the basis.")
    work.show("det(V) = #, V^-1 = #", V.determinant, V.inverse())
    work.step(
        "transform",
        r"Put $x = V \hat{x}$ into the equations, and multiply the first by $V^-1$. "
        r"$D$ does not change.",
    )
    work.show(r"\hat{A} = V^-1 A V = # # = #", V.inverse(), model.A @ V, changed.A)
    if model.B.width:
        work.show(r"\hat{B} = V^-1 B = #", changed.B)
    if model.C.height:
        work.show(r"\hat{C} = C V = #", changed.C)
    model_result(work, changed, r"\hat{#}")
    same = (
        changed.A.characteristic == model.A.characteristic
        and changed.transfer() == model.transfer()
    )
    work.confirm(
        same and V @ changed.B == model.B,
        "Both models have the same characteristic polynomial"
        + " and the same transfer function" * bool(model.D.entries)
        + ".",
    )
    return work.finish(System(z, state=changed))
