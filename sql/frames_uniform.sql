-- Every subset is equally likely, whichever frames serve.  Each test is also
-- given a biased sampler, to show that it can fail.
LOAD 'vitter_tsm';
SET vitter_tsm.debug_seed = 1;
SET seed = 0;

-- The share of 200 samples that looked keys up in an index, and that read it
-- whole.  Finding the ends of a range takes two scans, and only a pass gives
-- more entries than there are scans, if no key has several.
CREATE FUNCTION uses_of(index regclass, query text, OUT by_key numeric,
  OUT by_entries numeric) LANGUAGE plpgsql AS $$
DECLARE
  scans bigint;
  entries bigint;
BEGIN
  by_key := 0;
  by_entries := 0;
  FOR trial IN 1..200 LOOP
    scans := -pg_stat_get_xact_numscans(index);
    entries := -pg_stat_get_xact_tuples_returned(index);
    EXECUTE query;
    scans := scans + pg_stat_get_xact_numscans(index);
    entries := entries + pg_stat_get_xact_tuples_returned(index);
    by_key := by_key + 0.005 * (scans > 2 + (entries > scans)::int)::int;
    by_entries := by_entries + 0.005 * (entries > scans)::int;
  END LOOP;
END $$;

-- The share of 200 samples in which these frames served.
CREATE FUNCTION share_of(frames text, query text) RETURNS numeric LANGUAGE sql AS $$
  SELECT avg((frames_used(query || repeat(' ', 0 * trial)) ~ frames)::int)
  FROM generate_series(1, 200) trial
$$;

-- Seven rows with uneven gaps between their keys, among dead rows.  One ends a
-- HOT chain, one has three dead versions, and one has changed its key.
CREATE TABLE seven (id int PRIMARY KEY, rank int, pad text)
  WITH (fillfactor = 80, autovacuum_enabled = off);
INSERT INTO seven
  SELECT id, array_position('{4,11,12,15,20,31,39}', id), repeat('x', 700)
  FROM generate_series(40, 1, -1) id;
DELETE FROM seven WHERE rank IS NULL AND id % 3 > 0;
UPDATE seven SET pad = 'hot' WHERE id = 12;
VACUUM seven;
DELETE FROM seven WHERE rank IS NULL;
DO $$
BEGIN
  FOR version IN 1..3 LOOP
    DELETE FROM seven WHERE rank = 1;
    INSERT INTO seven VALUES (4, 1, '');
  END LOOP;
  UPDATE seven SET id = 41 WHERE rank = 5;
END $$;

\set three 'SELECT rank FROM seven TABLESAMPLE VITTER(3)'
\set stops_early 'SELECT rank FROM seven TABLESAMPLE VITTER(4) LIMIT 3'
SET vitter_tsm.debug_frame = key_range;
SELECT by_key > 0.9 AS by_key, subsets_are_uniform(:'three', 7, 3, 7000) AS vitter,
       subsets_are_uniform(:'stops_early', 7, 3, 1000) AS stopping_early,
       -- The usual recipe: the first row from a random key on.
       subsets_are_uniform('SELECT rank FROM seven
         WHERE id >= (SELECT 1 + floor(random() * 41)) ORDER BY id LIMIT 1',
         7, 1, 1000) AS next_key
FROM uses_of('seven_pkey', :'three');

SET vitter_tsm.debug_frame = index_entries;
SELECT by_entries = 1 AS by_entries, subsets_are_uniform(:'three', 7, 3, 7000) AS vitter,
       subsets_are_uniform(:'stops_early', 7, 3, 1000) AS stopping_early,
       -- A row that answers to a dead version's entry as well as its own.
       subsets_are_uniform('SELECT rank FROM (SELECT rank FROM seven UNION ALL
         SELECT 1) entries GROUP BY rank ORDER BY min(random()) LIMIT 3',
         7, 3, 7000) AS two_entries
FROM uses_of('seven_pkey', :'three');

SET vitter_tsm.debug_frame = btree;
SELECT frames_used(:'three'), subsets_are_uniform(:'three', 7, 3, 7000) AS vitter,
       subsets_are_uniform(:'stops_early', 7, 3, 1000) AS stopping_early;
RESET vitter_tsm.debug_frame;

-- From here on the choice is by cost.  The tables have many empty pages, so
-- that counting does not pay.  This one's statistics promise 40 rows: its key
-- range is tried, and often left for its entries, with the hits so far.
CREATE TABLE stale (id int PRIMARY KEY, rank int)
  WITH (fillfactor = 40, autovacuum_enabled = off);
INSERT INTO stale SELECT id, array_position('{4,11,12,15,20,31,39}', id)
  FROM generate_series(1, 15000) id;
DELETE FROM stale WHERE id > 40;
VACUUM (ANALYZE, TRUNCATE off) stale;
DELETE FROM stale WHERE rank IS NULL;

\set three 'SELECT rank FROM stale TABLESAMPLE VITTER(3)'
SELECT share_of('key range', :'three') > 0.9 AS by_key,
       share_of('index entries', :'three') BETWEEN 0.1 AND 0.9 AS sometimes_left,
       subsets_are_uniform(:'three', 7, 3, 7000) AS vitter,
       subsets_are_uniform('SELECT rank FROM stale TABLESAMPLE VITTER(4) LIMIT 3',
                           7, 3, 1000) AS stopping_early;

