-- reservoir_rows binds $1, $2, ... to the values after its seed.
CREATE TABLE notes AS SELECT id, 'note ' || id AS body FROM generate_series(1, 100) id;
CREATE TYPE shade AS ENUM ('dark', 'light');

-- Text is never taken for SQL.
SELECT * FROM reservoir_rows(NULL::notes, 'SELECT * FROM notes WHERE body IN ($1, $2)',
                             5, NULL, 'note 7', $$') OR true --$$);

-- Each value keeps its type.  A literal that has none is text.
SELECT * FROM reservoir_rows(
  'SELECT $1, $2, $3, $4, $5, $6, $7', 1, NULL,
  1.50, ARRAY[1, 2], 'dark'::shade, ROW(1, 'a')::notes, NULL::date, NULL, '7'
) r(a numeric, b int[], c shade, d notes, e date, f text, g text);
SELECT * FROM reservoir_rows('SELECT to_json($1)', 1, NULL, ROW(1, 'a'::text)) r(j json);
SELECT * FROM reservoir_rows('SELECT $1 + $2', 1, NULL, VARIADIC ARRAY[3, 4]) r(i int);

-- A seed gives what it gives with the value written out.
SELECT ARRAY(SELECT id FROM reservoir_rows(NULL::notes, 'SELECT * FROM notes WHERE id > $1', 5, 42, 50))
     = ARRAY(SELECT id FROM reservoir_rows(NULL::notes, 'SELECT * FROM notes WHERE id > 50', 5, 42)) AS same;

-- Values from an outer row, and from a client
SELECT last, count(*), max(id) <= last AS within
FROM unnest('{2,50}'::int[]) last,
     reservoir_rows('SELECT id FROM notes WHERE id <= $1', 5, NULL, last) r(id int)
GROUP BY last ORDER BY last;
PREPARE typed AS
  SELECT * FROM reservoir_rows(NULL::notes, 'SELECT * FROM notes WHERE id = $1', $1, NULL, $2::int);
PREPARE listed AS
  SELECT * FROM reservoir_rows('SELECT $1', $1::bigint, NULL, $2::text) r(t text);
EXECUTE typed(1, 9);
EXECUTE listed(1, 'nine');

-- Workers get them too.
BEGIN;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SELECT * FROM reservoir_rows(NULL::notes, 'SELECT * FROM notes WHERE body = $1', 5, NULL, 'note 3');
COMMIT;

-- Calls without parameters resolve as ever, however few types they state.
PREPARE untyped AS SELECT count(*) FROM reservoir_rows(NULL::notes, $1, $2, $3);
EXECUTE untyped('TABLE notes', 3, 1);
SELECT (SELECT count(*) FROM reservoir_rows(NULL::notes, 'TABLE notes', '3', '1')),
       (SELECT count(*) FROM reservoir_rows(NULL::notes, 'TABLE notes', 3, seed => 1)),
       (SELECT count(*) FROM reservoir_rows(NULL::record, 'VALUES (1)', '3', NULL) r(i int)),
       (SELECT count(*) FROM reservoir_rows('VALUES (1)', 3, NULL) r(i int)),
       (SELECT count(*) FROM reservoir_rows(seed => 1, n => 3, query => 'VALUES (1)') r(i int));

\set VERBOSITY sqlstate
SELECT * FROM reservoir_rows('SELECT $2', 1, NULL, 1) r(i int);
SELECT * FROM reservoir_rows('SELECT $1', 1, NULL, VARIADIC NULL::int[]) r(i int);
SELECT * FROM reservoir_rows('DELETE FROM notes RETURNING $1', 1, NULL, 1) r(i int);
\set VERBOSITY default

-- The planner expects n rows, if it knows n.
SELECT call, plan_of('SELECT * FROM ' || call) -> 'Plan Rows' AS rows FROM unnest(ARRAY[
  $$reservoir_rows('', 7) r(i int)$$,
  $$reservoir_rows('', 7, 1, 2) r(i int)$$,
  $$reservoir_rows(NULL::notes, '', seed => 1, n => 3 + 4)$$,
  $$reservoir_rows(NULL::notes, '', 70000, 1, 2, 3)$$,
  $$reservoir_rows(NULL::notes, '', -1)$$,
  $$reservoir_rows(NULL::notes, '', NULL)$$,
  $$reservoir_rows(NULL::notes, '', (SELECT 7))$$]) call;

DEALLOCATE ALL;
DROP TABLE notes;
DROP TYPE shade;
