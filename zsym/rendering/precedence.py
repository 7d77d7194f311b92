"""Where a tree needs brackets, in any format."""

from __future__ import annotations

from zsym.notation.tree import Node

LOOSE = frozenset({"add", "neg", "pm", "rel", "seq", "at"})
PREFIXES = frozenset({"lim", "sum", "prod", "int", "deriv"})
_TIGHT = frozenset(("num name call group list matrix det abs sub dots text transform").split())


def bracketed_factor(factor: Node, last: bool) -> bool:
    return factor.kind in LOOSE or (factor.kind in PREFIXES and not last)


def bracketed_base(base: Node) -> bool:
    if base.kind == "mark":
        return base.value in ("*", "'", "!", "%", "°")
    return base.kind not in _TIGHT or is_call(base, "sqrt", "∠")


def is_call(item: Node, *names: str) -> bool:
    return item.kind == "call" and item.kids[0].is_name(*names)


def first_leaf(item: Node) -> Node:
    """What a product or power starts with, unless a bracket does."""
    while item.kind in ("mul", "pow", "mark") and not (
        bracketed_factor(item.kids[0], False)
        if item.kind == "mul"
        else bracketed_base(item.kids[0])
    ):
        item = item.kids[0]
    return item


def split_sign(term: Node) -> tuple[str, Node]:
    """The sign before a term of a sum, and the rest."""
    if term.kind in ("neg", "pm"):
        return "-" if term.kind == "neg" else "±", term.kids[0]
    return "+", term
