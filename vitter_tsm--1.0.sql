-- complain if script is sourced in psql, rather than via CREATE EXTENSION
\echo Use "CREATE EXTENSION vitter_tsm" to load this file. \quit

--
-- TABLESAMPLE VITTER
--

-- Restricted to the leader, where the scans of a tree share one sample.
CREATE FUNCTION vitter(internal)
RETURNS tsm_handler
AS 'MODULE_PATHNAME', 'vitter_handler'
LANGUAGE C STRICT PARALLEL RESTRICTED;

COMMENT ON FUNCTION vitter(internal) IS
'TABLESAMPLE method: exactly n rows, every subset equally likely';

--
-- Reservoirs
--

-- Support functions.  A final function takes its aggregate's arguments, only
-- so that the result type can be resolved: hence one for each argument list.

CREATE FUNCTION reservoir_sample_transfn(internal, anyelement, bigint)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_sample_transfn(internal, anyelement, bigint)
IS 'aggregate transition function';

CREATE FUNCTION reservoir_sample_transfn(internal, anyelement, bigint, bigint)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION reservoir_sample_transfn(internal, anyelement, bigint, bigint)
IS 'aggregate transition function';

CREATE FUNCTION reservoir_weighted_transfn(internal, anyelement, float8, bigint)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_weighted_transfn(internal, anyelement, float8, bigint)
IS 'aggregate transition function';

CREATE FUNCTION reservoir_weighted_transfn(internal, anyelement, float8, bigint, bigint)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION reservoir_weighted_transfn(internal, anyelement, float8, bigint, bigint)
IS 'aggregate transition function';

CREATE FUNCTION reservoir_merge_transfn(internal, anyarray, bigint, bigint)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_merge_transfn(internal, anyarray, bigint, bigint)
IS 'aggregate transition function';

CREATE FUNCTION reservoir_merge_transfn(internal, anyarray, bigint, bigint, bigint)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION reservoir_merge_transfn(internal, anyarray, bigint, bigint, bigint)
IS 'aggregate transition function';

CREATE FUNCTION reservoir_combine(internal, internal)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_combine(internal, internal)
IS 'aggregate combine function';

CREATE FUNCTION reservoir_weighted_combine(internal, internal)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_weighted_combine(internal, internal)
IS 'aggregate combine function';

CREATE FUNCTION reservoir_serialize(internal)
RETURNS bytea AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_serialize(internal)
IS 'aggregate serial function';

CREATE FUNCTION reservoir_deserialize(bytea, internal)
RETURNS internal AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_deserialize(bytea, internal)
IS 'aggregate deserial function';

CREATE FUNCTION reservoir_finalfn(internal, anynonarray, bigint)
RETURNS anyarray AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_finalfn(internal, anynonarray, bigint)
IS 'aggregate final function';

CREATE FUNCTION reservoir_finalfn(internal, anynonarray, bigint, bigint)
RETURNS anyarray AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_finalfn(internal, anynonarray, bigint, bigint)
IS 'aggregate final function';

CREATE FUNCTION reservoir_finalfn(internal, anynonarray, float8, bigint)
RETURNS anyarray AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_finalfn(internal, anynonarray, float8, bigint)
IS 'aggregate final function';

CREATE FUNCTION reservoir_finalfn(internal, anynonarray, float8, bigint, bigint)
RETURNS anyarray AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_finalfn(internal, anynonarray, float8, bigint, bigint)
IS 'aggregate final function';

CREATE FUNCTION reservoir_finalfn(internal, anyarray, bigint)
RETURNS anyarray AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_finalfn(internal, anyarray, bigint)
IS 'aggregate final function';

CREATE FUNCTION reservoir_finalfn(internal, anyarray, bigint, bigint)
RETURNS anyarray AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_finalfn(internal, anyarray, bigint, bigint)
IS 'aggregate final function';

CREATE FUNCTION reservoir_finalfn(internal, anyarray, float8, bigint)
RETURNS anyarray AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_finalfn(internal, anyarray, float8, bigint)
IS 'aggregate final function';

CREATE FUNCTION reservoir_finalfn(internal, anyarray, float8, bigint, bigint)
RETURNS anyarray AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_finalfn(internal, anyarray, float8, bigint, bigint)
IS 'aggregate final function';

CREATE FUNCTION reservoir_finalfn(internal, anyarray, bigint, bigint, bigint)
RETURNS anyarray AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION reservoir_finalfn(internal, anyarray, bigint, bigint, bigint)
IS 'aggregate final function';

-- The aggregates.  The seeded ones are PARALLEL UNSAFE, not RESTRICTED, since
-- even a Gather below them would change the order of their input.  SSPACE suits
-- the small n that goes with many groups; the default, 8 kB, would make the
-- planner expect hashing to spill.

CREATE AGGREGATE reservoir_sample(value anynonarray, n bigint) (
  SFUNC = reservoir_sample_transfn, STYPE = internal, SSPACE = 1024,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  SERIALFUNC = reservoir_serialize, DESERIALFUNC = reservoir_deserialize,
  COMBINEFUNC = reservoir_combine, PARALLEL = SAFE
);
COMMENT ON AGGREGATE reservoir_sample(anynonarray, bigint)
IS 'uniform sample of n values, in input order';

