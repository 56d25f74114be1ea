-- A pick is drawn again when a parameter of its query changes, and only then.
CREATE TABLE items (id int PRIMARY KEY, shop int) PARTITION BY HASH (id);
CREATE TABLE items_0 PARTITION OF items FOR VALUES WITH (MODULUS 2, REMAINDER 0)
  WITH (fillfactor = 10);
CREATE TABLE items_1 PARTITION OF items FOR VALUES WITH (MODULUS 2, REMAINDER 1)
  WITH (fillfactor = 10);
INSERT INTO items SELECT i, i % 4 FROM generate_series(1, 8000) i;
CREATE INDEX ON items (shop);
CREATE TABLE shops (id int PRIMARY KEY);
INSERT INTO shops SELECT generate_series(0, 3);
CREATE TABLE seen AS SELECT id AS item, shop FROM items WHERE id <= 400;
VACUUM ANALYZE items, shops, seen;

LOAD 'vitter_tsm';
SET vitter_tsm.random_order = always;
SET enable_indexonlyscan = off;
SET jit = off;
SELECT setseed(0);

-- Runs a query of one value, and says how its Random Order fared.
CREATE FUNCTION run(query text, OUT result text, OUT outcome text) LANGUAGE sql AS $$
  SELECT value, outcome FROM with_outcome(query), json_each_text(result)
$$;

