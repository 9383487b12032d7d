-- A stored forecast's value at one level, for one of its periods, which are numbered from 1.
CREATE OR REPLACE FUNCTION store.quantile(quantiles bigint[], place bigint, level double precision)
RETURNS bigint
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN quantiles[cardinality(store.levels()) * (place - 1) + array_position(store.levels(), level)];
