-- New counts as reported, unrepaired, by the period that they cover. Daily data appear twice, by
-- day and by whole calendar week, so filter by period before adding up.
--
-- metric: The count, such as cases, deaths or admissions.
-- period: day, week or month. Weeks of daily data end on Saturday, or as counts.week_ends says.
-- start_date: The period's first day.
-- end_date: Its last day.
-- value: The new count. From running totals it is the change since the report before, which can
--   be negative, and after a gap holds the gap's days too. A week of new counts that lacks a day
--   has no row.
CREATE OR REPLACE VIEW analytics.counts AS
SELECT * FROM (
    SELECT
        r.region_id, r.region, r.level, r.parent, f.metric, p.period, p.start_date, p.end_date,
        CASE p.period
            WHEN 'day' THEN v.days[p.place]
            WHEN 'week' THEN v.weeks[p.place]
            ELSE v.months[p.place]
        END AS value
    FROM analytics.regions r
    JOIN store.current_feeds f USING (region_id)
    JOIN store.current_values v USING (feed_id)
    JOIN store.periods p USING (block)
    WHERE f.role = 'count' AND (v.days IS NOT NULL OR v.weeks IS NOT NULL OR v.months IS NOT NULL)
) periods
WHERE value <> 'NaN';
