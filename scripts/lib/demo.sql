\set ON_ERROR_STOP on
\pset pager off
\pset footer off
\echo 'Loading a million orders...'
CREATE EXTENSION vitter_tsm;
CREATE UNLOGGED TABLE orders
  (id bigint, region text, total numeric(5, 2), placed date, note text);
-- Unlike CREATE TABLE AS, this leaves the table in shared buffers.
INSERT INTO orders
  SELECT id, (ARRAY['north', 'south', 'east', 'west'])[id % 4 + 1],
         1 + id::bigint * 7919 % 49900 / 100.0, date '2020-01-01' + id / 500,
         repeat(md5(id::text), 2)
  FROM generate_series(1, 1000000) id;
VACUUM ANALYZE orders;
\timing on
\set ECHO queries

\echo '\n== Five random orders: the usual way, which reads every row\n'
SELECT id, region, total, placed FROM orders ORDER BY random() LIMIT 5;

\echo '\n== The same with TABLESAMPLE VITTER, which reads a few pages\n'
SELECT id, region, total, placed FROM orders TABLESAMPLE VITTER(5);

\echo '\n== Exactly a thousand orders: the usual way\n'
SELECT count(*), round(avg(total), 2) AS mean
FROM (SELECT * FROM orders ORDER BY random() LIMIT 1000) sample;

\echo '\n== The same with TABLESAMPLE VITTER\n'
SELECT count(*), round(avg(total), 2) AS mean
FROM orders TABLESAMPLE VITTER(1000);

\echo '\n== Five totals from each region: the usual way, which sorts every row\n'
SELECT region, (array_agg(total ORDER BY random()))[1:5] AS sample
FROM orders GROUP BY region;

\echo '\n== The same with reservoir_sample, which keeps five for each region\n'
SELECT region, reservoir_sample(total, 5) AS sample
FROM orders GROUP BY region;

\echo '\nFor a session of your own: scripts/with-server psql'
