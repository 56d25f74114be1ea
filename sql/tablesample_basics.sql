-- TABLESAMPLE VITTER(n) on one table.  It is never analyzed.
CREATE TABLE items (id int, pad text) WITH (autovacuum_enabled = off);
INSERT INTO items SELECT i, repeat('x', 100) FROM generate_series(1, 10000) i;

CREATE FUNCTION describe_sample(tab regclass, n bigint, OUT size bigint,
  OUT is_distinct boolean, OUT in_physical_order boolean)
LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('
    SELECT count(*), count(DISTINCT id) = count(*), bool_and(ascends) IS NOT FALSE
    FROM (SELECT id, ctid > lag(ctid) OVER () AS ascends
          FROM %s TABLESAMPLE VITTER($1)) s', tab)
    INTO size, is_distinct, in_physical_order USING n;
END $$;

-- Exactly min(n, N) distinct rows, in physical order.  The last n would
-- exhaust any machine if memory followed it.
SELECT n, s.*
FROM unnest('{0,1,5,17,1000,9999,10000,10001,9223372036854775807}'::bigint[]) n,
  describe_sample('items', n) s;

-- A small sample is probed for; a large one counts, then fetches; 0 is free.
SELECT buffers_of('SELECT * FROM items TABLESAMPLE VITTER(3) REPEATABLE (1)')
         < pages_of('items') / 2 AS probes,
       buffers_of('SELECT * FROM items TABLESAMPLE VITTER(100)')
         - pages_of('items') BETWEEN 1 AND 100 AS counts,
       buffers_of('SELECT * FROM items TABLESAMPLE VITTER(0)') AS for_none;

-- Without a seed, each query draws anew, and setseed() has no say.
SELECT setseed(0);
SELECT array_agg(id) AS first FROM items TABLESAMPLE VITTER(10) \gset
SELECT setseed(0);
SELECT array_agg(id) <> :'first' AS differs FROM items TABLESAMPLE VITTER(10);

-- Bad arguments.
SELECT * FROM items TABLESAMPLE VITTER(-1);
\echo :SQLSTATE
SELECT * FROM items TABLESAMPLE VITTER(NULL);
\echo :SQLSTATE
SELECT * FROM items TABLESAMPLE VITTER(1) REPEATABLE (NULL);
SELECT * FROM items TABLESAMPLE VITTER(1, 2);
SELECT * FROM items TABLESAMPLE VITTER(1e19);

-- A rescan with the same arguments gives the same rows, seeded or not, also
-- after other arguments in between.
SELECT n, count(*) AS scans, count(DISTINCT ids) AS samples,
       min(cardinality(ids)) AS size
FROM unnest('{3,500,3,0,500,3}'::int[]) n,
  LATERAL (SELECT ARRAY(SELECT id FROM items TABLESAMPLE VITTER(n)) ids) s
GROUP BY n ORDER BY n;

SET enable_material = off;
SELECT count(*), count(DISTINCT id) AS ids
FROM generate_series(1, 4) g LEFT JOIN items TABLESAMPLE VITTER(5) ON id > -g;
RESET enable_material;

-- Two clauses in a query draw separately.
SELECT count(*) < 100 AS differ
FROM items a TABLESAMPLE VITTER(100)
  JOIN items b TABLESAMPLE VITTER(100) USING (id);

-- A scroll cursor comes back to the same rows.
BEGIN;
DECLARE sample SCROLL CURSOR FOR SELECT id FROM items TABLESAMPLE VITTER(3);
FETCH FIRST FROM sample \gset before_
FETCH LAST FROM sample \gset last_
FETCH FIRST FROM sample \gset after_
SELECT :before_id = :after_id AND :last_id > :after_id AS same;
COMMIT;

-- A prepared statement draws anew each time, with a generic plan too.
SET plan_cache_mode = force_generic_plan;
PREPARE draw(int) AS
  SELECT count(*) AS size, array_agg(id) AS ids FROM items TABLESAMPLE VITTER($1);
EXECUTE draw(10) \gset a_
EXECUTE draw(10) \gset b_
EXECUTE draw(700) \gset c_
SELECT :a_size AS a, :b_size AS b, :c_size AS c, :'a_ids' <> :'b_ids' AS differ;
RESET plan_cache_mode;

-- Views, and materialized views on either side of the clause.
CREATE VIEW few AS SELECT id FROM items TABLESAMPLE VITTER(7) REPEATABLE (1);
SELECT count(*) FROM few;
CREATE MATERIALIZED VIEW kept AS SELECT id FROM items TABLESAMPLE VITTER(300);
SELECT * FROM describe_sample('kept', 20);
SELECT * FROM describe_sample('kept', 301);

-- Temporary and unlogged tables.
CREATE TEMP TABLE temporary_items AS TABLE items;
CREATE UNLOGGED TABLE unlogged_items AS TABLE items;
SELECT tab, n, s.*
FROM unnest('{temporary_items,unlogged_items}'::regclass[]) tab,
  unnest('{3,3000}'::int[]) n, describe_sample(tab, n) s;

-- Inside UPDATE and DELETE, and with FOR UPDATE.  A statement does not see
-- its own changes; the next one does.
BEGIN;
SELECT count(*) FROM (SELECT FROM items TABLESAMPLE VITTER(8) FOR UPDATE) s;
UPDATE items SET pad = 'updated'
  WHERE ctid IN (SELECT ctid FROM items TABLESAMPLE VITTER(4000));
DELETE FROM items USING items doomed TABLESAMPLE VITTER(5)
  WHERE items.id = doomed.id AND doomed.id > 0;
INSERT INTO items SELECT -id, pad FROM items TABLESAMPLE VITTER(2000);
SELECT count(*) FILTER (WHERE id > 0) AS kept,
       count(*) FILTER (WHERE id < 0) AS inserted,
       count(*) FILTER (WHERE id > 0 AND pad = 'updated')
         BETWEEN 3995 AND 4000 AS updated
FROM items TABLESAMPLE VITTER(20000);
ROLLBACK;

-- The planner expects n rows, at most the table's, and fewer pages for fewer.
ANALYZE items;
SELECT n, plan -> 'Plan Rows' AS estimate,
       (plan -> 'Total Cost')::float8 <
         (plan_of('SELECT * FROM items') -> 'Total Cost')::float8 AS beats_scan
FROM unnest('{0,5,2000,50000}'::int[]) n,
  plan_of(format('SELECT * FROM items TABLESAMPLE VITTER(%s)', n)) plan;

-- Stale statistics, dead rows, HOT chains and empty pages, before and after
-- VACUUM has turned them into redirects and free line pointers.
DELETE FROM items WHERE id BETWEEN 2001 AND 6000 OR id > 9000 OR id % 2 = 0;
UPDATE items SET pad = 'once' WHERE id % 3 = 0;
SELECT n, s.* FROM unnest('{1,50,2501}'::int[]) n, describe_sample('items', n) s;
VACUUM (TRUNCATE off) items;
UPDATE items SET pad = 'twice' WHERE id % 5 = 0;
VACUUM (TRUNCATE off) items;
SELECT n, s.* FROM unnest('{1,50,2501}'::int[]) n, describe_sample('items', n) s;

-- Nothing visible, and then no pages at all.
DELETE FROM items;
SELECT count(*) FROM items TABLESAMPLE VITTER(5);
SELECT count(*) FROM items TABLESAMPLE VITTER(5) REPEATABLE (1);
TRUNCATE items;
SELECT count(*) FROM items TABLESAMPLE VITTER(5);
SELECT count(*) FROM items TABLESAMPLE VITTER(5) REPEATABLE (1);

-- Rows without columns fill a page's last slot.
CREATE TABLE bare ();
INSERT INTO bare SELECT FROM generate_series(1, 1000);
SELECT count(DISTINCT ctid) FROM bare TABLESAMPLE VITTER(1000);

DROP VIEW few;
DROP MATERIALIZED VIEW kept;
DROP TABLE items, unlogged_items, bare;
DROP FUNCTION describe_sample;
