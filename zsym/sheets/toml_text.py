"""TOML as word processors and LaTeX habits leave it."""

from __future__ import annotations

import re
import tomllib
from decimal import Decimal
from typing import Any

from zsym.errors import ZsymError
from zsym.notation import vocabulary as vocab

_PARTS = re.compile(
    r"""(?P<comment>\#[^\n]*)
      |(?P<literal>'''.*?'{3,5}|'[^'\n]*')
      |(?P<basic>"{3}(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\\n])*")
      |(?P<triple>[“”„]{3}.*?[“”]{3}|[‘’]{3}.*?[‘’]{3})
      |(?P<double>[“”„"][^“”"\n]*[“”"])
      |(?P<single>[‘’‚][^\n]*?[‘’'](?=[ \t\u00a0]*(?:[,\]}=\#\n]|$)))
      |(?P<decimal>(?<==)[ \t\u00a0]*[-−]?\d+,\d+(?=[ \t\u00a0]*(?:[\#\n]|$)))
      |(?P<array>\[[-\d,.\s]*\])
      |(?P<space>[\u00a0\u202f\u2009\u200b\ufeff])|(?P<minus>[−–](?=\d))""",
    re.VERBOSE | re.DOTALL,
)
_COMMANDS = {
    *vocab.GREEK,
    *vocab.FUNCTIONS,
    *vocab.COMMAND_OPERATORS,
    *vocab.SILENT_COMMANDS,
    *vocab.ACCENTS,
    "frac",
    "tfrac",
    "dfrac",
    "begin",
    "end",
    "binom",
    "text",
    "textbf",
    "textit",
    "nabla",
    "forall",
}
_BACKSLASH = re.compile(r"\\(\\[A-Za-z]*|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|[A-Za-z]+|.)", re.DOTALL)

_UNCLOSED = re.compile(r"""[^="']*=\s*(["'])(?:\1\1)?(?!.*\1)""")


def _with_latex_kept(string: str) -> str:
    """A double-quoted string in which LaTeX was typed with single backslashes."""

    def is_escape(after: str) -> bool:
        known = after[0] in '\\"btnfr\n' or re.fullmatch("[uU][0-9A-Fa-f]+", after)
        return bool(known) and after not in _COMMANDS

    if all(is_escape(found[1]) for found in _BACKSLASH.finditer(string)):
        return string

    def kept(found: re.Match[str]) -> str:
        after = found[1]
        if after[0] == "\\":
            return found[0] if after[1:] in _COMMANDS else "\\\\" + found[0]
        return found[0] if is_escape(after) else "\\" + found[0]

    return _BACKSLASH.sub(kept, string)


def _repaired(text: str, name: str) -> str:
    def repair(found: re.Match[str]) -> str:
        part = found[0]
        match found.lastgroup:
            case "basic":
                return _with_latex_kept(part)
            case "triple":
                return (
                    f"'''{part[3:-3]}'''"
                    if part[0] in "‘’"
                    else _with_latex_kept(f'"""{part[3:-3]}"""')
                )
            case "double":
                return _with_latex_kept(f'"{part[1:-1]}"')
            case "single":
                return '"' + part[1:-1].replace("\\", "\\\\").replace('"', '\\"') + '"'
            case "decimal":
                return " " + part.strip().replace(",", ".").replace("−", "-")
            case "array" if re.search(r"\d,\d", part) and re.search(r",\s+-?\d", part):
                line = text.count("\n", 0, found.start()) + 1
                raise ZsymError(
                    f"{name}, line {line}: in {part} a comma may be a decimal point or "
                    "a separator. "
                    "Write decimals with a point, and put a space after every separator."
                )
            case "space":
                return " "
            case "minus":
                return "-"
        return part

    return _PARTS.sub(repair, text)


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """Decimals keep the digits that were written, which tell how a claim was rounded."""
    repaired = _repaired(text, name)
    try:
        return tomllib.loads(repaired, parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        place = re.search(r"\(at line (\d+), column \d+\)", str(error))
        if not place:
            unclosed = (
                i for i, line in enumerate(repaired.split("\n"), 1) if _UNCLOSED.match(line)
            )
            hint = "".join(f" Is the quote in line {i} closed?" for i in list(unclosed)[-1:])
            raise ZsymError(f"{name} is no valid TOML: {error}.{hint}") from None
        line = text.split("\n")[int(place[1]) - 1].strip()
        cause = str(error)[: place.start()].strip().lower()
        hint = " Put a formula or a word in quotes." * (
            "invalid value" in cause or "expected newline" in cause
        )
        raise ZsymError(f"{name}, line {place[1]}: {cause}.{hint}\n  {line[:100]}") from None
