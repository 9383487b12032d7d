-- Every stored forecast of the main count at 23 quantiles: all models and all runs, replays too. A
-- run stores a region's forecast only if its inputs changed. The view is large, so filter by region
-- or run. target_quantiles has the other counts and horizons.
--
-- model: The model's name; outlook for the target wave_total.
-- target: weekly_cases, or wave_total for the open wave's own cases from its start to its end.
-- horizon: Weeks ahead, 1 to 4; null for wave_total.
-- origin_date: The region's last day with a real report.
-- target_date: The last of the seven days whose new cases are summed; null for wave_total.
-- quantile: The level, from 0.01 to 0.99.
-- value: The count that the truth stays at or below with that probability.
-- is_published: Whether this is the model that the run chose to publish for the region.
CREATE OR REPLACE VIEW analytics.forecast_quantiles AS
SELECT
    region_id, region, level, parent, run_id, as_of, model, 'weekly_cases'::text AS target,
    horizon, origin_date, end_date AS target_date, quantile, value, is_published
FROM analytics.target_quantiles
WHERE is_main
UNION ALL
SELECT
    r.region_id, r.region, r.level, r.parent, v.run_id, run.as_of, 'outlook', 'wave_total',
    NULL, o.origin_date, NULL, q.quantile, q.value, true
FROM store.results v
JOIN store.regions r USING (region_id)
JOIN store.runs run USING (run_id)
JOIN store.wave_outlooks o USING (result_id)
CROSS JOIN unnest(store.levels(), o.total) AS q (quantile, value)
WHERE o.total IS NOT NULL;
