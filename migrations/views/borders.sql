-- The features of each map that was loaded, in its newest version, and the regions that they were
-- matched with. A region can have several.
--
-- source: The map's source, by default named after its file.
-- feature: Its position in the file, from 1.
-- name: What the map calls it.
-- status: matched; unmatched if no region has that name or code; ambiguous if it fits several
--   regions, or another feature of that name fits the same one.
-- properties: Its texts and whole numbers, as JSON.
-- outline: Its simplified geometry as GeoJSON, in the file's own coordinates.
-- release_id: The release that it came in; see analytics.releases.
CREATE OR REPLACE VIEW analytics.borders AS
SELECT
    r.region_id, r.region, r.level, r.parent, s.name AS source, b.feature, b.name, b.status,
    b.properties::text, b.outline, b.release_id
FROM (
    SELECT DISTINCT ON (source_id) source_id, release_id
    FROM store.releases rel
    WHERE EXISTS (SELECT FROM store.borders WHERE release_id = rel.release_id)
    ORDER BY source_id, released DESC, release_id DESC
) newest
JOIN store.sources s USING (source_id)
JOIN store.borders b USING (release_id)
LEFT JOIN store.regions r USING (region_id);
