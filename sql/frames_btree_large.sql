-- Each row has exactly one slot in a B-tree, whatever its keys.
LOAD 'vitter_tsm';
SET vitter_tsm.debug_seed = 1;
SET vitter_tsm.debug_frame = btree;

-- A sample of more rows than there are looks into every slot, in many batches.
-- It has them all only if each has a slot, and reads one entry for each only if
-- none has two.
CREATE FUNCTION census(OUT frames text, OUT slots_per_leaf numeric, OUT complete boolean)
LANGUAGE plpgsql AS $$
DECLARE
  before numeric := entries_read('t');
  plan jsonb := plan_of('SELECT FROM t TABLESAMPLE VITTER(999999)', 'ANALYZE, TIMING OFF');
  entries numeric := entries_read('t') - before;
  slots numeric := (SELECT sum(s::numeric)
                    FROM jsonb_path_query(plan, 'strict $.**."Slots Probed"') s);
BEGIN
  frames := frames_in(plan);

  -- Each index has a metapage, a root, and then only leaves.
  slots_per_leaf := round(slots / (SELECT sum(greatest(pages_of(indexrelid) - 2, 0)) FROM pg_index
    WHERE indrelid::regclass::text ~ '^t(_\d)?$' AND pg_index_has_property(indexrelid, 'clusterable')));

  -- The search for a null key may read one more.
  SELECT (plan ->> 'Actual Rows')::numeric = count(*) AND entries - count(*) IN (0, 1)
  INTO complete FROM t;
END $$;

CREATE TABLE t WITH (autovacuum_enabled = off) AS
  SELECT id, md5(id::text)::uuid, id % 3 AS few, nullif(id, id - id % 2) AS odd,
    id / 7 * 1.0 AS price, md5(id::text) || repeat('-', id % 9) AS name
  FROM generate_series(1, 8000) id;
CREATE TABLE cases (place serial, statement text, frames text, slots_per_leaf numeric,
                    complete boolean);
INSERT INTO cases (statement) VALUES
  ('ALTER TABLE t ADD PRIMARY KEY (id) WITH (fillfactor = 100)'),
  ('ALTER TABLE t ADD PRIMARY KEY (md5) WITH (fillfactor = 100)'),
  ('ALTER TABLE t ADD PRIMARY KEY (few, md5, id) INCLUDE (name)'),
  ('ALTER TABLE t ADD PRIMARY KEY (name)'),
  ('ALTER TABLE t ADD UNIQUE (md5)'),
  ('ALTER TABLE t ADD UNIQUE (odd)'),
  ('ALTER TABLE t ADD UNIQUE (few, odd)'),
  ('CREATE UNIQUE INDEX ON t (odd DESC NULLS LAST)'),
  ('CREATE INDEX ON t (few) WITH (fillfactor = 100)'),
  ('CREATE INDEX ON t (few) WITH (deduplicate_items = off)'),
  ('CREATE INDEX ON t (price DESC)'),
  ('CREATE INDEX ON t (left(name, 2), odd NULLS FIRST)');
DO $$
DECLARE
  this cases;
BEGIN
  FOR this IN SELECT * FROM cases ORDER BY place LOOP
    ALTER TABLE t RENAME TO source;
    CREATE TABLE t WITH (autovacuum_enabled = off) AS TABLE source;
    EXECUTE this.statement;
    COMMIT;
    UPDATE cases SET (frames, slots_per_leaf, complete) = (SELECT * FROM census())
    WHERE place = this.place;
    DROP TABLE t;
    ALTER TABLE source RENAME TO t;
  END LOOP;
END $$;
SELECT statement, frames, slots_per_leaf, complete FROM cases ORDER BY place;

-- Partitions, whose indexes grew by splits.
ALTER TABLE t RENAME TO source;
CREATE TABLE t (LIKE source, PRIMARY KEY (md5)) PARTITION BY HASH (md5);
CREATE TABLE t_0 PARTITION OF t FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE t_1 PARTITION OF t FOR VALUES WITH (MODULUS 2, REMAINDER 1);
SELECT count(*) FROM t TABLESAMPLE VITTER(10);
INSERT INTO t TABLE source;
SELECT * FROM census();
DROP TABLE t;

