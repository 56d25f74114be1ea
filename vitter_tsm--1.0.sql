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

--
-- Integer ranges
--
