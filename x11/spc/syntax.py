"""The grammar of a spec file: `name{argument=value ...}`, with typed access to the values."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from x11.core.axis import MONTHS, Date
from x11.core.errors import SpecError
from x11.core.notices import Message, Value

_TOKEN = re.compile(
    r"""\s+ | \#.* | (?P<text>"[^"]*" | '[^']*' | “[^”]*”) | (?P<mark>[{}()=,])
        | (?P<word>\[[^][]*] | [^\s{}()=,\#"'“[\]]+) | (?P<stray>.)""",
    re.VERBOSE,
)
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?", re.IGNORECASE | re.ASCII)
_DATE = re.compile(r"(\d{1,4})\.(\d{1,2}|[a-z]{3})", re.IGNORECASE | re.ASCII)
Word = TypeVar("Word", bound=str)


class SpcError(SpecError):
    """A spec file, or a file that it names, cannot be used. The message gives the file and the line.

    Example:
        >>> _ = Path("bad.spc").write_text("x11{mdoe=add}")
        >>> read_spc("bad.spc")
        Traceback (most recent call last):
        x11.spc.syntax.SpcError: bad.spc, line 1: x11{mdoe} is not an argument of X-13; did you mean mode?
    """


class Token(NamedTuple):
    kind: str
    text: str
    line: int


def to_number(text: str) -> float | None:
    """A number as Fortran writes it, or None. So that squares stay finite, its size is 0 or within 1e±99."""
    if not _NUMBER.fullmatch(text):
        return None
    value = float(text.lower().replace("d", "e"))
    return None if abs(value) > 1e99 else value if abs(value) >= 1e-99 else 0.0


def to_date(text: str, frequency: int) -> Date | None:
    """`2020.4`, `2020.04` or `2020.Apr`, or None."""
    found = _DATE.fullmatch(text + ".1" * (frequency == 1 and "." not in text))
    if not found:
        return None
    name = found[2].title()
    period = MONTHS.index(name) + 1 if name in MONTHS and frequency == 12 else 0
    period = int(name) if name.isdecimal() else period
    return Date(int(found[1]), period) if 1 <= period <= frequency else None


def shorten(text: str) -> str:
    """Users' text as a message quotes it."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


@dataclass
class Block:
    """One spec of a file. An argument that is absent, or an empty list, reads as the default."""

    file: str
    name: str
    line: int
    values: dict[str, list[Token]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)

    def __contains__(self, argument: str) -> bool:
        return argument in self.values and any(token.kind != "mark" for token in self.values[argument])

    def say(self, argument: str | None, message: str, line: int | None = None) -> str:
        subject = f"{self.name}{{{argument}}}" if argument else self.name
        return f"{self.file}, line {line or self.lines.get(argument or '', self.line)}: {subject} {message}"

    def notice(self, code: str, argument: str | None, english: str, /, **values: Value) -> Message:
        return Message(code, "{where}" + english, where=self.say(argument, ""), **values)

    def error(self, argument: str | None, message: str, line: int | None = None) -> SpcError:
        return SpcError(self.say(argument, message, line))

    def refusal(self, argument: str, value: str) -> SpcError:
        message = "is not supported, and ignoring it would change the numbers"
        return self.error(f"{argument}={value[:40]}", message, self.lines.get(argument))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give the engine's own refusals this spec's file and line."""
        try:
            yield
        except SpcError:
            raise
        except SpecError as error:
            raise self.error(None, f"cannot be used: {error}") from None

    def raw(self, argument: str) -> str:
        return " ".join(token.text for token in self.values.get(argument, ()))

    def items(self, argument: str) -> list[Token | None]:
        """A value or a list of them. None stands where a comma holds a place."""
        if not (tokens := self.values.get(argument)):
            return []
        marks = [token.text if token.kind == "mark" else "" for token in tokens]
        listed = marks[:1] == ["("] and marks[-1:] == [")"]
        if listed:
            tokens, marks = tokens[1:-1], marks[1:-1]
        items: list[Token | None] = []
        for position, (token, mark) in enumerate(zip(tokens, marks, strict=True)):
            last = items[-1] if items and not marks[position - 1] else None
            if mark == "," and listed:
                items += [None] * (last is None) + [None] * (position == len(tokens) - 1)
            elif mark:
                raise self.error(argument, f"has an unexpected {mark!r}", token.line)
            elif last and _continues(last, token):
                items[-1] = last._replace(text=last.text + token.text)
            elif last and not listed:
                message = f"is followed by {shorten(token.text)}; a list needs parentheses, an argument '='"
                raise self.error(argument, message, token.line)
            else:
                items.append(token)
        return items

    def tokens(self, argument: str) -> list[Token]:
        items = self.items(argument)
        if None in items:
            raise self.error(argument, "has an empty item; check the commas")
        return [item for item in items if item]

    def texts(self, argument: str) -> list[str]:
        return [token.text for token in self.tokens(argument)] if argument in self.values else []

    def text(self, argument: str) -> str | None:
        texts = self.texts(argument)
        if len(texts) > 1:
            raise self.error(argument, f"takes one value, not {len(texts)}")
        return texts[0] if texts else None

    def pick(self, argument: str, text: str, options: Collection[Word]) -> Word:
        for option in options:
            if option == text.lower():
                return option
        raise self.error(argument, f"is {shorten(text)}; choose from {', '.join(options)}")

    def choices(self, argument: str, options: Collection[Word]) -> list[Word]:
        return [self.pick(argument, text, options) for text in self.texts(argument)]

    def choice(self, argument: str, options: Collection[Word]) -> Word | None:
        text = self.text(argument)
        return None if text is None else self.pick(argument, text, options)

    def flag(self, argument: str, default: bool = False) -> bool:
        word = self.choice(argument, ("yes", "no"))
        return default if word is None else word == "yes"

    def parse_number(self, argument: str, token: Token) -> float:
        value = to_number(token.text)
        if value is None:
            raise self.error(argument, f"has {shorten(token.text)} where a number should be", token.line)
        return value

    def numbers(self, argument: str) -> list[float]:
        return [self.parse_number(argument, token) for token in self.tokens(argument)]

    def pair(self, argument: str, usual: tuple[float, float]) -> tuple[float, float]:
        """Two numbers. One that a comma leaves out is the usual one."""
        items = self.items(argument) or [None, None]
        if len(items) != 2:
            raise self.error(argument, f"takes 2 values, not {len(items)}; a comma holds a place")
        first, second = (item and self.parse_number(argument, item) for item in items)
        return usual[0] if first is None else first, usual[1] if second is None else second

    def number(self, argument: str, low: float = -math.inf, high: float = math.inf) -> float | None:
        """A number from `low` to `high`, both included."""
        if self.text(argument) is None:
            return None
        [value] = self.numbers(argument)
        if not low <= value <= high:
            limits = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise self.error(argument, f"is {value:g}; it must be {limits}")
        return value

    def integer(self, argument: str, low: int, high: int) -> int | None:
        value = self.number(argument, low, high)
        if value is not None and not value.is_integer():
            raise self.error(argument, f"is {value:g}; it must be a whole number")
        return None if value is None else int(value)

    def parse_date(self, argument: str, text: str, frequency: int) -> Date:
        date = to_date(text, frequency)
        if date is None:
            example = {12: "2020.4 or 2020.Apr", 1: "2020"}.get(frequency, f"2020.1 to 2020.{frequency}")
            raise self.error(argument, f"has {shorten(text)} where a date such as {example} should be")
        return date

    def date(self, argument: str, frequency: int) -> Date | None:
        text = self.text(argument)
        return None if text is None else self.parse_date(argument, text, frequency)

    def coefficients(self, argument: str) -> list[tuple[float, bool] | None]:
        """Starting values, each with whether a final `f` fixes it."""
        found: list[tuple[float, bool] | None] = []
        for item in self.items(argument):
            suffix = item.text[-1:].lower() if item else ""
            if item and suffix in ("f", "e"):
                item = item._replace(text=item.text[:-1])
            found.append(item and (self.parse_number(argument, item), suffix == "f"))
        return found


def _continues(last: Token, token: Token) -> bool:
    """Whether two words are one item, as in `easter [8]`, `0.5 f` and `td/1990.1/`."""
    if last.kind != "word" or token.kind != "word":
        return False
    return token.text[0] in "[/" or (token.text.lower() in ("f", "e") and to_number(last.text) is not None)


def _tokens(file: str, text: str) -> Iterator[Token]:
    for line, content in enumerate(text.split("\n"), 1):
        for found in _TOKEN.finditer(content):
            if found.lastgroup == "stray":
                raise SpcError(f"{file}, line {line}: {found[0]} is not matched on its line")
            if found.lastgroup:
                word = found[0][1:-1] if found.lastgroup == "text" else found[0]
                yield Token(found.lastgroup, word, line)


def parse(file: str, text: str) -> dict[str, Block]:
    """The specs of a file by lower-case name, in their order."""
    tokens = list(_tokens(file, text))
    marks = [token.text if token.kind == "mark" else "" for token in tokens] + [""]
    blocks: dict[str, Block] = {}
    block: Block | None = None
    argument: str | None = None
    position = 0
    while position < len(tokens):
        token, opens = tokens[position], marks[position + 1] if tokens[position].kind == "word" else ""
        word = token.text.lower()
        if block is None:
            if opens != "{":
                raise SpcError(
                    f"{file}, line {token.line}: found {shorten(token.text)} where a spec such as "
                    "series{...} should start"
                )
            block, argument = Block(file, word, token.line), None
            if blocks.setdefault(word, block) is not block:
                raise block.error(None, f"already appears on line {blocks[word].line}")
        elif opens == "{" or marks[position] == "{":
            break
        elif opens == "=" or marks[position] == "}":
            _check_complete(block, argument)
            if not opens or marks[position] == "}":
                block = None
            elif word in block.values:
                raise block.error(word, f"already appears on line {block.lines[word]}", token.line)
            else:
                argument, block.values[word], block.lines[word] = word, [], token.line
        elif argument is None or marks[position] == "=":
            raise block.error(None, f"has {shorten(token.text)} where name=value should be", token.line)
        else:
            block.values[argument].append(token)
        position += 2 if opens in ("{", "=") else 1
    if block:
        raise block.error(None, "is not closed with '}'")
    return blocks


def _check_complete(block: Block, argument: str | None) -> None:
    if argument is None:
        return
    marks = [token.text for token in block.values[argument] if token.kind == "mark"]
    if not block.values[argument]:
        raise block.error(argument, "has no value")
    if marks.count("(") != marks.count(")"):
        raise block.error(argument, "has unbalanced parentheses")
