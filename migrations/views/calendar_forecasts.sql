-- Each published forecast on the periods of analytics.counts. Only weeks of daily data have to be
-- moved, back to the day on which calendar weeks end.
CREATE OR REPLACE VIEW store.calendar_forecasts AS
SELECT
    f.result_id, f.region_id, f.metric, f.period, f.origin_date, f.run_id, f.made_as,
    p.horizon::integer, p.start_date - f.days AS start_date, p.end_date - f.days AS end_date,
    store.earlier_quantile(f.quantiles, f.last_week_cases, p.place, f.days, 0.5) AS median,
    store.earlier_quantile(f.quantiles, f.last_week_cases, p.place, f.days, 0.25) AS lower_50,
    store.earlier_quantile(f.quantiles, f.last_week_cases, p.place, f.days, 0.75) AS upper_50,
    store.earlier_quantile(f.quantiles, f.last_week_cases, p.place, f.days, 0.025) AS lower_95,
    store.earlier_quantile(f.quantiles, f.last_week_cases, p.place, f.days, 0.975) AS upper_95
FROM (
    SELECT f.*, CASE WHEN f.period = 'week' AND feed.period IS NULL
            AND coalesce(v.weeks[origin.place], 'NaN') = 'NaN'
        THEN (extract(isodow FROM f.origin_date)::integer + 6
            - (SELECT last_weekday FROM store.conventions)) % 7
        ELSE 0 END AS days
    FROM store.published_forecasts f
    LEFT JOIN store.current_feeds feed USING (region_id, metric)
    -- A daily series that has turned weekly has a week that ends on the origin.
    LEFT JOIN store.periods origin ON (origin.end_date, origin.period) = (f.origin_date, 'week')
    LEFT JOIN store.current_values v ON (v.feed_id, v.block) = (feed.feed_id, origin.block)
) f,
unnest(f.horizons, f.start_dates, f.end_dates) WITH ORDINALITY
    AS p (horizon, start_date, end_date, place);
