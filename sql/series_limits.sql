-- sample_series: what a method refuses, and cancelling the slow ones.

-- A method that computes in floating point serves 2^53 values and no more.
SELECT count(*) FROM sample_series(1, 9007199254740992, 5, 1, 'd');
SELECT count(*) FROM sample_series(0, 9007199254740992, 5, 1, 'd');
\echo :LAST_ERROR_SQLSTATE
SELECT sample_series(-9223372036854775808, 9223372036854775807, 5, 1, 'z');
SELECT sample_series(0, 4294967296, 5, 1, 'fisher_yates');

-- These serve all 2^64 values.
SELECT name, count(DISTINCT v), min(v) < -1e18 AND max(v) > 1e18 AS spread
FROM unnest('{auto,c,beta_binomial,hypergeometric,sparse_fisher_yates,membership,
              floyd}'::text[]) name,
     sample_series(-9223372036854775808, 9223372036854775807, 100, 1, name) v
GROUP BY name ORDER BY name COLLATE "C";

-- A method that would outgrow work_mem refuses, and names one that would not.
SET work_mem = '64kB';
SET hash_mem_multiplier = 2;
SELECT count(*) FROM sample_series(1, 1000000, 10000, 1, 'z');
\echo :LAST_ERROR_SQLSTATE
SELECT count(*) FROM sample_series(1, 1000000, 10, 1, 'fisher_yates');
SELECT count(*) FROM sample_series(1, 1000000, 10000, 1, 'sparse_fisher_yates');

-- Also when the bytes that it needs would overflow.
\set VERBOSITY terse
SELECT sample_series(1, 9e15::bigint, 9e15::bigint, 1, 'sg');
SELECT sample_series(0, 9223372036854775807, 2305843009213693953, 1, 'r');
SELECT sample_series(0, 9223372036854775807, 9223372036854775807, 1, 'floyd');
\set VERBOSITY default

-- What fits is the same at any setting.
CREATE TEMP VIEW samples AS
  SELECT name, ARRAY(SELECT sample_series(1, 10000, 2000, 1, name)) AS sample
  FROM unnest('{auto,sg,z,fisher_yates,sparse_fisher_yates,floyd}'::text[]) name;
CREATE TEMP TABLE in_little_memory AS TABLE samples;
RESET work_mem;
RESET hash_mem_multiplier;
SELECT count(*) FROM samples NATURAL JOIN in_little_memory;
DROP VIEW samples;
DROP TABLE in_little_memory;

-- fisher_yates keeps its array until the transaction ends.  Calls may share it
-- at the same time, and a refusal does not spoil it.
CREATE TEMP VIEW decks AS
  SELECT count(*), bool_and(total_bytes > 40000) AS filled
  FROM pg_backend_memory_contexts WHERE name = 'sample_series deck';
CREATE TEMP VIEW shuffles AS
  SELECT bool_and(a = b AND c = d) AS agree
  FROM (SELECT sample_series(1, 10000, 50, 1, 'fisher_yates') AS a,
               sample_series(1, 10000, 50, 1, 'sparse_fisher_yates') AS b,
               sample_series(1, 60, 50, 2, 'fisher_yates') AS c,
               sample_series(1, 60, 50, 2, 'sparse_fisher_yates') AS d) s;
BEGIN;
TABLE shuffles;
TABLE decks;
SAVEPOINT before_refusal;
\set VERBOSITY terse
SELECT sample_series(1, 4000000000, 1, 1, 'fisher_yates');
ROLLBACK TO before_refusal;
TABLE shuffles;
COMMIT;
TABLE decks;
DROP VIEW decks, shuffles;

-- Each of these would take days to find its first row.
\set briefly 'SET LOCAL statement_timeout = 30'
:briefly \; SELECT sample_series(1, 1e15::bigint, 2, 1, 's');
:briefly \; SELECT sample_series(1, 1e15::bigint, 2, 1, 'a');
:briefly \; SELECT sample_series(1, 1e15::bigint, 1e14::bigint, 1, 'c');
:briefly \; SELECT sample_series(1, 1e15::bigint, 1e14::bigint, 1, 'sg_star');
:briefly \; SELECT sample_series(1, 1e15::bigint, 5e14::bigint, 1, 'hidden_shuffle');
:briefly \; SELECT sample_series(1, 1e15::bigint, 2, 1, 'r');
:briefly \; SELECT sample_series(1, 1e15::bigint, 2, 1, 'x');

-- And these to return their last.
:briefly \; SELECT count(*) FROM (SELECT sample_series(1, 1e15::bigint, 1e14::bigint)) s;
:briefly \; SELECT count(*) FROM sample_series(1, 1e15::bigint, 1e14::bigint);
