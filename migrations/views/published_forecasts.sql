-- Every stored forecast that has numbers, with its published quantiles and how it came about.
CREATE OR REPLACE VIEW store.published_forecasts AS
SELECT
    f.*, m.quantiles, v.run_id,
    CASE
        WHEN v.kind <> 'forecast' THEN v.kind WHEN run.as_of IS NULL THEN 'live' ELSE 'replay'
    END AS made_as
FROM store.forecasts f
JOIN store.model_forecasts m USING (result_id, model)
JOIN store.results v USING (result_id)
JOIN store.runs run USING (run_id)
WHERE v.kind IN ('forecast', 'backtest', 'cut_backtest');
