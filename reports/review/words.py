"""The review's phrases in the reader's language."""

from __future__ import annotations

from pathlib import Path

from models import Model
from models.review import Remark
from reports.text.language import Language, packaged_phrases
from reports.text.settings import Settings


class Words:
    """Call it for a phrase of this page. `say` has the formats that all pages share."""

    def __init__(self, settings: Settings) -> None:
        self.say = Language(settings)
        self._phrases = packaged_phrases(self.say.code, Path(__file__).parent)

    def __call__(self, key: str, /, **values: object) -> str:
        return self._phrases[key].format(**values)

    def remark(self, remark: Remark) -> str:
        percent, p = self.say.percent(remark.figure, 0), self.say.number(remark.figure, 2)
        return self(f"remark.{remark.code}", text=remark.text, percent=percent, p=p)

    def orders(self, model: Model) -> str:
        return f"{self(f'decomposition.{model.decomposition}')} {self.arima(model)}"

    def arima(self, model: Model) -> str:
        return model.arima.replace(" ", "\xa0")

    def yes_or_no(self, true: bool) -> str:
        return self("yes" if true else "no")
