"""From plain text, Unicode or LaTeX to one stream of tokens."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from zsym import limits, scope
from zsym.errors import ReadError
from zsym.notation import vocabulary as vocab


class UnknownCommand(ReadError):
    """A LaTeX command that the grammar lacks."""


@dataclass(slots=True)
class Token:
    kind: str
    text: str
    position: int
    spaced: bool = False


def _alternatives(options: frozenset[str] | set[str]) -> str:
    return "|".join(map(re.escape, sorted(options, key=lambda o: (-len(o), o))))


_OPERATOR = re.compile(_alternatives(set(vocab.OPERATORS)))
_NUMBER = re.compile(r"(?:[0-9]+(?:\.(?![.*/^])[0-9]*|\{,\}[0-9]+)?|\.[0-9]+)")
_SCIENTIFIC = re.compile(r"[eE][-+−]?[0-9]+(?![0-9.])")
_COMMAND = re.compile(r"\\([A-Za-z]+|.?)", re.DOTALL)
_BRACED = re.compile(r"\s*\{([^{}]*)\}|\s+(\w)")
_ONE = re.compile(r"\s*(\{1\}|1)")
_SUBSCRIPT = re.compile(
    r"_\{\s*(?:\\(?:text|mathrm)\{(\w+)\}|([A-Za-z0-9]+|[0-9]+,[0-9]+))\s*\}"
    rf"|_([0-9]+|{vocab.SUBSCRIPT_WORDS}|[A-Za-z])|([{''.join(vocab.SUBSCRIPTS)}]+)"
)
_ORDER = r"(?:\^\{?([1-9])\}?|([²³]))?"
_D = r"(?:d|\\mathrm\{d\})"
_DERIVATIVES = [
    re.compile(
        rf"\\[dt]?frac\s*\{{\s*{_D}{_ORDER}\s*([^{{}}]*?)\s*\}}\s*\{{\s*{_D}\s*([a-zK]){_ORDER}\s*\}}"
    ),
    re.compile(rf"d{_ORDER} ?((?:[A-Za-z](?:\(\w\))?)?)\s*/\s*d([zstwq]){_ORDER}(?![a-z])"),
]
_TRANSFORM = re.compile(
    r"(?:\\math(?:cal|scr|frak)\s*\{?([ZL])\}?|([Z𝒵Lℒ]))\s*(\^\s*[({]?\s*[-−]1\s*[)}]?|⁻¹)?\s*"
    r"(?=(?:\\(?:left|[bB]ig+l?)\s*)?(\\?\{|\[|\())"
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


@lru_cache(maxsize=32)
def _word_pattern(extra: frozenset[str]) -> re.Pattern[str]:
    return re.compile(_alternatives(vocab.WORDS | extra))


class Tokenizer:
    """`words` are further names that are not split into letters."""

    def __init__(self, text: str, words: frozenset[str], template: bool = False) -> None:
        self.text, self.template = text, template
        self.words = _word_pattern(words)
        self.tokens: list[Token] = []
        self.at, self.spaced = 0, False
        self.comma_separates = [False]

    def run(self) -> list[Token]:
        while self.at < len(self.text):
            self._next(self.text[self.at])
        return [*self.tokens, Token("end", "", len(self.text), True)]

    def _emit(self, kind: str, text: str, end: int) -> None:
        self.tokens.append(Token(kind, text, self.at, self.spaced))
        self.at, self.spaced = end, False

    def _emit_bracketed(self, inner: str, end: int) -> None:
        tokens = Tokenizer(inner, frozenset()).run()[:-1]
        for token in (Token("open", "(", 0), *tokens, Token("close", ")", 0)):
            self.tokens.append(Token(token.kind, token.text, self.at))
        self.at, self.spaced = end, False

    def _fail(self, cause: str) -> ReadError:
        return ReadError.at(cause, self.text, self.at)

    def _next(self, character: str) -> None:
        text, at = self.text, self.at
        if character.isspace() or character in "$\u200b\u2061\u2062\ufeff":
            self.at, self.spaced = at + 1, True
        elif character in "\\dZ𝒵Lℒ" and self._calculus():
            pass
        elif number := _NUMBER.match(text, at):
            self._number(number)
        elif character == "\\":
            self._command()
        elif character in _CLOSERS:
            self._open(character, at + 1)
        elif character in ")]}":
            self._close(character, at + 1)
        elif character in vocab.SUPERSCRIPTS:
            end = at
            while text[end : end + 1] in vocab.SUPERSCRIPTS:
                end += 1
            self._emit("op", "^", at)
            self._emit_bracketed("".join(map(vocab.SUPERSCRIPTS.__getitem__, text[at:end])), end)
        elif character in vocab.VULGAR:
            self._emit_bracketed("{}/{}".format(*vocab.VULGAR[character]), at + 1)
        elif character in vocab.COMBINING:
            self._emit("mark", vocab.COMBINING[character], at + 1)
        elif operator := _OPERATOR.match(text, at):
            self._emit("op", vocab.OPERATORS[operator[0]], operator.end())
        elif character.isascii() and character.isalpha():
            self._letters()
        else:
            self._other(character)

    def _other(self, character: str) -> None:
        text, at = self.text, self.at
        plain = unicodedata.normalize("NFKD", character)
        special = {"∞": ("name", "oo"), "√": ("word", "sqrt"), "𝟙": ("name", "step")}
        special |= {"∑": ("word", "sum"), "∅": ("name", "emptyset")}
        if character == "Σ" and text[at + 1 : at + 2] == "_":
            self._emit("word", "sum", at + 1)
        elif character in special:
            self._emit(*special[character], at + 1)
        elif plain[0] in vocab.GREEK_NAMES and len(plain) == 1:
            self._name(vocab.GREEK_NAMES[plain], at + 1)
        elif re.fullmatch("[A-Za-z][\u0307\u0308]?", plain):  # 𝑧 from a word processor; ẏ
            self._name(plain[0], at + 1)
            if plain[1:]:
                self._emit("mark", vocab.COMBINING[plain[1]], self.at)
        elif reference := re.match(r"@\w+(?:-\w+)*(?:\.[A-Za-z_]\w*)?", text[at : at + 200]):
            self._emit("ref", reference[0][1:], at + reference.end())
        elif self.template and (slot := re.compile(r"#[0-9]*").match(text, at)):
            self._emit("slot", slot[0][1:], slot.end())
        elif self.template and character == '"':
            end = text.index('"', at + 1)
            self._emit("text", text[at + 1 : end], end + 1)
        elif character == "." and not text[at + 1 :].strip(" $\\])\n"):
            self.at += 1  # the full stop of the sentence round a formula
        else:
            raise self._fail(f"unexpected character {character!r}")

    def _calculus(self) -> bool:
        for pattern in _DERIVATIVES:
            if found := pattern.match(self.text, self.at):
                order = found[1] or vocab.SUPERSCRIPTS.get(found[2], "1")
                if (found[5] or vocab.SUPERSCRIPTS.get(found[6], "1")) != order:
                    return False
                self._emit("deriv", f"{found[4]}{order}{'!' * bool(found[3])}", found.end())
                if found[3]:
                    self._emit_bracketed(found[3], found.end())
                return True
        found = _TRANSFORM.match(self.text, self.at)
        # Z(…) and L(…) are products or signals, but Z[F(z)] and Z^-1[…] are operators.
        if not found or (
            found[2] in ("Z", "L")
            and "{" not in found[4]
            and (found[4] != "[" or (found[2] == "L" and not found[3]))
        ):
            return False
        letter = unicodedata.normalize("NFKC", found[1] or found[2])
        self._emit("transform", letter + "^-1" * bool(found[3]), found.end())
        return True

    def _number(self, found: re.Match[str]) -> None:
        digits, end = found[0].replace("{,}", "."), found.end()
        after_script = bool(self.tokens) and self.tokens[-1].text in ("^", "_")
        if digits.isdigit() and not (self.comma_separates[-1] or self.template or after_script):
            comma = re.compile(r",([0-9]+)(,[0-9])?").match(self.text, end)
            if comma and comma[2]:
                raise self._fail("these commas are unclear; write a list as [1, 2, 3]")
            if comma:
                digits, end = f"{digits}.{comma[1]}", comma.end()
                scope.notice(f"The comma in {found[0]},{comma[1]} is read as a decimal point.")
        if not after_script and (scientific := _SCIENTIFIC.match(self.text, end)):
            digits, end = digits + scientific[0].lower().replace("−", "-"), scientific.end()
        limits.require(len(digits), limits.DIGITS, "The number of digits")
        self._emit("num", digits, end)

    def _open(self, bracket: str, end: int) -> None:
        before = self.tokens[-1] if self.tokens else None
        if bracket == "(":
            separates = bool(before and before.text in vocab.SEVERAL_ARGUMENTS)
        elif bracket == "{" and before and (before.kind in ("frac", "close") or before.text == "^"):
            separates = False
        else:
            separates = self._commas_separate(end)
        self.comma_separates.append(separates)
        limits.require(len(self.comma_separates), limits.NESTING, "The depth of nested brackets")
        self._emit("open", bracket, end)

    def _commas_separate(self, start: int) -> bool:
        """In a list, whether 0,5 is two items. It is not where spaces already separate them."""
        content = re.compile(r"[^\]}]*").match(self.text, start)
        inside = content[0] if content else ""
        if self.template or not re.search(r"[0-9],[0-9]", inside):
            return True
        if re.search(r",\s", inside) and re.search(r"(?<![0-9.,])0,[0-9]", inside):
            raise self._fail("a comma here may be a decimal point or a separator; write 0.5")
        return bool(re.search(r",\s", inside)) or not re.search(r"[0-9]\s+-?[0-9]", inside)

    def _close(self, bracket: str, end: int) -> None:
        if len(self.comma_separates) > 1:
            self.comma_separates.pop()
        self._emit("close", bracket, end)

    def _letters(self) -> None:
        text, at = self.text, self.at
        word = self.words.match(text, at)
        if word and self._is_whole(word):
            if word[0] in vocab.INFINITY:
                self._emit("name", "oo", word.end())
            elif word[0] in _OPERATOR_WORDS or (self.template and word[0] in _TEMPLATE_WORDS):
                self._emit("word", _SAME_WORDS.get(word[0], word[0]), word.end())
            else:
                self._name(word[0], word.end())
            return
        self._warn_of_word()
        self._name(text[at], at + 1)

    def _is_whole(self, word: re.Match[str]) -> bool:
        after = self.text[word.end() :].lstrip()
        if word[0] in ("mod", "Mod"):
            return not self.text[word.end() : word.end() + 1].isalpha()
        if word[0] in vocab.BRACKETED:
            return after.startswith(("(", "[", "\\left"))
        if word[0] in ("for", "if", "and", "or", "else"):
            return self.spaced and not self.text[word.end() : word.end() + 1].isalpha()
        return True

    def _warn_of_word(self) -> None:
        run = re.compile(r"[A-Za-z]{4,}").match(self.text, self.at)
        starts = not self.text[max(self.at - 1, 0) : self.at].isalpha()
        if run and starts and not self.template and run[0][1:].islower():
            if self.text[run.end() : run.end() + 1] == "(" and not self.words.search(run[0]):
                raise self._fail(f"'{run[0]}' is no function that zsym knows")
            scope.notice(f"'{run[0]}' is read as a product of separate symbols.")

    def _name(self, name: str, end: int) -> None:
        if name not in ("e", "j", "pi") and (
            digits := re.compile(r"[0-9]+(?![.0-9])").match(self.text, end)
        ):
            name, end = name + digits[0], digits.end()
        elif found := _SUBSCRIPT.match(self.text, end):
            script = "".join(vocab.SUBSCRIPTS.get(c, c) for c in found[found.lastindex or 0])
            name, end = f"{name}_{script}", found.end()
        self._emit("name", name, end)

    def _command(self) -> None:
        found = _COMMAND.match(self.text, self.at)
        assert found is not None
        command, end = found[1], found.end()
        letter = command.removeprefix("var")
        if command in ("mathbb", "mathds", "mathbf") and (one := _ONE.match(self.text, end)):
            self._emit("name", "step", one.end())
        elif command in vocab.SILENT_COMMANDS:
            self.at = end + (command in ("left", "right") and self.text[end : end + 1] == ".")
        elif command in vocab.SPACE_COMMANDS or command in ("[", "]", "(", ")"):
            self.at, self.spaced = end, True
        elif command == "{":
            self._open("{", end)
        elif command == "}":
            self._close("}", end)
        elif command in vocab.COMMAND_OPERATORS:
            operator = vocab.COMMAND_OPERATORS[command]
            if operator == "|" and self.text[end : end + 1] == "_":
                operator, end = "|_", end + 1
            self._emit("op", operator, end)
        elif letter in vocab.GREEK:
            self._name(letter, end)
        elif command in ("infty", "emptyset", "varnothing"):
            self._emit("name", "oo" if command == "infty" else "emptyset", end)
        elif command in ("frac", "dfrac", "tfrac", "cfrac", "binom"):
            self._emit("frac", command, end)
        elif command in vocab.ACCENTS:
            self._emit("accent", vocab.ACCENTS[command], end)
        elif command in _SAME_WORDS:
            self._emit("word", _SAME_WORDS[command], end)
        elif command in _OPERATOR_WORDS or (self.template and command == "int"):
            self._emit("word", command, end)
        else:
            self._command_with_argument(command, end)

    def _command_with_argument(self, command: str, end: int) -> None:
        braced = _BRACED.match(self.text, end)
        content = (braced[1] or braced[2] or "").strip() if braced else ""
        if braced and command in ("begin", "end"):
            end = braced.end()
            if (command, content) == ("begin", "array") and (
                columns := _BRACED.match(self.text, end)
            ):
                end = columns.end()
            self._emit("begin" if command == "begin" else "finish", content, end)
        elif braced and command in ("label", "tag", "hspace", "phantom"):
            self.at = braced.end()
        elif braced and command in ("mathrm", "text", "operatorname", "mathit", "textrm", "mbox"):
            if content in _OPERATOR_WORDS:
                self._emit("word", _SAME_WORDS.get(content, content), braced.end())
            elif re.fullmatch(r"[A-Za-z]", content) or command == "mathit":
                self._name(content, braced.end())
            else:
                self._emit("text", content, braced.end())
        else:
            raise UnknownCommand.at(f"unexpected command \\{command}", self.text, self.at)


_OPERATOR_WORDS = vocab.FUNCTIONS | vocab.BRACKETED | vocab.KEYWORDS
_SAME_WORDS = dict.fromkeys(("Mod", "bmod", "pmod"), "mod")
_TEMPLATE_WORDS = vocab.TEMPLATE_FUNCTIONS
