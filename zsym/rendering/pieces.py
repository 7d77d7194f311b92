"""A long formula as a row of pieces, between which a line may end, inside brackets too."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from zsym.notation.tree import Node, name, node
from zsym.rendering.precedence import LOOSE, bracketed_factor, split_sign

_NOTHING = Node("text", "")


class Piece(NamedTuple):
    """`sign` joins it to the piece before. Its brackets may open or close in other pieces."""

    body: Node
    sign: str = ""
    opening: str = ""
    closing: str = ""
    starts_row: bool = False


def pieces(item: Node, fits: Callable[[Node], bool]) -> list[Piece]:
    """The formula, broken at its loosest joints until each piece fits or cannot be broken."""
    kind, kids = item.kind, item.kids
    if fits(item):
        return [Piece(item)]
    if kind == "add":
        terms = [("", kids[0]), *map(split_sign, kids[1:])]
        return _joined(
            [(sign, _part(x, bool(sign) and x.kind in LOOSE, fits)) for sign, x in terms]
        )
    if kind == "seq":
        return _joined([(s, pieces(x, fits)) for s, x in zip(("", *item.value), kids, strict=True)])
    if kind == "mul":
        factors = (_part(x, bracketed_factor(x, False) or x.kind == "div", fits) for x in kids)
        return _joined([("×" * bool(i), factor) for i, factor in enumerate(factors)])
    if kind == "div":
        top = _part(kids[0], kids[0].kind in LOOSE, fits)
        first, *rest = _part(kids[1], kids[1].kind in LOOSE | {"mul", "div"}, fits)
        return [*top, first._replace(sign="/", starts_row=True), *rest]
    if kind == "neg":
        first, *rest = _part(kids[0], kids[0].kind in LOOSE, fits)
        return [first._replace(opening="-" + first.opening), *rest]
    if kind == "group":
        return _part(kids[0], True, fits, "[]" if item.value == "[" else "()")
    if kind == "abs":
        return _part(kids[0], True, fits, "||")
    if kind in ("at", "lim", "deriv"):  # the sign stands on its own, beside the body
        body, sign = _part(kids[0], True, fits, "[]"), Piece(item.with_kids([_NOTHING, *kids[1:]]))
        before, after = (body, [sign]) if kind == "at" else ([sign], body)
        return _joined([("", before), (" ", after)])
    if kind == "transform" and item.value in "ZL":
        return _joined([("", [Piece(name(item.value))]), (" ", _part(kids[0], True, fits, "[]"))])
    return [Piece(item)]


def _part(
    item: Node, bracketed: bool, fits: Callable[[Node], bool], brackets: str = "()"
) -> list[Piece]:
    found = pieces(item, fits)
    if not bracketed or item.kind == "group":
        return found
    if len(found) == 1 and not found[0].opening:
        return [
            Piece(node("abs", item) if brackets == "||" else node("group", item, value=brackets[0]))
        ]
    found[0] = found[0]._replace(opening=brackets[0] + found[0].opening)
    found[-1] = found[-1]._replace(closing=found[-1].closing + brackets[1])
    return found


def _joined(parts: list[tuple[str, list[Piece]]]) -> list[Piece]:
    return [x for sign, (first, *rest) in parts for x in (first._replace(sign=sign), *rest)]


def run(row: list[Piece]) -> Node:
    """The pieces of one row as a tree, without the first one's sign."""
    merged = [row[0]]
    for piece in row[1:]:
        last = merged[-1]
        if piece.sign == "×" and not (last.closing or piece.opening):
            factors = (*(last.body.kids if last.body.kind == "mul" else [last.body]), piece.body)
            body = node("mul", *factors, value=("",) * (len(factors) - 1))
            merged[-1] = last._replace(body=body, closing=piece.closing)
        else:
            merged.append(piece)
    if len(merged) == 1 and not (merged[0].opening or merged[0].closing):
        return merged[0].body
    marks = [(x.sign if i else "", x.opening, x.closing) for i, x in enumerate(merged)]
    return node("run", *(piece.body for piece in merged), value=tuple(marks))
