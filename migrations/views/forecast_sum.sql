-- The total of several regions over several horizons, with an interval from the sample paths.
-- left_out lists the regions that are not in it: those without a current forecast of every horizon,
-- and those that lie in another of the list.
CREATE OR REPLACE FUNCTION analytics.forecast_sum(
    region_ids text[], target text, first_horizon integer DEFAULT 1, last_horizon integer DEFAULT 4
) RETURNS TABLE (
    regions bigint, start_date date, end_date date, expected double precision, median bigint,
    lower_50 bigint, upper_50 bigint, lower_95 bigint, upper_95 bigint, left_out text[]
)
LANGUAGE sql STABLE STRICT SECURITY DEFINER ROWS 1
SET search_path = pg_catalog, pg_temp
SET jit = off
AS $$
    WITH RECURSIVE named AS (SELECT store.target_name($2) AS target),
    own AS (
        SELECT f.region_id, min(f.start_date) AS first, max(f.end_date) AS last, sum(f.expected)
        FROM analytics.forecasts f JOIN named USING (target)
        WHERE f.region_id = ANY ($1) AND f.horizon BETWEEN $3 AND $4
            AND f.median IS NOT NULL AND f.error IS NULL
            AND f.region_id IN (SELECT region_id FROM parts)
        GROUP BY f.region_id
        HAVING count(*) = $4 - $3 + 1
    ), parts AS (
        SELECT c.region_id, j.whole_id
        FROM store.joint_forecasts j
        JOIN store.current_results c USING (result_id)
        WHERE (
            SELECT f.period || 'ly_' || f.metric FROM store.forecasts f WHERE result_id = c.result_id
        ) = (SELECT target FROM named)
    ), inside AS (
        SELECT parts.region_id FROM parts JOIN own ON own.region_id = parts.whole_id
        UNION
        SELECT parts.region_id FROM parts JOIN inside ON inside.region_id = parts.whole_id
    ), summed AS (
        SELECT * FROM own WHERE region_id NOT IN (SELECT region_id FROM inside)
    ), spread AS (
        SELECT percentile_disc(ARRAY[0.5, 0.25, 0.75, 0.025, 0.975]) WITHIN GROUP (ORDER BY total) q
        FROM (
            SELECT sum(p.value)::bigint AS total FROM analytics.forecast_paths p
            WHERE p.region_id = ANY (ARRAY(SELECT region_id FROM summed))
                AND p.target = (SELECT target FROM named) AND p.horizon BETWEEN $3 AND $4
            GROUP BY p.path
        ) paths
    )
    SELECT
        s.*, q[1], q[2], q[3], q[4], q[5],
        ARRAY(SELECT unnest($1) EXCEPT SELECT region_id FROM summed ORDER BY 1)
    FROM (SELECT count(*), min(first), max(last), sum(sum) FROM summed) s, spread
$$;
