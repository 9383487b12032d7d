"""Every region's vaccination scenarios."""

import logging
from collections.abc import Mapping

from jobs.options import Options
from jobs.options.vaccination import ScenarioDefinition
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region
from jobs.runs.run import Run
from jobs.runs.versions import refresh_regions
from jobs.steps.coverage import CoverageStudies
from jobs.steps.reproduction import serial_interval
from jobs.steps.scenarios.definitions import Calendar, defined_scenarios
from jobs.steps.scenarios.rows import Inputs, Request, compute

log = logging.getLogger(__name__)


class ScenarioPlanner:
    """Gathers what a region's scenarios are computed from."""

    def __init__(
        self, outbreak: Outbreak, options: Options, definitions: Mapping[str, ScenarioDefinition]
    ) -> None:
        self._outbreak = outbreak
        self._studies = CoverageStudies(outbreak.snapshot, options.coverage)
        self._interval = serial_interval(options.reproduction)
        self._options = options.scenarios.model_copy(update={"named": {}})
        calendar = Calendar.of(outbreak.snapshot)
        self.requests = tuple(
            Request(name, each.target, each.date, calendar.start(each), calendar.objection(each))
            for name, each in definitions.items()
        )

    def inputs(self, region: Region) -> Inputs:
        new = self._outbreak.repaired(region.id).new
        return Inputs(self._studies.of(region), new, self._interval, self._options, self.requests)


def update(run: Run) -> None:
    definitions = defined_scenarios(run.connection, run.options.scenarios)
    planner = ScenarioPlanner(run.outbreak, run.options, definitions)
    for request in planner.requests:
        if request.objection:
            log.warning("Scenario %s is not computed: %s", request.name, request.objection)
    refresh_regions(run, "scenarios", lambda region: {"": planner.inputs(region)}, compute)
