-- Each stored forecast, once for each of its periods. Those with is_main are what the views of
-- weekly_cases show: the main count, one to four weeks ahead.
CREATE OR REPLACE VIEW store.forecast_periods AS
SELECT
    f.result_id, f.region_id, f.metric, f.period, f.period || 'ly_' || f.metric AS target,
    f.origin_date, f.status, f.model, f.population, f.last_week_cases AS last_count,
    p.horizon::integer, p.start_date, p.end_date, p.place, f.expected[p.place],
    f.metric = (SELECT main_count FROM store.conventions) AND f.period = 'week'
        AND p.horizon BETWEEN 1 AND 4 AS is_main
FROM store.forecasts f,
unnest(f.horizons, f.start_dates, f.end_dates) WITH ORDINALITY
    AS p (horizon, start_date, end_date, place);
