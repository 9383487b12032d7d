-- History and forecast in one series, for charts: a row for each region, target and week or month.
-- The weeks are those of counts, so the forecast starts the day after the history ends. A week with
-- a day missing has no row. Filter by target, and by region or level.
--
-- label: The region's name, as Parent/Name where two regions share one.
-- start_date: The period's first day.
-- end_date: Its last day.
-- horizon: 1 for the first period that is forecast, 0 for the last of the history, -1 for the one
--   before it.
-- kind: reported; completed where late reports are still expected; forecast. A forecast whose
--   newest attempt failed is left out.
-- value: The reported count, the completed count or the forecast's median. Never null.
-- reported: The count as it stands, unrepaired; null for a forecast.
-- estimate: The completed count or the forecast's median; null for the kind reported. Where the
--   origin is not a week's last day, weeks are interpolated as in forecast_history.
-- lower_50: The lower end of the estimate's 50% interval. A completed week has intervals only if
--   it is a week of nowcasts.
-- upper_50: The upper end of that interval.
-- lower_95: The lower end of its 95% interval.
-- upper_95: The upper end of that interval.
-- per_100k: value for each 100,000 people; null without a population.
CREATE OR REPLACE VIEW analytics.timeline AS
SELECT
    r.region_id, r.region, r.level, r.parent, r.label,
    coalesce(feed.period, 'week') || 'ly_' || feed.metric AS target,
    t.start_date, t.end_date, t.horizon,
    CASE
        WHEN t.horizon > 0 THEN 'forecast' WHEN t.estimate IS NULL THEN 'reported' ELSE 'completed'
    END AS kind,
    coalesce(t.estimate, t.reported) AS value, t.reported, t.estimate,
    t.lower_50, t.upper_50, t.lower_95, t.upper_95,
    1e5 * coalesce(t.estimate, t.reported) / nullif(r.population, 0) AS per_100k
FROM analytics.regions r
JOIN store.current_feeds feed USING (region_id)
-- Each series is read by itself, so that a filter on regions or targets skips the others.
CROSS JOIN LATERAL (
    WITH ahead AS MATERIALIZED (
        SELECT f.* FROM store.current_results c, LATERAL (
            SELECT * FROM store.calendar_forecasts WHERE result_id = c.result_id OFFSET 0
        ) f
        WHERE c.kind = 'forecast' AND c.region_id = r.region_id AND c.error IS NULL
            AND f.metric = feed.metric AND f.median IS NOT NULL
    ), late AS MATERIALIZED (
        SELECT end_date, completed - reported AS added FROM analytics.completed_counts
        WHERE region_id = r.region_id AND metric = feed.metric
    ), nowcast AS MATERIALIZED (
        SELECT * FROM analytics.nowcasts WHERE region_id = r.region_id AND metric = feed.metric
    )
    SELECT
        c.start_date, c.end_date, 1 - row_number() OVER (ORDER BY c.end_date DESC) AS horizon,
        c.value AS reported,
        coalesce(n.median, round(c.value + (
            SELECT sum(added) FROM late WHERE late.end_date BETWEEN c.start_date AND c.end_date
        ))) AS estimate,
        n.lower_50, n.upper_50, n.lower_95, n.upper_95
    FROM analytics.counts c LEFT JOIN nowcast n USING (end_date)
    WHERE c.region_id = r.region_id AND c.metric = feed.metric
        AND c.period = coalesce(feed.period, 'week')
        AND c.end_date < (SELECT coalesce(min(start_date), 'infinity') FROM ahead)
    UNION ALL
    SELECT start_date, end_date, horizon, NULL, median, lower_50, upper_50, lower_95, upper_95
    FROM ahead
    OFFSET 0
) t
WHERE feed.role = 'count';
