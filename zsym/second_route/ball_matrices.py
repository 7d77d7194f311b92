"""What FLINT's matrices of balls lack."""

from __future__ import annotations

from collections.abc import Iterable

from flint import acb_mat


def identity(size: int) -> acb_mat:
    return acb_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])


def block(matrix: acb_mat, rows: Iterable[int], columns: Iterable[int]) -> acb_mat:
    down, across = list(rows), list(columns)
    return acb_mat(len(down), len(across), [matrix[i, j] for i in down for j in across])


def exponential(A: acb_mat) -> acb_mat:
    is_real = all(entry.imag.is_zero() for entry in A.entries())
    return acb_mat(A.real.exp()) if is_real and A.nrows() else A.exp()
