"""What a page is about, in words: a count under its own name, by week or by month."""

import re
from dataclasses import dataclass

from jobs.outbreak.targets import Target
from models.periods import Period
from service.report import words

# A name that ends like this reads as a plural. Any other, such as measles, needs "counts of".
_PLURAL = re.compile(r"(.*\s)?(case|death|admission|visit|test)s")


@dataclass(frozen=True)
class Subject:
    target: Target

    @property
    def period(self) -> Period:
        return self.target.period

    @property
    def name(self) -> str:
        return self.target.count.replace("_", " ")

    @property
    def is_plural(self) -> bool:
        return bool(_PLURAL.fullmatch(self.name))

    @property
    def noun(self) -> str:
        """As in "where deaths are rising"."""
        return self.name if self.is_plural else f"counts of {self.name}"

    @property
    def title(self) -> str:
        return _capitalised(self.noun)

    @property
    def label(self) -> str:
        return _capitalised(self.name)

    @property
    def few(self) -> str:
        return f"Few {self.name}" if self.is_plural else "Low count"

    def amount(self, number: float) -> str:
        """An estimate with its unit, such as "1,200 deaths"."""
        if not self.is_plural:
            return words.about(number)
        return f"{words.about(number)} {self.name[:-1] if round(number) == 1 else self.name}"

    def reworded(self, text: str) -> str:
        """The steps' own statuses call any count cases."""
        return re.sub(r"\bcases\b", lambda _: self.noun, text)


def _capitalised(text: str) -> str:
    """A name such as hMPV keeps its own capitals."""
    return text[:1].upper() + text[1:] if text.partition(" ")[0].islower() else text
