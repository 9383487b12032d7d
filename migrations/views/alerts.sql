-- Alerts, active and ended, each raised from the cases up to its own day. Kind, region and start
-- date identify one, with a threshold's name, also after its data are revised. target_alerts has
-- the other kinds too.
--
-- region_id: The region's id; null for an acceleration among regions that lie in no common one.
-- alert_id: The kind, region and start date as one text.
-- kind: new_wave in the region, or acceleration of many of its regions at once; threshold if one
--   of the settings' thresholds is likely to be passed.
-- start_date: The day it was raised.
-- end_date: The first day on which it no longer held; null while it is active.
-- is_active: Whether it holds on the last day of data. It stays active if the reports stop.
-- data_date: The day that value and reference are of: the last day of data while it is active,
--   else its start; for a threshold, the last day on which it held.
-- value: For a new wave, the week's cases; for an acceleration, the regions accelerating; for a
--   threshold, the highest chance of passing it at any horizon.
-- reference: For a new wave, the weekly cases at the low before it; for an acceleration, the
--   regions with enough cases to count; for a threshold, its count.
-- message: The alert as a sentence.
CREATE OR REPLACE VIEW analytics.alerts AS
SELECT
    r.region_id, r.region, r.level, r.parent,
    concat_ws(':', c.kind, c.region_id, to_char(a.start_date, 'YYYY-MM-DD')) AS alert_id,
    c.kind, a.start_date, a.end_date, a.end_date IS NULL AS is_active,
    a.data_date, a.value, a.reference,
    format(
        CASE c.kind
            WHEN 'new_wave'
                THEN 'New wave%s: %s cases in the week to %4$s, from a low of %3$s a week.'
            ELSE 'Many regions accelerating%s: %s of %s in the week to %s.'
        END,
        ' in ' || r.label,
        to_char(a.value, 'FM999,999,999,990'),
        to_char(a.reference, 'FM999,999,999,990'),
        to_char(a.data_date, 'YYYY-MM-DD')
    ) AS message,
    r.latitude, r.longitude, v.run_id
FROM store.current_results c
JOIN store.results v USING (result_id)
JOIN store.alerts a USING (result_id)
LEFT JOIN store.regions r ON r.region_id = c.region_id
WHERE c.kind IN ('new_wave', 'acceleration')
UNION ALL
SELECT
    region_id, region, level, parent, alert_id, kind, start_date, end_date, is_active,
    data_date, value, reference, message, latitude, longitude, run_id
FROM store.threshold_alerts;
