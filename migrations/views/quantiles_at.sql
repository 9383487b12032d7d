-- A stored forecast's quantiles for one of its periods, which are numbered from 1.
CREATE OR REPLACE FUNCTION store.quantiles_at(quantiles bigint[], place bigint) RETURNS bigint[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN quantiles[
    cardinality(store.levels()) * (place - 1) + 1 : cardinality(store.levels()) * place
];
