-- How large each open wave will be, and when and how high it peaks, beside the published early
-- prediction. Plan with the intervals: before the peak the median is often several times off.
-- From the median up, it holds the forecast's four weeks. All 23 quantiles of the total are in
-- forecast_quantiles, as the target wave_total.
--
-- start_date: The wave's first day.
-- origin_date: The last day with a real report.
-- cases_so_far: The wave's own reported cases.
-- status: ok; undetermined if the ends of the total's 90% interval are more than 10 times apart;
--   rebounding if cases rise again after a fall, which may start a new wave that this outlook
--   does not cover; stopped if the region's reports have stopped; too_short with under 14 days of
--   data and no outlook; failed if this is the last good outlook, as the newest failed.
-- total_median: The wave's own cases from its start to its end: the median.
-- total_lower_50: The lower end of the total's 50% interval.
-- total_upper_50: The upper end of the total's 50% interval.
-- total_lower_90: The lower end of the total's 90% interval.
-- total_upper_90: The upper end of the total's 90% interval.
-- peak_date: The middle of the wave's highest 7 days, past or future: the median.
-- peak_date_lower_90: The early end of the peak date's 90% interval.
-- peak_date_upper_90: The late end of the peak date's 90% interval.
-- peak_height: Mean cases a day over the highest 7 days: the median.
-- peak_height_lower_90: The lower end of the peak height's 90% interval.
-- peak_height_upper_90: The upper end of the peak height's 90% interval.
-- early_predicted_cases: The median criterion's prediction of the wave's own cases, comparable
--   with total_median. Null until the wave is old enough, or if it gave no possible value.
-- early_prediction_status: ok if the early data determine that prediction; see early_predictions.
-- remaining_median: The wave's cases after the origin: total_median less cases_so_far. It is at
--   least the sum of the forecast's four medians.
-- remaining_lower_90: The lower end of their 90% interval.
-- remaining_upper_90: The upper end of their 90% interval.
-- end_date: The last day that the total counts, when the wave dies out or gives way to the next:
--   the median. It is never before the forecast's four weeks are over.
-- end_date_lower_90: The early end of its 90% interval.
-- end_date_upper_90: The late end of its 90% interval.
-- pinned_end_date: Where an analyst ended the wave and its cases have not died out since, that
--   day. The outlook and cases_so_far then go on past it, and analytics.waves does not.
CREATE OR REPLACE VIEW analytics.wave_outlook AS
SELECT
    r.region_id, r.region, r.level, r.parent,
    o.wave, o.start_date, o.origin_date, o.cases AS cases_so_far,
    CASE WHEN latest.error IS NULL THEN o.status ELSE 'failed' END AS status,
    o.total[at.median] AS total_median,
    o.total[at.lower_50] AS total_lower_50, o.total[at.upper_50] AS total_upper_50,
    o.total[at.lower_90] AS total_lower_90, o.total[at.upper_90] AS total_upper_90,
    o.origin_date + o.peak_days_ahead[at.median] AS peak_date,
    o.origin_date + o.peak_days_ahead[at.lower_90] AS peak_date_lower_90,
    o.origin_date + o.peak_days_ahead[at.upper_90] AS peak_date_upper_90,
    o.peak_height[at.median] AS peak_height,
    o.peak_height[at.lower_90] AS peak_height_lower_90, o.peak_height[at.upper_90] AS peak_height_upper_90,
    early.predicted_cases AS early_predicted_cases, early.status AS early_prediction_status,
    v.run_id,
    o.total[at.median] - o.cases AS remaining_median,
    o.total[at.lower_90] - o.cases AS remaining_lower_90,
    o.total[at.upper_90] - o.cases AS remaining_upper_90,
    o.origin_date + o.end_days_ahead[at.median] AS end_date,
    o.origin_date + o.end_days_ahead[at.lower_90] AS end_date_lower_90,
    o.origin_date + o.end_days_ahead[at.upper_90] AS end_date_upper_90,
    o.pinned_end_date
FROM store.current_results latest
JOIN store.regions r USING (region_id)
JOIN store.results v USING (result_id)
JOIN store.wave_outlooks o USING (result_id)
CROSS JOIN (
    SELECT
        array_position(store.levels(), 0.5) AS median,
        array_position(store.levels(), 0.25) AS lower_50,
        array_position(store.levels(), 0.75) AS upper_50,
        array_position(store.levels(), 0.05) AS lower_90,
        array_position(store.levels(), 0.95) AS upper_90
) at
LEFT JOIN analytics.early_predictions early
    ON early.region_id = r.region_id AND early.wave = o.wave AND early.criterion = 'median'
WHERE latest.kind = 'outlook';
