-- Whichever frame serves, a sample behaves the same.
LOAD 'vitter_tsm';
SET jit = off;

-- Each table has the same keys, in no physical order, and one has no index.
CREATE TABLE tree (id int, part int, secret text) PARTITION BY LIST (part);
CREATE TABLE keyed PARTITION OF tree (PRIMARY KEY (id)) FOR VALUES IN (1);
CREATE TABLE indexed PARTITION OF tree FOR VALUES IN (2);
CREATE INDEX ON indexed (secret);
CREATE TABLE bare PARTITION OF tree FOR VALUES IN (3);
CREATE TABLE empty PARTITION OF tree (PRIMARY KEY (id)) FOR VALUES IN (4);
INSERT INTO tree SELECT id, part, md5(id::text)
FROM generate_series(1, 3000) id, generate_series(1, 3) part ORDER BY 3;
VACUUM ANALYZE tree;

-- The user can see which frame served.
SET vitter_tsm.debug_seed = 1;
SET client_min_messages = debug1;
SET vitter_tsm.debug_frame = key_range;
SELECT count(*) FROM keyed TABLESAMPLE VITTER(10);
SELECT count(*) FROM tree TABLESAMPLE VITTER(9999);
SET vitter_tsm.debug_frame = index_entries;
SELECT count(*) FROM keyed TABLESAMPLE VITTER(10);
SELECT count(*) FROM tree TABLESAMPLE VITTER(9999);
SET vitter_tsm.debug_frame = btree;
SELECT count(*) FROM keyed TABLESAMPLE VITTER(10);
SELECT count(*) FROM tree TABLESAMPLE VITTER(9999);
SET vitter_tsm.debug_frame = heap;
SELECT count(*) FROM keyed TABLESAMPLE VITTER(9999);

-- A seed keeps the heap frame, and so its sample.
SELECT id AS by_heap FROM keyed TABLESAMPLE VITTER(1) REPEATABLE (1) \gset
SET vitter_tsm.debug_frame = key_range;
SELECT id = :by_heap AS same FROM keyed TABLESAMPLE VITTER(1) REPEATABLE (1);
SET vitter_tsm.debug_frame = index_entries;
SELECT id = :by_heap AS same FROM keyed TABLESAMPLE VITTER(1) REPEATABLE (1);
SET vitter_tsm.debug_frame = btree;
SELECT id = :by_heap AS same FROM keyed TABLESAMPLE VITTER(1) REPEATABLE (1);
RESET client_min_messages;

-- Rows come in physical order.  A rescan repeats them, also after a draw of
-- another size, and another clause draws anew.
SET vitter_tsm.debug_seed = 1;
CREATE TYPE address AS (part int, place tid);
CREATE VIEW rescans AS WITH draws AS MATERIALIZED (
  SELECT n, ARRAY(SELECT (part, ctid)::address FROM tree TABLESAMPLE VITTER(n)) AS rows
  FROM unnest('{20,20,2500,20,9999,2500,20}'::int[]) n) TABLE draws;
PREPARE behaviour AS
  SELECT n, bool_and(cardinality(rows) = least(n, 9000)) AS sized,
    bool_and(rows = ARRAY(SELECT DISTINCT unnest(rows) ORDER BY 1)) AS in_order,
    count(DISTINCT rows::text) AS samples,
    min(rows::text) <> (SELECT min(rows::text) FROM rescans again
                        WHERE again.n = rescans.n) AS anew
  FROM rescans GROUP BY n ORDER BY n;
EXECUTE behaviour;
SELECT frames_used('TABLE rescans');
SET vitter_tsm.debug_frame = index_entries;
EXECUTE behaviour;
SELECT reads_index('keyed', 'TABLE rescans');
SET vitter_tsm.debug_frame = key_range;
EXECUTE behaviour;
SELECT reads_index('keyed', 'TABLE rescans');

-- A cached plan holds on to no index.
PREPARE ten AS SELECT count(*) FROM keyed TABLESAMPLE VITTER(10);
SELECT reads_index('keyed', 'EXECUTE ten');
BEGIN;
ALTER TABLE keyed DROP CONSTRAINT keyed_pkey;
EXECUTE ten;
ROLLBACK;

-- A cursor does not see what its transaction writes later, though it draws then.
BEGIN;
DECLARE later CURSOR FOR
  SELECT count(*), sum(id) FROM keyed TABLESAMPLE VITTER(9999);
