-- ORDER BY random() LIMIT n as a scan in random order.
CREATE TABLE questions (id int PRIMARY KEY, active boolean, body text);
INSERT INTO questions
  SELECT i, i % 4 = 0, 'question ' || i FROM generate_series(1, 10000) i;
ANALYZE questions;
LOAD 'vitter_tsm';

-- It is off until it is asked for.
EXPLAIN (COSTS OFF)
SELECT * FROM questions WHERE active ORDER BY random() LIMIT 3;
SET vitter_tsm.random_order = on;
EXPLAIN (COSTS OFF)
SELECT * FROM questions WHERE active ORDER BY random() LIMIT 3;

SELECT count(DISTINCT id), bool_and(active AND body = 'question ' || id) AS intact
FROM (SELECT * FROM questions WHERE active ORDER BY random() LIMIT 3) s;

-- A selective index still wins.
SELECT plan_has('SELECT * FROM questions WHERE id < 20 ORDER BY random() LIMIT 3',
                '{"Index Name": "questions_pkey"}') AS uses_index;

-- EXPLAIN ANALYZE tells the work done.  The planner misjudges the last two
-- filters; their matches prove rare, and one pass finishes the job.
CREATE FUNCTION work_of(query text, OUT returned int, OUT matched int,
  OUT probed boolean, OUT passes int, OUT read_the_table boolean)
LANGUAGE sql AS $$
  SELECT (plan -> 'Actual Rows')::int, (node -> 'Rows Matched')::int,
         (node -> 'Slots Probed')::int > 0, (node -> 'Sequential Passes')::int,
         (node -> 'Shared Hit Blocks')::int >= pages_of('questions')
  FROM plan_of(query, 'ANALYZE, BUFFERS') plan,
    jsonb_path_query(plan, '$.Plans[0]') node
$$;
SELECT setseed(0);
SELECT filter, w.*
FROM (VALUES ('true'), ('id + 0 < 3'), ('id + 0 < 0')) filters (filter),
  work_of(format('SELECT * FROM questions WHERE %s ORDER BY random() LIMIT 5',
                 filter)) w;

-- From here on the path is taken whatever it costs.
SET enable_seqscan = off;
SET enable_indexscan = off;
SET enable_bitmapscan = off;
SET jit = off;

-- A LIMIT that proves large does not cost a page for each row: a table this
-- small gets some 1,100 probes, a fetch for each hit, and then one pass.
SELECT buffers_of('SELECT * FROM questions ORDER BY random() LIMIT (SELECT 9000)')
         < 2 * 1200 + pages_of('questions') AS reads_little;

-- setseed() repeats the order, and a smaller LIMIT gives a prefix: while
-- probing, across the change to the pass, and within the pass.
CREATE FUNCTION drawn(seed float8, clauses text) RETURNS int[]
LANGUAGE plpgsql AS $$
DECLARE
  query text := 'SELECT ARRAY(SELECT id FROM questions WHERE active
                              ORDER BY random() ' || clauses || ')';
  ids int[];
BEGIN
  ASSERT plan_has(query, '{"Custom Plan Provider": "Random Order"}');
  PERFORM setseed(seed);
  EXECUTE query INTO ids;
  RETURN ids;
END $$;
SELECT n, cardinality(ids), ids = everything[:n] AS is_prefix
FROM drawn(0.5, 'LIMIT 5000') everything,
  unnest('{0,1,20,1000,2499,2500,2501}'::int[]) n, drawn(0.5, 'LIMIT ' || n) ids;
SELECT drawn(0.5, 'LIMIT 5 OFFSET 1000') = (drawn(0.5, 'LIMIT 1005'))[1001:]
         AS offset_skips,
       drawn(0.5, 'LIMIT 10') <> drawn(0.6, 'LIMIT 10') AS seeds_differ;

-- Fewer than n matches gives each of them once.
SELECT ARRAY(SELECT unnest(drawn(0.1, 'LIMIT 9000')) ORDER BY 1)
  = ARRAY(SELECT generate_series(4, 10000, 4)) AS all_of_them;

-- LIMIT and OFFSET as parameters, with their NULLs and their errors.
SET plan_cache_mode = force_generic_plan;
PREPARE page(bigint, bigint) AS SELECT count(*) FROM
  (SELECT FROM questions WHERE active ORDER BY random() LIMIT $1 OFFSET $2) s;
