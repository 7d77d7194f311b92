"""Units after a number, turned into seconds and radians."""

from __future__ import annotations

import re

_FACTORS = {
    "rad/sec": "", "rad/s": "", "rad": "", "seconds": "", "second": "", "sec": "", "s": "",
    "ms": "/1000", "µs": "/10^6", "μs": "/10^6", "us": "/10^6", "min": "*60",
    "kHz": "*2000pi", "Hz": "*2pi",
}  # fmt: skip
_UNIT = re.compile(
    r"(?P<number>[0-9)}π]|pi)(?P<gap>(?:\s|~|\\[,; ])*)(?P<upright>\\(?:text|mathrm)\{\s*)?"
    rf"(?P<unit>{'|'.join(_FACTORS)})(?(upright)\s*\}})(?=\s*(?:$|[=≈,;]|\\approx))"
)
_LETTER_S = re.compile(r"(?<![A-Za-z_\\{])s(?![A-Za-z])")


def in_base_units(text: str, spaced: bool = False) -> str:
    """With `spaced`, s is a unit only after a gap, in a whole statement with no other s."""
    has_variable = bool(_LETTER_S.search(_UNIT.sub("", text))) or text.lstrip("& ")[:1] in "=≈"

    def converted(found: re.Match[str]) -> str:
        is_variable = spaced and not found["upright"] and (has_variable or not found["gap"])
        if found["unit"] == "s" and is_variable:
            return found[0]
        return found["number"] + _FACTORS[found["unit"]]

    return _UNIT.sub(converted, text)
