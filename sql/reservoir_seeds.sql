-- What a seed repeats.
CREATE TABLE readings (sensor int, i int) PARTITION BY RANGE (sensor);
CREATE TABLE readings_low PARTITION OF readings FOR VALUES FROM (0) TO (10);
CREATE TABLE readings_high PARTITION OF readings FOR VALUES FROM (10) TO (20);
INSERT INTO readings
SELECT sensor, i FROM generate_series(0, 19) sensor, generate_series(1, 50) i;
ANALYZE readings;

-- Every group has the same input, and draws differently from it.
CREATE VIEW samples AS
SELECT sensor, reservoir_sample(i, 10, 42) AS plain,
       reservoir_sample_weighted(i, i, 10, 42) AS weighted,
       reservoir_merge(ARRAY[i], 1, 10, 42) AS merged
FROM readings GROUP BY sensor;
CREATE TABLE first_run AS TABLE samples;
SELECT count(DISTINCT plain) AS plain, count(DISTINCT weighted) AS weighted,
       count(DISTINCT merged) AS merged FROM first_run;

-- So do the groups of grouping sets, hashed or sorted, though their keys are equal.
CREATE VIEW in_sets AS
SELECT count(*) AS groups, count(DISTINCT sample) AS samples
FROM (SELECT reservoir_sample(i, 10, 42) AS sample
      FROM (SELECT sensor, sensor + 0 AS twin, i FROM readings) r
      GROUP BY GROUPING SETS ((sensor, twin), sensor, twin)) q;
TABLE in_sets;
SET enable_hashagg = off;
TABLE in_sets;
RESET enable_hashagg;

-- The samples repeat, whichever way the groups are formed.
CREATE VIEW repeated AS
SELECT count(*) FROM (TABLE samples INTERSECT TABLE first_run) same;
TABLE repeated;
SET enable_hashagg = off;
TABLE repeated;
RESET enable_hashagg;
SET enable_partitionwise_aggregate = on;
TABLE repeated;
RESET enable_partitionwise_aggregate;

-- In a cached plan
PREPARE again AS TABLE repeated;
EXECUTE again;
EXECUTE again;
DEALLOCATE again;

-- In rescans, also after one that was left unfinished
CREATE FUNCTION rescanned(query text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
  results bigint;
BEGIN
  EXECUTE format(
    'SELECT count(DISTINCT result) FILTER (WHERE wanted > 2)
     FROM unnest(ARRAY[2000, 2, 2001, 2002]) wanted,
          LATERAL (SELECT array_agg(q)::text FROM (%s LIMIT wanted) q) r(result)',
    replace(query, 'FROM readings', 'FROM readings WHERE i < wanted + 50'))
  INTO results;
  RETURN results;
END $$;
CREATE VIEW rescans AS
SELECT clause, rescanned(format(query, 42)) AS seeded,
       rescanned(format(query, 'NULL')) AS unseeded
FROM (VALUES
  ('none', 'SELECT reservoir_sample(i, 9, %s) FROM readings'),
  ('GROUP BY', 'SELECT reservoir_sample(i, 9, %s) FROM readings GROUP BY sensor'),
  ('CUBE', 'SELECT reservoir_sample(i, 9, %s) FROM readings
            GROUP BY CUBE (sensor % 2, i % 2)'),
  ('OVER', 'SELECT reservoir_sample(i, 2, %s)
              OVER (PARTITION BY sensor ORDER BY i ROWS 3 PRECEDING)
            FROM readings')) t(clause, template),
  replace(template, ' % ', ' %% ') AS query;
TABLE rescans;
SET enable_hashagg = off;
TABLE rescans;
RESET enable_hashagg;

-- Another seed gives another sample, and so does none.
SELECT reservoir_sample(i, 20, 1) = reservoir_sample(i, 20, 4294967297) AS other,
       reservoir_sample(i, 20, NULL) = reservoir_sample(i, 20) AS unseeded,
       cardinality(reservoir_sample(i, 20, -9223372036854775808)) AS lowest
FROM readings;

-- Keys of any type tell groups apart, even those that PostgreSQL hashes alike.
CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE FUNCTION samples_by(keys text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  result text[];
BEGIN
  EXECUTE format(
    'SELECT array_agg(DISTINCT sample::text)
     FROM (SELECT reservoir_sample(i, 10, 42 ORDER BY i) AS sample
           FROM (VALUES %s) k(key), generate_series(1, 99) i GROUP BY key) q', keys)
  INTO result;
  RETURN result;
END $$;
SELECT keys, cardinality(samples_by(keys)) FROM unnest(ARRAY[
  '(1.0), (-1.0), (NULL)', '(1), (4294967296), (0)', $$(''), ('a'), ('aa')$$,
  $$('sad'::mood), ('glad'), (NULL)$$, $$('{1}'::int[]), ('{{1}}'), ('{NULL}')$$,
  $$(ROW(1, 2)), (ROW(2, 1)), (ROW(1, NULL::int))$$]) keys;
SELECT count(DISTINCT sample) AS without_binary_output
FROM (SELECT reservoir_sample(i, 10, 42) AS sample FROM readings
      GROUP BY makeaclitem(0, 10, 'SELECT', sensor < 10)) q;


-- So do ranges over a type that has no binary output.
BEGIN;
SET LOCAL client_min_messages = warning;
CREATE TYPE code;
CREATE FUNCTION code_in(cstring) RETURNS code LANGUAGE internal IMMUTABLE STRICT AS 'int4in';
CREATE FUNCTION code_out(code) RETURNS cstring LANGUAGE internal IMMUTABLE STRICT AS 'int4out';
CREATE TYPE code (INPUT = code_in, OUTPUT = code_out, LIKE = int);
CREATE CAST (code AS int) WITHOUT FUNCTION AS IMPLICIT;
CREATE TYPE code_range AS RANGE (subtype = code);
CREATE TYPE codes AS (list code[]);
CREATE TYPE codes_range AS RANGE (subtype = codes);
SELECT keys, cardinality(samples_by(keys)) FROM unnest(ARRAY[
  $$('[1,)'::code_range), ('(1,)'), ('(,1]'), ('(,)'), ('empty'), ('[2,)')$$,
  $$('{[1,)}'::code_multirange), ('{(,1),(1,)}'), ('{}')$$,
  $$('["({1})",)'::codes_range), ('["({2})",)')$$]) keys;
ROLLBACK;

-- A key counts by its value: not by OIDs, nor by how a client is shown it.
CREATE VIEW by_value AS
SELECT samples_by(format($$(ROW(ARRAY['glad'::mood], %L::timestamptz, %L::text))$$,
                         '2020-01-02 03:04 UTC',
                         CASE WHEN getdatabaseencoding() = 'UTF8'
                              THEN chr(228) ELSE 'a' END));
CREATE TABLE before AS TABLE by_value;
DROP TYPE mood;
CREATE TYPE mood AS ENUM ('glad');
SET DateStyle = German;
SET TimeZone = 'Asia/Tokyo';
SET client_encoding = LATIN1;
SELECT (TABLE by_value) = (TABLE before) AS same, pg_client_encoding();
RESET ALL;

DROP VIEW in_sets, rescans, repeated, samples, by_value;
DROP FUNCTION rescanned, samples_by;
DROP TABLE readings, first_run, before;
DROP TYPE mood;
