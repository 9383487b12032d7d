-- The rows of target_scores for the main count, one to four weeks ahead. A day can be forecast
-- more than once, so filter by is_counted before adding up.
--
-- horizon: Weeks ahead, 1 to 4.
-- target_date: The last of the seven days whose new cases are summed.
CREATE OR REPLACE VIEW analytics.scores AS
SELECT
    region_id, region, level, parent, run_id, as_of, model, is_published, horizon,
    origin_date, end_date AS target_date, observed, median,
    wis, dispersion, overprediction, underprediction, log_wis, baseline_wis, baseline_log_wis,
    coverage_50, coverage_95, bias, is_counted
FROM analytics.target_scores
WHERE is_main;
