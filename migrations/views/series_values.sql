-- One series' values up to a day, from the releases up to a cutoff. A cutoff after the day is the
-- date of the source's first release; of several releases on that date, each value's first counts,
-- or its correction by a later reader.
CREATE OR REPLACE FUNCTION store.series_values(id integer, cutoff date, day date)
RETURNS SETOF store.observations
LANGUAGE sql STABLE AS $$
    SELECT * FROM (
        SELECT DISTINCT ON (o.date) o.*
        FROM store.observations o
        WHERE o.series_id = id AND o.date <= day AND o.released <= cutoff
            AND (cutoff <= day OR o.release_id = (
                SELECT min(first.release_id) FROM store.observations first
                WHERE first.series_id = id AND first.date = o.date AND first.released = cutoff
            ) OR o.release_id IN (SELECT release_id FROM store.readings WHERE corrects > 0))
        ORDER BY o.date DESC, o.released DESC, o.release_id DESC
    ) newest WHERE value IS NOT NULL
$$;
