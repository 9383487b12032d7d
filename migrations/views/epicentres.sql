-- The regions whose cases ran ahead of the others' in a window. A lead in time suggests a source
-- and does not prove one. Small regions score high by chance, so read rank together with trust.
--
-- window_name: wave 1, wave 2... (a national wave), recent or requested.
-- window_start: The window's first day.
-- window_end: The window's last day.
-- score: The sum, over the other regions, of the days by which this one leads them.
-- rank: 1 for the highest score of the window.
-- lead_days: The mean days by which it leads another region; negative if it follows.
-- trust: From 0 to 1, the share of the variance of its daily cases that is trend and not noise,
--   lowered where its cases are few.
-- is_trusted: Whether trust is at least 0.5.
-- trusted_rank: The rank among trusted regions; null for the others.
-- correlation: Its mean correlation with the other regions, each at its best shift.
-- cases: Cases gained in the window.
-- rise_end: In a wave, the last day of its rise, up to which the epicentres are judged. Null where
--   they are judged on the whole window.
CREATE OR REPLACE VIEW analytics.epicentres AS
SELECT
    r.region_id, r.region, r.level, r.parent, w.window_name, w.window_start, w.window_end,
    m.score, m.rank, m.lead_days, m.trust, m.trusted_rank IS NOT NULL AS is_trusted, m.trusted_rank,
    m.correlation, m.cases, r.population, m.latitude, m.longitude, w.run_id, w.rise_end
FROM store.current_spread w
JOIN store.spread_members m USING (result_id)
JOIN store.regions r ON r.region_id = m.member_id
WHERE m.rank IS NOT NULL;
