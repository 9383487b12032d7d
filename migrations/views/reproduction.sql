-- How fast each region's outbreak grows, by day, from the completed and repaired daily cases.
--
-- rt: The instantaneous reproduction number (Cori et al. 2013) in the window that ends on the
--   day. Above 1, cases rise. It lags infections by the delay in reporting them.
-- rt_lower_95: The lower end of its 95% credible interval, which allows for overdispersion and
--   for late reports.
-- rt_upper_95: The upper end of that interval.
-- growth_rate: Per day: the log of the last 7 days' cases over the 7 before, divided by 7.
-- doubling_days: The days in which cases double at that rate; null unless that is under a year.
-- halving_days: The days in which cases halve at that rate; null unless that is under a year.
-- sir_rt: The optimal-coverage paper's R_t, from reported totals. It is close to confirmed over
--   removed, a running average that hardly moves in later waves.
-- is_latest: True on the region's last day with a report.
-- status: ok, or what is missing.
CREATE OR REPLACE VIEW analytics.reproduction AS
SELECT
    r.region_id, r.region, r.level, r.parent,
    q.first_date + d.position::int - 1 AS date,
    d.rt, d.rt_lower_95, d.rt_upper_95, d.growth_rate,
    CASE WHEN d.growth_rate > ln(2) / 365 THEN ln(2) / d.growth_rate END AS doubling_days,
    CASE WHEN d.growth_rate < -ln(2) / 365 THEN -ln(2) / d.growth_rate END AS halving_days,
    d.sir_rt,
    -- The first condition lets a filter on is_latest skip the earlier quarters.
    q.latest_date IS NOT NULL AND q.first_date + d.position::int - 1 = q.latest_date AS is_latest,
    coalesce(nullif(concat_ws('; ',
        'the last update failed: ' || c.error,
        CASE WHEN d.rt IS NULL THEN 'too few cases or days for Rt' END,
        q.notes,
        CASE WHEN q.sir_rt IS NOT NULL AND d.sir_rt IS NULL THEN 'sir_rt is undefined' END
    ), ''), 'ok') AS status,
    v.run_id
FROM store.current_results c
JOIN store.results v USING (result_id)
JOIN store.reproduction q USING (result_id)
JOIN store.regions r ON r.region_id = c.region_id
CROSS JOIN LATERAL unnest(q.rt, q.rt_lower_95, q.rt_upper_95, q.growth_rate, q.sir_rt)
    WITH ORDINALITY AS d (rt, rt_lower_95, rt_upper_95, growth_rate, sir_rt, position)
WHERE c.kind = 'reproduction';
