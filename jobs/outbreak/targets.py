"""What is forecast: a count, by week or by month."""

from dataclasses import dataclass

from models.periods import Period

CASES = "cases"
WEEKLY_CASES, WAVE_TOTAL = "weekly_cases", "wave_total"


@dataclass(frozen=True, order=True)
class Target:
    count: str
    period: Period = Period.WEEK

    @property
    def name(self) -> str:
        return f"{self.period}ly_{self.count}"


def result_label(count: str) -> str:
    """What tells a region's results for this count from its others. Cases have no label."""
    return "" if count == CASES else count
