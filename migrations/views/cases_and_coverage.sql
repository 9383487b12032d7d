-- Reported cases for each 100,000 people beside vaccination coverage, by day, so that regions of
-- different size can be compared. Regions without a population are left out. Filter by region.
--
-- new_cases_per_100k: Cases added since the report before; negative where a total fell.
-- weekly_cases_per_100k: Cases added by the reports of the last 7 days.
-- cases_per_100k: Cases so far.
-- first_dose_coverage: First doses over population. It can pass 1, since doses count visitors and
--   populations may be old.
-- second_dose_coverage: Second doses over population.
CREATE OR REPLACE VIEW analytics.cases_and_coverage AS
SELECT
    r.region_id, r.region, r.level, r.parent, d.date, r.population,
    1e5 * d.new_cases / r.population AS new_cases_per_100k,
    1e5 * d.weekly_cases / r.population AS weekly_cases_per_100k,
    1e5 * d.cases / r.population AS cases_per_100k,
    d.first_doses / r.population AS first_dose_coverage,
    d.second_doses / r.population AS second_dose_coverage
FROM analytics.regions r
CROSS JOIN LATERAL (
    SELECT *, sum(new_cases) OVER (ORDER BY date RANGE interval '6 days' PRECEDING) AS weekly_cases
    FROM analytics.daily WHERE region_id = r.region_id
) d
WHERE r.population > 0;
