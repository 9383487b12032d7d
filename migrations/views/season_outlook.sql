-- The season under way, for every target and region: its total, and when and how high it peaks.
-- The numbers are null unless the status is ok. A season runs for a year from the usual low.
--
-- status: ok; too_little_history with under two years of data; no_season if the past years do not
--   resemble one another; no_forecast if the region has a season and no forecast to start from;
--   failed if the newest attempt failed, and this is the last good outlook, if any.
-- origin_date: The region's last day with a real report.
-- start_date: The season's first day.
-- end_date: Its last day.
-- so_far: The season's count up to the origin, after repairs.
-- total_median: The whole season's count: the median.
-- total_lower_50: The lower end of the total's 50% interval.
-- total_upper_50: The upper end of the total's 50% interval.
-- total_lower_95: The lower end of the total's 95% interval.
-- total_upper_95: The upper end of the total's 95% interval.
-- peak_date: The last day of the season's highest week or month, past or future: the median.
-- peak_date_lower_50: The early end of the peak date's 50% interval.
-- peak_date_upper_50: The late end of the peak date's 50% interval.
-- peak_date_lower_95: The early end of the peak date's 95% interval.
-- peak_date_upper_95: The late end of the peak date's 95% interval.
-- peak_height: The count of that week or month: the median.
-- peak_height_lower_50: The lower end of the peak height's 50% interval.
-- peak_height_upper_50: The upper end of the peak height's 50% interval.
-- peak_height_lower_95: The lower end of the peak height's 95% interval.
-- peak_height_upper_95: The upper end of the peak height's 95% interval.
-- chance_peak_passed: The probability, from 0 to 1, that the peak was by the origin.
-- usual_total: The median total of the past seasons, ten at most.
-- years: The years of data that it rests on, ten at most.
-- period: week or month.
CREATE OR REPLACE VIEW analytics.season_outlook AS
SELECT
    r.region_id, r.region, r.level, r.parent, t.period || 'ly_' || t.metric AS target,
    CASE
        WHEN latest.error IS NOT NULL THEN 'failed'
        ELSE coalesce(o.status, 'too_little_history')
    END AS status,
    coalesce(o.origin_date, f.origin_date) AS origin_date, o.start_date, o.end_date, o.so_far,
    o.total[place.median] AS total_median,
    o.total[place.lower_50] AS total_lower_50, o.total[place.upper_50] AS total_upper_50,
    o.total[place.lower_95] AS total_lower_95, o.total[place.upper_95] AS total_upper_95,
    o.peak_dates[place.median] AS peak_date,
    o.peak_dates[place.lower_50] AS peak_date_lower_50,
    o.peak_dates[place.upper_50] AS peak_date_upper_50,
    o.peak_dates[place.lower_95] AS peak_date_lower_95,
    o.peak_dates[place.upper_95] AS peak_date_upper_95,
    o.peak_height[place.median] AS peak_height,
    o.peak_height[place.lower_50] AS peak_height_lower_50,
    o.peak_height[place.upper_50] AS peak_height_upper_50,
    o.peak_height[place.lower_95] AS peak_height_lower_95,
    o.peak_height[place.upper_95] AS peak_height_upper_95,
    o.chance_peak_passed, o.usual_total, o.years, t.metric, t.period, v.run_id
FROM store.current_results forecast
JOIN store.regions r USING (region_id)
LEFT JOIN store.forecasts f USING (result_id)
CROSS JOIN LATERAL (
    SELECT coalesce(nullif(forecast.label, ''), 'cases'), coalesce(f.period, 'week')
) t (metric, period)
LEFT JOIN store.current_results latest
    ON latest.kind = 'season' AND latest.region_id = r.region_id AND latest.label = forecast.label
LEFT JOIN store.results v ON v.result_id = latest.result_id
LEFT JOIN store.season_outlooks o ON o.result_id = latest.result_id
CROSS JOIN (
    SELECT
        array_position(l, 0.025::float8), array_position(l, 0.25::float8),
        array_position(l, 0.5::float8), array_position(l, 0.75::float8),
        array_position(l, 0.975::float8)
    FROM store.levels() l
) place (lower_95, lower_50, median, upper_50, upper_95)
WHERE forecast.kind = 'forecast';
