-- The probability, from 0 to 1, that a region's count in one week or month will be above a number.
-- Null where analytics.forecasts has no such forecast.
CREATE OR REPLACE FUNCTION analytics.chance_above(
    region_id text, target text, horizon integer, count double precision
) RETURNS double precision
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp
SET plan_cache_mode = force_generic_plan
AS $$
BEGIN
    RETURN (
        SELECT store.chance_of_more(f.quantiles, chance_above.count)
        FROM store.current_forecasts f
        WHERE f.region_id = chance_above.region_id AND f.horizon = chance_above.horizon
            AND f.period || 'ly_' || f.metric = (SELECT store.target_name(chance_above.target))
    );
END
$$;
