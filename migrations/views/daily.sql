-- The latest reported values by region and day, unrepaired. Null means not reported. In a home
-- without cases, its main count stands in for them. counts has every count under its own name.
--
-- cases: Cases so far.
-- new_cases: Cases added since the region's report before, as the source gives them. Otherwise the
--   change in its total: negative where that fell, and null for its first.
-- deaths: Deaths so far.
-- new_deaths: Deaths added since the report before.
-- recovered: Recoveries so far.
-- first_doses: First doses given so far.
-- second_doses: Second doses given so far.
-- sites: Vaccination sites on that day.
-- retail_and_recreation: Visits to shops and leisure places, in percent above the baseline.
-- grocery_and_pharmacy: Visits to groceries and pharmacies, in percent above the baseline.
-- parks: Visits to parks, in percent above the baseline.
-- transit_stations: Visits to stations, in percent above the baseline.
-- workplaces: Visits to workplaces, in percent above the baseline.
-- residential: Time spent at home, in percent above the baseline.
CREATE OR REPLACE VIEW analytics.daily AS
SELECT r.region_id, r.region, r.level, r.parent, days.*
FROM analytics.regions r, (SELECT cases_count FROM store.conventions LIMIT 1) c, LATERAL (
    SELECT
        d.date,
        max(d.total) FILTER (WHERE d.metric = 'cases') AS cases,
        coalesce(
            max(d.total) FILTER (WHERE d.metric = 'new_cases'),
            max(d.added) FILTER (WHERE d.metric = 'cases')
        ) AS new_cases,
        max(d.total) FILTER (WHERE d.metric = 'deaths') AS deaths,
        coalesce(
            max(d.total) FILTER (WHERE d.metric = 'new_deaths'),
            max(d.added) FILTER (WHERE d.metric = 'deaths')
        ) AS new_deaths,
        max(d.total) FILTER (WHERE d.metric = 'recovered') AS recovered,
        max(d.total) FILTER (WHERE d.metric = 'first_doses') AS first_doses,
        max(d.total) FILTER (WHERE d.metric = 'second_doses') AS second_doses,
        max(d.total) FILTER (WHERE d.metric = 'sites') AS sites,
        max(d.total) FILTER (WHERE d.metric = 'retail_and_recreation') AS retail_and_recreation,
        max(d.total) FILTER (WHERE d.metric = 'grocery_and_pharmacy') AS grocery_and_pharmacy,
        max(d.total) FILTER (WHERE d.metric = 'parks') AS parks,
        max(d.total) FILTER (WHERE d.metric = 'transit_stations') AS transit_stations,
        max(d.total) FILTER (WHERE d.metric = 'workplaces') AS workplaces,
        max(d.total) FILTER (WHERE d.metric = 'residential') AS residential
    FROM (
        SELECT
            p.end_date AS date, v.block, v.totals[p.place] AS total,
            coalesce(
                nullif(v.days[p.place], 'NaN'), nullif(v.weeks[p.place], 'NaN'),
                nullif(v.months[p.place], 'NaN')
            ) AS added,
            CASE f.metric WHEN c.cases_count THEN 'cases' ELSE f.metric END AS metric
        FROM store.current_feeds f
        JOIN store.current_values v USING (feed_id)
        JOIN store.periods p USING (block)
        WHERE f.region_id = r.region_id AND p.period = 'day'
            AND (f.role <> 'count' OR f.metric IN (c.cases_count, 'deaths'))
    ) d
    WHERE d.total <> 'NaN'
    -- The block changes no group. Without it the planner expects a single row of a join by region,
    -- and calls daily_as_of again for each day.
    GROUP BY d.date, d.block
    ORDER BY d.date
) days;