CREATE AGGREGATE reservoir_sample(value anynonarray, n bigint, seed bigint) (
  SFUNC = reservoir_sample_transfn, STYPE = internal, SSPACE = 1024,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  PARALLEL = UNSAFE
);
COMMENT ON AGGREGATE reservoir_sample(anynonarray, bigint, bigint)
IS 'repeatable uniform sample of n values, in input order';

CREATE AGGREGATE reservoir_sample(value anyarray, n bigint) (
  SFUNC = reservoir_sample_transfn, STYPE = internal, SSPACE = 1024,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  SERIALFUNC = reservoir_serialize, DESERIALFUNC = reservoir_deserialize,
  COMBINEFUNC = reservoir_combine, PARALLEL = SAFE
);
COMMENT ON AGGREGATE reservoir_sample(anyarray, bigint)
IS 'uniform sample of n arrays, stacked in input order';

CREATE AGGREGATE reservoir_sample(value anyarray, n bigint, seed bigint) (
  SFUNC = reservoir_sample_transfn, STYPE = internal, SSPACE = 1024,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  PARALLEL = UNSAFE
);
COMMENT ON AGGREGATE reservoir_sample(anyarray, bigint, bigint)
IS 'repeatable uniform sample of n arrays, stacked in input order';

CREATE AGGREGATE reservoir_sample_weighted(
  value anynonarray, weight float8, n bigint
) (
  SFUNC = reservoir_weighted_transfn, STYPE = internal, SSPACE = 1024,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  SERIALFUNC = reservoir_serialize, DESERIALFUNC = reservoir_deserialize,
  COMBINEFUNC = reservoir_weighted_combine, PARALLEL = SAFE
);
COMMENT ON AGGREGATE reservoir_sample_weighted(anynonarray, float8, bigint)
IS 'sample of n values, drawn in turn in proportion to weight';

CREATE AGGREGATE reservoir_sample_weighted(
  value anynonarray, weight float8, n bigint, seed bigint
) (
  SFUNC = reservoir_weighted_transfn, STYPE = internal, SSPACE = 1024,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  PARALLEL = UNSAFE
);
COMMENT ON AGGREGATE reservoir_sample_weighted(anynonarray, float8, bigint, bigint)
IS 'repeatable sample of n values, drawn in turn in proportion to weight';

CREATE AGGREGATE reservoir_sample_weighted(
  value anyarray, weight float8, n bigint
) (
  SFUNC = reservoir_weighted_transfn, STYPE = internal, SSPACE = 1024,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  SERIALFUNC = reservoir_serialize, DESERIALFUNC = reservoir_deserialize,
  COMBINEFUNC = reservoir_weighted_combine, PARALLEL = SAFE
);
COMMENT ON AGGREGATE reservoir_sample_weighted(anyarray, float8, bigint)
IS 'sample of n arrays, drawn in turn in proportion to weight';

CREATE AGGREGATE reservoir_sample_weighted(
  value anyarray, weight float8, n bigint, seed bigint
) (
  SFUNC = reservoir_weighted_transfn, STYPE = internal, SSPACE = 1024,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  PARALLEL = UNSAFE
);
COMMENT ON AGGREGATE reservoir_sample_weighted(anyarray, float8, bigint, bigint)
IS 'repeatable sample of n arrays, drawn in turn in proportion to weight';

CREATE AGGREGATE reservoir_merge(sample anyarray, population bigint, n bigint) (
  SFUNC = reservoir_merge_transfn, STYPE = internal, SSPACE = 1024,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  SERIALFUNC = reservoir_serialize, DESERIALFUNC = reservoir_deserialize,
  COMBINEFUNC = reservoir_combine, PARALLEL = SAFE
);
COMMENT ON AGGREGATE reservoir_merge(anyarray, bigint, bigint)
IS 'uniform sample of n values from samples of disjoint parts';

CREATE AGGREGATE reservoir_merge(
  sample anyarray, population bigint, n bigint, seed bigint
) (
  SFUNC = reservoir_merge_transfn, STYPE = internal, SSPACE = 1024,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  PARALLEL = UNSAFE
);
COMMENT ON AGGREGATE reservoir_merge(anyarray, bigint, bigint, bigint)
IS 'repeatable uniform sample of n values from samples of disjoint parts';

-- PARALLEL UNSAFE, since the query can be anything.
CREATE FUNCTION reservoir_rows(query text, n bigint, seed bigint DEFAULT NULL)
RETURNS SETOF record AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION reservoir_rows(text, bigint, bigint)
IS 'uniform sample of n rows of a query, in input order';

CREATE FUNCTION reservoir_rows(
  rowtype anyelement, query text, n bigint, seed bigint DEFAULT NULL)
RETURNS SETOF anyelement AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION reservoir_rows(anyelement, text, bigint, bigint)
IS 'uniform sample of n rows of a query, as rows of the first argument''s type';

--
-- Integer ranges
--

CREATE FUNCTION sample_series_support(internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION sample_series_support(internal)
IS 'planner support for sample_series';

-- Restricted, or each worker of a parallel join would draw its own sample.
CREATE FUNCTION sample_series(
  start bigint, stop bigint, n bigint, seed bigint DEFAULT NULL,
  method text DEFAULT 'auto', with_replacement boolean DEFAULT false
) RETURNS SETOF bigint
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL RESTRICTED
SUPPORT sample_series_support;
COMMENT ON FUNCTION sample_series(bigint, bigint, bigint, bigint, text, boolean)
IS 'uniform sample of n integers from start to stop';
