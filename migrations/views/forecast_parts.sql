-- How each region's expected count divides into its parts, such as a state's into its districts. A
-- total such as US has the regions beside it as its parts.
--
-- horizon: Weeks or months ahead, from 1.
-- start_date: The first day of the week or month that is forecast.
-- end_date: Its last day.
-- expected: The region's own figure, as in forecasts.
-- parts: How many parts have a forecast of a period that ends within three days of this one.
-- parts_expected: The sum of their expected counts.
-- unassigned: expected less parts_expected: pseudo-regions such as Unknown, and parts without a
--   forecast. Negative if the parts have been reporting more than their whole.
CREATE OR REPLACE VIEW analytics.forecast_parts AS
WITH latest AS (
    SELECT
        f.region_id, f.target, f.horizon, f.start_date, f.end_date, j.whole_id, j.expected[f.place]
    FROM store.joint_forecasts j
    JOIN store.current_results c USING (result_id)
    CROSS JOIN LATERAL (
        SELECT * FROM store.forecast_periods f WHERE f.result_id = j.result_id
        OFFSET 0  -- keeps this an index lookup, however long the history
    ) f
), summed AS MATERIALIZED (
    SELECT whole_id, target, end_date, count(*) AS parts, sum(expected) AS expected
    FROM latest WHERE whole_id IS NOT NULL GROUP BY whole_id, target, end_date
), divided AS MATERIALIZED (
    SELECT
        whole.region_id, whole.target, whole.horizon, whole.start_date, whole.end_date,
        whole.expected, coalesce(sum(s.parts) FILTER (WHERE same.period), 0) AS parts,
        coalesce(sum(s.expected) FILTER (WHERE same.period), 0) AS parts_expected
    FROM latest whole
    JOIN summed s ON (s.whole_id, s.target) = (whole.region_id, whole.target)
    CROSS JOIN LATERAL (SELECT abs(s.end_date - whole.end_date) <= 3 AS period) same
    GROUP BY 1, 2, 3, 4, 5, 6
)
SELECT
    r.region_id, r.region, r.level, r.parent, d.target, d.horizon, d.start_date, d.end_date,
    d.expected, d.parts::bigint, d.parts_expected,
    round((d.expected - d.parts_expected)::numeric, 3)::float8 AS unassigned
FROM divided d JOIN store.regions r USING (region_id);
