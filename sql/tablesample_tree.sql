-- VITTER(n) on a parent gives n rows of the whole tree.
CREATE TABLE events (id int, kind int, pad text) PARTITION BY RANGE (id);
CREATE TABLE events_small PARTITION OF events FOR VALUES FROM (1) TO (101);
CREATE TABLE events_empty PARTITION OF events FOR VALUES FROM (101) TO (201);
CREATE TABLE events_nested PARTITION OF events FOR VALUES FROM (201) TO (4101)
  PARTITION BY LIST (kind);
CREATE TABLE events_even PARTITION OF events_nested FOR VALUES IN (0);
CREATE TABLE events_odd PARTITION OF events_nested FOR VALUES IN (1);
CREATE TABLE events_reordered (pad text, gone int, kind int, id int);
ALTER TABLE events_reordered DROP gone;
ALTER TABLE events ATTACH PARTITION events_reordered DEFAULT;
INSERT INTO events SELECT i, i % 2, repeat('x', 100)
  FROM generate_series(1, 6100) i WHERE i NOT BETWEEN 101 AND 200;
ANALYZE events;

SELECT n, s.* FROM unnest('{0,1,3,100,6000,7000}'::int[]) n, LATERAL (
  SELECT count(*), count(DISTINCT id) AS ids, bool_and(kind = id % 2) AS intact
  FROM events TABLESAMPLE VITTER(n)) s;

-- A partition, or a branch, is a population of its own.
SELECT count(*) FROM events_nested TABLESAMPLE VITTER(50);
SELECT count(*) FROM events_odd TABLESAMPLE VITTER(50);
SELECT count(*) FROM ONLY events TABLESAMPLE VITTER(50);

-- The plan looks like any other, and expects n rows of the parent.
EXPLAIN (COSTS OFF)
SELECT * FROM events TABLESAMPLE VITTER(50) WHERE id < 150;
SELECT n, plan_of(format('SELECT * FROM events TABLESAMPLE VITTER(%s)', n))
  -> 'Plan Rows' AS estimate
FROM unnest('{2,50,3000,9000}'::int[]) n;

-- WHERE filters the sample, so pruning must not change it.
CREATE TABLE whole AS
  SELECT n, id, kind FROM unnest('{4,500}'::int[]) n,
    LATERAL (SELECT * FROM events TABLESAMPLE VITTER(n) REPEATABLE (3)) s;
CREATE FUNCTION same_as_filtered(filter text) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
  same boolean;
