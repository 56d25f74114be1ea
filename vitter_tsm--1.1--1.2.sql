-- complain if script is sourced in psql, rather than via ALTER EXTENSION
\echo Use "ALTER EXTENSION vitter_tsm UPDATE TO '1.2'" to load this file. \quit

--
-- stable_random
--

-- The planner calls this when it simplifies a call, and so loads the library
-- before it makes the table's paths.
CREATE FUNCTION stable_random_support(internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION stable_random_support(internal)
IS 'planner support for stable_random';

-- It has no errors, so a condition on it may go into a security barrier view.
CREATE FUNCTION stable_random(key bigint, seed bigint) RETURNS float8
AS 'MODULE_PATHNAME', 'stable_random_integer'
LANGUAGE C IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 10
SUPPORT stable_random_support;
COMMENT ON FUNCTION stable_random(bigint, bigint)
IS 'uniform value in (0, 1) that depends only on an integer key and a seed';

CREATE FUNCTION stable_random(key text, seed bigint) RETURNS float8
AS 'MODULE_PATHNAME', 'stable_random_text'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10
SUPPORT stable_random_support;
COMMENT ON FUNCTION stable_random(text, bigint)
IS 'uniform value in (0, 1) that depends only on a text key and a seed';

CREATE FUNCTION stable_random(key uuid, seed bigint) RETURNS float8
AS 'MODULE_PATHNAME', 'stable_random_uuid'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10
SUPPORT stable_random_support;
COMMENT ON FUNCTION stable_random(uuid, bigint)
IS 'uniform value in (0, 1) that depends only on a uuid key and a seed';
