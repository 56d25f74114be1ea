-- sample_series: sizes, ranges, order and arguments.

-- An unknown method is an error that lists the known ones; take them from it.
SELECT sample_series(1, 10, 3, method => 'bogus');
CREATE TEMP TABLE methods (name text);
DO $$
DECLARE
  hint text;
BEGIN
  PERFORM sample_series(1, 10, 3, method => '');
EXCEPTION WHEN invalid_parameter_value THEN
  GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
  INSERT INTO methods
    SELECT string_to_table(substring(hint FROM ': (.*)\.'), ', ');
END $$;

CREATE FUNCTION pg_temp.sorted(anyarray) RETURNS anyarray LANGUAGE sql
  AS 'SELECT ARRAY(SELECT unnest($1) ORDER BY 1)';

-- Every method gives n distinct values in range, the same for the same seed.
-- Its name may be in any case.
SELECT name, cardinality(sample) AS size,
       (SELECT count(DISTINCT v) FROM unnest(sample) v
        WHERE v BETWEEN -500 AND 2500) AS valid,
       sample = pg_temp.sorted(sample) AS ascending,
       sample = ARRAY(SELECT sample_series(-500, 2500, 40, 7, upper(name COLLATE "C")))
         AS repeats,
       sample = ARRAY(SELECT sample_series(-500, 2500, 40, 8, name)) AS ignores_seed
FROM methods,
     LATERAL (SELECT ARRAY(SELECT sample_series(-500, 2500, 40, 7, name))
              OFFSET 0) AS drawn(sample);

-- An n above the range's size gives the whole range, at the ends of bigint too.
SELECT count(*), bool_and(
         pg_temp.sorted(ARRAY(SELECT sample_series(low, low + 4, n, NULL, name)))
         = ARRAY[low, low + 1, low + 2, low + 3, low + 4]) AS whole
FROM methods,
     unnest('{-9223372036854775808,-2,9223372036854775803}'::bigint[]) low,
     unnest('{5,6,9223372036854775807}'::bigint[]) n;

-- No rows for n = 0, for an empty range, or for a null bound.
SELECT count(*)
FROM methods,
     (VALUES (1, 10, 0), (5, 4, 3), (9223372036854775807, -9223372036854775808, 3),
             (NULL, 10, 3), (1, NULL, 3)) AS call(start, stop, n),
     sample_series(start, stop, n, NULL, name);

-- Without a seed, each call has a sample of its own, whatever setseed says.
SELECT count(DISTINCT v)
FROM generate_series(1, 100) i, LATERAL (SELECT setseed(0 * i) OFFSET 0) reset,
     sample_series(0 * i, 1e18::bigint, 1) v;

-- Rows stream from the select list.
SELECT count(*) FROM (SELECT sample_series(1, 1e12::bigint, 1e10::bigint) LIMIT 3) s;
SELECT name, (SELECT count(*)
              FROM (SELECT sample_series(1, 1e15::bigint, 1e10::bigint, 1, name)
                    LIMIT 3) s)
FROM unnest('{d,hypergeometric,beta_binomial,sparse_fisher_yates}'::text[]) name;
SELECT sample_series(-9223372036854775808, 9223372036854775807,
                     9223372036854775807) < -9223372036854775000 AS near_start
LIMIT 1;

-- A prefix of sparse_fisher_yates does not depend on n.
SELECT ARRAY(SELECT sample_series(1, 1000, 900, 5, 'sparse_fisher_yates') LIMIT 20)
     = ARRAY(SELECT sample_series(1, 1000, 20, 5, 'sparse_fisher_yates')) AS same;

-- With replacement: n ascending draws, however small the range.
SELECT cardinality(sample), sample = pg_temp.sorted(sample) AS ascending,
       ARRAY(SELECT DISTINCT unnest(sample) ORDER BY 1) AS seen
FROM (SELECT ARRAY(SELECT sample_series(-1, 1, 200, 1, with_replacement => true)))
  AS drawn(sample);
SELECT sample_series(7, 7, 2, NULL, 'hidden_shuffle', true);
SELECT count(*) FROM sample_series(2, 1, 5, with_replacement => true);
SELECT count(*)
FROM (SELECT sample_series(1, 10, 1e18::bigint, with_replacement => true) LIMIT 3) s;

-- Bad arguments
SELECT sample_series(1, 10, -1);
\echo :LAST_ERROR_SQLSTATE
SELECT sample_series(1, 10, NULL);
\echo :LAST_ERROR_SQLSTATE
SELECT sample_series(1, 10, 3, method => NULL);
SELECT sample_series(1, 10, 3, with_replacement => NULL);
SELECT sample_series(1, 10, 3, method => 'floyd', with_replacement => true);

DROP FUNCTION pg_temp.sorted;
DROP TABLE methods;