-- The same with a B-tree, for keys that have no range.
ALTER TABLE stale ALTER id TYPE text;
INSERT INTO stale SELECT id, NULL FROM generate_series(100, 15000) id;
DELETE FROM stale WHERE rank IS NULL AND id::int > 400;
VACUUM (ANALYZE, TRUNCATE off) stale;
REINDEX TABLE stale;
DELETE FROM stale WHERE rank IS NULL;
SELECT share_of('B-tree, ', :'three') > 0.5 AS left_btree,
       subsets_are_uniform(:'three', 7, 3, 3500) AS vitter;

-- Rows with up to 40 dead versions, each on a page of its own, which make some
-- keys far dearer than others.
CREATE TABLE busy (id int PRIMARY KEY, rank int, pad text)
  WITH (fillfactor = 10, autovacuum_enabled = off);
INSERT INTO busy SELECT id, array_position('{4,11,12,15,20,31,39}', id), repeat('x', 500)
  FROM generate_series(1, 400) id;
DELETE FROM busy WHERE id > 40;
VACUUM (ANALYZE, TRUNCATE off) busy;
DELETE FROM busy WHERE rank IS NULL;
DO $$
BEGIN
  FOR version IN 1..40 LOOP
    WITH old AS (DELETE FROM busy WHERE version * rank ^ 2 <= 40 RETURNING *)
    INSERT INTO busy TABLE old;
  END LOOP;
END $$;

\set three 'SELECT rank FROM busy TABLESAMPLE VITTER(3)'
SELECT share_of('B-tree', :'three') > 0.9 AS by_btree,
       subsets_are_uniform(:'three', 7, 3, 3500) AS vitter,
       subsets_are_uniform('SELECT rank FROM busy TABLESAMPLE VITTER(4)
         ORDER BY rank = 1, random() LIMIT 3', 7, 3, 1000) AS sparing_the_busiest;

-- A tree whose tables are in different frames.
CREATE TABLE tree (rank int) WITH (autovacuum_enabled = off);
CREATE TABLE keyed (id int PRIMARY KEY) INHERITS (tree)
  WITH (fillfactor = 10, autovacuum_enabled = off);
CREATE TABLE named (name text PRIMARY KEY) INHERITS (tree)
  WITH (fillfactor = 10, autovacuum_enabled = off);
INSERT INTO tree VALUES (1), (2);
INSERT INTO keyed SELECT array_position('{0,0,1,2,4}', i), i
  FROM generate_series(1, 15000) i;
INSERT INTO named SELECT array_position('{0,0,0,0,0,9,900}', i), i
  FROM generate_series(1, 5000) i;
DELETE FROM tree WHERE rank IS NULL;
VACUUM (ANALYZE, TRUNCATE off) tree, keyed, named;
REINDEX TABLE named;

\set three 'SELECT rank FROM tree TABLESAMPLE VITTER(3)'
SELECT share_of('B-tree, heap', :'three') > 0.5 AS mixed,
       buffers_of(:'three') < pages_of('named') AS not_counted,
       subsets_are_uniform(:'three', 7, 3, 7000) AS vitter,
       subsets_are_uniform('SELECT rank FROM ONLY tree TABLESAMPLE VITTER(1)
         UNION ALL SELECT rank FROM keyed TABLESAMPLE VITTER(1)
         UNION ALL SELECT rank FROM named TABLESAMPLE VITTER(1)',
         7, 3, 1000) AS one_from_each;

-- Sweeps of several batches, with lists that spill, reach all rows alike.
-- Keys run against the physical order, and a third of them are missing.  The
-- heap must have more slots than the range, or that is no frame.
CREATE TABLE many (id int PRIMARY KEY, rank int)
  WITH (fillfactor = 50, autovacuum_enabled = off);
INSERT INTO many SELECT rank * 3 / 2, rank FROM generate_series(9999, 0, -1) rank;
CREATE FUNCTION rows_fit(query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  seen bigint[] := array_fill(0, '{100}');
  rank int;
BEGIN
  FOR trial IN 1..80 LOOP
    FOR rank IN EXECUTE query LOOP
      seen[rank / 100 + 1] := seen[rank / 100 + 1] + 1;
    END LOOP;
  END LOOP;
  RETURN fits(seen, array_fill(1::float8, '{100}'));
END $$;
PREPARE batches AS
  SELECT reads_index('many', 'SELECT FROM many TABLESAMPLE VITTER(1500)'),
    rows_fit('SELECT rank FROM many TABLESAMPLE VITTER(1500)') AS vitter,
    rows_fit('SELECT rank FROM many TABLESAMPLE VITTER(1510) LIMIT 1500') AS planted;
SET work_mem = '64kB';
SET vitter_tsm.debug_frame = key_range;
EXECUTE batches;
SET vitter_tsm.debug_frame = index_entries;
EXECUTE batches;
SET vitter_tsm.debug_frame = btree;
EXECUTE batches;

DROP FUNCTION uses_of, share_of, rows_fit;
DROP TABLE seven, stale, busy, tree, keyed, named, many;
