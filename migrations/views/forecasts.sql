-- The published forecast of every target and region, for each horizon. The numbers are null where
-- the status says that there is no forecast.
--
-- horizon: Weeks or months ahead, from 1.
-- origin_date: The region's last day with a real report.
-- start_date: The first day of the week or month that is forecast.
-- end_date: Its last day.
-- expected: The figure to add up: the mean, moved within the 95% interval so that a region's parts
--   sum to it. forecast_parts shows what they leave unassigned.
-- median: The count is as likely to be above this as below.
-- lower_50: The lower end of the 50% interval.
-- upper_50: The upper end of the 50% interval.
-- lower_95: The lower end of the 95% interval.
-- upper_95: The upper end of the 95% interval.
-- per_100k: The median for each 100,000 people; null without a population.
-- chance_of_rise: The probability, from 0 to 1, that the count will be above last_count. An equal
--   count is no rise.
-- model: The model really used, as in latest_forecast.
-- status: ok; possibly_incomplete if the last report is far below those before it;
--   too_little_data; stopped_reporting if the region has fallen silent; failed if the
--   newest attempt failed, and this is the last good forecast, if any.
-- metric: The count, such as cases, deaths or admissions.
-- period: week or month.
-- is_main: Whether it is the home's main count, which waves, Rt and latest_forecast use.
-- last_count: The count of the week or month up to the origin, completed and repaired.
-- data_age_days: Days from the origin to today, at the time of the query.
-- error: Why the newest attempt failed.
CREATE OR REPLACE VIEW analytics.forecasts AS
SELECT
    r.region_id, r.region, r.level, r.parent,
    f.period || 'ly_' || f.metric AS target, coalesce(f.horizon, 1) AS horizon,
    f.origin_date, f.start_date, f.end_date,
    coalesce(j.expected[f.horizon], f.expected) AS expected,
    f.median, f.lower_50, f.upper_50, f.lower_95, f.upper_95,
    1e5 * f.median / nullif(r.population, 0) AS per_100k,
    store.chance_of_more(f.quantiles, f.last_count) AS chance_of_rise,
    f.model, f.status, f.metric, f.period,
    f.metric = (SELECT main_count FROM store.conventions) AS is_main,
    f.last_count, current_date - f.origin_date AS data_age_days, f.run_id, f.error
FROM store.current_forecasts f
JOIN store.regions r USING (region_id)
LEFT JOIN store.joint_forecasts j USING (result_id);
