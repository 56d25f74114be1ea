-- complain if script is sourced in psql, rather than via CREATE EXTENSION
\echo Use "CREATE EXTENSION vitter_tsm" to load this file. \quit

--
-- TABLESAMPLE VITTER
--

--
-- Reservoirs
--

--
-- Integer ranges
--
