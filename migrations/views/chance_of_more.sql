-- The probability of a whole count above a threshold, from one period's quantiles. Levels are
-- joined by straight lines. Past the outermost ones the tail falls as fast as it did just before.
CREATE OR REPLACE FUNCTION store.chance_of_more(quantiles bigint[], threshold double precision)
RETURNS double precision
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (
    SELECT CASE
        WHEN x < 0 THEN 1
        WHEN below = 0 THEN 1 - l[1] * power(l[3] / l[1], greatest((x - q[1]) / (q[3] - q[1] + 1), -9))
        WHEN below = n THEN l[1] * power(l[3] / l[1], greatest((q[n] - x) / (q[n] - q[n - 2] + 1), -9))
        ELSE 1 - l[below] - (l[below + 1] - l[below]) * (x - q[below]) / (q[below + 1] - q[below])
    END
    FROM (
        SELECT quantiles AS q, store.levels() AS l, cardinality(quantiles) AS n,
            floor(threshold) + 0.5 AS x,
            width_bucket(floor(threshold), quantiles::double precision[]) AS below
    ) given
);
