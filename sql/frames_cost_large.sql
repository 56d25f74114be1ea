-- The choice of frame, seen in page accesses; at first with 5 rows on a page.
LOAD 'vitter_tsm';
SET vitter_tsm.debug_seed = 1;

CREATE UNLOGGED TABLE t (id bigint PRIMARY KEY, pad text)
  WITH (fillfactor = 10, autovacuum_enabled = off);
INSERT INTO t SELECT i, repeat('x', 110) FROM generate_series(1, 40000) i;
VACUUM ANALYZE t;
SELECT pages_of('t');

-- The worst of many samples, since a poor choice may be a rare one.
CREATE FUNCTION worst(n int, runs int DEFAULT 50) RETURNS bigint LANGUAGE sql AS $$
  SELECT max(buffers_of(format('SELECT FROM t TABLESAMPLE VITTER(%s)', n + 0 * run)))
  FROM generate_series(1, runs) run
$$;

-- A leaf, a look and a fetch for each row; and more rows share their leaves.
SELECT worst(1) < 15 AS one_row, worst(50) < 4.5 * 50 AS few_rows,
       worst(1000) < 2 * 1000 + pages_of('t_pkey') + 150 AS many_rows;

-- The heap frame, which a seed keeps, needs 58 probes for each.
SELECT buffers_of('SELECT FROM t TABLESAMPLE VITTER(50) REPEATABLE (1)') > 2000
  AS seeded;

-- Probes of cached pages are counted in pg_stat_io, which is new in 16.
CREATE FUNCTION io_hits() RETURNS numeric LANGUAGE plpgsql AS $$
BEGIN
  IF to_regclass('pg_stat_io') IS NULL THEN RETURN 0; END IF;
  RETURN (SELECT sum(hits) FROM pg_stat_io WHERE backend_type = 'client backend');
END $$;
SELECT count(*), pg_stat_force_next_flush() FROM t;
SELECT io_hits() AS before \gset
SELECT plan_of('SELECT FROM t TABLESAMPLE VITTER(50) REPEATABLE (1)',
  'ANALYZE, BUFFERS') ->> 'Shared Hit Blocks' AS hits, pg_stat_force_next_flush() \gset
SELECT :hits > 2000 AS cached,
       io_hits() - :before BETWEEN :hits AND 1.5 * :hits
         OR to_regclass('pg_stat_io') IS NULL AS counted;

-- With gaps a few rows are missing after the first sweep, and are no reason to
-- count the table.
DELETE FROM t WHERE id % 11 = 0;
VACUUM ANALYZE t;
SELECT worst(200, 200) < 5 * 200 AS with_gaps;

-- Rescans choose as the first scan did, though the index has been read by then.
WITH draws AS MATERIALIZED (
  SELECT n, ARRAY(SELECT id FROM t TABLESAMPLE VITTER(n)) AS ids
  FROM unnest('{1,200,2000,1,200,30000,2000,1}'::int[]) n)
SELECT n, count(DISTINCT ids) AS samples FROM draws GROUP BY n ORDER BY n;

-- A stray key costs nothing.
INSERT INTO t VALUES (2000000);
SELECT worst(200) < 2 * 200 + pages_of('t_pkey') + 150 AS stray_key;
DELETE FROM t WHERE id = 2000000;

-- Deleting the oldest rows costs nothing once they are vacuumed.
DELETE FROM t WHERE id <= 30000;
VACUUM ANALYZE t;
SELECT worst(50) < 6 * 50 AS oldest_deleted;

-- Statistics that are absent or far too high only delay the choice.  Those that
-- are far too low lead to counting.
CREATE PROCEDURE believe(rows real) LANGUAGE sql AS $$
  UPDATE pg_class SET reltuples = rows WHERE oid IN ('t'::regclass, 't_pkey'::regclass)
$$;
CALL believe(-1);
SELECT worst(200) < pages_of('t') / 4 AS no_statistics;
CALL believe(1e9);
SELECT worst(200) < pages_of('t') / 4 AS too_high;
CALL believe(0);
SELECT worst(200) < 1.2 * pages_of('t') AS too_low;
ANALYZE t;

-- The worst case: the statistics and the index promise rows that are dead.
DELETE FROM t WHERE id > 30003;
SELECT max(worst(n, 5)) < 2 * pages_of('t') AS nearly_all_dead
FROM unnest('{1,10,500}'::int[]) n;

-- With narrow rows the heap serves a small sample, and the key a larger one.
TRUNCATE t;
ALTER TABLE t RESET (fillfactor);
INSERT INTO t SELECT i, repeat('x', 90) FROM generate_series(1, 220000) i
  WHERE i % 11 > 0;
ANALYZE t;
SELECT frames_used('SELECT FROM t TABLESAMPLE VITTER(3)') AS small,
       frames_used('SELECT FROM t TABLESAMPLE VITTER(500)') ~ 'B-tree' AS by_key,
       worst(500) < pages_of('t') / 2 AS not_counted;

-- Counting and fetching are two scans.  Once the pages are all visible, the
-- index does the counting, and no sample costs much more than it and one scan.
CREATE VIEW dearest AS
  SELECT round(max(worst(n, 2))::numeric / (pages_of('t') + pages_of('t_pkey')), 1) AS scans
  FROM unnest('{1000,1500,2000,3000,5000,20000,100000,999999}'::int[]) n;
TABLE dearest;
VACUUM t;
TABLE dearest;

DROP VIEW dearest;
DROP ROUTINE worst, io_hits, believe;
DROP TABLE t;
