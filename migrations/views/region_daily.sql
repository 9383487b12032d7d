-- One region's rows of analytics.daily, as they were known on a day.
CREATE OR REPLACE FUNCTION analytics.region_daily(id text, as_of date)
RETURNS TABLE (
    date date, cases double precision, new_cases double precision,
    deaths double precision, new_deaths double precision, recovered double precision,
    first_doses double precision, second_doses double precision, sites double precision,
    retail_and_recreation double precision, grocery_and_pharmacy double precision,
    parks double precision, transit_stations double precision,
    workplaces double precision, residential double precision
)
-- With its true cost, a join calls it once for each region and not for each day.
LANGUAGE plpgsql STABLE PARALLEL SAFE SECURITY DEFINER ROWS 500 COST 200000
SET search_path = pg_catalog, pg_temp
SET jit = off
SET plan_cache_mode = force_generic_plan
AS $$
BEGIN
    RETURN QUERY WITH own AS MATERIALIZED (
        SELECT
            CASE f.metric WHEN c.cases_count THEN 'cases' ELSE f.metric END AS metric,
            f.is_cumulative, f.series_ids, f.cutoff,
            CASE WHEN f.metric IN (c.cases_count, 'deaths', 'new_cases', 'new_deaths')
                THEN store.last_release(f.series_ids, f.cutoff) END AS release_id
        FROM store.feeds(as_of) f, store.conventions c
        WHERE f.region_id = id
            AND (store.metric_role(f.metric) <> 'count' OR f.metric IN (c.cases_count, 'deaths'))
    )
    SELECT
        v.date,
        max(v.total) FILTER (WHERE f.metric = 'cases'),
        coalesce(
            max(v.value) FILTER (WHERE f.metric = 'new_cases'),
            max(v.added) FILTER (WHERE f.metric = 'cases')
        ),
        max(v.total) FILTER (WHERE f.metric = 'deaths'),
        coalesce(
            max(v.value) FILTER (WHERE f.metric = 'new_deaths'),
            max(v.added) FILTER (WHERE f.metric = 'deaths')
        ),
        max(v.total) FILTER (WHERE f.metric = 'recovered'),
        max(v.total) FILTER (WHERE f.metric = 'first_doses'),
        max(v.total) FILTER (WHERE f.metric = 'second_doses'),
        max(v.value) FILTER (WHERE f.metric = 'sites'),
        max(v.value) FILTER (WHERE f.metric = 'retail_and_recreation'),
        max(v.value) FILTER (WHERE f.metric = 'grocery_and_pharmacy'),
        max(v.value) FILTER (WHERE f.metric = 'parks'),
        max(v.value) FILTER (WHERE f.metric = 'transit_stations'),
        max(v.value) FILTER (WHERE f.metric = 'workplaces'),
        max(v.value) FILTER (WHERE f.metric = 'residential')
    FROM own f,
    LATERAL (
        SELECT
            raw.date, raw.value,
            CASE WHEN f.is_cumulative THEN raw.value ELSE sum(raw.value) OVER so_far END AS total,
            CASE WHEN f.is_cumulative THEN raw.value - lag(raw.value) OVER so_far
                ELSE raw.value END AS added
        FROM store.feed_values(f.series_ids, f.cutoff, as_of) raw
        WINDOW so_far AS (ORDER BY raw.date ROWS UNBOUNDED PRECEDING)
    ) v
    -- A source's own new counts are shown only while the file that last gave its totals has both.
    WHERE f.metric NOT IN ('new_cases', 'new_deaths')
        OR (f.metric, f.release_id) IN (SELECT 'new_' || metric, release_id FROM own)
    GROUP BY v.date
    ORDER BY v.date;
END
$$;
