-- reservoir_sample: what it returns, for every kind of value.

-- n distinct values of the input, in input order
SELECT cardinality(s) AS size,
       s = ARRAY(SELECT DISTINCT v FROM unnest(s) v
                 WHERE v BETWEEN 1 AND 5000 ORDER BY v DESC) AS in_input_order
FROM (SELECT reservoir_sample(i, 10) s FROM generate_series(5000, 1, -1) i) q;

-- Fewer rows than n give all of them, and memory does not follow n.
SELECT reservoir_sample(i, 3) AS exactly,
       reservoir_sample(i, 9223372036854775807) AS fewer
FROM generate_series(1, 3) i;

-- n = 0 gives an empty array, and no rows give NULL.
SELECT reservoir_sample(i, 0), reservoir_sample(ARRAY[i], 0),
       reservoir_sample(i, 5) FILTER (WHERE i < 0) IS NULL AS no_rows
FROM generate_series(1, 3) i;

-- NULL is a value like any other.
SELECT reservoir_sample(v, 5), reservoir_sample(NULL::text, 2)
FROM (VALUES ('a'), (NULL), ('b')) t(v);

-- n may differ between groups.
SELECT i % 3 AS n, cardinality(reservoir_sample(i, i % 3))
FROM generate_series(1, 100) i GROUP BY 1 ORDER BY 1;

-- Bad arguments, also on a row that is skipped
SELECT reservoir_sample(1, NULL);
SELECT reservoir_sample(1, -1);
SELECT reservoir_sample(1, -9223372036854775808);
SELECT reservoir_sample(i, i / 1000) FROM generate_series(1, 1000) i;
SELECT reservoir_sample(i, nullif(i / 1000, 1)) FROM generate_series(1, 1000) i;
SELECT reservoir_sample(i, 1, i / 1000) FROM generate_series(1, 1000) i;
SELECT reservoir_sample(1, 1, seed) FROM (VALUES (0), (NULL)) t(seed);
SELECT reservoir_sample(1, 1, seed) FROM (VALUES (NULL), (0)) t(seed);

-- Any type.  One seed picks the same rows whatever is sampled from them, so
-- the sample must equal array_agg over the rows whose ids are picked.
CREATE DOMAIN positive AS int CHECK (VALUE > 0);
CREATE DOMAIN int_list AS int[];
CREATE TYPE pair AS (number int, word text);
CREATE TABLE things (
  id int, flag bool, small int2, big float8, span interval, label name,
  short text, maybe numeric, compressed text, external text, pair pair,
  positive positive, privilege aclitem, list int[], long_list int[],
  external_list int[], int_list int_list, int_lists int_list[]);
ALTER TABLE things ALTER external SET STORAGE EXTERNAL,
                   ALTER external_list SET STORAGE EXTERNAL;
INSERT INTO things
SELECT i, i % 2 = 0, -i, i / 3.0, i * interval '25 hours', 'n' || i,
       's' || i, nullif(i % 3, 0), repeat('c' || i, 2000),
       repeat('e' || i, 2000), (i, 'p' || i)::pair, i,
       makeaclitem(0, 10, 'SELECT', i % 2 = 0), ARRAY[i, nullif(i % 2, 0)],
       array_fill(i, '{1000}'), array_fill(i, '{2,300}', '{0,5}'),
       ARRAY[i, -i], ARRAY[ARRAY[i]::int_list]
FROM generate_series(1, 60) i;
SELECT bool_and(pg_column_compression(compressed) IS NOT NULL
                AND pg_column_compression(long_list) IS NOT NULL) AS compressed,
       pg_relation_size((SELECT reltoastrelid FROM pg_class
                         WHERE oid = 'things'::regclass)) > 0 AS external
FROM things;

-- PL/pgSQL returns an expanded array.
CREATE FUNCTION expanded(i int) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  result text[] := '{a}';
BEGIN
  result[2] := i;
  RETURN result;
END $$;

