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
SET enable_seqscan = off;
SET jit = off;

SET ROLE regress_picker;
SELECT id FROM notes ORDER BY random() LIMIT 5;
RESET ROLE;

GRANT SELECT (id) ON notes TO regress_picker;
SET ROLE regress_picker;
SELECT count(*) FROM (SELECT id FROM notes ORDER BY random() LIMIT 5) s;
SELECT secret FROM notes ORDER BY random() LIMIT 5;
RESET ROLE;

-- With a policy, the user gets n of the rows that they may see.
ALTER TABLE notes ENABLE ROW LEVEL SECURITY;
CREATE POLICY tenth ON notes USING (id % 10 = 0);
SET ROLE regress_picker;
EXPLAIN (COSTS OFF) SELECT id FROM notes WHERE peek(id) ORDER BY random() LIMIT 5;
SELECT n, s.* FROM unnest('{5,500}'::int[]) n, LATERAL (
  SELECT count(*), bool_and(id % 10 = 0) AS allowed
  FROM (SELECT id FROM notes WHERE peek(id) ORDER BY random() LIMIT n) s) s;
RESET ROLE;

-- A volatile policy is a volatile filter.
ALTER POLICY tenth ON notes USING (random() < 0.5);
SET ROLE regress_picker;
SELECT plan_has('SELECT id FROM notes ORDER BY random() LIMIT 5',
                '{"Node Type": "Sort"}') AS sorts;
RESET ROLE;

-- A security barrier holds, with the plan inside it or a sort outside.
CREATE VIEW picked WITH (security_barrier) AS
  SELECT id FROM notes WHERE id % 10 = 0 ORDER BY random() LIMIT 5;
CREATE VIEW tenths WITH (security_barrier) AS
  SELECT id FROM notes WHERE id % 10 = 0;
GRANT SELECT ON picked, tenths TO regress_picker;
SET ROLE regress_picker;
SELECT count(*), plan_has('SELECT * FROM picked WHERE peek(id)',
  '{"Custom Plan Provider": "Random Order"}') AS random_order
FROM picked WHERE peek(id);
SELECT count(*) FROM (SELECT FROM tenths WHERE peek(id) ORDER BY random() LIMIT 5) s;
RESET ROLE;

DROP VIEW picked, tenths;
DROP TABLE notes;
DROP FUNCTION peek;
DROP ROLE regress_picker;
