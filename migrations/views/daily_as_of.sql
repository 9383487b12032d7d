-- The rows of analytics.daily as they were known on a day. For a day before a source's first
-- release, that release is cut by date.
CREATE OR REPLACE FUNCTION analytics.daily_as_of(as_of date)
RETURNS SETOF analytics.daily
LANGUAGE sql STABLE AS $$
    SELECT r.region_id, r.region, r.level, r.parent, d.*
    FROM analytics.regions r,
    -- Of a bare function the planner assumes that calling it again costs nothing.
    LATERAL (SELECT * FROM analytics.region_daily(r.region_id, as_of) OFFSET 0) d
$$;
