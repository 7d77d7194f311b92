"""The equations of a block diagram with samplers."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from zsym.errors import ReadError, ZsymError
from zsym.notation.parser import Dialect, parse
from zsym.notation.tree import Node
from zsym.reading.evaluator import Evaluator, symbol_named
from zsym.reading.size import require_modest


@dataclass
class Diagram:
    """Each signal in terms of others. `starred` maps a sampled signal's symbol to its source."""

    equations: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    starred: dict[sp.Symbol, sp.Symbol] = field(default_factory=dict)
    discrete: set[sp.Symbol] = field(default_factory=set)
    shown: list[Node] = field(default_factory=list)


class _DiagramEvaluator(Evaluator):
    def __init__(self, diagram: Diagram) -> None:
        super().__init__()
        self.diagram = diagram

    def _name(self, item: Node) -> Any:
        if item.value in ("s", "z", "e"):
            raise ZsymError(
                "Name each block in the equations, as in C = G*star(E), and give its "
                "function in blocks."
            )
        return symbol_named(item.value)

    def _star(self, signal: Any) -> sp.Symbol:
        if not signal.is_Symbol:
            name = symbol_named(f"V_{len(self.diagram.starred) + 1}")
            self.diagram.equations[name], signal = signal, name
        if signal in self.diagram.starred:
            return signal
        sampled = sp.Symbol(f"{signal.name}*")
        self.diagram.starred[sampled] = signal
        return sampled

    def _mark(self, item: Node) -> Any:
        return self._star(self(item.kids[0])) if item.value == "*" else super()._mark(item)

    def _call(self, item: Node) -> Any:
        head, *arguments = item.kids
        if head.is_name("star") and len(arguments) == 1:
            return self._star(self(arguments[0]))
        if len(arguments) != 1 or not arguments[0].is_name("s", "z"):
            raise ReadError(
                "The equations of a diagram hold only signals, blocks, numbers and star(…)."
            )
        value = self(head)
        if arguments[0].is_name("z"):
            self.diagram.discrete.add(value)
        return value


def _with_stars(item: Node) -> Node:
    if item.kind == "call" and item.kids[0].is_name("star"):
        return Node("mark", "*", (_with_stars(item.kids[1]),))
    return item.with_kids(map(_with_stars, item.kids))


def read_diagram(equations: Any, names: Iterable[str]) -> Diagram:
    """`names` are known to be whole names, such as ZOH; so is a capital with small letters."""
    texts = re.split(r"[;,\n]", equations.strip("[] ")) if isinstance(equations, str) else equations
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise ReadError(
            'The equations are a list of texts, such as ["E = R - C", "C = G*star(E)"].'
        )
    texts = [
        re.sub(r"(?<![\^{*])\*(?=\s*(\(s\)|$|[+)]|- ))", "^*", text.strip(" \"'"))
        for text in texts
        if text.strip()
    ]
    lefts = [text.partition("=")[0].strip() for text in texts]
    words = {*names, *lefts, *re.findall(r"[A-Z](?!star)[a-z]+", " ".join(texts))}
    dialect = Dialect(
        lambda head, argument: argument.is_name("s", "z"),
        frozenset(w for w in words if w.isalpha() and len(w) > 1),
    )
    diagram = Diagram()
    evaluator = _DiagramEvaluator(diagram)
    for text in texts:
        tree = parse(text, dialect)
        if (
            tree.kind != "rel"
            or tree.value != ("=",)
            or not (signal := evaluator(tree.kids[0])).is_Symbol
        ):
            raise ReadError(f"Write '{text}' with one signal on the left, as in C = G*star(E).")
        if signal in diagram.equations:
            raise ZsymError(f"The signal {signal} has two equations.")
        diagram.equations[signal] = evaluator(tree.kids[1])
        require_modest(diagram.equations[signal])
        diagram.shown.append(_with_stars(tree))
    for sampled, source in list(diagram.starred.items()):
        if sampled in diagram.equations and source not in diagram.equations:  # U^* = D*E^*
            diagram.equations[source] = diagram.equations.pop(sampled)
    if not diagram.equations:
        raise ZsymError("The diagram has no equations.")
    return diagram
