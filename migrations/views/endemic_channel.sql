-- The usual range of each week or month of the last year, and of those that are forecast:
-- percentiles of the same period in the ten years before it, without their epidemics. A period
-- with under three past years has no row.
--
-- horizon: Weeks or months after the origin: 0 is the last one known, and 1 the first forecast.
-- start_date: The first day of the week or month.
-- end_date: Its last day.
-- observed: Its count, after repairs; null if it is not known.
-- lower_quartile: A quarter of the usual past counts lay below this.
-- median: Half of them lay below this.
-- upper_quartile: Three quarters of them lay below this.
-- threshold: The channel's top: their 90th percentile, and beyond chance of the median.
-- is_above: Whether observed is above the threshold.
-- forecast_median: The published forecast's median; null for a past period.
-- chance_above: The forecast's probability, from 0 to 1, of a count above the threshold.
-- years: The past years that it rests on.
-- period: week or month.
CREATE OR REPLACE VIEW analytics.endemic_channel AS
SELECT
    r.region_id, r.region, r.level, r.parent, e.period || 'ly_' || named.metric AS target,
    p.horizon::integer, p.start_date, p.end_date, p.observed,
    p.lower_quartile, p.median, p.upper_quartile, p.threshold,
    p.observed > p.threshold AS is_above,
    f.median AS forecast_median, store.chance_of_more(f.quantiles, p.threshold) AS chance_above,
    p.years, named.metric, e.period, v.run_id
FROM store.current_results latest
JOIN store.regions r USING (region_id)
JOIN store.results v USING (result_id)
JOIN store.endemic_channels e USING (result_id)
CROSS JOIN LATERAL (SELECT coalesce(nullif(latest.label, ''), 'cases') AS metric) named
CROSS JOIN unnest(
    e.horizons, e.start_dates, e.end_dates, e.observed, e.lower_quartile, e.median,
    e.upper_quartile, e.threshold, e.years
) AS p (
    horizon, start_date, end_date, observed, lower_quartile, median, upper_quartile, threshold, years
)
LEFT JOIN LATERAL (
    SELECT f.median, f.quantiles FROM store.current_forecasts f
    WHERE p.horizon > 0 AND f.region_id = latest.region_id AND f.metric = named.metric
        AND f.end_date = p.end_date
    OFFSET 0  -- looks a forecast up only for the periods ahead
) f ON true
WHERE latest.kind = 'season';