-- Beneath a join it is replayed, also where a Sort would not be told to rewind.
SET enable_material = off;
SET enable_memoize = off;
SET enable_hashjoin = off;
SET enable_mergejoin = off;
SELECT n, r.* FROM unnest('{3,4000}'::int[]) n, run(format(
  'SELECT count(DISTINCT p.id) FROM shops s
     LEFT JOIN (SELECT id FROM items ORDER BY random() LIMIT %s) p ON p.id > -s.id', n)) r;
SELECT n, r.* FROM unnest('{3,4000}'::int[]) n, run(format(
  'SELECT count(*) FROM shops s LEFT JOIN (
     SELECT id, shop FROM items WHERE id < 0
     UNION ALL (SELECT id, shop FROM items ORDER BY random() LIMIT %s)) p
   ON p.shop = s.id WHERE p.id IS DISTINCT FROM NULL', n)) r;

-- A replay does not depend on work_mem.
BEGIN;
SET LOCAL vitter_tsm.debug_frame = heap;
CREATE TEMPORARY VIEW sums AS SELECT s.* FROM generate_series(1, 2) g
  LEFT JOIN (SELECT sum(id) FROM (SELECT id FROM items ORDER BY random() LIMIT 20) s) s
  ON true;
SELECT outcome_of('TABLE sums');
DECLARE sums NO SCROLL CURSOR FOR TABLE sums;
FETCH sums \gset first_
SET LOCAL work_mem = '64kB';
FETCH sums \gset second_
SELECT :first_sum = :second_sum AS same;
ROLLBACK;
RESET enable_material;
RESET enable_memoize;
RESET enable_hashjoin;
RESET enable_mergejoin;

-- A new pick for each outer row: by the filter, the LIMIT or a mere mention.
SELECT r.* FROM unnest(ARRAY[
  'SELECT bool_and(p.shop = g % 4) AND count(DISTINCT p.id) > 20
   FROM generate_series(1, 40) g,
     LATERAL (SELECT * FROM items WHERE shop = g % 4 ORDER BY random() LIMIT 1) p',
  'SELECT count(*) = 15 FROM generate_series(1, 5) g,
     LATERAL (SELECT * FROM items ORDER BY random() LIMIT g) p',
  'SELECT count(DISTINCT p.id) > 20 AND sum(p.g) = 820 FROM generate_series(1, 40) g,
     LATERAL (SELECT id, g FROM items ORDER BY random() LIMIT 1) p',
  'SELECT count(DISTINCT (SELECT id + 0 * g
                          FROM (SELECT id FROM items ORDER BY random() LIMIT 1) p)) > 20
   FROM generate_series(1, 40) g',
  'SELECT count(DISTINCT (SELECT id FROM items ORDER BY random() LIMIT 1)) = 1
   FROM generate_series(1, 40) g']) query, run(query) r;

-- The partitions, and the fallback, share a hashed subplan of the outer row.
-- The search for 200 runs out of memory.
SET enable_seqscan = off;
SET vitter_tsm.debug_frame = heap;
SET work_mem = '1MB';
\set query 'SELECT count(*) FILTER (WHERE p.shop <> s.id) || '' wrong of '' || count(*) FROM shops s, LATERAL (SELECT shop FROM items WHERE id <= 400 AND (id IN (SELECT item FROM seen WHERE seen.shop = s.id) OR shop < 0) ORDER BY random() LIMIT %s) p'
SELECT n, r.*
FROM unnest(ARRAY['3', '200', '3 + 197 * (s.id % 2)']) n, run(format(:'query', n)) r;
RESET work_mem;
SET vitter_tsm.debug_frame = index_entries;
SELECT * FROM run(format(:'query', 50));

-- So would the partitions of a joined table, in a column that they compute.
SELECT * FROM with_outcome($$
  SELECT count(*) FILTER (WHERE p.shop <> s.id) AS wrong, count(*)
  FROM (SELECT g % 4 AS id FROM generate_series(1, 8) g OFFSET 0) s, LATERAL (
    SELECT d.shop FROM seen d LEFT JOIN (
      SELECT id, coalesce(id IN (SELECT item FROM seen WHERE shop = s.id), false) AS ours
      FROM items WHERE id % 3 = 0) i ON i.id = d.item
    WHERE ours OR d.item < 0 ORDER BY random() LIMIT 5) p $$);
RESET enable_seqscan;

-- What does not depend on the outer row is hashed once.
SET vitter_tsm.debug_ordinary_pages = 1;
SELECT jsonb_path_query_first(plan, 'strict $.**.Fallbacks') AS fallbacks,
       jsonb_path_query_first(plan, 'strict $.** ? (@."Node Type" == "Hash")."Actual Loops"') AS hashed
FROM plan_of('SELECT * FROM generate_series(1, 4) g, LATERAL (
                SELECT FROM items_0 i JOIN shops s ON s.id = i.shop AND s.id > (SELECT -1)
                WHERE i.id > g ORDER BY random() LIMIT 9) p', 'ANALYZE') plan;
RESET vitter_tsm.debug_ordinary_pages;

-- Joins that stop half way are not restarted with keys from a row that is gone.
CREATE TABLE lists AS
  SELECT i AS id, array_fill(2, ARRAY[CASE i WHEN 1 THEN 300 ELSE 1 END]) AS items
  FROM generate_series(1, 500) i;
ANALYZE lists;
SET vitter_tsm.debug_frame = heap;
SET enable_bitmapscan = off;
SET enable_seqscan = off;
SELECT r.* FROM unnest(ARRAY[
  'WHERE l.id = 1 AND EXISTS (SELECT FROM items_0 WHERE id = ANY (l.items))',
  ', LATERAL (SELECT FROM shops s LEFT JOIN (SELECT id FROM items_0
                WHERE id = ANY (l.items) OFFSET 0) i ON i.id > s.id LIMIT 1) s
   WHERE l.id = 1']) clauses,
  run(format('SELECT count(*) FROM (SELECT FROM lists l %s ORDER BY random() LIMIT 3) s',
             clauses)) r;
RESET enable_bitmapscan;
RESET enable_seqscan;
SET vitter_tsm.debug_frame = index_entries;

-- A cursor that has its rows holds no pin, on the driver or on a joined table.
CREATE EXTENSION pg_buffercache;
CREATE VIEW pins AS SELECT count(*) > 0 AS pinned FROM pg_buffercache b, pg_class c
  WHERE relname LIKE 'items%' AND b.relfilenode = c.relfilenode
    AND relforknumber = 0 AND pinning_backends > 0;
SELECT 'DECLARE picks CURSOR FOR
  SELECT * FROM items_1 i JOIN items_0 j ON j.id = i.id + 1 ORDER BY random() LIMIT 2' AS picks,
  'DECLARE firsts CURSOR FOR
  SELECT * FROM items_1 i, LATERAL (SELECT DISTINCT id FROM items_0 WHERE id > i.id
                                    ORDER BY id LIMIT 1) j ORDER BY random() LIMIT 2' AS firsts
\gset
SELECT outcome_of(:'picks'), outcome_of(:'firsts');
BEGIN;
:picks;
MOVE picks;
:firsts;
MOVE firsts;
TABLE pins;
DECLARE scan CURSOR FOR TABLE items;
MOVE scan;
TABLE pins;
COMMIT;

DROP VIEW pins;
DROP EXTENSION pg_buffercache;
DROP TABLE items, shops, seen, lists;
DROP FUNCTION run;
