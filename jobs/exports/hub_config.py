"""A hub's tasks.json, as far as an export needs it."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from pydantic import AliasChoices, BaseModel, Field, ValidationError

from jobs.errors import WrongCall


class Allowed(BaseModel):
    """The values of one column. With neither list, the column stays empty."""

    required: list[Any] | None = None
    optional: list[Any] | None = None

    @property
    def values(self) -> list[Any]:
        return [*(self.required or ()), *(self.optional or ())]


class ValueRule(BaseModel):
    type: str = "double"
    minimum: float | None = None
    maximum: float | None = None


class OutputType(BaseModel):
    ids: Allowed = Field(Allowed(), validation_alias=AliasChoices("output_type_id", "type_id"))
    output_type_id_params: dict[str, Any] = {}
    is_required: bool | None = None
    """Older schemas lack it, and require a type by requiring some of its ids."""
    value: ValueRule = ValueRule()

    @property
    def is_needed(self) -> bool:
        return bool(self.ids.required) if self.is_required is None else self.is_required

    @property
    def has_text_ids(self) -> bool:
        return self.output_type_id_params.get("type") == "character" or any(
            isinstance(each, str) and each != "NA" for each in self.ids.values
        )


class ModelTask(BaseModel):
    task_ids: dict[str, Allowed]
    output_type: dict[str, OutputType]
    target_metadata: list[dict[str, Any]] = []

    def allowed(self, column: str) -> Allowed:
        return self.task_ids.get(column, Allowed())

    @property
    def targets(self) -> list[str]:
        """A hub with one target may have no column for it."""
        described = [each.get("target_id") for each in self.target_metadata]
        return [str(each) for each in self.allowed("target").values or described]


class Due(BaseModel):
    end: int | date
    """A day, or days after the round's date."""


class Round(BaseModel):
    round_id_from_variable: bool
    round_id: str
    model_tasks: list[ModelTask] = Field(min_length=1)
    submissions_due: Due | None = None

    @property
    def date_column(self) -> str:
        names = ("reference_date", "origin_date", "forecast_date")
        found = (name for name in names if name in self.model_tasks[0].task_ids)
        return self.round_id if self.round_id_from_variable else next(found, names[0])

    def dates(self) -> set[date]:
        given = [
            each for task in self.model_tasks for each in task.allowed(self.date_column).values
        ]
        return {date.fromisoformat(str(each)) for each in given or [self.round_id]}

    def closes(self, day: date) -> date:
        end = self.submissions_due.end if self.submissions_due else 0
        return end if isinstance(end, date) else day + timedelta(days=end)


class HubConfig(BaseModel):
    rounds: list[Round] = Field(min_length=1)
    output_type_id_datatype: str = "auto"

    def by_date(self) -> dict[date, Round]:
        return {day: each for each in self.rounds for day in each.dates()}

    def output_types(self) -> Iterator[OutputType]:
        for each in self.rounds:
            for task in each.model_tasks:
                yield from task.output_type.values()


def read_hub_config(path: Path) -> HubConfig:
    advice = "Give the file hub-config/tasks.json from the hub's repository."
    try:
        config = HubConfig.model_validate_json(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
        config.by_date()
    except OSError as error:
        raise WrongCall(f"Cannot read {path}: {error.strerror}. {advice}") from None
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"])) or "the file"
        raise WrongCall(f"{path} is no tasks.json ({where}: {first['msg']}). {advice}") from None
    except ValueError as error:
        raise WrongCall(f"{path} has a round that is not a date: {error}.") from None
    return config
