"""Names with a formula each: blocks, state equations, inputs."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from zsym.errors import ZsymError


def read_mapping(value: Any, what: str, example: str) -> dict[str, Any]:
    """A mapping, a list of 'name = formula', or such equations in one text."""
    if isinstance(value, str):
        value = [
            part
            for part in re.split(r"[;\n]|,(?=[^,=()]*(?:\([^()]*\))?\s*=)", value)
            if part.strip()
        ]
    if isinstance(value, list) and all(isinstance(item, str) and "=" in item for item in value):
        value = dict(item.split("=", 1) for item in value)
    if value is not None and not isinstance(value, Mapping):
        raise ZsymError(f"{what} maps names to formulas, as in {example}.")
    return {_bare(str(name)): given for name, given in (value or {}).items()}


def _bare(name: str) -> str:
    """G for G(s); x for x(k+1), x' or dx/dt."""
    name = re.sub(r"\s|\((?:[szt]|[kn]\s*\+\s*1)\)|'", "", name)
    return re.sub(r"^d(.+)/dt$|^\\dot\{?([^{}]+)\}?(.*)$", lambda m: m[1] or m[2] + m[3], name)
