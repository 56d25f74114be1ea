-- What a seed gives to VITTER_PERCENT.  These samples must never change, in any
-- version, on any CPU or major.
CREATE TABLE single (id int);
INSERT INTO single SELECT generate_series(1, 60000);
DELETE FROM single WHERE id % 10 = 0;
CREATE TABLE tree (id int) PARTITION BY RANGE (id);
CREATE TABLE tree_high PARTITION OF tree DEFAULT;
CREATE TABLE tree_low PARTITION OF tree FOR VALUES FROM (1) TO (20000);
INSERT INTO tree TABLE single;

SELECT p, s.* FROM unnest('{0.001,0.35,5,60}'::numeric[]) p, LATERAL (
  SELECT count(*), (array_agg(id))[:5] AS first, sum(id)
  FROM single TABLESAMPLE VITTER_PERCENT(p) REPEATABLE (42)) s;
SELECT p, s.* FROM unnest('{0.001,0.35,5,60}'::numeric[]) p, LATERAL (
  SELECT count(*), (array_agg(id))[:5] AS first, sum(id)
  FROM tree TABLESAMPLE VITTER_PERCENT(p) REPEATABLE (-0.5)) s;

DROP TABLE single, tree;
