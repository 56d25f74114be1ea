-- EXPLAIN ANALYZE names the frame that a sample used.
CREATE TABLE tree (id int, part int, pad text) PARTITION BY LIST (part);
CREATE TABLE keyed PARTITION OF tree (PRIMARY KEY (id)) FOR VALUES IN (1) WITH (fillfactor = 10);
CREATE TABLE bare PARTITION OF tree FOR VALUES IN (2);
INSERT INTO tree SELECT id, part, repeat('x', 100)
FROM generate_series(1, 6000) id, generate_series(1, 2) part;
VACUUM ANALYZE tree;
CREATE VIEW few AS SELECT * FROM keyed TABLESAMPLE VITTER(10);

CREATE FUNCTION draws(query text, OUT scan text, OUT frame jsonb, OUT probed boolean,
                      OUT counted int, OUT drawn numeric, OUT loops int)
RETURNS SETOF record LANGUAGE sql AS $$
  SELECT node ->> 'Relation Name', draw -> 'Frame', (draw ->> 'Slots Probed')::int > 0,
    (draw ->> 'Rows Counted')::int, round((draw ->> 'Actual Rows')::numeric),
    (draw ->> 'Actual Loops')::int
  FROM jsonb_path_query(plan_of(query, 'ANALYZE'), 'strict $.** ? (@."Node Type" == "Sample Scan")') node,
    jsonb_path_query(node, '$.Plans[*] ? (@."Custom Plan Provider" == "Draw")') draw
$$;

-- By cost, and in a connection's first statement.
\c
SELECT * FROM draws('TABLE few');

-- Counting is a pass over the heap.  A percentage always counts.
SELECT * FROM draws('SELECT FROM bare TABLESAMPLE VITTER(5000)');
SELECT * FROM draws('SELECT FROM keyed TABLESAMPLE VITTER_PERCENT(1)');

-- Each table of a tree has its own.
SET vitter_tsm.debug_frame = index_entries;
SELECT * FROM draws('SELECT FROM tree TABLESAMPLE VITTER(12000)');
RESET vitter_tsm.debug_frame;

-- A rescan with the same size draws nothing anew, and a scan that never runs
-- or wants no row has no frame.
SELECT * FROM draws('SELECT (SELECT count(*) + i FROM bare TABLESAMPLE VITTER(5000) WHERE id > i)
                     FROM generate_series(1, 3) i');
SELECT * FROM draws('TABLE few LIMIT 0');
SELECT * FROM draws('SELECT FROM keyed TABLESAMPLE VITTER(0)');

-- A prepared statement's plan is as it was afterwards.
PREPARE ten AS TABLE few;
SELECT * FROM draws('EXECUTE ten');
EXPLAIN (COSTS OFF) EXECUTE ten;

-- In text, only what happened is listed.
CREATE FUNCTION text_of(query text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
  line text;
BEGIN
  FOR line IN EXECUTE 'EXPLAIN (ANALYZE, VERBOSE, BUFFERS OFF, COSTS OFF, SUMMARY OFF) ' || query LOOP
    RETURN NEXT regexp_replace(line, ' \(actual.*', '');
  END LOOP;
END $$;
SET vitter_tsm.debug_frame = key_range;
SELECT text_of('SELECT id FROM keyed TABLESAMPLE VITTER(1)');
RESET vitter_tsm.debug_frame;
SELECT text_of('SELECT id FROM bare TABLESAMPLE VITTER(5000)');

DROP FUNCTION draws, text_of;
DROP VIEW few;
DROP TABLE tree;
