-- The regions that were left out of a window's spread analysis, and why.
--
-- window_name: wave 1, wave 2... (a national wave), recent or requested.
-- window_start: The window's first day.
-- window_end: The window's last day.
-- left_out_of: everything, epicentres or transmission.
-- reason: pseudo_region; no_population; long_gap (too many days unknown); total_fell (corrections
--   took back as many cases as came, or more); no_variation (the same count every day);
--   nothing_to_compare (no other region varies, or the window is too short).
CREATE OR REPLACE VIEW analytics.spread_exclusions AS
SELECT
    r.region_id, r.region, r.level, r.parent, w.window_name, w.window_start, w.window_end,
    x.left_out_of, x.reason, w.run_id
FROM store.current_spread w
JOIN store.spread_exclusions x USING (result_id)
JOIN store.regions r ON r.region_id = x.member_id;
