-- How the forecasts changed in the last run that changed any: each one that it made beside the one
-- before, for the calendar periods that both cover. Order by rank for the largest changes.
--
-- origin_date: The region's last day with a real report.
-- horizon: 1 for the first period that ends after the origin, as in forecast_history.
-- start_date: The period's first day.
-- end_date: Its last day.
-- median: The latest forecast's median.
-- lower_95: The lower end of its 95% interval.
-- upper_95: The upper end of its 95% interval.
-- previous_origin_date: The origin of the forecast before; the same day after a revision.
-- previous_median: That forecast's median for the same period.
-- change: median less previous_median.
-- change_pct: The change in percent of previous_median; null if that was 0.
-- is_surprise: Whether the median has left the 50% interval of the forecast before.
-- rank: 1 for the largest change, up or down, of its target, level and end_date.
CREATE OR REPLACE VIEW analytics.forecast_changes AS
WITH latest AS (
    SELECT c.result_id, v.run_id, max(v.run_id) OVER () AS last_run_id
    FROM store.current_results c
    CROSS JOIN LATERAL (SELECT run_id FROM store.results WHERE result_id = c.result_id OFFSET 0) v
    WHERE c.kind = 'forecast'
), pairs AS (
    SELECT latest.result_id, (
        SELECT before.result_id FROM store.published_forecasts before
        WHERE (before.region_id, before.metric, before.period) = (f.region_id, f.metric, f.period)
            AND before.origin_date <= f.origin_date AND before.result_id < f.result_id
            AND before.made_as = 'live'
        ORDER BY before.origin_date DESC, before.result_id DESC LIMIT 1
    ) AS previous_id
    FROM latest
    CROSS JOIN LATERAL (SELECT * FROM store.forecasts WHERE result_id = latest.result_id OFFSET 0) f
    WHERE latest.run_id = latest.last_run_id
    OFFSET 0  -- here and below, keeps to index lookups, however long the history
)
SELECT
    r.region_id, r.region, r.level, r.parent, f.period || 'ly_' || f.metric AS target,
    f.origin_date, f.horizon, f.start_date, f.end_date, f.median, f.lower_95, f.upper_95,
    f.previous_origin_date, f.previous_median, f.median - f.previous_median AS change,
    100 * (f.median - f.previous_median)::float8 / nullif(f.previous_median, 0) AS change_pct,
    f.is_surprise,
    rank() OVER (
        PARTITION BY f.period || 'ly_' || f.metric, r.level, f.end_date
        ORDER BY abs(f.median - f.previous_median) DESC
    ) AS rank,
    f.run_id
FROM pairs
CROSS JOIN LATERAL (
    SELECT
        f.*, before.origin_date AS previous_origin_date, before.median AS previous_median,
        f.median NOT BETWEEN before.lower_50 AND before.upper_50 AS is_surprise
    FROM (SELECT * FROM store.calendar_forecasts WHERE result_id = pairs.result_id OFFSET 0) f
    JOIN (
        SELECT * FROM store.calendar_forecasts WHERE result_id = pairs.previous_id OFFSET 0
    ) before USING (end_date)
    OFFSET 0
) f
JOIN store.regions r USING (region_id);
