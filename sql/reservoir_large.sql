-- Memory, spilling and limits of the reservoir functions.
SET jit = off;
SET max_parallel_workers_per_gather = 0;

CREATE FUNCTION megabytes_in_use() RETURNS numeric LANGUAGE sql VOLATILE
AS 'SELECT sum(total_bytes) / 2 ^ 20 FROM pg_backend_memory_contexts';
CREATE FUNCTION wide_rows(last int) RETURNS TABLE (i int, value text)
LANGUAGE sql STABLE
AS $$SELECT i, repeat('0123456789', 1000) || i FROM (SELECT generate_series(1, last)) t(i)$$;

-- Replaced values are freed.  100 values take 1 MB; all that enter take 5.
CREATE FUNCTION growth(call text) RETURNS numeric LANGUAGE plpgsql AS $$
DECLARE
  result record;
BEGIN
  EXECUTE format(
    'SELECT max(CASE i WHEN 8000 THEN megabytes_in_use() END) -
            max(CASE i WHEN 2 THEN megabytes_in_use() END) AS megabytes, %s
     FROM wide_rows(8000)', call)
  INTO result;
  RETURN result.megabytes;
END $$;
SELECT call, growth(call) BETWEEN 0.5 AND 2 AS follows_values_kept
FROM unnest(ARRAY['reservoir_sample(value, 100, 1)',
                  'reservoir_sample_weighted(value, 1, 100, 1)',
                  'reservoir_merge(ARRAY[value], 1, 100, 1)']) call;

-- Only the values in the result are ever detoasted.
CREATE TABLE documents (body text);
ALTER TABLE documents ALTER body SET STORAGE EXTERNAL;
INSERT INTO documents SELECT value FROM wide_rows(300);
CREATE VIEW toast_reads AS
SELECT pg_stat_get_xact_numscans(indexrelid) AS reads FROM pg_index
WHERE indrelid = (SELECT reltoastrelid FROM pg_class WHERE oid = 'documents'::regclass);
BEGIN;
SELECT reads AS before FROM toast_reads \gset
SELECT cardinality(reservoir_sample(body, 5)) FROM documents;
SELECT reads - :before AS detoasted FROM toast_reads;
COMMIT;

-- Hash aggregation that spills gives the samples of one that does not.
CREATE TABLE visits AS
SELECT i % 2000 AS page, i::text AS visitor FROM generate_series(1, 20000) i;
ANALYZE visits;
CREATE VIEW by_page AS
SELECT page, reservoir_sample(visitor, 3, 1) AS plain,
       reservoir_sample_weighted(visitor, 1, 3, 1) AS weighted
FROM visits GROUP BY page;
CREATE FUNCTION spills() RETURNS bool LANGUAGE plpgsql AS $$
DECLARE
  plan json;
BEGIN
  EXPLAIN (ANALYZE, FORMAT JSON) TABLE by_page INTO plan;
  RETURN (plan -> 0 -> 'Plan' ->> 'HashAgg Batches')::int > 1;
END $$;
SET enable_sort = off;
SET work_mem = '64MB';
SELECT spills();
CREATE TABLE in_memory AS TABLE by_page;
SET work_mem = '64kB';
SELECT spills();
CREATE TABLE spilled AS TABLE by_page;
RESET work_mem;
RESET enable_sort;
SELECT count(*) FROM (TABLE in_memory INTERSECT TABLE spilled) same;

-- So does compiled code, where the server has JIT.
CREATE VIEW by_sets AS
SELECT reservoir_sample(visitor, 3, 1) FROM visits
GROUP BY CUBE (page % 5, length(visitor));
CREATE TABLE interpreted AS TABLE by_sets;
SET jit = on;
SET jit_above_cost = 0;
SELECT count(*) AS differences FROM (TABLE by_sets EXCEPT ALL TABLE interpreted) d;
SET jit = off;

-- Calls of reservoir_rows leave nothing behind, even within one statement.
SELECT max(megabytes) - min(megabytes) < 0.1 AS flat
FROM (SELECT CASE WHEN seed IN (100, 5000) THEN megabytes_in_use() END AS megabytes
      FROM (SELECT generate_series(1, 5000)) t(seed),
           reservoir_rows('VALUES (1), (2)', 1, seed) r(i int)) q;

-- reservoir_rows gives the same rows whether they stay in memory, outgrow it
-- while filling, or outgrow it later as they widen.
CREATE FUNCTION digest(n int, memory text) RETURNS text LANGUAGE sql
SET work_mem = '4MB' AS $$
  SELECT set_config('work_mem', memory, true);
  SELECT count(*) || ' ' || bool_and(length(filler) = i / 20) || ' ' ||
         md5(string_agg(i::text, ','))
  FROM reservoir_rows('SELECT i, repeat(''x'', i / 20)
                       FROM (SELECT generate_series(1, 10000)) t(i)', n, 1)
       r(i int, filler text) $$;
SELECT n, left(digest(n, '64kB'), -33) AS size_and_intact,
       digest(n, '64kB') = digest(n, '64MB') AS same
FROM unnest('{400,5000,10000}'::int[]) n;

-- A sample that fits work_mem needs no file, however many rows it replaces.
SET work_mem = '2MB';
SET temp_file_limit = 0;
SELECT count(*) FROM reservoir_rows('SELECT * FROM wide_rows(5000)', 100) r(i int, v text);
\set VERBOSITY sqlstate
SELECT count(*) FROM reservoir_rows('SELECT * FROM wide_rows(5000)', 300) r(i int, v text);
\set VERBOSITY default
RESET temp_file_limit;

-- One that does not fit, 20 MB here, stays out of memory.
SELECT max(megabytes) - min(megabytes) < 3 AS within_work_mem, count(*)
FROM reservoir_rows(
  'SELECT value, CASE WHEN i % 500 = 0 OR i = 1 THEN megabytes_in_use() END
   FROM wide_rows(2000)', 2000) r(value text, megabytes numeric);
RESET work_mem;

-- A sample too large for an array fails at once, though its input has no end.
CREATE TABLE huge AS
SELECT repeat('x', 10000000) AS value, array_fill(NULL::int, '{1000000}') AS nulls;
CREATE VIEW endless AS SELECT *, generate_series(1, 9223372036854775807) FROM huge;
SELECT reservoir_sample(value, 200) FROM endless;
\set VERBOSITY terse
SELECT reservoir_sample(nulls, 200) FROM endless;
SELECT reservoir_sample_weighted(value, 1, 200) FROM endless;
\set VERBOSITY default

-- reservoir_rows returns it.
SELECT count(*), sum(octet_length(value))
FROM reservoir_rows('SELECT value FROM endless LIMIT 300', 200) r(value text);

-- A query without end can be cancelled, and leaves the session able to write.
SET statement_timeout = '50ms';
\set VERBOSITY terse
SELECT * FROM reservoir_rows('SELECT 1 FROM endless', 5) r(i int);
RESET statement_timeout;

DROP VIEW toast_reads, by_page, by_sets, endless;
DROP TABLE interpreted, documents, visits, in_memory, spilled, huge;
DROP FUNCTION megabytes_in_use, wide_rows, growth, spills, digest;
