-- The windows in which the spread between regions was analysed, and how.
--
-- window_name: wave 1, wave 2... (a national wave), recent or requested.
-- window_start: The window's first day.
-- window_end: The window's last day.
-- first_date: The first day analysed; after window_start if the reports begin later.
-- last_date: The last day analysed.
-- level: The level of the regions compared: the finest that reported in the window.
-- regions_analysed: How many regions were analysed.
-- regions_left_out: How many were not; analytics.spread_exclusions has the reasons.
-- median_t_10_days: The median across regions of the days to 10% of the window's cases.
-- median_t_50_days: The median across regions of the days to half of the window's cases.
-- neighbour_source: links, distance (the nearest by great circle) or none.
-- smoothness: Lambda, the penalty on steps of the rates between blocks.
-- import_penalty: Rho, the penalty on beta_ext.
-- is_validated: Whether a penalty was chosen on held-out weeks.
-- status: ok; single_region or too_short (no epicentres); no_population (no rates); no_regions.
-- error: Why the newest attempt failed, if it did. The row is then the last good one.
-- rise_end: In a wave, the last day of its rise, up to which the epicentres are judged. Null where
--   they are judged on the whole window.
CREATE OR REPLACE VIEW analytics.spread_windows AS
SELECT
    w.window_name, w.window_start, w.window_end, w.first_date, w.last_date, w.level,
    w.regions_analysed, w.regions_left_out, m.median_t_10_days, m.median_t_50_days,
    w.neighbour_source, w.smoothness, w.import_penalty, w.is_validated, w.status, w.error, w.run_id,
    w.rise_end
FROM store.current_spread w,
LATERAL (
    SELECT
        percentile_cont(0.5) WITHIN GROUP (ORDER BY days_to_percent[1]) AS median_t_10_days,
        percentile_cont(0.5) WITHIN GROUP (ORDER BY days_to_percent[5]) AS median_t_50_days
    FROM store.spread_members
    WHERE result_id = w.result_id
) m;
