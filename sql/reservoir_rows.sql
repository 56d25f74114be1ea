-- reservoir_rows: n rows of a query.
CREATE TABLE items (id int, gone text, code varchar(5), price numeric(6,2));
INSERT INTO items SELECT i, 'x', 'c' || i, i / 4.0 FROM generate_series(1, 500) i;
ALTER TABLE items DROP gone, ADD added int DEFAULT 7;

-- n distinct rows of the query, in its order
SELECT count(DISTINCT id), bool_and(twice = 2 * id) AS intact,
       array_agg(id ORDER BY nth) = array_agg(id ORDER BY id DESC) AS in_order
FROM ROWS FROM (
  reservoir_rows('SELECT a.id, a.id + b.id FROM items a JOIN items b USING (id)
                  ORDER BY 1 DESC', 10) AS (id int, twice int)
) WITH ORDINALITY AS r(id, twice, nth);

-- A row type replaces the column list, dropped and added columns included.
SELECT count(*), count(*) FILTER (WHERE r IN (SELECT items FROM items)) AS found
FROM reservoir_rows(NULL::items, 'TABLE items', 10) r;
SELECT reservoir_rows(NULL::items, 'SELECT * FROM items WHERE id < 3;', 10);
SELECT * FROM reservoir_rows(NULL::record, 'VALUES (1), (NULL)', 2) AS r(i int);

-- Sizes at both ends
SELECT n, (SELECT count(*) FROM reservoir_rows(NULL::items, 'TABLE items', n))
FROM unnest('{0,1,499,500,501,9223372036854775807}'::bigint[]) n;
SELECT count(*) FROM reservoir_rows(NULL::items, 'TABLE items LIMIT 0', 5);

-- A seed repeats, and a NULL seed is none.
CREATE FUNCTION ids(n bigint, seed bigint) RETURNS int[] LANGUAGE sql AS $$
  SELECT array_agg(id) FROM reservoir_rows(NULL::items, 'TABLE items', n, seed) $$;
SELECT ids(20, 1) = ids(20, 1) AS same, ids(20, 1) = ids(20, 2) AS other,
       ids(20, NULL) = ids(20, NULL) AS unseeded;

-- The query runs once.
CREATE FUNCTION announce(i int) RETURNS int LANGUAGE plpgsql AS $$
BEGIN RAISE NOTICE 'row %', i; RETURN i; END $$;
SELECT count(*)
FROM reservoir_rows('SELECT announce(id) FROM items WHERE id <= 3', 1) r(i int);

-- Scrolling, and one call within another
BEGIN;
DECLARE c SCROLL CURSOR FOR
  SELECT * FROM reservoir_rows(
    $$SELECT * FROM reservoir_rows('VALUES (1), (2)', 5) r(i int)$$, 5) r(i int);
FETCH LAST FROM c;
FETCH PRIOR FROM c;
COMMIT;

-- The columns must be the declared ones, even if there are no rows.
\set SHOW_CONTEXT never
SELECT * FROM reservoir_rows('SELECT 1, 2 LIMIT 0', 1) r(i int);
SELECT * FROM reservoir_rows('SELECT 1', 0) r(i int, j int);
\set VERBOSITY terse
SELECT * FROM reservoir_rows('SELECT 1', 1) r(i text);
SELECT * FROM reservoir_rows('SELECT code FROM items', 1) r(code varchar(2));
SELECT * FROM reservoir_rows(NULL::items, 'SELECT id, code, price * 1e9, added FROM items', 1);
\set VERBOSITY default
SELECT * FROM reservoir_rows('SELECT code FROM items LIMIT 1', 1) r(code varchar);

-- Bad arguments
SELECT reservoir_rows('SELECT 1', 1);
SELECT * FROM reservoir_rows(NULL::int, 'SELECT 1', 1);
CREATE DOMAIN cheap_item AS items CHECK ((VALUE).price < 1);
SELECT * FROM reservoir_rows(NULL::cheap_item, 'TABLE items', 1);
SELECT * FROM reservoir_rows(NULL::items, NULL, 1);
SELECT * FROM reservoir_rows(NULL::items, 'TABLE items', NULL);
SELECT * FROM reservoir_rows(NULL::items, 'TABLE items', -1);
SELECT * FROM reservoir_rows(NULL::items, 'SELECT * FROM itmes', 1);
SELECT * FROM reservoir_rows(NULL::items, 'SELECT $1', 1);

-- Anything but one read-only query is refused, and changes nothing.
CREATE SEQUENCE counter;
CREATE TEMP TABLE scratch AS SELECT 1 AS i;
CREATE VIEW locked AS SELECT id FROM items FOR SHARE;
CREATE FUNCTION empty(victim regclass) RETURNS int LANGUAGE plpgsql AS $$
BEGIN EXECUTE format('DELETE FROM %s', victim); RETURN 1; END $$;
CREATE FUNCTION refusal(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  detail text;
BEGIN
  PERFORM FROM reservoir_rows(query, 1) r(i int);
  RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
  GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL;
  RETURN SQLSTATE || ' ' || coalesce(nullif(detail, ''), SQLERRM);
END $$;
SELECT * FROM reservoir_rows('DELETE FROM items RETURNING id', 1) r(i int);
SELECT query, refusal(query) FROM unnest(ARRAY[
  '', 'SELECT 1; DELETE FROM items', 'UPDATE items SET id = 0 RETURNING id',
  'SELECT 1 INTO made', 'CREATE TABLE made AS SELECT 1', 'COMMIT',
  'EXPLAIN SELECT 1', 'WITH d AS (DELETE FROM items) SELECT 1',
  'SELECT id FROM items FOR UPDATE', 'TABLE locked', 'SELECT empty(''items'')',
  'SELECT empty(''scratch'')', 'SELECT nextval(''counter'')::int',
  'SELECT pg_current_xact_id()::text::int']) query;
SELECT * FROM reservoir_rows($$SELECT set_config('DateStyle', 'German', false)$$, 1) r(t text);
SELECT (SELECT count(*) FROM items WHERE id > 0) AS items,
       (SELECT count(*) FROM scratch) AS scratch, nextval('counter'),
       to_regclass('made') AS made, current_setting('DateStyle') AS datestyle;

-- The caller may write, before and after, and sees its own writes.
BEGIN;
INSERT INTO scratch VALUES (2);
INSERT INTO items (id) SELECT -i FROM reservoir_rows('TABLE scratch', 5) r(i int);
DELETE FROM items WHERE id < 0 RETURNING id;
ROLLBACK;

-- As in any volatile function, the query sees what its statement has done so far.
CREATE FUNCTION executed(query text) RETURNS SETOF int LANGUAGE plpgsql AS $$
BEGIN RETURN QUERY EXECUTE query; END $$;
INSERT INTO scratch
SELECT 10 * (SELECT count(*) FROM reservoir_rows(query, 5) r(i int))
       + (SELECT count(*) FROM executed(query))
FROM unnest(ARRAY['TABLE scratch', 'TABLE scratch']) query RETURNING i;

-- The rights are the caller's.
CREATE ROLE regress_reservoir_reader;
SET ROLE regress_reservoir_reader;
SELECT * FROM reservoir_rows(NULL::items, 'TABLE items', 5);
RESET ROLE;
GRANT SELECT ON items TO regress_reservoir_reader;
ALTER TABLE items ENABLE ROW LEVEL SECURITY;
CREATE POLICY first_two ON items USING (id <= 2);
SET ROLE regress_reservoir_reader;
SELECT * FROM reservoir_rows(NULL::items, 'TABLE items', 5);
RESET ROLE;

DROP FUNCTION ids, announce, empty, refusal, executed;
DROP VIEW locked;
DROP DOMAIN cheap_item;
DROP TABLE items, scratch;
DROP SEQUENCE counter;
DROP ROLE regress_reservoir_reader;
