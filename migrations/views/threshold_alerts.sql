-- The alerts that thresholds raise, with the columns of analytics.target_alerts.
CREATE OR REPLACE VIEW store.threshold_alerts AS
SELECT
    r.region_id, r.region, r.level, r.parent, t.period || 'ly_' || t.metric AS target,
    concat_ws(':', c.kind, c.region_id, c.label, to_char(a.start_date, 'YYYY-MM-DD')) AS alert_id,
    c.kind, a.start_date, a.end_date, a.end_date IS NULL AS is_active,
    a.data_date, a.value, a.reference,
    format(
        'Threshold "%s" in %s: the chance reaches %s%% that a coming %s has over %s %s, as of %s.',
        c.label, r.label, CASE WHEN a.value > 0.99 THEN 'over 99' ELSE round(100 * a.value)::text END,
        t.period,
        to_char(floor(a.reference), 'FM999,999,999,990'), t.metric,
        to_char(a.data_date, 'YYYY-MM-DD')
    ) AS message,
    r.latitude, r.longitude, t.metric, v.run_id
FROM store.current_results c
JOIN store.results v USING (result_id)
JOIN store.alerts a USING (result_id)
JOIN store.regions r ON r.region_id = c.region_id
JOIN store.thresholds t ON (t.region_id, t.name) = (c.region_id, c.label)
WHERE c.kind = 'threshold';
