"""A simulated town whose mobility and recoveries follow its coverage by known rules."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from jobs.options import Options
from jobs.runs.run import open_run
from models.series import Series
from models.vaccination.history import Mobility, VaccinationHistory

START = date(2017, 3, 1)
FIRST_DOSE = date(2018, 2, 1)
END = date(2018, 9, 30)
POPULATION = 1_000_000
RETAIL_PER_COVERAGE = 40
TRANSIT_PER_COVERAGE = 20


def town(**changes) -> VaccinationHistory:
    """Three waves; coverage rises unevenly to 50%, and mobility stood at 0 on the first day."""
    random = np.random.default_rng(0)
    days = np.arange((END - START).days + 1)
    new = 20 + sum(400 * np.exp(-(((days - peak) / 25) ** 2)) for peak in (70, 390, 520))
    cases = np.cumsum(new.round())
    removed = np.concatenate([np.zeros(10), cases[:-10]])
    vaccinating = days >= (FIRST_DOSE - START).days
    sites = np.where(vaccinating, 100 + 60 * np.sin(days / 12), np.nan).round()
    coverage = 0.5 * np.nancumsum(sites) / np.nansum(sites)

    def mobility(slope):
        values = -60 + slope * coverage + random.normal(0, 0.05, len(days))
        return Series(START, np.where(days == 0, 0, values))

    history = VaccinationHistory(
        cases=Series(START, cases),
        population=POPULATION,
        recovered=Series(START, (0.98 * removed).round()),
        deaths=Series(START, (0.02 * removed).round()),
        first_doses=Series(START, (coverage * POPULATION).round()),
        sites=Series(START, sites),
        mobility=Mobility(
            mobility(0), mobility(RETAIL_PER_COVERAGE), mobility(TRANSIT_PER_COVERAGE)
        ),
    )
    return replace(history, **changes)


def write_state(path, last=END):
    """A state that is the town, and four districts that each lack part of its record."""
    history = town()
    series = {
        **{name: getattr(history, name) for name in ("cases", "recovered", "deaths")},
        "first_doses": history.first_doses,
        "sites": history.sites,
        "grocery_and_pharmacy": history.mobility.pharmacy,
        "retail_and_recreation": history.mobility.retail,
        "transit_stations": history.mobility.transit,
    }
    whole = pd.DataFrame({name: s.between(START, last).values for name, s in series.items()})
    whole = whole.assign(date=pd.date_range(START, last), state="Northland", population=POPULATION)
    local = whole.drop(columns=list(series)[4:])
    parts = [
        whole,
        local.assign(district="Crowded", population=400_000),
        local.drop(columns="population").assign(district="Uncounted"),
        local.drop(columns="first_doses").assign(district="Undosed"),
        local.drop(columns="recovered").assign(district="Unhealed"),
    ]
    pd.concat(parts).to_csv(path, index=False, float_format="%.10g")
    return path


def load_state(cli, folder, last=END):
    loaded = cli("ingest", write_state(folder / "northland.csv", last), "--counts", "cumulative")
    assert loaded.exit_code == 0, loaded.stderr


def run_step(engine, step, **settings):
    """One step of the daily run, which must fail for no region."""
    with open_run(engine, "run", Options(compute={"cores": 1}, **settings)) as run:
        step.update(run)
    assert not run.tally.failed
    return run.tally
