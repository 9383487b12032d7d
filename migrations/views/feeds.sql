-- The one source that supplies each region's metric on a day: one that had been released by then,
-- then the highest priority, then the longest record as it stood on that day. Of sources whose
-- first release must be cut by date, the earlier one comes before the longer.
CREATE OR REPLACE FUNCTION store.feeds(day date)
RETURNS TABLE (
    region_id text, metric text, source text, is_cumulative boolean,
    series_ids integer[], cutoff date, is_cut boolean
)
LANGUAGE sql STABLE AS $$
    SELECT DISTINCT ON (p.region_id, s.metric)
        p.region_id, s.metric, src.name, s.is_cumulative, array_agg(s.series_id),
        first.cutoff, first.cutoff > day
    FROM store.places p
    JOIN store.series s USING (place_id)
    JOIN store.sources src USING (source_id)
    JOIN (
        SELECT source_id, greatest(day, min(released)) AS cutoff
        FROM store.releases GROUP BY source_id
    ) first USING (source_id),
    LATERAL (
        SELECT s.first_date, s.last_date WHERE day = 'infinity'
        UNION ALL
        SELECT min(o.date), max(o.date) FROM store.observations o
        WHERE day < 'infinity' AND o.series_id = s.series_id
            AND o.date <= day AND o.released <= first.cutoff AND o.value IS NOT NULL
    ) known
    WHERE known.first_date IS NOT NULL AND p.region_id IS NOT NULL
    GROUP BY p.region_id, s.metric, src.source_id, s.is_cumulative, first.cutoff
    ORDER BY
        p.region_id, s.metric, first.cutoff > day, src.priority DESC, first.cutoff,
        max(known.last_date) - min(known.first_date) DESC, src.name,
        -- Between one source's totals and its new counts.
        CASE WHEN day = 'infinity' THEN max(s.release_id) WHEN bool_or((
            SELECT count(*) > 1 FROM store.series t
            WHERE (t.place_id, t.metric) = (s.place_id, s.metric)
        )) THEN store.last_release(array_agg(s.series_id), first.cutoff) END DESC,
        s.is_cumulative DESC
$$;
