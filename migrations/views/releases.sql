-- Every file that was loaded, and what it changed.
--
-- release_id: The release's number, in the order of loading.
-- name: The file's name.
-- origin: Its path or URL, without secrets.
-- format: The layout that it was recognised as.
-- released: The day from which replays know it; the first such day if each row has its own.
-- loaded_at: When it was loaded.
-- row_count: Its rows of data.
-- added: Values that were new.
-- changed: Values that differed from the release dated before it.
-- withdrawn: Values that it no longer has.
-- sha256: The hash of its bytes.
-- run_id: The run that loaded it.
-- retracted_at: When it was taken out of every result; null while it counts.
CREATE OR REPLACE VIEW analytics.releases AS
SELECT
    r.release_id, s.name AS source, r.name, r.origin, r.format, r.released, r.loaded_at,
    r.row_count, r.added, r.changed, r.withdrawn, r.sha256, r.run_id, r.retracted_at
FROM (
    SELECT release_id, source_id, name, origin, format, released, loaded_at, row_count, added,
        changed, withdrawn, sha256, run_id, NULL::timestamptz AS retracted_at
    FROM store.releases
    UNION ALL
    SELECT release_id, source_id, name, origin, format, released, loaded_at, row_count, added,
        changed, withdrawn, sha256, run_id, retracted_at
    FROM store.retractions
) r
JOIN store.sources s USING (source_id);
