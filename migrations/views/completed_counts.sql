-- The recent reports of each region in nowcasts, one by one: days, or else weeks or months. They
-- reach back five weeks or months, or as far as counts still change by 2%. Intervals do not add
-- up; nowcasts has those of whole weeks.
--
-- start_date: The first day that the report covers.
-- end_date: The day of the report, which is the last that it covers.
-- reported: The new count as it stands.
-- completed: The new count with the late reports that are expected. Forecasts, Rt, waves and
--   alerts use it.
-- lower_50: The lower end of the final count's 50% interval.
-- upper_50: The upper end of that interval.
-- lower_95: The lower end of its 95% interval.
-- upper_95: The upper end of that interval.
-- share_complete: The share of such a count that is usually known by now, from 0 to 1. Where no
--   delays are known, reported over completed.
-- status: Why the counts are taken as incomplete, as in nowcasts.
-- metric: The count, such as cases, deaths or admissions.
-- is_main: Whether it is the home's main count.
CREATE OR REPLACE VIEW analytics.completed_counts AS
SELECT
    r.region_id, r.region, r.level, r.parent, f.metric, f.period || 'ly_' || f.metric AS target,
    d.start_date, d.end_date, d.reported, d.completed,
    d.lower_50, d.upper_50, d.lower_95, d.upper_95,
    round(d.share::numeric, 3)::float8 AS share_complete,
    CASE WHEN latest.error IS NULL THEN f.status ELSE 'failed' END AS status,
    f.metric = (SELECT main_count FROM store.conventions) AS is_main, v.run_id
FROM store.current_results latest
JOIN store.regions r USING (region_id)
JOIN store.results v USING (result_id)
JOIN store.forecasts f USING (result_id)
JOIN store.completed_reports c USING (result_id)
CROSS JOIN LATERAL unnest(
    c.start_dates, c.end_dates, c.reported, c.completed,
    c.lower_50, c.upper_50, c.lower_95, c.upper_95, c.share_complete
) AS d (start_date, end_date, reported, completed, lower_50, upper_50, lower_95, upper_95, share)
WHERE latest.kind = 'nowcast';
