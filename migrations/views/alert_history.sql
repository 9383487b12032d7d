-- Every version of each alert in analytics.alerts, those of replays included. A run adds a region's
-- alerts only when they changed; a replay adds all that it found.
--
-- region_id: The region's id; null for an acceleration among regions that lie in no common one.
-- kind: new_wave or acceleration.
-- start_date: The day it was raised.
-- end_date: The first day on which it no longer held; null while it held.
-- is_active: Whether it held on the region's last day of data.
-- data_date: The day that value and reference are of.
-- value: See analytics.alerts.
-- reference: See analytics.alerts.
-- is_latest: Whether this is the version in analytics.alerts.
CREATE OR REPLACE VIEW analytics.alert_history AS
SELECT
    r.region_id, r.region, r.level, r.parent, v.kind, a.start_date, a.end_date,
    a.end_date IS NULL AS is_active, a.data_date, a.value, a.reference,
    c.result_id IS NOT NULL AS is_latest, u.as_of, v.run_id
FROM store.alerts a
JOIN store.results v USING (result_id)
JOIN store.runs u USING (run_id)
LEFT JOIN store.current_results c USING (result_id)
LEFT JOIN store.regions r ON r.region_id = v.region_id
WHERE v.kind IN ('new_wave', 'acceleration');
