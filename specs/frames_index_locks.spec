# A sample waits for no index of a pruned partition, and keeps a lock only on
# one that it goes on reading.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE t (id int PRIMARY KEY, a int, pad text) PARTITION BY RANGE (id);
  CREATE INDEX ON t (a, pad);
  CREATE TABLE low PARTITION OF t FOR VALUES FROM (0) TO (1000) WITH (fillfactor = 10);
  CREATE TABLE high PARTITION OF t FOR VALUES FROM (1000) TO (2000) WITH (fillfactor = 10);
  INSERT INTO t SELECT i, i, repeat('x', 110) FROM generate_series(0, 1999) i;
  ANALYZE t;

  -- Each of two draws descends the index anew.  The function caches its plan,
  -- since the planner would lock the index too.
  CREATE TABLE named (name text PRIMARY KEY, pad text) WITH (fillfactor = 10);
  INSERT INTO named SELECT generate_series(1, 5000), repeat('x', 110);
  ANALYZE named;
  CREATE FUNCTION draws(c refcursor) RETURNS refcursor LANGUAGE plpgsql AS $$
  BEGIN
    OPEN c NO SCROLL FOR
      SELECT n, (SELECT count(DISTINCT name) FROM named TABLESAMPLE VITTER(n))
      FROM unnest(ARRAY[3, 100]) n;
    RETURN c;
  END $$;

  CREATE FUNCTION answered(query text) RETURNS boolean LANGUAGE plpgsql AS $$
  DECLARE
    plan jsonb;
  BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) ' || query INTO plan;
    RETURN plan @? 'strict $.**.Fallbacks ? (@ == 0)';
  END $$;

  CREATE VIEW locks AS
    SELECT relation::regclass::text AS locked FROM pg_locks
    WHERE pid = pg_backend_pid() AND relation::regclass::text ~ '^(high|named_)'
    ORDER BY 1;
}

teardown
{
  DROP FUNCTION draws, answered;
  DROP VIEW locks;
  DROP TABLE t, named;
  DROP EXTENSION vitter_tsm;
}

session sampler
setup
{
  LOAD 'vitter_tsm';
  SET jit = off;
  SET lock_timeout = '20s';
  SET vitter_tsm.debug_seed = 1;
  SET vitter_tsm.random_order = always;
  SET seed = 0;
}
step start { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step by_key { SET LOCAL vitter_tsm.debug_frame = key_range; }
step sample { SELECT count(*) <= 20 AS done FROM t TABLESAMPLE VITTER(20) WHERE id < 1000; }
step locks { TABLE locks; }
step open { SELECT draws('c'); FETCH c; }
step rest { FETCH ALL c; }
step descended
{
  SELECT sum(pg_stat_get_xact_tuples_returned(indexrelid)) >= 100 AS descended
  FROM pg_index WHERE indrelid = 'named'::regclass;
}
step plan { SELECT draws('c'), pg_stat_force_next_flush(); }

# PostgreSQL's own plans for these read no index, and have been cached.
step prepare
{
  PREPARE filtered AS
    SELECT count(*) FROM (SELECT * FROM high WHERE a > 0 ORDER BY random() LIMIT 1) s;
  PREPARE grouped AS
    SELECT count(*) FROM (SELECT id, count(pad) FROM high GROUP BY id, a
                          ORDER BY random() LIMIT 1) s;
  SET enable_indexscan = off;
  EXECUTE filtered;
  EXECUTE grouped;
  RESET enable_indexscan;
}
step filtered { EXECUTE filtered; SELECT answered('EXECUTE filtered'); }
step grouped { EXECUTE grouped; SELECT answered('EXECUTE grouped'); }
step finish { COMMIT; DEALLOCATE ALL; }

session owner
step start_reindex { BEGIN; REINDEX TABLE high; REINDEX TABLE named; }
step reindex { REINDEX TABLE named; }
step commit { COMMIT; }

permutation start by_key sample locks finish
permutation start_reindex start sample locks finish commit

# Between the two draws the index is left alone, is rebuilt, or is
# still being rebuilt.
permutation plan start open descended rest descended locks finish
permutation plan start open reindex rest descended finish
permutation plan start open start_reindex rest descended finish commit

permutation prepare start grouped locks finish
permutation prepare start_reindex start filtered grouped finish commit
