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
)
SELECT
    r.region_id, r.region, r.level, r.parent, whole.target, whole.horizon,
    whole.start_date, whole.end_date, whole.expected,
    count(*) FILTER (WHERE same.period) AS parts,
    coalesce(sum(part.expected) FILTER (WHERE same.period), 0) AS parts_expected,
    round(
        (whole.expected - coalesce(sum(part.expected) FILTER (WHERE same.period), 0))::numeric, 3
    )::float8 AS unassigned
FROM latest whole
JOIN latest part ON (part.whole_id, part.target) = (whole.region_id, whole.target)
JOIN store.regions r ON r.region_id = whole.region_id
CROSS JOIN LATERAL (SELECT abs(part.end_date - whole.end_date) <= 3 AS period) same
GROUP BY r.region_id, whole.target, whole.horizon, whole.start_date, whole.end_date, whole.expected;