CREATE FUNCTION compare(value text, OUT type regtype, OUT as_array_agg bool)
LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format(
    'SELECT pg_typeof(sample),
            (SELECT array_agg(%1$s ORDER BY id)::text = sample::text
                    AND pg_typeof(array_agg(%1$s)) = pg_typeof(sample)
                    AND count(*) = 5
             FROM things WHERE id = ANY (ids))
     FROM (SELECT reservoir_sample(%1$s, 5, 1) AS sample,
                  reservoir_sample(id, 5, 1) AS ids FROM things) s', value)
  INTO type, as_array_agg;
END $$;
SELECT value, c.*
FROM unnest(ARRAY['flag', 'small', 'big', 'span', 'label', 'short', 'maybe',
                  'compressed', 'external', 'pair', 'positive', 'privilege',
                  'things', 'ROW(id, external)', 'list', 'long_list',
                  'external_list', 'int_list', 'int_lists', 'expanded(id)'])
     AS value, compare(value) c;

-- The result does not point into the table's TOAST storage.
CREATE TABLE saved AS SELECT reservoir_sample(external, 2) AS s FROM things;
TRUNCATE things;
SELECT s[2] = repeat(left(s[2], length(s[2]) / 2000), 2000) AS intact FROM saved;

-- Nor does a kept value point into a table that is emptied before the end.
CREATE TABLE scratch (body text, list text[]);
ALTER TABLE scratch ALTER body SET STORAGE EXTERNAL, ALTER list SET STORAGE EXTERNAL;
CREATE FUNCTION report(i int) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  TRUNCATE scratch;
  INSERT INTO scratch VALUES (repeat(i::text, 9000), ARRAY[repeat(i::text, 9000)]);
END $$;
CREATE FUNCTION body(i int) RETURNS text LANGUAGE plpgsql AS $$
BEGIN PERFORM report(i); RETURN (SELECT body FROM scratch); END $$;
CREATE FUNCTION list(i int) RETURNS text[] LANGUAGE plpgsql AS $$
BEGIN PERFORM report(i); RETURN (SELECT list FROM scratch); END $$;
SELECT reservoir_sample(body(i), 3) = array_agg(body(i)) AS plain,
       reservoir_sample_weighted(body(i), 1, 3) = array_agg(body(i)) AS weighted,
       reservoir_sample(list(i), 3) = array_agg(list(i)) AS stacked
FROM generate_series(1, 3) i;
SELECT length(body(4)), body = repeat('3', 9000) AS intact
FROM reservoir_rows(NULL::scratch, 'TABLE scratch', 1);
DROP FUNCTION report, body, list;
DROP TABLE scratch;

-- Arrays stack, and keep their bounds.
SELECT reservoir_sample(a, 2)
FROM (VALUES ('[0:1]={1,2}'::int[]), ('[0:1]={3,NULL}')) t(a);

-- Each array's NULLs land in its own place.
SELECT reservoir_sample(a, 9)::text = array_agg(a)::text AS same
FROM generate_series(1, 9) i, LATERAL (SELECT ARRAY['a', nullif(i % 4, 0)::text, 'bcd']) t(a);

-- Arrays that do not stack are refused even when their row is skipped.
CREATE FUNCTION stack_with(last int[]) RETURNS int[] LANGUAGE sql AS $$
  SELECT reservoir_sample(CASE WHEN i < 1000 THEN ARRAY[i] ELSE last END, 1)
  FROM generate_series(1, 1000) i $$;
\set VERBOSITY terse
SELECT stack_with(NULL);
SELECT stack_with('{}');
SELECT stack_with('{1,2}');
SELECT stack_with('{{1}}');
SELECT stack_with('[0:0]={1}');
SELECT reservoir_sample('{{{{{{1}}}}}}'::int[], 1);
\set VERBOSITY default

-- A TOASTed array is looked at only when it enters the reservoir.
INSERT INTO things (long_list)
VALUES (array_fill(1, '{1000}')), (array_fill(1, '{1001}'));
SELECT reservoir_sample(long_list, 2) FROM things;
SELECT reservoir_sample(long_list, 0) FROM things;

-- Types that only pass for arrays
SELECT reservoir_sample('1 2'::oidvector, 1);
SELECT reservoir_sample(histogram_bounds, 1) FROM pg_stats;

DROP FUNCTION expanded, compare, stack_with;
DROP TABLE things, saved;
DROP TYPE pair, positive, int_list;
