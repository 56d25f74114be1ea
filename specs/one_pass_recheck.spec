# A statement that waits for a row rechecks it against the same sample, and the
# same row of it.  Inlining makes this a clause that is found during planning.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;
  CREATE TABLE t AS SELECT id, 0 AS touched FROM generate_series(1, 200) id;
  CREATE TABLE tree (id int) PARTITION BY RANGE (id);
  CREATE TABLE low PARTITION OF tree FOR VALUES FROM (1) TO (101);
  CREATE TABLE high PARTITION OF tree DEFAULT USING other;
  INSERT INTO tree SELECT id FROM t;
  CREATE FUNCTION sample() RETURNS SETOF tree LANGUAGE sql STABLE
    AS 'SELECT * FROM tree TABLESAMPLE VITTER(50)';
}

teardown
{
  DROP FUNCTION sample;
  DROP TABLE t, tree;
  DROP ACCESS METHOD other;
  DROP EXTENSION vitter_tsm;
}

session sampler
step join_sample
{
  WITH gone AS (DELETE FROM t USING sample() s WHERE s.id = t.id RETURNING t.touched)
  SELECT count(*), min(touched) FROM gone;
}
step keep_sample
{
  WITH gone AS (DELETE FROM t WHERE id NOT IN (SELECT id FROM sample()) RETURNING touched)
  SELECT count(*), min(touched) FROM gone;
}
step lock_for_each
{
  SELECT count(*), count(DISTINCT id) AS sampled, min(touched) FROM (
    SELECT s.id, touched FROM t, sample() s WHERE t.id <= 2 FOR UPDATE OF t) locked;
}

session writer
step touch { BEGIN; UPDATE t SET touched = 1; }
step commit { COMMIT; }

permutation touch join_sample commit
permutation touch keep_sample commit
permutation touch lock_for_each commit