-- Versions of unique keys, merged into posting lists.  A transaction that has
-- written gives each version a slot of its own.
CREATE TABLE t (id int PRIMARY KEY, version int) WITH (autovacuum_enabled = off);
CREATE INDEX ON t USING hash (version);
INSERT INTO t SELECT id, id FROM generate_series(1, 3000) id;
\set all_rows 'SELECT count(*), count(DISTINCT id), min(version) FROM t TABLESAMPLE VITTER(9999)'
BEGIN;
DO $$ BEGIN FOR i IN 1..9 LOOP UPDATE t SET version = version + 10000; END LOOP; END $$;
:all_rows;
SELECT slots_per_leaf FROM census();
COMMIT;
:all_rows;
SELECT slots_per_leaf FROM census();
DROP TABLE t;

-- Rescans repeat their rows, also once the kept draws have filled work_mem and
-- other frames take over.
RESET vitter_tsm.debug_frame;
CREATE TABLE t (LIKE source, PRIMARY KEY (md5)) WITH (fillfactor = 10, autovacuum_enabled = off);
INSERT INTO t TABLE source;
ANALYZE t;
CREATE VIEW rescans AS WITH draws AS MATERIALIZED (
    SELECT n, ARRAY(SELECT id FROM t TABLESAMPLE VITTER(n)) AS ids
    FROM generate_series(0, 89) i, LATERAL (SELECT 20 + i % 30 AS n) size)
  SELECT count(DISTINCT ids) AS samples, bool_and(cardinality(ids) = n) AS sized FROM draws;
SELECT *, frames_used('TABLE rescans') ~ 'entries' AS listed FROM rescans;
SET work_mem = '64kB';
SELECT *, frames_used('TABLE rescans') ~ 'B-tree.*entries' AS listed FROM rescans;
BEGIN;
DECLARE sums CURSOR FOR SELECT (SELECT sum(id) FROM t TABLESAMPLE VITTER(n))
  FROM unnest('{1,2,3,4,5,6,7,8,9,10,11,10}'::int[]) n;
MOVE 9 sums;
FETCH sums \gset first_
RESET work_mem;
MOVE sums;
FETCH sums \gset
COMMIT;
SELECT :sum = :first_sum AS same_with_more_memory;

-- No index stays open between draws, so a cursor does not stand in the way.
BEGIN;
DECLARE draws CURSOR FOR
  SELECT (SELECT count(*) FROM t TABLESAMPLE VITTER(n)) FROM unnest('{20,30}'::int[]) n;
FETCH draws;
REINDEX INDEX t_pkey;
FETCH draws;
ROLLBACK;

-- Counting in the index gives the rows that counting in the heap gives: with
-- pruned HOT chains, empty pages, and pages that are not all visible.
ALTER TABLE t SET (fillfactor = 100);
UPDATE t SET name = 'hot' WHERE id % 5 = 0;
DELETE FROM t WHERE id BETWEEN 1000 AND 1500;
VACUUM t;
DELETE FROM t WHERE id % 97 = 0;
UPDATE t SET name = 'hot again' WHERE id % 101 = 0;
CREATE FUNCTION digest(frame text, n int, OUT rows bigint, OUT md5 text, OUT by_index boolean)
LANGUAGE plpgsql AS $$
DECLARE
  sample text := format('SELECT * FROM t TABLESAMPLE VITTER(%s)', n);
BEGIN
  PERFORM set_config('vitter_tsm.debug_frame', frame, true),
          set_config('vitter_tsm.debug_seed', '1', true);
  EXECUTE format('SELECT count(*), md5(string_agg(s::text, '','')) FROM (%s) s', sample)
    INTO rows, md5;
  by_index := plan_of(sample, 'ANALYZE') @? '$.**."Pages Counted by Index" ? (@ > 500)';
END $$;
SELECT n, usual.rows, usual.by_index, heap.by_index AS when_held_to_heap,
  usual.md5 = heap.md5 AS same
FROM unnest('{2000,7000,9999}'::int[]) n, digest('by_cost', n) usual, digest('heap', n) heap;

DROP VIEW rescans;
DROP FUNCTION census, digest;
DROP TABLE t, source, cases;
