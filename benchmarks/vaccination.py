"""Optimal coverage and scenarios on India: the paper's three cities, time and storage."""

import time
from importlib.resources import files
from typing import Any

from sqlalchemy import Row, text

from benchmarks.harness import INDIA, report, scratch_home, wavecast
from jobs.options import Options
from jobs.runs.run import open_run
from jobs.steps import coverage, reproduction, scenarios
from service.home import Home

CITIES = ["india/maharashtra/mumbai", "india/delhi", "india/west-bengal/kolkata"]
TABLES = ("reproduction", "coverage_targets", "scenario_results", "scenario_paths", "scenario_fits")


def main() -> None:
    preset = (files("service") / "presets" / "india_vaccination.toml").read_text()
    with scratch_home(preset) as home:
        wavecast(home, "ingest", INDIA)
        run_steps(home, "validated")
        storage(home)
        targets(home)
        outcomes(home)
        run_steps(home, "paper")
        outcomes(home)


def run_steps(home: Home, degrees: str) -> None:
    options = Options(
        compute={"cores": 1},
        coverage=home.settings.coverage,
        scenarios=home.settings.scenarios.model_copy(update={"degrees": degrees}),
    )
    print(f"\nWith {degrees} degrees")
    with open_run(home.engine, "run", options) as run:
        # Reading and repairing the data is shared with the run's other steps.
        studies = coverage.CoverageStudies(run.snapshot, options.coverage)
        for region in run.snapshot.with_cases():
            studies.of(region)
            run.outbreak.repaired(region.id)
        for step in (reproduction, coverage, scenarios):
            started = time.process_time()
            step.update(run)
            report(step.__name__, f"{time.process_time() - started:.1f} s of CPU")
    report("failed results", str(run.tally.failed.total()), "0", not run.tally.failed)


def select(home: Home, query: str) -> list[Row[Any]]:
    with home.engine.connect() as connection:
        return list(connection.execute(text(query), {"cities": CITIES}))


def of_cities(home: Home, view: str, condition: str = "true") -> list[Row[Any]]:
    return select(
        home,
        f"SELECT * FROM analytics.{view} WHERE region_id = ANY(:cities) AND {condition}"
        " ORDER BY region DESC, 5 DESC",
    )


def storage(home: Home) -> None:
    for table in TABLES:
        ((size,),) = select(home, f"SELECT pg_total_relation_size('store.{table}')")
        report(f"size of {table}", f"{size / 1e6:.1f} MB")


def targets(home: Home) -> None:
    found = {row.region: row for row in of_cities(home, "coverage_targets")}
    for name, row in found.items():
        report(
            name,
            f"R0 {row.r0:.3f} ({row.r0_lower_95:.2f} to {row.r0_upper_95:.2f}), "
            f"D_av {row.d_av:.2f} on {row.comparison_days} days, R_eff {row.r_eff:.2f}, "
            f"OVC {row.ovc:.1%}, coverage {row.coverage:.1%}; {row.status}",
        )
    for name, r0 in (("Mumbai", "5.491"), ("Delhi", "3.144")):
        measured = f"{found[name].r0:.3f}"
        report(f"{name}'s R0", measured, r0, measured == r0)
    ovc = found["Mumbai"].ovc
    report("Mumbai's OVC", f"{ovc:.4f}", "0.80 within 0.015", abs(ovc - 0.8) <= 0.015)
    count = len(of_cities(home, "scenario_results", "doses_per_day IS NOT NULL"))
    report("scenarios of the three cities", str(count), "9", count == 9)


def outcomes(home: Home) -> None:
    for row in of_cities(home, "scenario_results", "scenario <> 'actual'"):
        sites = f"{row.sites_needed / row.actual_sites - 1:+.0%}" if row.sites_needed else "unknown"
        report(
            f"{row.region}, {row.scenario}",
            f"doses {row.doses_per_day / row.actual_doses_per_day - 1:+.0%}, sites {sites} "
            f"({row.sites_method}), recovery {row.recovery_rate_change_pp:+.2f}, "
            f"retail {row.retail_change_pp:+.1f} ({row.retail_extrapolated_days} of "
            f"{row.retail_days} days extrapolated, {row.retail_bounded_days} cut), "
            f"transit {row.transit_change_pp:+.1f}, averted {row.cases_averted:,.0f} "
            f"({row.cases_averted_low:,.0f} to {row.cases_averted_high:,.0f}) "
            f"of {row.actual_cases:,.0f}",
        )
    for row in of_cities(home, "scenario_fits", "outcome = 'retail'"):
        report(
            f"{row.region}'s retail regression",
            f"degree {row.degree}, R2 {row.r2:.2f}, held-out error {row.validation_rmse:.1f}",
        )


if __name__ == "__main__":
    main()
