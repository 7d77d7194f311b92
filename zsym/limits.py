"""How large a problem may be. Anything beyond is refused before work starts."""

from __future__ import annotations

from fractions import Fraction

from zsym.errors import LimitError

LENGTH = 20_000
NESTING = 50
DEGREE = 1_000
FACTOR_DEGREE = 100
ROOTS_DEGREE = 300
PLANT_ORDER = 100
PERIOD = 200
POWER_OF_INDEX = 30
DIGITS = 2_000
EXPONENT = 10_000
TERMS = 20_000
SAMPLES = 2_000
MATRIX_SIZE = 60
LYAPUNOV_ORDER = 24
SETTLING_SAMPLES = 400_000
PRINTED_DIGITS = 50
FILE_BYTES = 5_000_000


def require(size: float | Fraction, limit: int, what: str) -> None:
    """Refuse a size that is over its limit."""
    if size > limit:
        raise LimitError(f"{what} is too large: the limit is {limit:,}.")
