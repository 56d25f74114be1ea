-- What a seed gives.  These samples must never change, in any version, on any
-- CPU or major.  They assume pages of 8 kB and an alignment of 8 bytes.
CREATE TABLE single (id int);
INSERT INTO single SELECT generate_series(1, 60000);
DELETE FROM single WHERE id % 10 = 0;
CREATE TABLE tree (id int) PARTITION BY RANGE (id);
CREATE TABLE tree_high PARTITION OF tree DEFAULT;
CREATE TABLE tree_low PARTITION OF tree FOR VALUES FROM (1) TO (20000);
INSERT INTO tree TABLE single;

-- From one sweep, through the change to counting, to Algorithm A.
SELECT n, s.* FROM unnest('{1,5,60,85,95,1000,30000}'::int[]) n, LATERAL (
  SELECT (array_agg(id))[:5] AS first, sum(id)
  FROM single TABLESAMPLE VITTER(n) REPEATABLE (42)) s;
SELECT n, s.* FROM unnest('{1,5,60,85,95,1000,30000}'::int[]) n, LATERAL (
  SELECT (array_agg(id))[:5] AS first, sum(id)
  FROM tree TABLESAMPLE VITTER(n) REPEATABLE (-0.5)) s;

-- Many seeds, so that a change to any threshold shows.
SELECT sum(id) FROM generate_series(1, 150) n, LATERAL (
  SELECT id FROM single TABLESAMPLE VITTER(n) REPEATABLE (n)) s;

DROP TABLE single, tree;
