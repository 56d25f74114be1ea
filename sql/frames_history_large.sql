-- Whatever a table's history, a sample costs about two scans at most.
LOAD 'vitter_tsm';

-- The generator stays seeded, while the connection no longer counts as such.
SET seed = 0;
DISCARD ALL;
SET vitter_tsm.debug_seed = 1;
SET vitter_tsm.random_order = on;
SET jit = off;

-- The worst of several samples of each size, in scans.  The first run fills the
-- caches of the catalogs.
CREATE FUNCTION scans(query text, sizes int[]) RETURNS numeric LANGUAGE sql AS $$
  SELECT buffers_of(format(query, 5000));
  SELECT max(buffers_of(format(query, n + 0 * run)))::numeric
    / (SELECT sum(pages_of(oid)) FROM pg_class WHERE relname ~ '^t(_\d+)?$')
  FROM unnest(sizes) n, generate_series(1, 4) run
$$;
CREATE FUNCTION bounded(filter text DEFAULT '', sizes int[] DEFAULT '{1,5,20,100,5000}',
  OUT vitter boolean, OUT random_order boolean, OUT attempted boolean) LANGUAGE sql AS $$
  SELECT scans('SELECT FROM t TABLESAMPLE VITTER(%s)', sizes) < 2.25,
         scans('SELECT pad FROM t ' || filter || ' ORDER BY random() LIMIT %s', sizes) < 2,
         outcome_of('SELECT pad FROM t ' || filter || ' ORDER BY random() LIMIT 1')
           IN ('answered', 'gave up')
$$;

CREATE UNLOGGED TABLE t (id int PRIMARY KEY, hits int, pad text)
  WITH (autovacuum_enabled = off);
CREATE INDEX ON t (hits);
CREATE PROCEDURE fill(keys int, width int) LANGUAGE sql AS $$
  TRUNCATE t;
  INSERT INTO t SELECT id, 0, repeat('x', width) FROM generate_series(1, keys) id;
$$;

-- In one transaction, which keeps the versions as an old snapshot would.
CREATE PROCEDURE churn(one_in int, times int) LANGUAGE plpgsql AS $$
BEGIN
  FOR i IN 1..times LOOP
    UPDATE t SET hits = hits + 1 WHERE id % one_in = 0;
  END LOOP;
END $$;

-- Dead versions of every key: without statistics, and with them.
CALL fill(100, 100);
CALL churn(1, 100);
SELECT * FROM bounded();
ANALYZE t;
SELECT * FROM bounded();

-- They are priced, and no reason to read the table for one row.
SELECT scans('SELECT FROM t TABLESAMPLE VITTER(%s)', '{1}') < 0.9 AS one_row;

-- Of a few keys, each with a version on most pages.
CALL fill(400, 1000);
CALL churn(60, 300);
ANALYZE t;
SELECT * FROM bounded(sizes => '{20,50,100,200}');

-- Statistics that take the dead versions for rows.
CALL fill(5, 1500);
ANALYZE t;
CALL churn(1, 300);
SELECT * FROM bounded();

-- Aborted inserts, and then deletes.  Sweeps that find nothing add up.
CALL fill(1000, 1500);
ANALYZE t;
BEGIN;
INSERT INTO t SELECT id, 0, repeat('x', 1500) FROM generate_series(1001, 5000) id;
ROLLBACK;
SELECT * FROM bounded();
DELETE FROM t WHERE id > 3;
SELECT * FROM bounded(sizes => '{1,1,2,2,3,3,5}');

-- An index that VACUUM has emptied has many pages, but is cheap to search.
CALL fill(30000, 0);
DELETE FROM t WHERE id > 100;
VACUUM (ANALYZE, TRUNCATE off) t;
SELECT scans('SELECT FROM t TABLESAMPLE VITTER(%s)', '{5}') < 0.4 AS emptied;

-- One with more pages than its table, and then with entries known to be dead.
ALTER INDEX t_pkey SET (fillfactor = 10);
CALL fill(20000, 0);
DELETE FROM t WHERE id % 20 > 0;
VACUUM ANALYZE t;
SELECT * FROM bounded('WHERE id > 0');
DELETE FROM t WHERE id <> 10000;
SET enable_seqscan = off;
SELECT min(id), max(id) FROM t;
RESET enable_seqscan;
SELECT * FROM bounded();

-- Partitions so small that the ends of their keys would outweigh them.  They
-- are too few pages for Random Order.
DROP TABLE t;
CREATE TABLE t (id int PRIMARY KEY, pad text) PARTITION BY RANGE (id);
DO $$
BEGIN
  FOR p IN 0..19 LOOP
    EXECUTE format('CREATE TABLE t_%s PARTITION OF t FOR VALUES FROM (%s) TO (%s)',
                   p, p * 5, p * 5 + 5);
  END LOOP;
END $$;
INSERT INTO t SELECT generate_series(0, 99);
ANALYZE t;
SELECT * FROM bounded();

DROP ROUTINE scans, bounded, fill, churn;
DROP TABLE t;
