"""Which scenarios there are, from the settings and from the command line."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

from pydantic import ValidationError
from sqlalchemy import Connection

from jobs.errors import WrongCall
from jobs.options.vaccination import ACTUAL, ScenarioDefinition, ScenarioOptions
from jobs.outbreak.histories import read_counts
from jobs.outbreak.snapshot import Snapshot
from store.steps import scenarios

# Paths are stored by the day, so a mistyped year must not ask for centuries of them.
MAX_YEARS_AHEAD = 5


@dataclass(frozen=True)
class Calendar:
    """The days that the loaded data span. They are None where nothing is loaded."""

    first_case: date | None
    first_dose: date | None
    last: date | None

    @classmethod
    def of(cls, snapshot: Snapshot) -> Self:
        histories = [read_counts(snapshot, region) for region in snapshot.with_cases()]
        return cls(
            min((each.cases.start for each in histories), default=None),
            min(filter(None, (each.first_dose_date for each in histories)), default=None),
            max((s.end for h in histories for s in (h.cases, h.first_doses) if s), default=None),
        )

    def start(self, definition: ScenarioDefinition) -> date | None:
        """A date in the future is a plan, which leaves the past as it was."""
        is_plan = self.last is not None and definition.date > self.last
        return definition.start or (self.last if is_plan else None)

    def objection(self, definition: ScenarioDefinition) -> str | None:
        """Why the scenario is impossible in every region, if it is."""
        day = definition.date
        if self.first_case and day < self.first_case:
            return f"its date, {day}, is before the data, which begin on {self.first_case}"
        if self.first_dose and day <= self.first_dose:
            return f"its date, {day}, is not after the first dose in the data, on {self.first_dose}"
        if self.last and day - self.last > timedelta(days=366 * MAX_YEARS_AHEAD):
            return (
                f"its date, {day}, is more than {MAX_YEARS_AHEAD} years after the end of the data"
            )
        return None

    def check(self, name: str, definition: ScenarioDefinition) -> None:
        if objection := self.objection(definition):
            raise WrongCall(f"Scenario {name} is impossible: {objection}.")


def defined_scenarios(
    connection: Connection, options: ScenarioOptions
) -> dict[str, ScenarioDefinition]:
    """All but "actual", which needs no definition. The settings win where a name is in both."""
    stored = {
        each.scenario: ScenarioDefinition(
            target=each.target_coverage or "ovc", date=each.target_date, start=each.start_date
        )
        for each in scenarios.read(connection)
    }
    return dict(sorted((stored | options.named).items()))


def parse(name: str, target: str, day: date, start: date | None) -> ScenarioDefinition:
    """A definition from the command line, held to the same rules as one in the settings."""
    given = {"named": {name: {"target": target, "date": day, "start": start}}}
    try:
        return ScenarioOptions.model_validate(given).named[name]
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise WrongCall(f"The scenario is refused: {reason}.") from None


def select(
    definitions: dict[str, ScenarioDefinition], names: list[str] | None
) -> dict[str, ScenarioDefinition]:
    """The named definitions, or all of them."""
    known = [ACTUAL, *definitions]
    for name in names or ():
        if name not in known:
            raise WrongCall(f"There is no scenario {name!r}. There are: {', '.join(known)}.")
    return {name: each for name, each in definitions.items() if not names or name in names}
