"""Settings for counts that are still being reported."""

from pydantic import Field

from jobs.options.section import Section


class NowcastOptions(Section):
    """Late reports. A source's delays are learned from its releases, with no setting."""

    incomplete_days: int = Field(default=0, ge=0, le=120)
    """The last days of data that are incomplete, for sources whose releases show no delays."""
    doubt_last_report: bool = True
    """Whether a last report far below those before it is taken as possibly incomplete."""
    learn_delays: bool = True
    """Whether counts are completed by the delays that their releases show."""
