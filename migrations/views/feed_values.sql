-- A feed's values up to a day, from the releases up to a cutoff. Most feeds are one series. Where
-- there are several, the newest spelling of the whole region wins; failing that, its parts add up
-- on the days when all of them report. A part counts as reporting until 28 days after its last.
CREATE OR REPLACE FUNCTION store.feed_values(series_ids integer[], cutoff date, day date)
RETURNS TABLE (date date, value double precision)
LANGUAGE sql STABLE AS $$
    SELECT v.date, v.value FROM store.series_values(series_ids[1], cutoff, day) v
    WHERE cardinality(series_ids) = 1
    UNION ALL
    SELECT * FROM (
        WITH known AS (
            SELECT v.*, p.is_part, s.metric
            FROM store.series s
            JOIN store.places p USING (place_id),
            store.series_values(s.series_id, cutoff, day) v
            WHERE s.series_id = ANY (series_ids)
        ), parts AS MATERIALIZED (
            SELECT min(k.date) AS first_date, max(k.date) + 28 AS last_date
            FROM known k WHERE k.is_part GROUP BY k.series_id
        )
        SELECT k.date, coalesce(
            (array_agg(k.value ORDER BY k.released DESC, k.release_id DESC, k.value DESC)
                FILTER (WHERE NOT k.is_part))[1],
            CASE
                WHEN count(*) < (
                    SELECT count(*) FROM parts WHERE k.date BETWEEN first_date AND last_date
                ) THEN NULL
                WHEN store.metric_role(min(k.metric)) = 'index' THEN avg(k.value)
                ELSE sum(k.value)
            END
        ) AS value
        FROM known k GROUP BY k.date
    ) combined WHERE cardinality(series_ids) > 1 AND value IS NOT NULL
$$;
