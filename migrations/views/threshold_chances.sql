-- The chance of passing each threshold of the settings, for each region and horizon.
--
-- threshold: The threshold's name.
-- threshold_count: The count to pass in one week or month, in this region.
-- horizon: Weeks or months ahead, from 1.
-- origin_date: The region's last day with a real report.
-- start_date: The first day of the week or month that is forecast.
-- end_date: Its last day.
-- chance: The probability, from 0 to 1, that the count will be above threshold_count; null without
--   a forecast.
-- alert_chance: The chance at which an alert is raised.
-- last_count: The count of the week or month up to the origin, after repairs.
-- status: The forecast's status, as in forecasts.
CREATE OR REPLACE VIEW analytics.threshold_chances AS
SELECT
    r.region_id, r.region, r.level, r.parent, t.period || 'ly_' || t.metric AS target,
    t.name AS threshold, t.count AS threshold_count,
    f.horizon, f.origin_date, f.start_date, f.end_date,
    store.chance_of_more(f.quantiles, t.count) AS chance, t.alert_chance, f.last_count, f.status
FROM store.thresholds t
JOIN store.regions r USING (region_id)
JOIN store.current_forecasts f USING (region_id, metric, period);