BEGIN
  EXECUTE format('
    SELECT bool_and(
        ARRAY(SELECT id FROM events TABLESAMPLE VITTER(size) REPEATABLE (3)
              WHERE %1$s ORDER BY id)
      = ARRAY(SELECT id FROM whole WHERE n = size AND %1$s ORDER BY id))
    FROM unnest(ARRAY[4, 500]) size', filter) INTO same;
  RETURN same;
END $$;
CREATE VIEW pruning AS
  SELECT filter, same_as_filtered(filter) FROM (VALUES
    ('id < 101'), ('id > 5000'), ('id BETWEEN 300 AND 4000 AND kind = 1'),
    ('id > 5000 + 0 * pg_backend_pid()'), -- pruned when the executor starts
    ('id > (SELECT 5000)'), ('id > 10 * size'), -- and as it runs
    ('false')) filters (filter);
TABLE pruning;
SET enable_partition_pruning = off;
SELECT bool_and(same_as_filtered) FROM pruning;
RESET enable_partition_pruning;

-- A generic plan, pruned by its parameter.
SET plan_cache_mode = force_generic_plan;
PREPARE above(int, int) AS
  SELECT ARRAY(SELECT id FROM events TABLESAMPLE VITTER($1) REPEATABLE (3)
               WHERE id > $2 ORDER BY id)
       = ARRAY(SELECT id FROM whole WHERE n = $1 AND id > $2 ORDER BY id) AS same;
EXECUTE above(500, 4200);
EXECUTE above(4, 0);

-- A cached plan notices changes among the partitions that it has pruned.
PREPARE smallest AS
  SELECT count(*) FROM events TABLESAMPLE VITTER(2100) WHERE id < 101;
EXECUTE smallest \gset
SELECT :count < 100 AS some_of_them;
BEGIN;
ALTER TABLE events_nested DETACH PARTITION events_even;
DROP TABLE events_odd;
EXECUTE smallest;
ROLLBACK;
RESET plan_cache_mode;

-- Without a seed too, rescans that prune differently see one sample.
SELECT sum((SELECT count(*) FROM events TABLESAMPLE VITTER(300)
            WHERE id >= low AND id < low + 1000))
FROM generate_series(0, 6000, 1000) low;

-- A tree named twice, in a join and in a UNION ALL, is sampled twice.
SELECT count(*), count(DISTINCT a.id) AS a, count(DISTINCT b.id) AS b
FROM events a TABLESAMPLE VITTER(20), events b TABLESAMPLE VITTER(30);
SELECT arm, count(*) FROM (
  SELECT 1 AS arm FROM events TABLESAMPLE VITTER(20) UNION ALL
  SELECT 2 FROM events TABLESAMPLE VITTER(30) UNION ALL
  SELECT 3 FROM events_odd TABLESAMPLE VITTER(40) UNION ALL
  SELECT 4 FROM events_even TABLESAMPLE VITTER(50)) s
GROUP BY arm ORDER BY arm;

-- Partitionwise joins and aggregates.
CREATE TABLE hashed (id int) PARTITION BY HASH (id);
CREATE TABLE hashed_0 PARTITION OF hashed FOR VALUES WITH (MODULUS 3, REMAINDER 0);
CREATE TABLE hashed_1 PARTITION OF hashed FOR VALUES WITH (MODULUS 3, REMAINDER 1);
CREATE TABLE hashed_2 PARTITION OF hashed FOR VALUES WITH (MODULUS 3, REMAINDER 2);
INSERT INTO hashed SELECT generate_series(1, 3000);
ANALYZE hashed;
SET enable_partitionwise_join = on;
SET enable_partitionwise_aggregate = on;
SELECT plan_of(query) -> 'Node Type' AS top,
       plan_of(query, 'ANALYZE') -> 'Actual Rows' = '700' AS gives_700
FROM (VALUES
  ('SELECT * FROM hashed a TABLESAMPLE VITTER(700) JOIN hashed b USING (id)'),
  ('SELECT id, count(*) FROM hashed TABLESAMPLE VITTER(700) GROUP BY id'))
  queries (query);
RESET enable_partitionwise_join;
RESET enable_partitionwise_aggregate;

-- In a parallel plan the sample is drawn once, by the leader.
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
\set query 'SELECT count(*) FROM hashed a TABLESAMPLE VITTER(700) JOIN hashed b USING (id)'
SELECT plan_has(:'query', '{"Node Type": "Gather"}') AS is_parallel;
:query;
RESET parallel_setup_cost;
RESET parallel_tuple_cost;
RESET min_parallel_table_scan_size;

-- Locking and changing the sampled rows.
BEGIN;
SELECT count(*) FROM (SELECT FROM events TABLESAMPLE VITTER(25) FOR UPDATE) s;
UPDATE events SET kind = 1 - events.kind, pad = 'moved'
  FROM events s TABLESAMPLE VITTER(25) WHERE events.id = s.id;
SELECT count(*) FROM events WHERE pad = 'moved';
DELETE FROM events WHERE id IN (SELECT id FROM events TABLESAMPLE VITTER(1000));
SELECT count(*) FROM events;
ROLLBACK;

-- The partitions share the arguments' values, so those must not be volatile.
SELECT count(*) FROM events TABLESAMPLE VITTER((random() * 9)::int);
\echo :SQLSTATE
SELECT count(*) FROM events TABLESAMPLE VITTER(9) REPEATABLE (random());
SELECT count(*) FROM generate_series(1, 2) g, LATERAL (
  SELECT FROM events TABLESAMPLE VITTER(9) REPEATABLE ((SELECT g + random()))) s;
SELECT count(*) FROM events TABLESAMPLE VITTER(9) REPEATABLE ((SELECT random()));
SELECT g, count(*) FROM generate_series(1, 2) g, LATERAL (
  SELECT FROM events TABLESAMPLE VITTER((SELECT 2 * g))) s
GROUP BY g ORDER BY g;

-- Even a stable function can answer each partition differently.  The first
-- answer holds for the whole tree: here across SET,
BEGIN;
SET LOCAL test.n = 3000;
DECLARE sampling CURSOR FOR
  SELECT FROM events TABLESAMPLE VITTER(current_setting('test.n')::int);
MOVE 1 sampling;
SET LOCAL test.n = 10;
MOVE ALL sampling;
SELECT :ROW_COUNT + 1 AS fetched;
COMMIT;

-- and here for each value of the outer row, by whatever way that arrives.
CREATE SEQUENCE calls;
CREATE FUNCTION fickle(text) RETURNS bigint STABLE LANGUAGE plpgsql
  AS $$ BEGIN RETURN nextval('calls'); END $$;
CREATE FUNCTION sizes_under(size text, seed text, OUT sizes bigint[])
LANGUAGE plpgsql AS $$ BEGIN
  EXECUTE format($q$
    SELECT array_agg(count) FROM unnest('{100,200,NULL,200}'::text[]) g, LATERAL (
      SELECT count(*) FROM events TABLESAMPLE VITTER(%s) REPEATABLE (%s)) s
  $q$, size, seed) INTO sizes;
END $$;
SELECT size, seed, sizes_under(size, seed) FROM (VALUES
  ('50', 'fickle(NULL)'),
  ('coalesce(g::int, 5)', 'fickle(g)'),
  ('(SELECT coalesce(g::int, 5))', '(SELECT fickle(g))'),
  ('(SELECT count(*) FROM events WHERE id <= g::int / 10)', 'fickle(NULL)'),
  ('CASE WHEN g IS NULL THEN (SELECT 7) ELSE 9 END', 'fickle(NULL)')
) arguments (size, seed);

-- Also with correlated subqueries in the arguments, which each scan runs anew.
SELECT g, count(*) FROM generate_series(1, 3) g, LATERAL (
  SELECT FROM events
  TABLESAMPLE VITTER(100 * g + (g::text IN (SELECT k::text FROM generate_series(g, 9) k))::int)
  REPEATABLE ((SELECT (reservoir_sample(x, 1))[1] FROM generate_series(g, 1000) x))) s
GROUP BY g ORDER BY g;
DROP FUNCTION fickle, sizes_under;
DROP SEQUENCE calls;

-- Inheritance: a parent with rows of its own, and a child of two parents.
CREATE TABLE animal (id int);
CREATE TABLE bird (CHECK (id BETWEEN 11 AND 40)) INHERITS (animal);
CREATE TABLE pet (name text) INHERITS (animal);
CREATE TABLE parrot () INHERITS (bird, pet);
INSERT INTO animal SELECT generate_series(1, 10);
INSERT INTO bird SELECT generate_series(11, 30);
INSERT INTO parrot SELECT generate_series(31, 40);
SELECT (SELECT count(*) FROM animal TABLESAMPLE VITTER(25)) AS tree,
       (SELECT count(*) FROM animal TABLESAMPLE VITTER(99)) AS all_of_it,
       (SELECT count(*) FROM ONLY animal TABLESAMPLE VITTER(25)) AS only_parent;

-- Constraint exclusion is pruning too.
SELECT ARRAY(SELECT id FROM animal TABLESAMPLE VITTER(25) REPEATABLE (1)
             WHERE id < 11)
     = ARRAY(SELECT id FROM animal TABLESAMPLE VITTER(25) REPEATABLE (1)
             WHERE id + 0 < 11) AS same;

-- A table whose last child is gone takes volatile arguments again, and
-- evaluates them for each rescan.
CREATE TABLE widow WITH (autovacuum_enabled = off) AS SELECT generate_series(1, 1000) id;
CREATE TABLE orphan () INHERITS (widow);
SELECT count(*) FROM widow TABLESAMPLE VITTER(5) REPEATABLE (random());
DROP TABLE orphan;
SELECT count(*) FROM widow TABLESAMPLE VITTER(5) REPEATABLE (random());
SELECT count(DISTINCT ARRAY(
  SELECT id FROM widow TABLESAMPLE VITTER(5) REPEATABLE (random()) WHERE id > -g))
FROM generate_series(1, 3) g;

-- A view works in a new connection, where nothing has loaded the library.
CREATE VIEW ten AS SELECT id FROM events TABLESAMPLE VITTER(10);
\c
SELECT count(*) FROM ten;

CREATE TABLE childless (id int) PARTITION BY LIST (id);
SELECT count(*) FROM childless TABLESAMPLE VITTER(10);

DROP VIEW pruning, ten;
DROP FUNCTION same_as_filtered;
DROP TABLE events, whole, hashed, animal, bird, pet, parrot, widow, childless;
