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
