-- The probability of a whole count above a threshold, from one period's quantiles. Levels are
-- joined by straight lines. Past the outermost ones the tail falls as fast as it did just before.
CREATE OR REPLACE FUNCTION store.chance_of_more(quantiles bigint[], threshold double precision)
RETURNS double precision
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    q double precision[] := quantiles;
    l double precision[] := store.levels();
    n integer := cardinality(q);
    x double precision := floor(threshold) + 0.5;
    below integer := width_bucket(x, q);
BEGIN
    RETURN CASE
        WHEN x < 0 THEN 1
        WHEN below = 0 THEN 1 - l[1] * power(l[3] / l[1], greatest((x - q[1]) / (q[3] - q[1] + 1), -9))
        WHEN below = n THEN l[1] * power(l[3] / l[1], greatest((q[n] - x) / (q[n] - q[n - 2] + 1), -9))
        ELSE 1 - l[below] - (l[below + 1] - l[below]) * (x - q[below]) / (q[below + 1] - q[below])
    END;
END
$$;
