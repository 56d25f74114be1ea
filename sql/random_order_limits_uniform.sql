-- Random Order stays uniform over a long attempt: with an OFFSET, in several
-- batches, across a change of frames, and when it gives up half way.
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = always;
SET enable_seqscan = off;
SET jit = off;
SET max_parallel_workers_per_gather = 0;

-- Runs a query many times into "picks", and returns its Random Order node.  The
-- query gives a rank, from 1 to the number of matches, and the key.  It mentions
-- "trial" so as to be rerun.
CREATE TEMPORARY TABLE picks (ranks int[], keys float8[]);
CREATE FUNCTION pick(query text, trials int) RETURNS jsonb LANGUAGE plpgsql AS $$
BEGIN
  TRUNCATE picks;
  PERFORM setseed(0);
  RETURN jsonb_path_query_first(
    plan_of(format('INSERT INTO picks SELECT p.* FROM generate_series(1, %s) trial,
                      LATERAL (SELECT array_agg(rank), array_agg(key) FROM (%s) s) p',
                   trials, query), 'ANALYZE, TIMING OFF'),
    'strict $.** ? (@."Custom Plan Provider" == "Random Order")');
END $$;

-- Are the numbers from 1 to cells equally frequent, and the only ones?
CREATE FUNCTION are_level(numbers int[], cells int) RETURNS boolean LANGUAGE sql AS $$
  SELECT sum(count) = cardinality(numbers)
         AND fits(array_agg(coalesce(count, 0)), array_agg(1::float8))
  FROM generate_series(1, cells) cell
    LEFT JOIN (SELECT cell, count(*) FROM unnest(numbers) cell GROUP BY 1) seen USING (cell)
$$;

-- Tests a query for n of its m matches, after it has skipped some.
CREATE FUNCTION verdict(query text, m int, n int, skipped int = 0, trials int = 400,
  OUT frames jsonb, OUT outcome text,
  OUT whole boolean, OUT members boolean, OUT ends boolean, OUT rises boolean,
  OUT spacing boolean)
LANGUAGE plpgsql AS $$
DECLARE
  node jsonb := pick(format('%s LIMIT %s OFFSET %s', query, n, skipped), trials);
  fallbacks int := node -> 'Fallbacks';
  discarded int := (node -> 'Rows Matched')::int - (trials - fallbacks) * (skipped + n);
BEGIN
  frames := node -> 'Frame';
  outcome := CASE WHEN fallbacks BETWEEN 0.05 * trials AND 0.95 * trials
                    AND discarded > fallbacks / 2
                  THEN 'some half way' ELSE outcome_in(node) END;

  SELECT bool_and(cardinality(ranks) = n AND
                  (SELECT count(DISTINCT rank) FROM unnest(ranks) rank) = n)
    INTO whole FROM picks;

  -- Counts vary less without replacement, so this errs towards passing.
  members := are_level(ARRAY(SELECT unnest(ranks) FROM picks), m);
  ends := are_level(ARRAY(SELECT ranks[1] FROM picks), m)
      AND are_level(ARRAY(SELECT ranks[n] FROM picks), m);

  -- Neighbours are read in the order of their pages, but come in either.
  rises := are_level(ARRAY(SELECT 1 + (ranks[i] < ranks[i + 1])::int
                           FROM picks, generate_series(1, n - 1, 2) i), 2);

  -- Each key leaves above it a share of what the one before left.  Raised to the
  -- number of matches still to come, that share is uniform.
  spacing := are_level(ARRAY(
    SELECT ceil(8 * ((1 - keys[i]) / (1 - coalesce(keys[i - 1], 0))) ^ (m - skipped - i + 1))
    FROM picks, generate_series(1 + least(skipped, 1), n) i)::int[], 8);
END $$;

-- Sets about the least budget under which a fifth of the attempts finish.
CREATE PROCEDURE tighten_budget(query text) LANGUAGE plpgsql AS $$
DECLARE
  low float8 := 1;
  high float8 := 100000;
  middle int;
BEGIN
  FOR step IN 1..10 LOOP
    middle := sqrt(low * high);
    PERFORM set_config('vitter_tsm.debug_ordinary_pages', middle::text, false);
    IF pick(query, 50) -> 'Fallbacks' > '40' THEN low := middle; ELSE high := middle; END IF;
  END LOOP;
  PERFORM set_config('vitter_tsm.debug_ordinary_pages', high::text, false);
END $$;

-- Sixty rows, on pages of very different density and among dead ones.
CREATE TABLE items (id int PRIMARY KEY, rank int, pad text)
  WITH (autovacuum_enabled = off);
INSERT INTO items SELECT i, i / 2, repeat('x', CASE WHEN i > 100 THEN 1500 ELSE 0 END)
FROM generate_series(1, 120) i;
DELETE FROM items WHERE id % 2 = 1;
UPDATE items SET pad = pad WHERE id % 14 = 0;
ANALYZE items;
\set items 'SELECT rank, random() AS key FROM items WHERE rank > -trial ORDER BY key'

-- Large batches, and then many: with this little memory, of eight slots at most.
SET vitter_tsm.debug_frame = heap;
SELECT * FROM verdict(:'items', 60, 30);
SET work_mem = '64kB';
SELECT * FROM verdict(:'items', 60, 12);
SET vitter_tsm.debug_frame = key_range;
SELECT * FROM verdict(:'items', 60, 10, skipped => 30);
SET vitter_tsm.debug_frame = index_entries;
SELECT * FROM verdict(:'items', 60, 60);
SELECT * FROM verdict(:'items', 60, 5, skipped => 55);
RESET work_mem;

