"""One formula or number, from text, LaTeX, Python, SymPy or an earlier derivation."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import sympy as sp

from zsym import limits, scope
from zsym.algebra.exact import DivisionByZero, Exact
from zsym.algebra.functions import exact, is_real
from zsym.algebra.symbols import T, q, s, z
from zsym.errors import ReadError, ZsymError
from zsym.notation.parser import Dialect, parse
from zsym.notation.tokens import Tokenizer, UnknownCommand
from zsym.notation.tree import Node
from zsym.reading.earlier import Earlier
from zsym.reading.evaluator import PULSES, Evaluator, rational_of
from zsym.reading.fallback import read_foreign
from zsym.reading.size import require_modest
from zsym.reading.units import in_base_units

IsCall = Callable[[str, Node], bool]
_VARIABLES = ("z", "Z", "s", "q", "k", "n", "t", "w")


@dataclass(frozen=True)
class Read:
    """A value, how to echo it, and the name that it was given, as in W(z) = …"""

    expr: Any
    shown: Any
    name: str | None = None


def _pulse_call(head: str, argument: Node) -> bool:
    return head == "step" or (head in PULSES and bool(argument.names() & {"k", "n", "t"}))


def tree_of(text: str, is_call: IsCall = _pulse_call, words: frozenset[str] = frozenset()) -> Node:
    """The tree of a text. `Ts` is T·s in a formula in s, and otherwise a name."""
    if "Ts" in text and (text.strip() == "Ts" or _ts_is_a_name(text)):
        words |= {"Ts"}
    return parse(text, Dialect(is_call, words))


def _ts_is_a_name(text: str) -> bool:
    if scope.current().period_name == sp.Symbol("Ts"):
        return True
    with scope.aside():
        names = {token.text for token in Tokenizer(text, frozenset({"Ts"})).run()}
    return "s" not in names and bool(names & {"z", "q", "k", "n", "t", "[", "bmatrix"})


def _may_be_label(head: str, argument: Node) -> bool:
    return head not in _VARIABLES and _is_label_argument(argument)


def _is_label_argument(argument: Node) -> bool:
    names = argument.names()
    return (
        argument.kind in ("name", "pow", "mul")
        and bool(names & set(_VARIABLES))
        and names <= {*_VARIABLES, "T", "h"}
        and not (argument.kind == "pow" and argument.kids[1].kind != "neg")
    )


def without_label(text: str) -> tuple[str | None, str]:
    """The name in 'W(z) = …' or 'A = …', and the text with that label blanked out."""
    found = re.match(r"(\s*(?:\$+|\\\[|\\\()?\s*)([^=<>≤≥&]{1,40}?)\s*&?:?=", text)
    if not found:
        return None, text
    try:
        with scope.aside():
            label = parse(found[2], Dialect(_may_be_label))
    except ZsymError:
        return None, text
    parts = label.kids if label.kind == "div" else (label,)
    heads = [part.kids[0] if part.kind == "call" else part for part in parts]
    if (
        label.kind == "mul"
        and label.kids[-1].kind == "call"
        and all(k.kind == "name" for k in label.kids[:-1])
    ):
        heads = [Node("name", "".join(k.value for k in (*label.kids[:-1], label.kids[-1].kids[0])))]
    if any(head.kind != "name" or head.value in _VARIABLES for head in heads):
        return None, text
    name = heads[0].value if len(heads) == 1 else None
    return name, " " * found.end() + text[found.end() :]


def read(
    value: Any,
    is_call: IsCall = _pulse_call,
    bindings: Mapping[str, Any] | None = None,
    keep_factors: bool = False,
) -> Read:
    """One formula, of any kind of input."""
    evaluator = Evaluator(
        {"i": sp.I, **(bindings or {})}, getattr(value, "links", None), keep_factors
    )
    name, shown = None, None
    if isinstance(value, str):
        name, text = without_label(value)
        try:
            shown = tree_of(text, is_call)
            expr = evaluate(shown, evaluator)
        except UnknownCommand as refusal:
            expr = evaluator.adopted(read_foreign(text, refusal))
    elif isinstance(value, Node):
        shown, expr = value, evaluate(value, evaluator)
    else:
        expr = evaluator.adopted(sympy_of(value))
    if expr.has(sp.zoo, sp.nan):
        raise DivisionByZero
    require_modest(expr)
    if shown is None or any(part.kind == "ref" or part.is_name("tf", "Z") for part in shown.walk()):
        shown = expr
    return Read(expr, shown, name)


def evaluate(tree: Node, evaluator: Evaluator) -> Any:
    """The value of a tree, with a notice for each letter that was given a meaning."""
    names = tree.names()
    if "Z" in names and not names & {"z", "s", "q"}:
        evaluator.bindings["Z"] = evaluator.bindings.get("z", z)
        scope.notice("$Z$ is read as the variable $z$.")
    summed = {part.kids[1].value for part in tree.walk() if part.kind == "sum"}
    if "i" in names - summed and evaluator.bindings.get("i") is sp.I:
        scope.notice("$i$ is read as the imaginary unit $j$.")
    return evaluator(tree)


def sympy_of(value: Any) -> sp.Expr:
    """A Python number, SymPy expression or earlier answer as a SymPy expression."""
    if isinstance(value, Earlier):
        if value.answer is None:
            raise ZsymError(f"The answer of the earlier {value.task} does not exist.")
        return sympy_of(value.answer)
    if isinstance(value, Exact):
        return value.expr
    if isinstance(value, sp.Poly):
        return value.as_expr()
    if isinstance(value, sp.MatrixBase) and value.shape == (1, 1):
        return value[0]
    if isinstance(value, sp.Expr) and not isinstance(value, sp.MatrixBase):
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Number):
        kind = "Nothing" if value is None else f"A {type(value).__name__}"
        raise ReadError(f"{kind} was given where a formula or a number is expected.")
    if isinstance(value, numbers.Rational):
        size = max(abs(int(value.numerator)), int(value.denominator)).bit_length() * 0.3
        limits.require(size, limits.DIGITS, "The number of digits")
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real | Decimal):
        if value != value or abs(value) == float("inf"):
            raise ReadError(f"{value} is no finite number.")
        return rational_of(str(value).removesuffix(".0"))
    return sympy_of(value.real) + sp.I * sympy_of(value.imag)  # type: ignore[attr-defined]


def read_value(value: Any, what: str) -> Exact:
    """A number or a symbolic value that does not depend on z or s."""
    expr = read(in_base_units(value) if type(value) is str else value, bindings={"I": sp.I}).expr
    if expr.has(z, s, q):
        raise ZsymError(f"{what} must be a number or a symbol, not a function of z or s.")
    return exact(expr)


def read_real(value: Any, what: str) -> Exact:
    number = read_value(value, what)
    if not is_real(number):
        raise ZsymError(f"{what} must be a real number.")
    return number


def read_positive(value: Any, what: str) -> Exact:
    """A positive number, or a symbolic value whose symbols are then taken as positive."""
    number = read_real(value, what)
    scope.current().positive |= number.symbols
    if number.sign() in (0, -1):
        raise ZsymError(f"{what} must be positive (greater than 0).")
    return number


def read_count(value: Any, what: str = "count") -> int:
    count = read_value(value, what).integer
    if count is None or count < 1:
        raise ZsymError(f"{what} must be a whole number of 1 or more.")
    limits.require(count, limits.SAMPLES, "The number of samples")
    return count


def read_symbol(value: Any, what: str) -> sp.Symbol:
    here = scope.current()
    with scope.opened(scope.Scope(symbols=here.symbols, own_symbols=here.own_symbols)):
        symbol = read(value).expr
    if not symbol.is_Symbol:
        raise ZsymError(f"{what} must be one symbol, such as K.")
    return symbol


def note_period(expr_shown: Any) -> None:
    """Say that T was taken for the period, and warn where it looks like a time constant."""
    here = scope.current()
    if not here.met_period or here.period_name != T:
        return
    if isinstance(expr_shown, Node) and _beside_s(expr_shown):
        scope.notice(
            "Warning: $T$ stands for the period. If it is a time constant here, "
            "name the period otherwise, as in period = h."
        )
    else:
        scope.notice("$T$ stands for the period.")


def _beside_s(item: Node) -> bool:
    if item.kind == "add" and any(
        {"T", "s"} <= kid.names() for kid in item.kids if kid.kind == "mul"
    ):
        return True
    in_exponent = item.kind == "pow" or (item.kind == "call" and item.kids[0].is_name("exp"))
    return any(map(_beside_s, item.kids[:1] if in_exponent else item.kids))
