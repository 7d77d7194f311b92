"""The update loop of a difference equation, in C and in Python."""

from __future__ import annotations

import keyword
import re
import textwrap
from collections.abc import Callable

import sympy as sp

from zsym.algebra.exact import Exact
from zsym.algebra.functions import is_real, parts
from zsym.algebra.poly import Poly
from zsym.notation.vocabulary import plain_name

_TAKEN = {
    "u",
    "y",
    "past_u",
    "past_y",
    "inputs",
    "outputs",
    "math",
    "gamma",
    "y0",
    "y1",
    "j0",
    "j1",
}


def _identifier(symbol: sp.Symbol) -> sp.Symbol:
    name = re.sub(r"\W", "_", plain_name(symbol.name), flags=re.ASCII)
    return sp.Symbol(name + "_" * (keyword.iskeyword(name) or name in _TAKEN))


def _is_complex(value: Exact) -> bool:
    return not value.symbols and not is_real(value)


def _terms(a: Poly, b: Poly, source: Callable[[sp.Expr], str]) -> str:
    def written(value: Exact) -> str:
        if _is_complex(value):
            real, imaginary = map(float, parts(value))
            return f"({real!r} + {imaginary!r}*{source(sp.I)})"
        if not value.symbols:
            return repr(float(value)) if value.ring is None else f"{float(value):.16g}"
        expr = value.expr.xreplace({symbol: _identifier(symbol) for symbol in value.symbols})
        return f"({source(expr)})"

    signals = [(c, f"past_u[{i - 1}]" if i else "u") for i, c in enumerate(b.rising) if c]
    signals += [(-c, f"past_y[{i - 1}]") for i, c in enumerate(a.rising) if i and c]
    text = ""
    for c, signal in signals:
        negative = not c.symbols and is_real(c) and c < 0
        size = -c if negative else c
        sign = (" - " if negative else " + ") if text else "-" * negative
        text += sign + (signal if size == 1 else f"{written(size)}*{signal}")
    return text or "0.0"


def _wrapped(line: str) -> str:
    return textwrap.fill(
        line, 84, subsequent_indent=" " * 12, break_long_words=False, break_on_hyphens=False
    )


def update_loops(a: Poly, b: Poly) -> dict[str, str]:
    """A C function to call once a sample, and a Python function that filters a list."""
    symbols = [_identifier(symbol).name for symbol in sorted(a.symbols | b.symbols, key=str)]
    memories = [(name, size) for name, size in (("u", b.degree), ("y", a.degree)) if size > 0]
    is_complex = not all(map(is_real, a.rising + b.rising))
    number = "double complex" if is_complex else "double"
    headers = ["complex"] * is_complex + ["math"] * bool(symbols)
    arguments = [f"{number} u", *(f"double {name}" for name in symbols)]
    in_c = [
        *(f"#include <{header}.h>" for header in headers),
        *[""] * bool(headers),
        f"{number} update({', '.join(arguments)})",
        "{",
        *(f"    static {number} past_{name}[{size}];" for name, size in memories),
        _wrapped(f"    {number} y = {_terms(a, b, sp.ccode)};"),
    ]
    for name, size in memories:
        if size > 1:
            in_c.append(
                f"    for (int i_ = {size - 1}; i_ > 0; i_--) past_{name}[i_] = "
                f"past_{name}[i_ - 1];"
            )
        in_c.append(f"    past_{name}[0] = {name};")
    in_python = [
        *["import math", ""] * bool(symbols),
        f"def run({', '.join(['inputs', *symbols])}):",
        *(f"    past_{name} = [0.0] * {size}" for name, size in memories),
        "    outputs = []",
        "    for u in inputs:",
        _wrapped(f"        y = ({_terms(a, b, sp.pycode)})"),
        *(f"        past_{name} = [{name}] + past_{name}[:-1]" for name, _ in memories),
        "        outputs.append(y)",
        "    return outputs",
    ]
    return {"c": "\n".join([*in_c, "    return y;", "}"]), "python": "\n".join(in_python)}
