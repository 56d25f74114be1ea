-- complain if script is sourced in psql, rather than via ALTER EXTENSION
\echo Use "ALTER EXTENSION vitter_tsm UPDATE TO '1.1'" to load this file. \quit

--
-- TABLESAMPLE VITTER_PERCENT
--

CREATE FUNCTION vitter_percent(internal)
RETURNS tsm_handler
AS 'MODULE_PATHNAME', 'vitter_percent_handler'
LANGUAGE C STRICT PARALLEL RESTRICTED;

COMMENT ON FUNCTION vitter_percent(internal) IS
'TABLESAMPLE method: exactly p percent of the rows, every subset equally likely';

--
-- Reservoir aggregates
--

-- The planner calls this when it costs an aggregate, and so loads the library
-- in time to keep one call one sample.
CREATE FUNCTION reservoir_support(internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_support(internal)
IS 'planner support for the reservoir aggregates';

ALTER FUNCTION reservoir_sample_transfn(internal, anyelement, bigint)
SUPPORT reservoir_support;
ALTER FUNCTION reservoir_sample_transfn(internal, anyelement, bigint, bigint)
SUPPORT reservoir_support;
ALTER FUNCTION reservoir_weighted_transfn(internal, anyelement, float8, bigint)
SUPPORT reservoir_support;
ALTER FUNCTION reservoir_weighted_transfn(internal, anyelement, float8, bigint, bigint)
SUPPORT reservoir_support;
ALTER FUNCTION reservoir_merge_transfn(internal, anyarray, bigint, bigint)
SUPPORT reservoir_support;
ALTER FUNCTION reservoir_merge_transfn(internal, anyarray, bigint, bigint, bigint)
SUPPORT reservoir_support;

-- For a call with OVER it asks the aggregate's own support function instead,
-- which no command can set, and pg_upgrade therefore does not carry over.
UPDATE pg_catalog.pg_proc
SET prosupport = 'reservoir_support(internal)'::pg_catalog.regprocedure
WHERE oid OPERATOR(pg_catalog.=) ANY (ARRAY[
  'reservoir_sample(anynonarray, bigint)',
  'reservoir_sample(anynonarray, bigint, bigint)',
  'reservoir_sample(anyarray, bigint)',
  'reservoir_sample(anyarray, bigint, bigint)',
  'reservoir_sample_weighted(anynonarray, float8, bigint)',
  'reservoir_sample_weighted(anynonarray, float8, bigint, bigint)',
  'reservoir_sample_weighted(anyarray, float8, bigint)',
  'reservoir_sample_weighted(anyarray, float8, bigint, bigint)',
  'reservoir_merge(anyarray, bigint, bigint)',
  'reservoir_merge(anyarray, bigint, bigint, bigint)'
]::pg_catalog.regprocedure[]::pg_catalog.oid[]);

--
-- reservoir_rows
--

CREATE FUNCTION reservoir_rows_support(internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_rows_support(internal)
IS 'planner support for reservoir_rows';

ALTER FUNCTION reservoir_rows(text, bigint, bigint)
SUPPORT reservoir_rows_support;
ALTER FUNCTION reservoir_rows(anyelement, text, bigint, bigint)
SUPPORT reservoir_rows_support;

CREATE FUNCTION reservoir_rows(
  query text, n bigint, seed bigint, VARIADIC parameters "any")
RETURNS SETOF record AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE
SUPPORT reservoir_rows_support;
COMMENT ON FUNCTION reservoir_rows(text, bigint, bigint, "any")
IS 'uniform sample of n rows of a query with parameters, in input order';

CREATE FUNCTION reservoir_rows(
  rowtype anyelement, query text, n bigint, seed bigint, VARIADIC parameters "any")
RETURNS SETOF anyelement AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE
SUPPORT reservoir_rows_support;
COMMENT ON FUNCTION reservoir_rows(anyelement, text, bigint, bigint, "any")
IS 'uniform sample of n rows of a query with parameters, as rows of the first argument''s type';
