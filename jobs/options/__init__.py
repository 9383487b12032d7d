"""Everything that the jobs can be told, with one field for each table of `wavecast.toml`."""

from typing import Any

from jobs.options.compute import ComputeOptions
from jobs.options.counts import CountOptions
from jobs.options.curves import CurveOptions, VaccineEffectOptions
from jobs.options.forecasts import ForecastOptions
from jobs.options.nowcasts import NowcastOptions
from jobs.options.planning import ThresholdOptions, TrackRecordOptions
from jobs.options.regions import RegionOptions
from jobs.options.section import Section
from jobs.options.sources import DownloadOptions, Source
from jobs.options.spread import AlertOptions, SpreadOptions
from jobs.options.vaccination import CoverageOptions, ReproductionOptions, ScenarioOptions
from jobs.options.waves import RepairOptions, WaveOptions


class Options(Section):
    sources: tuple[Source, ...] = ()
    download: DownloadOptions = DownloadOptions()
    compute: ComputeOptions = ComputeOptions()
    regions: RegionOptions = RegionOptions()
    counts: CountOptions = CountOptions()
    nowcast: NowcastOptions = NowcastOptions()
    repairs: RepairOptions = RepairOptions()
    waves: WaveOptions = WaveOptions()
    curves: CurveOptions = CurveOptions()
    forecast: ForecastOptions = ForecastOptions()
    thresholds: ThresholdOptions = ThresholdOptions()
    track_record: TrackRecordOptions = TrackRecordOptions()
    vaccine_effects: VaccineEffectOptions = VaccineEffectOptions()
    reproduction: ReproductionOptions = ReproductionOptions()
    coverage: CoverageOptions = CoverageOptions()
    scenarios: ScenarioOptions = ScenarioOptions()
    spread: SpreadOptions = SpreadOptions()
    alerts: AlertOptions = AlertOptions()

    def recorded(self) -> dict[str, Any]:
        """The settings that shape results. The others may hold secrets, and are never stored."""
        shaping = set(Options.model_fields) - {"sources", "download", "compute", "track_record"}
        return self.model_dump(mode="json", include=shaping)
