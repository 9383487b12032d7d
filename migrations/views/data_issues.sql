-- Everything doubtful in the data: faults that were repaired in the fitted copy, rows that were set
-- aside, files that were refused or held back, names that may be misspelled, and unused series.
--
-- kind: falling_total, undone_jump, backlog, missing_days, weekend_gaps, weekly_reports,
--   copied_day, stopped or possibly_incomplete for a fault in a series;
--   conflicting_rows, future_date, undated, unnamed,
--   partial_period, far_date, incomplete_sum, lone_part, implausible,
--   suppressed or conflict for what was set aside; refused or held for a file; near_miss or
--   ambiguous_region for a name; unused_source for a series that another source supplies.
-- metric: What was measured. In a home without cases, its main count has that name.
-- date: The first day concerned.
-- end_date: The last day concerned.
-- raw_value: What was reported: the new count over those days for a fault, else the file's value.
-- repaired_value: The new count that forecasts, Rt and wave detection use over those days.
-- detail: What was found, and what was done or can be done about it.
-- file: The file, path or URL.
-- line: The line in that file.
CREATE OR REPLACE VIEW analytics.data_issues AS
SELECT
    r.region_id, r.region, r.level, r.parent, i.kind,
    CASE i.metric WHEN (SELECT cases_count FROM store.conventions) THEN 'cases' ELSE i.metric END
        AS metric,
    i.date, i.end_date, i.raw_value, i.repaired_value, i.detail, i.source, i.file, i.line
FROM (
    SELECT
        c.region_id, f.kind, f.metric, f.start_date AS date, f.end_date, f.reported AS raw_value,
        f.repaired AS repaired_value, f.detail, NULL AS source, NULL AS file, NULL::integer AS line
    FROM store.current_results c
    JOIN store.faults f USING (result_id)
    WHERE c.kind = 'faults'
    UNION ALL
    SELECT
        p.region_id, a.kind, a.metric, a.date, a.date, a.value, NULL, a.detail,
        s.name, rel.name, a.line
    FROM store.set_aside a
    JOIN store.releases rel USING (release_id)
    JOIN store.sources s USING (source_id)
    LEFT JOIN store.places p USING (place_id)
    UNION ALL
    SELECT NULL, problem, NULL, NULL, NULL, NULL, NULL, detail, NULL, origin, NULL
    FROM store.origins
    WHERE problem IS NOT NULL
    UNION ALL
    SELECT
        region_id, 'near_miss', NULL, NULL, NULL, NULL, NULL,
        format(
            '"%s" is kept as a region of its own. If it means "%s", add it to regions.aliases.',
            label, suggestion
        ),
        NULL, NULL, NULL
    FROM store.regions
    WHERE suggestion IS NOT NULL AND NOT is_retired
    UNION ALL
    SELECT
        NULL, 'ambiguous_region', NULL, NULL, NULL, NULL, NULL,
        format(
            '"%s" fits several regions, so its rows are not used. Write it as Parent/Name.',
            array_to_string(p.path, '/')
        ),
        s.name, NULL, NULL
    FROM store.places p
    JOIN store.sources s USING (source_id)
    WHERE p.region_id IS NULL
    UNION ALL
    SELECT
        region_id, 'unused_source', metric, first_date, last_date, NULL, NULL,
        format('"%s" supplies this series. Give the source you want a higher priority.', supplier),
        source, NULL, NULL
    FROM store.passed_over()
) i
LEFT JOIN store.regions r USING (region_id);
