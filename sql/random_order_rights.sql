-- Rights and row security work under Random Order as under a sort.
CREATE ROLE regress_picker;
CREATE TABLE notes (id int, secret text) PARTITION BY RANGE (id);
CREATE TABLE notes_low PARTITION OF notes FOR VALUES FROM (1) TO (501);
CREATE TABLE notes_high PARTITION OF notes DEFAULT;
INSERT INTO notes SELECT i, 'hidden' FROM generate_series(1, 1000) i;
ANALYZE notes;

-- It would run first if cost decided, and fails on a row it should not see.
CREATE FUNCTION peek(id int) RETURNS boolean LANGUAGE plpgsql STABLE COST 0.0001 AS $$
BEGIN
  ASSERT id % 10 = 0, 'saw a hidden row';
  RETURN true;
END $$;

LOAD 'vitter_tsm';
SET vitter_tsm.random_order = on;
SET vitter_tsm.debug_frame = heap;
SET jit = off;

SET ROLE regress_picker;
SELECT id FROM notes ORDER BY random() LIMIT 5;
RESET ROLE;

GRANT SELECT (id) ON notes TO regress_picker;
SET ROLE regress_picker;
SELECT * FROM with_outcome($$
  SELECT count(*) FROM (SELECT id FROM notes ORDER BY random() LIMIT 5) s $$);
SELECT secret FROM notes ORDER BY random() LIMIT 5;
RESET ROLE;

-- With a policy, the user gets n of the rows that they may see.
ALTER TABLE notes ENABLE ROW LEVEL SECURITY;
CREATE POLICY tenth ON notes USING (id % 10 = 0);
SET ROLE regress_picker;
SELECT node ->> 'Filter' AS filter
FROM jsonb_path_query(
  plan_of('SELECT id FROM notes WHERE peek(id) ORDER BY random() LIMIT 5'),
  'strict $.** ? (@."Custom Plan Provider" == "Random Order Rows")') node;
SELECT * FROM with_outcome($$
  SELECT n, s.* FROM unnest('{5,500}'::int[]) n, LATERAL (
    SELECT count(*), bool_and(id % 10 = 0) AS allowed
    FROM (SELECT id FROM notes WHERE peek(id) ORDER BY random() LIMIT n) s) s $$);
RESET ROLE;

-- Policies and rights hold on both sides of a join, and through an index.
CREATE TABLE replies (note int PRIMARY KEY);
INSERT INTO replies SELECT generate_series(1, 900);
CREATE INDEX ON notes (id);
ANALYZE replies;
\set query 'SELECT n.id FROM replies r JOIN notes n ON n.id = r.note AND peek(n.id) AND peek(r.note) ORDER BY random() LIMIT 500'
SET ROLE regress_picker;
:query;
RESET ROLE;
GRANT SELECT ON replies TO regress_picker;
ALTER TABLE replies ENABLE ROW LEVEL SECURITY;
CREATE POLICY twentieth ON replies USING (note % 20 = 0);
SET ROLE regress_picker;
SELECT * FROM with_outcome(
  'SELECT count(*), bool_and(id % 20 = 0) AS allowed FROM (' || :'query' || ') s');
SET vitter_tsm.debug_frame = index_entries;
SELECT * FROM with_outcome($$
  SELECT count(*), bool_and(id % 10 = 0) AS allowed
  FROM (SELECT id FROM notes WHERE id < 300 AND peek(id) ORDER BY random() LIMIT 500) s $$);
RESET ROLE;

-- A policy with a subquery comes first too.
ALTER POLICY tenth ON notes USING (id % 10 NOT IN (SELECT generate_series(1, 9)));
SET ROLE regress_picker;
SELECT * FROM with_outcome($$
  SELECT count(*), bool_and(id % 10 = 0) AS allowed
  FROM (SELECT id FROM notes WHERE id < 300 AND peek(id) ORDER BY random() LIMIT 500) s $$);
RESET ROLE;

-- A volatile policy is a volatile filter.
ALTER POLICY tenth ON notes USING (random() < 0.5);
SET ROLE regress_picker;
SELECT plan_has('SELECT id FROM notes ORDER BY random() LIMIT 5',
                '{"Custom Plan Provider": "Random Order"}') AS random_order;
RESET ROLE;

-- A security barrier holds, with the plan inside it or a sort outside.
CREATE VIEW picked WITH (security_barrier) AS
  SELECT id FROM notes WHERE id % 10 = 0 ORDER BY random() LIMIT 5;
CREATE VIEW tenths WITH (security_barrier) AS
  SELECT id FROM notes WHERE id % 10 = 0;
GRANT SELECT ON picked, tenths TO regress_picker;
SET ROLE regress_picker;
SELECT * FROM with_outcome($$
  SELECT count(*) FROM picked WHERE peek(id) $$);
SELECT * FROM with_outcome($$
  SELECT count(*) FROM (SELECT FROM tenths WHERE peek(id) ORDER BY random() LIMIT 5) s $$);
RESET ROLE;

DROP VIEW picked, tenths;
DROP TABLE notes, replies;
DROP FUNCTION peek;
DROP ROLE regress_picker;
