"""Matrices of exact values."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property

import sympy as sp
from flint import acb_mat, fmpq_mat

from zsym.algebra import balls
from zsym.algebra.exact import ONE, ZERO, Exact
from zsym.algebra.long import sum_of_products
from zsym.algebra.poly import Poly, Scalar
from zsym.algebra.symbols import z
from zsym.errors import ZsymError


class Singular(ZsymError):
    """A linear system has no unique solution."""


class Matrix:
    """Rows of exact values. A matrix with no rows still knows its width."""

    def __init__(self, rows: Iterable[Iterable[Scalar]], width: int = 0) -> None:
        self.rows = [[c if isinstance(c, Exact) else Exact(c) for c in row] for row in rows]
        self.height = len(self.rows)
        self.width = len(self.rows[0]) if self.rows else width

    @staticmethod
    def build(height: int, width: int, entry: Callable[[int, int], Scalar]) -> Matrix:
        return Matrix(([entry(i, j) for j in range(width)] for i in range(height)), width)

    @staticmethod
    def identity(size: int) -> Matrix:
        return Matrix.build(size, size, lambda i, j: int(i == j))

    @staticmethod
    def zero(height: int, width: int) -> Matrix:
        return Matrix.build(height, width, lambda i, j: 0)

    @staticmethod
    def column(entries: Iterable[Scalar]) -> Matrix:
        return Matrix(([entry] for entry in entries), 1)

    @staticmethod
    def beside(blocks: Iterable[Matrix], height: int = 0) -> Matrix:
        parts = list(blocks)
        height = parts[0].height if parts else height
        rows = ([c for block in parts for c in block.rows[i]] for i in range(height))
        return Matrix(rows, sum(block.width for block in parts))

    @staticmethod
    def stacked(blocks: Iterable[Matrix]) -> Matrix:
        return Matrix.beside(block.T for block in blocks).T

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def entries(self) -> list[Exact]:
        return [entry for row in self.rows for entry in row]

    @property
    def columns(self) -> list[Matrix]:
        return [self.part(range(self.height), [j]) for j in range(self.width)]

    @property
    def T(self) -> Matrix:
        return Matrix.build(self.width, self.height, lambda i, j: self.rows[j][i])

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*(entry.symbols for entry in self.entries))

    @property
    def expr(self) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(self.height, self.width, [entry.expr for entry in self.entries])

    @cached_property
    def _is_rational(self) -> bool:
        return bool(self.height * self.width) and all(e.ring is None for e in self.entries)

    def _flint(self) -> fmpq_mat:
        return fmpq_mat([[entry.top for entry in row] for row in self.rows])

    def ball(self) -> acb_mat:
        return acb_mat(self.height, self.width, [entry.ball() for entry in self.entries])

    def __getitem__(self, place: tuple[int, int]) -> Exact:
        return self.rows[place[0]][place[1]]

    def part(self, rows: Iterable[int], columns: Iterable[int]) -> Matrix:
        chosen = list(columns)
        return Matrix(([self.rows[i][j] for j in chosen] for i in rows), len(chosen))

    def map(self, change: Callable[[Exact], Exact]) -> Matrix:
        return Matrix((map(change, row) for row in self.rows), self.width)

    def __bool__(self) -> bool:
        return any(self.entries)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matrix) and self.shape == other.shape and not self - other

    def __add__(self, other: Matrix) -> Matrix:
        return Matrix.build(*self.shape, lambda i, j: self[i, j] + other[i, j])

    def __neg__(self) -> Matrix:
        return self * -1

    def __sub__(self, other: Matrix) -> Matrix:
        return self + -other

    def __mul__(self, factor: Scalar) -> Matrix:
        return self.map(lambda entry: entry * factor)

    def __matmul__(self, other: Matrix) -> Matrix:
        if self._is_rational and other._is_rational:
            return Matrix(map(Exact, row) for row in (self._flint() * other._flint()).tolist())
        sparse = [[(m, a) for m, a in enumerate(row) if a.ring or a] for row in self.rows]
        return Matrix.build(
            self.height,
            other.width,
            lambda i, j: sum_of_products((a, other[m, j]) for m, a in sparse[i]),
        )

    def powers(self, count: int) -> list[Matrix]:
        """I, A, …, up to but without A^count."""
        found = [Matrix.identity(self.height)]
        while len(found) < count:
            found.append(self @ found[-1])
        return found[:count]

    def less(self, eigenvalue: Scalar) -> Matrix:
        """A − λI."""
        return self - Matrix.identity(self.height) * eigenvalue

    def put_into(self, poly: Poly) -> Matrix:
        """The polynomial with this matrix for its variable."""
        result = Matrix.zero(*self.shape)
        for coefficient in poly.falling:
            result = (result @ self).less(-coefficient)
        return result

    @cached_property
    def resolvent(self) -> tuple[Poly, list[Matrix]]:
        """det(zI − A), and adj(zI − A) by rising powers of z (Faddeev–LeVerrier)."""
        size = self.height
        falling, adjugate, current = [ONE], [], Matrix.identity(size)
        for i in range(1, size + 1):
            adjugate.append(current)
            current = self @ current
            falling.append(-sum((current[j, j] for j in range(size)), ZERO) / i)
            current = current.less(-falling[-1])
        return Poly(reversed(falling), z), adjugate[::-1]

    @property
    def characteristic(self) -> Poly:
        return self.resolvent[0]

    @cached_property
    def _elimination(self) -> tuple[Matrix, list[int], Exact]:
        """The reduced row echelon form, its pivot columns and the product of the pivots."""
        rows, pivots, volume = [list(row) for row in self.rows], list[int](), ONE
        for j in range(self.width):
            top = len(pivots)
            usable = [i for i in range(top, self.height) if rows[i][j]]
            if not usable:
                continue
            best = min(usable, key=lambda i: rows[i][j].size)
            rows[top], rows[best] = rows[best], rows[top]
            volume *= rows[top][j] if best == top else -rows[top][j]
            scale = rows[top][j].inverse()
            rows[top] = [entry * scale if entry else ZERO for entry in rows[top]]
            rows[top][j] = ONE
            filled = [m for m in range(j + 1, self.width) if rows[top][m]]
            for i in range(self.height):
                if i != top and (factor := rows[i][j]):
                    rows[i][j], factor = ZERO, -factor
                    for m in filled:
                        rows[i][m] += factor * rows[top][m]
            pivots.append(j)
        return Matrix(rows, self.width), pivots, volume

    @cached_property
    def echelon(self) -> tuple[Matrix, list[int]]:
        """The reduced row echelon form and its pivot columns."""
        if not self._is_rational:
            return self._elimination[:2]
        reduced, rank = self._flint().rref()
        rows = [list(map(Exact, row)) for row in reduced.tolist()]
        return Matrix(rows), [next(j for j, e in enumerate(row) if e) for row in rows[:rank]]

    @property
    def rank(self) -> int:
        return len(self.echelon[1])

    @property
    def determinant(self) -> Exact:
        if self._is_rational:
            return Exact(self._flint().det())
        return self._elimination[2] if self.rank == self.height else ZERO

    def null_space(self) -> list[Matrix]:
        """A basis of columns."""
        reduced, pivots = self.echelon
        return [
            Matrix.column(
                -reduced[pivots.index(j), free] if j in pivots else int(j == free)
                for j in range(self.width)
            )
            for free in range(self.width)
            if free not in pivots
        ]

    def column_space(self) -> list[Matrix]:
        """The first columns that span the rest."""
        columns = self.columns
        return [columns[j] for j in self.echelon[1]]

    def any_solution(self, right: Matrix) -> Matrix | None:
        """An X with self·X = right, its free unknowns 0; None if there is none."""
        reduced, pivots = Matrix.beside([self, right]).echelon
        if pivots and pivots[-1] >= self.width:
            return None
        return Matrix.build(
            self.width,
            right.width,
            lambda i, j: reduced[pivots.index(i), self.width + j] if i in pivots else 0,
        )

    def solve(self, right: Matrix) -> Matrix:
        """The one X with self·X = right, for a square matrix."""
        reduced, pivots = Matrix.beside([self, right]).echelon
        if pivots != list(range(self.width)):
            raise Singular("The matrix is singular, so it has no inverse.")
        return reduced.part(range(self.height), range(self.width, reduced.width))

    def inverse(self) -> Matrix:
        return self.solve(Matrix.identity(self.height))


def extension(basis: list[Matrix], candidates: list[Matrix]) -> list[Matrix]:
    """Those candidate columns that, in order, add a new direction to the basis."""
    pivots = Matrix.beside(basis + candidates).echelon[1]
    return [candidates[j - len(basis)] for j in pivots if j >= len(basis)]


def magnification(matrix: Matrix, right: Matrix) -> float:
    """By about how much a linear system magnifies relative errors in its numbers.

    That is a fifth of the worst case, in which all of them pull one way.
    """
    if matrix.symbols or right.symbols or not matrix.height:
        return 0
    with balls.precision(512):
        inverse = matrix.ball().inv(nonstop=True)
        solution = inverse * right.ball()
        sizes = [
            acb_mat([[abs(x) for x in row] for row in m.tolist()])
            for m in (inverse, matrix.ball(), solution)
        ]
        errors = sizes[0] * sizes[1] * sizes[2]
        pairs = zip(errors.entries(), sizes[2].entries(), strict=True)
        return max((float(abs(e / x)) for e, x in pairs if not x.contains(0)), default=0) / 5
