-- What VITTER(n) reads, counted in page accesses.
CREATE TABLE single (id int) WITH (autovacuum_enabled = off);
INSERT INTO single SELECT generate_series(1, 400000);
CREATE TABLE parted (id int) PARTITION BY RANGE (id);
DO $$
BEGIN
  FOR i IN 0..199 LOOP
    EXECUTE format('CREATE TABLE parted_%s PARTITION OF parted
                    FOR VALUES FROM (%s) TO (%s)', i, i * 2000 + 1, i * 2000 + 2001);
  END LOOP;
END $$;
INSERT INTO parted TABLE single;
ANALYZE parted;

-- With 226 rows in a page's 291 slots: about 1.3 probes and a fetch for each
-- row, however the table is partitioned.  A seed adds a read of each table's
-- last page.
SELECT tab, buffers_of(format(
    'SELECT * FROM %s TABLESAMPLE VITTER(100) REPEATABLE (1)', tab))
    - tables BETWEEN 180 AND 260 AS as_expected
FROM (VALUES ('single', 1), ('parted', 200)) cases (tab, tables);

-- The estimate is n even when that is less than a row for each partition.
SELECT plan_of('SELECT * FROM parted TABLESAMPLE VITTER(10)') -> 'Plan Rows'
  AS estimate;

-- Where the addresses outgrow work_mem they go to a file, to the same effect.
DELETE FROM single WHERE id % 3 = 0;
DELETE FROM parted WHERE id % 3 = 0;
CREATE VIEW digests AS SELECT
  (SELECT md5(string_agg(id::text, ',')) FROM single
     TABLESAMPLE VITTER(5000) REPEATABLE (1)) AS single,
  (SELECT md5(string_agg(id::text, ',')) FROM parted
     TABLESAMPLE VITTER(5000) REPEATABLE (1)) AS parted;
CREATE VIEW spills AS SELECT
  plan_of('TABLE digests', 'ANALYZE, BUFFERS') -> 'Temp Written Blocks' <> '0'
    AS spills;
SELECT * FROM digests, spills \gset
SET work_mem = '64kB';
SELECT :'spills' AS spilled_before, spills,
       single = :'single' AND parted = :'parted' AS same
FROM digests, spills;

-- A file is closed when a rescan draws anew, and when a query stops early.
SELECT n, (SELECT count(*) FROM single TABLESAMPLE VITTER(n))
FROM unnest('{5000,6000}'::int[]) n;
SELECT id > 0 AS found FROM parted TABLESAMPLE VITTER(5000) LIMIT 1;
SELECT count(*) AS files_left FROM pg_ls_tmpdir()
WHERE name LIKE 'pgsql_tmp' || pg_backend_pid() || '.%';
RESET work_mem;

-- The worst case, nearly all dead space, stays under two scans: whether the
-- few rows left lie at the end, at the start or nowhere.
CREATE VIEW worst_case AS
  SELECT max(buffers_of(format('SELECT * FROM single TABLESAMPLE VITTER(%s) %s',
                               n, seed))) < 2 * pages_of('single') AS in_bound
  FROM unnest('{1,10,500}'::int[]) n, unnest('{"",REPEATABLE(1)}'::text[]) seed;
DELETE FROM single WHERE id BETWEEN 10 AND 399990;
VACUUM (TRUNCATE off) single;
TABLE worst_case;
DELETE FROM single WHERE id > 10;
TABLE worst_case;
DELETE FROM single;
TABLE worst_case;

DROP VIEW digests, spills, worst_case;
DROP TABLE single, parted;
