-- What a metric is. A count is forecast. The rest are inputs: a tally adds up over days and
-- regions, a level over regions alone, and an index over neither.
CREATE OR REPLACE FUNCTION store.metric_role(metric text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN metric IN ('recovered', 'first_doses', 'second_doses') THEN 'tally'
    WHEN metric IN ('sites', 'new_cases', 'new_deaths') THEN 'level'
    WHEN metric IN (
        'retail_and_recreation', 'grocery_and_pharmacy', 'parks', 'transit_stations',
        'workplaces', 'residential'
    ) THEN 'index'
    ELSE 'count'
END;
