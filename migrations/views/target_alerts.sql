-- Alerts of every kind and target, active and ended: those of analytics.alerts, early rises, and
-- those of the endemic channel. The webhook and `wavecast status` follow this view. More kinds may
-- be added.
--
-- region_id: The region's id; null for an acceleration among regions that lie in no common one.
-- alert_id: One text that identifies the alert, also after its data are revised.
-- kind: new_wave, acceleration or threshold, as in alerts; rise for two rising weeks that are
--   short of a new wave, with value and reference as for one; above_channel from a count above the
--   endemic channel's threshold until one at its upper quartile or below; likely_above_channel
--   while, short of that, a forecast's median is above the threshold within 4 weeks or 2 months.
-- start_date: The day of data on which it was raised.
-- end_date: The day of data on which it was found to have ended; null while it is active.
-- is_active: Whether it holds on the last day of data.
-- data_date: The last day of the period that value and reference are of.
-- value: For the channel, the period's count, or the forecast's median. Else as in alerts.
-- reference: For the channel, its threshold. Else as in alerts.
-- message: The alert as a sentence.
CREATE OR REPLACE VIEW analytics.target_alerts AS
SELECT
    region_id, region, level, parent, 'weekly_' || main_count AS target, alert_id, kind,
    start_date, end_date, is_active, data_date, value, reference, message,
    latitude, longitude, main_count AS metric, run_id
FROM analytics.alerts, store.conventions
WHERE kind <> 'threshold'
UNION ALL
SELECT * FROM store.threshold_alerts
UNION ALL
SELECT
    r.region_id, r.region, r.level, r.parent, 'weekly_' || main_count,
    concat_ws(':', c.kind, c.region_id, to_char(a.start_date, 'YYYY-MM-DD')), c.kind,
    a.start_date, a.end_date, a.end_date IS NULL, a.data_date, a.value, a.reference,
    format(
        'Rise in %s: %s %s in the week to %s, from a low of %s a week.',
        r.label, to_char(a.value, 'FM999,999,999,990'), main_count,
        to_char(a.data_date, 'YYYY-MM-DD'), to_char(a.reference, 'FM999,999,999,990')
    ),
    r.latitude, r.longitude, main_count, v.run_id
FROM store.current_results c
JOIN store.regions r USING (region_id)
JOIN store.results v USING (result_id)
JOIN store.alerts a USING (result_id)
CROSS JOIN store.conventions
WHERE c.kind = 'rise'
UNION ALL
SELECT
    r.region_id, r.region, r.level, r.parent, t.period || 'ly_' || t.metric,
    concat_ws(':', c.kind, t.metric, c.region_id, to_char(a.start_date, 'YYYY-MM-DD')), c.kind,
    a.start_date, a.end_date, a.end_date IS NULL, a.data_date, a.value, a.reference,
    format(
        CASE c.kind
            WHEN 'above_channel' THEN 'Endemic channel passed in %s: %s %s in'
            ELSE 'Endemic channel likely to be passed in %s: about %s %s in'
        END || ' the %s to %s, against a threshold of %s.',
        r.label, to_char(a.value, 'FM999,999,999,990'), t.metric, t.period,
        to_char(a.data_date, 'YYYY-MM-DD'), to_char(a.reference, 'FM999,999,999,990')
    ),
    r.latitude, r.longitude, t.metric, v.run_id
FROM store.current_results c
JOIN store.regions r USING (region_id)
JOIN store.results v USING (result_id)
JOIN store.alerts a USING (result_id)
JOIN store.current_results season
    ON season.kind = 'season' AND season.region_id = c.region_id AND season.label = c.label
JOIN store.endemic_channels e ON e.result_id = season.result_id
CROSS JOIN LATERAL (SELECT coalesce(nullif(c.label, ''), 'cases'), e.period) t (metric, period)
WHERE c.kind IN ('above_channel', 'likely_above_channel');
