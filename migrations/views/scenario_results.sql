-- What each vaccination scenario takes and what goes with it, by region. Changes in recovery and
-- mobility are associations from regressions, not effects. Cases averted rest on assumptions.
-- A change is null, and status says why, where the regression cannot support it.
--
-- scenario: The scenario's name. actual is vaccination as on record.
-- target_coverage: The share of the population to give a first dose; null for actual.
-- target_date: The day by which to reach it. For actual, the last day with doses.
-- start_date: The last day on which the scenario is bound to be as on record.
-- actual_coverage: The coverage on target_date without the scenario, at most 1. Beyond the
--   record, all actual figures assume that vaccination goes on at its last 14 days' pace.
-- target_met_date: When the target is reached without the scenario, if that is in time. The
--   scenario then changes nothing.
-- doses_per_day: The first doses a day that reach the target, from start_date to target_date.
-- actual_doses_per_day: The first doses a day in that time without the scenario.
-- sites_needed: The mean number of open sites in that time, by sites_method.
-- sites_method: regression if the inverted regression of coverage on sites has a solution on
--   every day, and otherwise throughput.
-- sites_by_throughput: The sites that give doses_per_day if each gives as many as on record.
-- actual_sites: The mean number of open sites in that time without the scenario.
-- recovery_rate_change_pp: The associated mean change in recovered over confirmed after
--   start_date, in percentage points.
-- recovery_rate_days: The days that this mean covers.
-- recovery_rate_extrapolated_days: Those of them that are unlike any day in the regression's data.
-- recovery_rate_bounded_days: Those of them on which the rate was cut at 1, or at the region's
--   lowest since the first dose.
-- retail_change_pp: The associated mean change in retail and recreation mobility after
--   start_date, in percentage points of its baseline.
-- retail_days: The days that this mean covers: those with mobility.
-- retail_extrapolated_days: Those of them that are unlike any day in the regression's data.
-- retail_bounded_days: Those of them on which mobility was cut to the range seen in the region.
-- transit_change_pp: The same as retail_change_pp for mobility at transit stations.
-- transit_days: The days that this mean covers: those with mobility.
-- transit_extrapolated_days: Those of them that are unlike any day in the regression's data.
-- transit_bounded_days: Those of them on which mobility was cut to the range seen in the region.
-- mobility_region_id: The region whose mobility was used: this one, or the one that it lies in.
-- cases_averted: Reported cases prevented by cases_end_date in the transmission model, with
--   behaviour unchanged. It is negative where a wave is put off and comes back larger.
-- cases_averted_low: The lowest figure over the ends of the assumptions' ranges.
-- cases_averted_high: The highest figure over them. The range is no confidence interval.
-- actual_cases: Repaired cases from the first dose to cases_end_date without the scenario.
-- cases_end_date: The last day modelled, at most 13 weeks after the last report of cases.
-- assumptions: The vaccine's effectiveness, its lag and the share of infections reported, each
--   with its range. A share too low for the cases on record is raised.
-- status: ok, or what is missing or in doubt.
CREATE OR REPLACE VIEW analytics.scenario_results AS
SELECT
    r.region_id, r.region, r.level, r.parent,
    s.scenario, s.target_coverage, s.target_date, s.start_date, s.actual_coverage,
    s.target_met_date, s.doses_per_day, s.actual_doses_per_day,
    s.sites_needed, s.sites_method, s.sites_by_throughput, s.actual_sites,
    s.recovery_rate_change_pp, s.recovery_rate_days,
    s.recovery_rate_extrapolated_days, s.recovery_rate_bounded_days,
    s.retail_change_pp, s.retail_days, s.retail_extrapolated_days, s.retail_bounded_days,
    s.transit_change_pp, s.transit_days, s.transit_extrapolated_days, s.transit_bounded_days,
    s.mobility_region_id,
    s.cases_averted, s.cases_averted_low, s.cases_averted_high, s.actual_cases,
    s.cases_end_date, s.assumptions,
    concat_ws('; ', 'the last update failed: ' || c.error, s.status) AS status,
    v.run_id
FROM store.current_results c
JOIN store.regions r ON r.region_id = c.region_id
LEFT JOIN store.results v ON v.result_id = c.result_id
LEFT JOIN store.scenario_results s ON s.result_id = c.result_id
WHERE c.kind = 'scenarios';
