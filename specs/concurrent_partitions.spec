# A sample spans the partitions that its plan was made for, pruned or not.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE tree (id int) PARTITION BY RANGE (id);
  CREATE TABLE low PARTITION OF tree FOR VALUES FROM (0) TO (100);
  CREATE TABLE high PARTITION OF tree FOR VALUES FROM (100) TO (200);
  INSERT INTO tree SELECT generate_series(0, 199);
  CREATE TABLE late AS SELECT generate_series(200, 9999) AS id;
}

teardown
{
  DROP TABLE IF EXISTS late, high, tree;
  DROP EXTENSION vitter_tsm;
}

session sampler
step plan
{
  BEGIN;
  DECLARE c CURSOR FOR SELECT count(*) FROM tree TABLESAMPLE VITTER(150);
}
step fetch { FETCH c; }
step finish { COMMIT; }
step sample { SELECT count(*), max(id) > 199 AS from_late FROM tree TABLESAMPLE VITTER(150); }
step sample_low { SELECT count(*) FROM tree TABLESAMPLE VITTER(100) WHERE id < 100; }

session owner
step attach { ALTER TABLE tree ATTACH PARTITION late FOR VALUES FROM (200) TO (10000); }
step detach { ALTER TABLE tree DETACH PARTITION high CONCURRENTLY; }
step truncate { BEGIN; TRUNCATE high; }
step commit { COMMIT; }

permutation plan attach fetch finish sample
permutation plan detach fetch finish sample
permutation truncate sample_low commit
