-- How recent each source's data are for each region, judged when the query runs. A region is
-- judged by its cases, or by its newest metric in a source that has no cases for it.
--
-- metric: The metric that it is judged by. In a home without cases, its main count has that name.
-- last_date: The last day that has a value. Withdrawn values do not count.
-- age_days: Days from last_date to today in UTC.
-- interval_days: The usual gap between its latest reports: 1 if daily, 7 if weekly, 31 if
--   monthly.
-- late_after_days: The greatest age that is not late: the source's setting, or else 3 days more
--   than interval_days. Monthly counts get a month more, since they take that long to compile.
-- is_archive: Whether the source is declared to have ended.
-- is_late: Whether the data are older than late_after_days. An archive is never late.
-- status: fresh, late or archive; or stopped, for a late region that is more than 90 days behind
--   the newest region of its source.
-- source_last_date: The last day that the source has for any region.
CREATE OR REPLACE VIEW analytics.freshness AS
WITH candidates AS (
    SELECT
        p.source_id, p.region_id, s.series_id, s.period,
        CASE s.metric WHEN c.cases_count THEN 'cases' ELSE s.metric END AS metric,
        bool_or(s.metric = c.cases_count) OVER (PARTITION BY p.source_id, p.region_id) AS has_cases
    FROM store.places p JOIN store.series s USING (place_id), store.conventions c
    WHERE p.region_id IS NOT NULL
), newest AS (
    SELECT DISTINCT ON (c.source_id, c.region_id) c.source_id, c.region_id, c.metric, c.period, reports.*
    FROM candidates c, LATERAL (
        -- The upper quartile of eight gaps overlooks weekends, and follows a move to weekly
        -- reports after three of them.
        SELECT
            max(date) AS last_date,
            greatest(
                percentile_disc(0.75) WITHIN GROUP (ORDER BY gap),
                CASE c.period WHEN 'month' THEN 31 ELSE 1 END
            ) AS interval_days
        FROM (
            SELECT date, date - lag(date) OVER (ORDER BY date) AS gap
            FROM (
                SELECT date FROM (
                    SELECT DISTINCT ON (o.date) o.date, o.value
                    FROM store.observations o WHERE o.series_id = c.series_id
                    ORDER BY o.date DESC, o.released DESC, o.release_id DESC
                ) standing
                WHERE value IS NOT NULL ORDER BY date DESC LIMIT 9
            ) days
        ) gaps
    ) reports
    WHERE (c.metric = 'cases' OR NOT c.has_cases) AND reports.last_date IS NOT NULL
    ORDER BY c.source_id, c.region_id, reports.last_date DESC, c.metric, c.series_id
), aged AS (
    SELECT
        n.*, s.name AS source, s.is_archive,
        (now() AT TIME ZONE 'UTC')::date - n.last_date AS age_days,
        coalesce(
            s.late_after_days, n.interval_days + CASE n.period WHEN 'month' THEN 31 ELSE 3 END
        ) AS late_after_days,
        max(n.last_date) OVER (PARTITION BY n.source_id) AS source_last_date
    FROM newest n JOIN store.sources s USING (source_id)
)
SELECT
    r.region_id, r.region, r.level, r.parent, a.source, a.metric, a.last_date, a.age_days,
    a.interval_days, a.late_after_days, a.is_archive,
    NOT a.is_archive AND a.age_days > a.late_after_days AS is_late,
    CASE
        WHEN a.is_archive THEN 'archive'
        WHEN a.age_days <= a.late_after_days THEN 'fresh'
        WHEN a.source_last_date - a.last_date > 90 THEN 'stopped'
        ELSE 'late'
    END AS status,
    a.source_last_date
FROM aged a JOIN store.regions r USING (region_id);