UPDATE keyed SET id = -id;
INSERT INTO keyed SELECT generate_series(1, 100), 1;
FETCH later;
ROLLBACK;

-- Nor does a statement that feeds its own table, between rescans.
BEGIN;
WITH added AS (
  INSERT INTO keyed
  SELECT id + 3000 * pass, 1 FROM generate_series(1, 3) pass,
    LATERAL (SELECT id FROM keyed TABLESAMPLE VITTER(9999 + pass)) s
  RETURNING id)
SELECT count(*), max(id) FROM added;
ROLLBACK;
VACUUM keyed;

-- Where the entries outgrow work_mem they go to a file, to the same effect.
INSERT INTO keyed SELECT generate_series(3001, 30000), 1;
SET vitter_tsm.debug_frame = index_entries;
CREATE VIEW digest AS
  SELECT md5(string_agg(id::text, ',')) FROM keyed TABLESAMPLE VITTER(5000);
CREATE VIEW spills AS SELECT
  plan_of('TABLE digest', 'ANALYZE, BUFFERS') -> 'Temp Written Blocks' <> '0'
    AS spills;
SET vitter_tsm.debug_seed = 1;
SELECT * FROM digest, spills \gset
SET work_mem = '64kB';
SET vitter_tsm.debug_seed = 1;
SELECT :'spills' AS spilled_before, spills, md5 = :'md5' AS same
FROM digest, spills;
SELECT id > 0 AS found FROM tree TABLESAMPLE VITTER(5000) LIMIT 1;
SELECT count(*) AS files_left FROM pg_ls_tmpdir()
WHERE name LIKE 'pgsql_tmp' || pg_backend_pid() || '.%';

-- They are not listed if that would break temp_file_limit, even when the
-- statistics say that they are few.
SET temp_file_limit = 0;
SELECT count(*) FROM keyed TABLESAMPLE VITTER(10);
UPDATE pg_class SET reltuples = 1 WHERE oid = 'keyed_pkey'::regclass;
SELECT count(*) FROM keyed TABLESAMPLE VITTER(10);
RESET temp_file_limit;
RESET work_mem;
DELETE FROM keyed WHERE id > 3000;

-- A right to one column of the parent suffices, though no index is on it.
CREATE ROLE regress_framer;
GRANT SELECT (part) ON tree TO regress_framer;
SET ROLE regress_framer;
\set parts 'SELECT part FROM tree TABLESAMPLE VITTER(50)'
SELECT count(part), reads_index('keyed', :'parts') FROM (:parts) s;
SET vitter_tsm.debug_frame = key_range;
SELECT count(part), reads_index('keyed', :'parts') FROM (:parts) s;
SELECT id FROM tree TABLESAMPLE VITTER(50);
SELECT part FROM keyed TABLESAMPLE VITTER(50);

-- Only a superuser may fix the draw.
SET vitter_tsm.debug_seed = 2;
RESET ROLE;

-- A policy filters the sample, as WHERE does.
GRANT SELECT ON tree TO regress_framer;
ALTER TABLE tree ENABLE ROW LEVEL SECURITY;
CREATE POLICY even ON tree USING (id % 2 = 0);
SET vitter_tsm.debug_seed = 1;
SELECT array_agg(id) AS allowed FROM tree TABLESAMPLE VITTER(100) WHERE id % 2 = 0 \gset
SET vitter_tsm.debug_seed = 1;
SET ROLE regress_framer;
SELECT array_agg(id) = :'allowed' AS filtered, count(*) < 100 AS fewer
FROM tree TABLESAMPLE VITTER(100);
RESET ROLE;
SET vitter_tsm.debug_frame = index_entries;
SET vitter_tsm.debug_seed = 1;
SELECT array_agg(id) AS allowed FROM tree TABLESAMPLE VITTER(100) WHERE id % 2 = 0 \gset
SET vitter_tsm.debug_seed = 1;
SET ROLE regress_framer;
SELECT array_agg(id) = :'allowed' AS filtered, count(*) < 100 AS fewer
FROM tree TABLESAMPLE VITTER(100);
RESET ROLE;

DROP VIEW rescans, digest, spills;
DROP TABLE tree;
DROP TYPE address;
DROP ROLE regress_framer;
