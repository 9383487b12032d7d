-- One row for each region that has reported the main count, for rankings and maps. Regions
-- without it have no row, so nothing unknown sorts first. Filter by level, and group by label.
--
-- label: The region's name, as Parent/Name where two regions share one.
-- cases: The main count so far, as reported. Never null.
-- cases_per_100k: The same for each 100,000 people; null without a population.
-- last_date: The day of the region's last report.
CREATE OR REPLACE VIEW analytics.region_cases AS
SELECT
    r.region_id, r.region, r.level, r.parent, r.label,
    latest.cases, 1e5 * latest.cases / nullif(r.population, 0) AS cases_per_100k, latest.last_date,
    r.population, r.latitude, r.longitude
FROM analytics.regions r
JOIN store.current_feeds feed USING (region_id)
CROSS JOIN LATERAL (
    SELECT v.totals[p.place] AS cases, p.end_date AS last_date
    FROM (
        SELECT block, totals FROM store.current_values
        WHERE feed_id = feed.feed_id AND 'NaN' <> ANY(totals)
        ORDER BY block DESC LIMIT 1
    ) v
    JOIN store.periods p USING (block)
    WHERE p.period = 'day' AND v.totals[p.place] <> 'NaN'
    ORDER BY p.end_date DESC LIMIT 1
) latest
WHERE feed.metric = (SELECT main_count FROM store.conventions);
