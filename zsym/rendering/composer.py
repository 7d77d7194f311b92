"""From steps to blocks: which values are shown exactly, which in decimals, and how they fit."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import sympy as sp

from zsym.algebra.exact import Exact
from zsym.algebra.functions import exact
from zsym.algebra.poly import Poly
from zsym.formula import Blame, Formula, Praise, Sentence
from zsym.notation.parser import parse_template
from zsym.notation.tree import Node, node
from zsym.rendering import blocks as page
from zsym.rendering.blocks import Block, Inline, Measure
from zsym.rendering.breaking import Breaker
from zsym.rendering.style import Style
from zsym.rendering.values import (
    Typesetter,
    has_irrational,
    is_plain,
    leaf_symbols,
    leaves,
    root_objects,
    weight,
)
from zsym.steps import Code, Division, Line, Step, Table

# Beyond these weights, about a term each, constants are shown in decimals.
_HEAVY_CELL, _HEAVY_VALUE, _HEAVY_LINE, _HEAVY_ANSWER = 5, 12, 45, 110
_TONES: dict[type, str] = {Praise: "good", Blame: "bad"}


class Composer:
    """Lays out one derivation. `letter` names the parts that are too long for a line."""

    def __init__(
        self, style: Style, measure: Measure, decimals: bool = False, letter: str = "gamma"
    ) -> None:
        self.style, self.measure = style, measure
        self.typesetter = Typesetter(style.digits, decimals)
        self.breaker = Breaker(measure, letter)
        self.in_answer = False
        self.exact_withheld = False

    def steps(self, steps: Iterable[Step], room: float) -> page.Numbered:
        room -= self.measure.indent
        items = []
        for step in steps:
            item = page.Item(self.inline(step.sentence, room))
            item.blocks = self._explanations(room)
            if self.style.steps == "brief":
                item.blocks += self.lines(_last_line(step), room)
            else:
                item.blocks += self.lines(step.lines, room)
                if step.substeps:
                    item.blocks.append(self.steps(step.substeps, room))
            items.append(item)
        return page.Numbered(items)

    def answer(self, lines: Iterable[Line], room: float) -> list[Block]:
        """The answer stands on its own: names are explained anew, and exact values preferred."""
        self.breaker.explained.clear()
        self.in_answer, self.exact_withheld = True, False
        self.typesetter.powers, self.typesetter.form = self.style.powers, self.style.form
        lines = list(lines)
        blocks = self.lines(lines, room, aligned=False)
        self.in_answer = False
        self.typesetter.powers, self.typesetter.form = "z", "auto"
        formulas = [line for line in lines if type(line) is Formula]
        roots = {root.args[1:] for leaf in leaves(formulas) for root in root_objects(leaf)}
        if self.exact_withheld and self.style.numbers == "exact":
            polynomials = [
                Poly(map(exact, reversed(c)), sp.Symbol("x")) for c in sorted(roots, key=str)
            ]
            if 0 < len(roots) <= 2 and sum(map(weight, leaves(polynomials))) < _HEAVY_VALUE:
                remark = Sentence("The exact value is in terms of the roots of $#$.", polynomials)
            else:
                remark = Sentence("The exact value is too long to print; the JSON output has it.")
            blocks += self.lines([remark], room)
        return blocks

    def lines(self, lines: Iterable[Line], room: float, aligned: bool = True) -> list[Block]:
        """Formulas in a row share a display; if `aligned`, at their signs where that looks well."""
        blocks: list[Block] = []
        for line in lines:
            for block in self._line(line, room):
                if isinstance(block, page.Display) and not aligned:
                    block.rows = _flush_left(block.rows) or block.rows
                if not (blocks and self._joins(blocks[-1], block, room)):
                    blocks.append(block)
        return blocks + self._explanations(room)

    def _joins(self, previous: Block, block: Block, room: float) -> bool:
        if not isinstance(previous, page.Display) or not isinstance(block, page.Display):
            return False
        if block.rows == previous.rows[-len(block.rows) :]:
            return True  # it only repeats the line above
        rows = previous.rows + block.rows
        joined = rows if self._can_align(rows, room) else _flush_left(rows)
        previous.rows = joined or previous.rows
        return bool(joined)

    def _can_align(self, rows: list[page.Row], room: float) -> bool:
        size = self.measure.of
        lefts = [size(row.left) for row in rows if row.left]
        free = any(row.left is None and not row.operator for row in rows)
        if lefts and (free or max(lefts) - min(lefts) > 4 * self.measure.character):
            return False
        sign = 5 * self.measure.character
        return max(lefts, default=0) + sign + max(size(row.right) for row in rows) <= room

    def _explanations(self, room: float) -> list[Block]:
        blocks = self.breaker.explanations(room)
        merged: list[Block] = [page.Paragraph(["where"])] if blocks else []
        for block in blocks:
            if isinstance(block, page.Display) and isinstance(merged[-1], page.Display):
                merged[-1].rows += block.rows
            else:
                merged.append(block)
        return merged

    def _line(self, line: Line, room: float) -> list[Block]:
        if isinstance(line, Sentence):
            return [page.Paragraph(self.inline(line, room), _TONES.get(type(line), ""))]
        if isinstance(line, Table):
            return self._table(line, room)
        if isinstance(line, Division):
            return self._division(line, room)
        if isinstance(line, Code):
            return [page.Listing(line.language, line.source)]
        return [page.Display(rows) for rows in self.breaker.displays(self.tree(line, room), room)]

    def _table(self, table: Table, room: float) -> list[Block]:
        def grid(heavy: float) -> page.Grid:
            rows = [
                [self._cell(cell, heavy) for cell in row] for row in (table.header, *table.rows)
            ]
            return page.Grid(rows[0], rows[1:])

        exact_grid = grid(_HEAVY_CELL * 2)
        columns = max(len(row) for row in exact_grid.rows)
        total = sum(
            self.measure.gap
            + max(self.measure.of_inline(row[j]) for row in exact_grid.rows if j < len(row))
            for j in range(columns)
        )
        fits = total <= room + self.measure.gap
        if table.leads_on and not fits:
            chain = " -> ".join("#" * len(table.header))
            return [block for row in table.rows for block in self._line(Formula(chain, *row), room)]
        return self.breaker.grids(exact_grid if fits else grid(1.2), room)

    def _cell(self, cell: Any, heavy: float) -> Inline:
        if cell is None or isinstance(cell, str):
            return [cell or ""]
        if isinstance(cell, Sentence):
            return self.inline(cell, self.measure.line)
        formula = cell if isinstance(cell, Formula) else Formula("#", cell)
        tree, rounded = self._statement(parse_template(formula.template), formula.values, heavy)
        return ["≈ ", tree] if rounded and tree.kind != "rel" else [tree]

    def _division(self, division: Division, room: float) -> list[Block]:
        values = [division.divisor, division.dividend, division.quotient, division.stages]

        def stairs(approximate: bool) -> page.Stairs:
            self.typesetter.approximate = approximate
            divisor, dividend, quotient = map(self.typesetter.value, values[:3])
            stages = [
                (self.typesetter.value(a), self.typesetter.value(b)) for a, b in division.stages
            ]
            return page.Stairs(divisor, dividend, quotient, stages)

        size, step = self.measure.of, 3 * self.measure.character
        for approximate in (False, True)[self._is_heavy(values[3][-1:], _HEAVY_VALUE) :]:
            block = stairs(approximate)
            widest = max(
                size(part) + step * (i + 2) for i, pair in enumerate(block.stages) for part in pair
            )
            if size(block.divisor) + step + max(widest, size(block.dividend)) <= room:
                if size(block.divisor) + step + size(block.quotient) > room:
                    block.quotient = node("add", *block.quotient.kids[:2], Node("dots"))
                remark = page.Paragraph(["(The numbers shown are rounded.)"])
                return [block, remark] if approximate else [block]
        rest, lines = division.dividend, []
        for taken, remaining in division.stages:
            lines.append(Formula("(#) - (#) = #", rest, taken, remaining))
            rest = remaining
        return self.lines(lines, room)

    def inline(self, sentence: Sentence, room: float) -> Inline:
        """A sentence as words and trees."""
        result: Inline = []
        values = list(sentence.values)
        for i, part in enumerate(
            sentence.template.split("$")
            if values or "$" in sentence.template
            else [sentence.template]
        ):
            if i % 2:
                count = part.count("#")
                result += self._inline_math(Formula(part, *values[:count]), room)
                del values[:count]
                continue
            for piece in re.split("(#)", part) if values else [part]:
                if piece != "#" or not values:
                    result.append(piece)
                elif isinstance(value := values.pop(0), Sentence):
                    result += self.inline(value, room)
                elif isinstance(value, str | int) and not isinstance(value, bool):
                    result.append(str(value))
                else:
                    result += self._inline_math(Formula("#", value), room)
        return [piece for piece in result if piece != ""]

    def _inline_math(self, formula: Formula, room: float) -> Inline:
        tree, rounded = self._statement(
            parse_template(formula.template), formula.values, _HEAVY_CELL * 1.6
        )
        pieces: Inline = ["about "] if rounded and tree.kind != "rel" else []
        if tree.kind == "seq" and set(tree.value) == {","}:  # so that a long list can wrap
            for kid in tree.kids:
                pieces += [self._fitted(kid, room), ", "]
            return pieces[:-1]
        return [*pieces, self._fitted(tree, room)]

    def _fitted(self, tree: Node, room: float) -> Node:
        if tree.kind in ("rel", "seq") and self.measure.of(tree) > room * 0.8:
            return tree.with_kids(self._fitted(kid, room * 0.9) for kid in tree.kids)
        return self.breaker.shrunk(tree, room * 0.8)

    def tree(self, formula: Formula, room: float) -> Node:
        template = parse_template(formula.template)
        tree, _ = self._statement(template, formula.values, _HEAVY_VALUE)
        if not self.in_answer and _holds_wide_matrix(tree, room, self.measure):
            tree, _ = self._statement(template, formula.values, 1.2)
        return tree

    def _statement(
        self, template: Node, values: tuple[Any, ...], heavy: float
    ) -> tuple[Node, bool]:
        """The filled tree, with = turned into ≈ beside what is rounded; and whether anything is."""
        if template.kind == "slot" and type(inner := values[template.value]) is Formula:
            return self._statement(parse_template(inner.template), inner.values, heavy)
        if template.kind == "seq" or (template.kind == "rel" and "⇒" in template.value):
            parts = [self._statement(kid, values, heavy) for kid in template.kids]
            if template.kind == "rel" and all(tree == parts[0][0] for tree, _ in parts):
                return parts[0]
            return template.with_kids(tree for tree, _ in parts), any(r for _, r in parts)
        if template.kind != "rel":
            return self._member(template, values, heavy)
        members, operators, any_rounded = list[Node](), list[str](), False
        previous_rounded = False
        for i, kid in enumerate(template.kids):
            operator = template.value[i - 1] if i else ""
            if kid.kind == "approx":
                member, rounded = self._decimals_of(template.kids[i - 1], values, members[-1])
            else:
                member, rounded = self._member(kid, values, heavy)
            repeats = members and operator in "=≈" and _same(member, members[-1])
            only_right_side = len(members) == 1 and i == len(template.kids) - 1
            if repeats and len(template.kids) > 2 and not only_right_side:
                continue
            if members:
                exact_link = not (rounded or (previous_rounded and len(members) == 1))
                operators.append(
                    ("=" if exact_link else "≈")
                    if operator == "=" or kid.kind == "approx"
                    else operator
                )
            members.append(member)
            previous_rounded, any_rounded = rounded, any_rounded or rounded
        names_itself = operators == ["="] and members[0].kind == "name" and _same(*members)
        if len(members) == 1 or names_itself:
            return members[0], any_rounded
        return node("rel", *members, value=tuple(operators)), any_rounded

    def _decimals_of(
        self, template: Node, values: tuple[Any, ...], shown: Node
    ) -> tuple[Node, bool]:
        """The decimals of a value, or the value as shown where they would tell nothing."""
        used = list(leaves(_used(template, values)))
        lone_number = (
            len(used) == 1 and not used[0].symbols if used and isinstance(used[0], Exact) else False
        )
        if all(
            isinstance(x, Exact) and x.symbols and x.expr.has(sp.pi) and not has_irrational(x)
            for x in used
        ):
            return shown, False
        if all(map(is_plain, used)) and not (lone_number and not used[0].expr.has(sp.I)):
            return shown, False
        self.typesetter.approximate, self.typesetter.rounded = True, False
        tree = self.typesetter.filled(template, values)
        return (tree, True) if self.typesetter.rounded else (shown, False)

    def _member(self, template: Node, values: tuple[Any, ...], heavy: float) -> tuple[Node, bool]:
        used = _used(template, values)
        approximate = self.style.numbers == "decimal" or self._is_heavy(used, heavy)
        self.typesetter.approximate, self.typesetter.rounded = approximate, False
        tree = self.typesetter.filled(template, values)
        is_number = bool(used) and all(isinstance(x, Exact) and not x.symbols for x in _inner(used))
        is_wide = (
            is_number and not self.in_answer and self.measure.of(tree) > 0.6 * self.measure.line
        )
        if not approximate and (is_wide or (self.measure.character and _has_long_integers(tree))):
            approximate = self.typesetter.approximate = True
            tree = self.typesetter.filled(template, values)
        self.exact_withheld |= approximate and self.typesetter.rounded
        if self.measure.character and self.typesetter.wrote_root:
            tree = self.breaker.with_roots_named(tree)
        if self.measure.character:
            tree = self.breaker.with_angles_named(tree)
        return tree, self.typesetter.rounded

    def _is_heavy(self, values: Any, heavy: float) -> bool:
        found = list(leaves(values))
        if any(not root.free_symbols for leaf in found for root in root_objects(leaf)):
            return True
        found = [leaf for leaf in found if not leaf_symbols(leaf) or not is_plain(leaf)]
        weights = [weight(leaf) for leaf in found]
        if self.in_answer:
            longest_number = max(
                (w for w, leaf in zip(weights, found, strict=True) if _is_rational(leaf)), default=0
            )
            return longest_number > 20 or sum(w for w in weights if w > 1) > _HEAVY_ANSWER
        long_fractions = sum(
            w > 2 and _is_rational(leaf) and not is_plain(leaf)
            for w, leaf in zip(weights, found, strict=True)
        )
        return (
            long_fractions > 1
            or max(weights, default=0) > heavy
            or sum(w for w in weights if w > 1) > _HEAVY_LINE
        )


def _flush_left(rows: list[page.Row]) -> list[page.Row] | None:
    """Formulas of one row each, without alignment; None if one takes more."""
    if any(row.left is None and row.operator for row in rows):
        return None
    return [
        page.Row(None, "", node("rel", row.left, row.right, value=(row.operator,)), row.end)
        if row.left
        else row
        for row in rows
    ]


def _used(template: Node, values: tuple[Any, ...]) -> list[Any]:
    return [values[part.value] for part in template.walk() if part.kind == "slot"]


def _inner(values: Iterable[Any]) -> list[Any]:
    return [
        x
        for value in values
        for x in (_inner(value.values) if isinstance(value, Formula) else [value])
    ]


def _has_long_integers(tree: Node) -> bool:
    """Decimal data can make fractions whose digits no reader can use."""
    numbers = (part.value for part in tree.walk() if part.kind == "num")
    return sum(digits.isdigit() and len(digits) > 7 for digits in numbers) > 1


def _is_rational(leaf: Any) -> bool:
    return leaf.ring is None if isinstance(leaf, Exact) else bool(leaf.is_Rational)


def _same(first: Node, second: Node) -> bool:
    def bare(item: Node) -> Node:
        return bare(item.kids[0]) if item.kind == "group" else item

    return bare(first) == bare(second)


def _holds_wide_matrix(tree: Node, room: float, measure: Measure) -> bool:
    return any(part.kind == "matrix" and measure.of(part) > 0.8 * room for part in tree.walk())


def _last_line(step: Step) -> tuple[Line, ...]:
    """What a step arrives at."""
    shown = [line for line in step.lines if not isinstance(line, Sentence)]
    if step.substeps:
        return tuple(line for substep in step.substeps[-1:] for line in _last_line(substep))
    return tuple(shown[-1:])
