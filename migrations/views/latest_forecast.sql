-- The published forecast of each region: the main count in each of the next four weeks. The
-- numbers are null where the status says that there is no forecast. forecasts has every target.
--
-- target: Always weekly_cases, whatever the main count is called.
-- horizon: Weeks ahead, 1 to 4.
-- origin_date: The region's last day with a real report.
-- target_date: The last of the seven days whose new cases are summed.
-- median: The count is as likely to be above this as below.
-- lower_50: The lower end of the 50% interval.
-- upper_50: The upper end of the 50% interval.
-- lower_95: The lower end of the 95% interval.
-- upper_95: The upper end of the 95% interval.
-- model: The model really used: ensemble; network for a young outbreak or a single region;
--   damped_growth with under 14 days of data; sparse_counts with under 10 cases in four weeks.
-- data_age_days: Days from the origin to today, at the time of the query.
-- status: ok; possibly_incomplete if the last report is far below those before it, so that the
--   intervals hold both readings; too_little_data with under 7 days; stopped_reporting if the
--   region has fallen silent; monthly_data where only forecasts has it; failed if the newest
--   attempt failed, and this is the last good forecast, if any.
-- last_week_cases: New cases in the seven days up to the origin, completed and repaired.
-- error: Why the newest attempt failed.
CREATE OR REPLACE VIEW analytics.latest_forecast AS
WITH main AS NOT MATERIALIZED (
    SELECT * FROM store.current_forecasts WHERE metric = (SELECT main_count FROM store.conventions)
)
SELECT
    r.region_id, r.region, r.level, r.parent,
    'weekly_cases'::text AS target, f.horizon, f.origin_date, f.end_date AS target_date,
    f.median, f.lower_50, f.upper_50, f.lower_95, f.upper_95,
    f.model, current_date - f.origin_date AS data_age_days, f.status,
    f.run_id, f.last_count AS last_week_cases, f.error
FROM main f JOIN store.regions r USING (region_id)
WHERE f.period = 'week' AND f.horizon <= 4
UNION ALL
SELECT
    r.region_id, r.region, r.level, r.parent, 'weekly_cases', week, f.origin_date, NULL,
    NULL, NULL, NULL, NULL, NULL, NULL, current_date - f.origin_date,
    CASE WHEN f.error IS NULL THEN 'monthly_data' ELSE 'failed' END, f.run_id, NULL, f.error
FROM main f JOIN store.regions r USING (region_id), generate_series(1, 4) AS week
WHERE f.horizon IS NULL OR (f.period = 'month' AND f.horizon = 1);