EXPLAIN (COSTS OFF) EXECUTE page(3, 2);
EXECUTE page(3, 2);
EXECUTE page(1000, NULL);
EXECUTE page(NULL, 100);
EXECUTE page(9223372036854775807, 2400);
EXECUTE page(-1, 0);
RESET plan_cache_mode;

-- A volatile LIMIT is evaluated once.
CREATE SEQUENCE sizes START 2000;
SELECT cardinality(drawn(0, $$LIMIT nextval('sizes')$$)), currval('sizes');

-- With new parameters it draws again; as a plain inner side it replays.
SELECT count(*), count(DISTINCT id) > 3 AS vary, bool_and(id > low) AS filtered
FROM generate_series(1, 5) low, LATERAL (
  SELECT id FROM questions WHERE id > low ORDER BY random() LIMIT 3) s;
SELECT n, (SELECT count(*) FROM (
  SELECT FROM questions WHERE active ORDER BY random() LIMIT n) s)
FROM unnest('{2,2000,1}'::int[]) n;
SET enable_material = off;
SELECT count(*), count(DISTINCT id) AS ids
FROM generate_series(1, 5) g
  LEFT JOIN (SELECT id FROM questions ORDER BY random() LIMIT 3) s ON id > -g;
RESET enable_material;

-- System columns, whole rows, expressions and subqueries, in either place.
SELECT bool_and(s.q = o AND s.ctid = o.ctid AND tab = 'questions'::regclass
                AND next = o.id + 1 AND o.id % 10 IN (1, 2)) AS intact, count(*)
FROM (SELECT q, ctid, tableoid AS tab, (SELECT q.id + 1) AS next
      FROM questions q WHERE id % 10 NOT IN (SELECT generate_series(3, 9))
        AND id % 10 > (SELECT 0)
      ORDER BY random() LIMIT 40) s
  JOIN questions o ON o.id = (s.q).id;

-- A filter that does not look at the row.
SELECT wanted, (SELECT count(*) FROM (
  SELECT FROM questions WHERE wanted ORDER BY random() LIMIT 3) s)
FROM unnest('{t,f,t}'::boolean[]) wanted;

-- Scroll cursors, own changes, and an empty table.
BEGIN;
DECLARE three SCROLL CURSOR FOR SELECT id FROM questions ORDER BY random() LIMIT 3;
FETCH LAST FROM three \gset before_
MOVE FIRST IN three;
FETCH LAST FROM three \gset after_
SELECT :before_id = :after_id AS same;
CLOSE three;
DELETE FROM questions
  WHERE id IN (SELECT id FROM questions WHERE active ORDER BY random() LIMIT 2490);
SELECT cardinality(drawn(0, 'LIMIT 100'));
TRUNCATE questions;
SELECT drawn(0, 'LIMIT 100');
ROLLBACK;

-- A tree is pruned as usual: when planning, at the start, and as it runs.
CREATE TABLE events (id int, label text) PARTITION BY RANGE (id);
CREATE TABLE events_low PARTITION OF events FOR VALUES FROM (0) TO (100);
CREATE TABLE events_rest PARTITION OF events DEFAULT PARTITION BY RANGE (id);
CREATE TABLE events_middle PARTITION OF events_rest FOR VALUES FROM (100) TO (900);
CREATE TABLE events_high (label text, id int);
ALTER TABLE events_rest ATTACH PARTITION events_high DEFAULT;
INSERT INTO events SELECT i, 'event ' || i FROM generate_series(0, 999) i;
ANALYZE events;

EXPLAIN (COSTS OFF)
SELECT * FROM events WHERE id >= 100 ORDER BY random() LIMIT 3;
EXPLAIN (COSTS OFF) SELECT * FROM events
  WHERE id >= 900 + 0 * pg_backend_pid() ORDER BY random() LIMIT 3;
SELECT node ->> 'Relation Name' AS partition, node -> 'Actual Loops' AS loops
FROM jsonb_path_query(plan_of('SELECT * FROM events WHERE id >= (SELECT 900)
                               ORDER BY random() LIMIT 3', 'ANALYZE'),
                      'strict $.** ? (exists (@."Relation Name"))') node;

SELECT low, s.* FROM unnest('{950,0,500,2000}'::int[]) low, LATERAL (
  SELECT count(DISTINCT id), bool_and(label = 'event ' || id AND (e).id = id) AS intact
  FROM (SELECT *, e FROM events e WHERE id >= low ORDER BY random() LIMIT 600) s) s;

DROP TABLE questions, events;
DROP FUNCTION work_of, drawn;
DROP SEQUENCE sizes;
