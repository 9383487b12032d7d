-- Each region's reported new cases beside their 21-day mean. Filter by region or level where you
-- can.
--
-- new_cases: Cases added since the region's report before.
-- smoothed_cases: The cases reported from 10 days before to 10 days after, over the days that
--   those reports cover. Null in the first and last 10 days.
CREATE OR REPLACE VIEW analytics.smoothed_cases AS
SELECT r.region_id, r.region, r.level, r.parent, d.*
FROM analytics.regions r,
LATERAL (
    SELECT
        date, new_cases,
        CASE WHEN date > min(date) OVER () + 10 AND date <= max(date) OVER () - 10
            THEN sum(new_cases) OVER around / sum(days) OVER around
        END AS smoothed_cases
    FROM (
        SELECT date, new_cases, date - lag(date) OVER (ORDER BY date) AS days
        FROM analytics.daily
        WHERE region_id = r.region_id AND cases IS NOT NULL
    ) reports
    WINDOW around AS (ORDER BY date RANGE BETWEEN '10 days' PRECEDING AND '10 days' FOLLOWING)
) d;
