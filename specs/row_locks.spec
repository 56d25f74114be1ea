# A statement that waits for a row lock rechecks against the same sample.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE t (id int, touched int, marked boolean) PARTITION BY RANGE (id);
  CREATE TABLE low PARTITION OF t FOR VALUES FROM (1) TO (300);
  CREATE TABLE high PARTITION OF t DEFAULT;
  INSERT INTO t SELECT i, 0, false FROM generate_series(1, 1000) i;
}

teardown
{
  DROP TABLE t;
  DROP EXTENSION vitter_tsm;
}

session sampler
setup
{
  LOAD 'vitter_tsm';
  SET vitter_tsm.random_order = on;
  SET enable_seqscan = off;
  SET jit = off;
}
step lock
{
  SELECT count(*), sum(touched)
  FROM (SELECT touched FROM t TABLESAMPLE VITTER(20) FOR UPDATE) s;
}
step mark_by_join
{
  UPDATE t SET marked = true FROM t s TABLESAMPLE VITTER(20) WHERE t.id = s.id;
}

# The recheck runs a subplan again, in an executor state of its own.
step mark_by_subplan
{
  UPDATE t SET marked = true
  WHERE touched < 0 OR id IN (SELECT id FROM t TABLESAMPLE VITTER(20));
}
step mark_in_random_order
{
  DO $$
  DECLARE
    plan jsonb;
  BEGIN
    SET LOCAL vitter_tsm.debug_frame = heap;
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) UPDATE t SET marked = true
      WHERE touched < 0
        OR id IN (SELECT id FROM t WHERE id % 50 = 0 ORDER BY random() LIMIT 20)' INTO plan;
    ASSERT plan @? 'strict $.**.Fallbacks ? (@ == 0)', 'the ordinary plan ran';
  END $$;
}
step count { SELECT count(*), sum(touched) FROM t WHERE marked; }

session writer
step touch_all { BEGIN; UPDATE t SET touched = 1; }
step commit { COMMIT; }

permutation touch_all lock commit
permutation touch_all mark_by_join commit count
permutation touch_all mark_by_subplan commit count
permutation touch_all mark_in_random_order commit count