-- Planted: a repeated row; a row in another's place; sorted neighbours; small keys.
SELECT fault, v.whole, v.members, v.ends, v.rises, v.spacing
FROM (VALUES ('repeats', 'CASE WHEN trial = 9 THEN 1 + rank % 5 ELSE rank END, key', ''),
             ('favours', 'CASE WHEN rank = 60 THEN 1 ELSE rank END, key', ''),
             ('sorts', 'rank, key', 'ORDER BY CASE WHEN trial % 4 = 0 THEN rank END, key'),
             ('shrinks', 'rank, 0.8 * key', '')) faults (fault, columns, ordering),
  verdict(format('SELECT * FROM (SELECT %s FROM (%s LIMIT 12) s) s (rank, key) %s',
                 columns, :'items', ordering), 60, 12) v;

-- Giving up with matches in hand, whose keys the ordinary plan's rows then take.
SET vitter_tsm.debug_frame = heap;
CALL tighten_budget(:'items' || ' LIMIT 20');
SELECT * FROM verdict(:'items', 60, 20, trials => 1000);
SET vitter_tsm.debug_frame = key_range;
CALL tighten_budget(:'items' || ' LIMIT 12');
SELECT * FROM verdict(:'items', 60, 4, skipped => 8, trials => 1000);

-- The budget does not see which rows are dear to find: here one of ten, whose
-- key has 150 dead versions, on pages of their own.
CREATE TABLE busy (id int PRIMARY KEY, rank int, pad text)
  WITH (fillfactor = 10, autovacuum_enabled = off);
INSERT INTO busy SELECT i, i / 4, repeat('x', 500) FROM generate_series(1, 40) i;
DELETE FROM busy WHERE id % 4 > 0;
DO $$
BEGIN
  FOR version IN 1..150 LOOP
    WITH old AS (DELETE FROM busy WHERE rank = 1 RETURNING *)
    INSERT INTO busy TABLE old;
  END LOOP;
END $$;
ANALYZE busy;
\set busy 'SELECT rank, random() AS key FROM busy WHERE rank > -trial ORDER BY key'
CALL tighten_budget(:'busy' || ' LIMIT 4');
SELECT * FROM verdict(:'busy', 10, 4, trials => 4000);

-- Nor which are dear to join: one parent has children on 150 pages.
CREATE TABLE children (parent int, pad text) WITH (fillfactor = 10);
INSERT INTO children
  SELECT CASE WHEN i <= 10 THEN i ELSE 1 END, repeat('x', 500) FROM generate_series(1, 160) i;
CREATE INDEX ON children (parent);
CREATE TABLE parents AS SELECT generate_series(1, 30) AS rank;
CREATE INDEX ON parents (rank);
ANALYZE parents, children;
\set families 'SELECT rank, random() AS key FROM parents, LATERAL (SELECT max(pad) FROM children WHERE parent = rank HAVING count(*) > 0 * trial) c ORDER BY key'
SET vitter_tsm.debug_frame = index_entries;
CALL tighten_budget(:'families' || ' LIMIT 4');
SELECT * FROM verdict(:'families', 10, 4, trials => 4000);
RESET vitter_tsm.debug_ordinary_pages;

-- A bitmap that has both single rows, from a B-tree, and whole pages, from BRIN.
CREATE TABLE events (rank int, day int, pad text) WITH (autovacuum_enabled = off);
INSERT INTO events SELECT i, i / 20, repeat('x', 360) FROM generate_series(0, 399) i;
CREATE INDEX ON events (rank);
CREATE INDEX ON events USING brin (day) WITH (pages_per_range = 1);
ANALYZE events;
\set events 'SELECT rank, random() AS key FROM events WHERE rank BETWEEN 1 AND 39 OR day = 2 + 0 * trial'
SELECT plan_of(replace(:'events', 'trial', '1'), 'ANALYZE')
  @? '$ ? (@."Exact Heap Blocks" > 0 && @."Lossy Heap Blocks" > 0)' AS both_kinds;
SELECT * FROM verdict(:'events' || ' ORDER BY key', 59, 40);

-- The planner takes the filter to match nearly all, so the heap is probed at
-- first.  Part of the way, the index's entries are listed and the search starts
-- again, passing over the matches that it has.
CREATE TABLE sparse (id int PRIMARY KEY, rank int) WITH (autovacuum_enabled = off);
INSERT INTO sparse SELECT i, CASE WHEN i % 50 = 0 THEN i / 50 END
FROM generate_series(1, 3000) i;
ANALYZE sparse;
\set sparse 'SELECT rank, random() AS key FROM sparse WHERE id > 0 AND rank + trial IS NOT NULL ORDER BY key'
RESET vitter_tsm.debug_frame;
SET vitter_tsm.debug_ordinary_pages = 10000;
BEGIN;
SELECT entries_read('sparse') AS before \gset
SELECT * FROM verdict(:'sparse', 60, 15);
SELECT (entries_read('sparse') - :before) > 3000 * 400 / 2 AS most_listed;
COMMIT;

DROP TABLE picks, items, busy, parents, children, events, sparse;
DROP ROUTINE pick, are_level, verdict, tighten_budget;
