"""Numbers and tables as X-13 saves them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from x11.core.axis import Axis, Floats

_NEXT_POWER = {f"e{power:+03}": f"E{power + 1:+03}" for power in range(-20, 21)}


def scientific(value: float, digits: int = 15, sign: str = "+") -> str:
    """Fortran's E format, whose digits all follow the point: `+0.351681200000000E+02`."""
    value = min(max(value, -1e99), 1e99)  # a forecast's interval may have no end
    mantissa, exponent = f"{abs(value):.{digits - 1}e}".split("e")
    power = int(exponent) + 1 if value else 0
    if power < -99:
        return scientific(0.0, digits, sign)
    return f"{'-' if value < 0 else sign}0.{mantissa.replace('.', '')}E{power:+03}"


def lines(rows: Iterable[Sequence[str]]) -> str:
    return "".join("\t".join(row) + "\n" for row in rows)


@dataclass(frozen=True)
class Layout:
    """Tab-separated columns under a line of titles and a line of dashes."""

    digits: int = 15

    def number(self, value: float) -> str:
        return scientific(value, self.digits)

    def _numbers(self, values: Floats) -> list[str]:
        """As `number`, with Python's own format only rearranged wherever the size is an everyday one."""
        texts = (f"%+.{self.digits - 1}e " * len(values) % tuple(values.tolist())).split()
        return [
            f"{text[0]}0.{text[1]}{text[3:-4]}{power}" if power and text[1] != "0" else self.number(values[i])
            for i, text in enumerate(texts)
            for power in [_NEXT_POWER.get(text[-4:])]
        ]

    def table(
        self,
        key: str,
        keys: Iterable[str],
        columns: Mapping[str, Floats],
        *,
        rule: int = 23,
        key_rule: int = 0,
    ) -> str:
        """`rule` and `key_rule` count the dashes, which differ from one of X-13's tables to another."""
        head = [[key, *columns], ["-" * (key_rule or len(key)), *["-" * rule] * len(columns)]]
        cells = (self._numbers(column) for column in columns.values())
        return lines([*head, *zip(keys, *cells, strict=True)])

    def dated(
        self,
        axis: Axis,
        columns: Mapping[str, Floats],
        *,
        key: str = "date",
        rule: int = 23,
        key_rule: int = 6,
    ) -> str:
        dates = map(str, (100 * axis.years + axis.periods if axis.frequency > 1 else axis.years).tolist())
        return self.table(key, dates, columns, rule=rule, key_rule=key_rule)
