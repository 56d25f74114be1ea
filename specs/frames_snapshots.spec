# An index stands for a table only if what it promises holds for the snapshot.
# Each sample takes every row, and the messages say through which frame.

setup
{
  CREATE EXTENSION vitter_tsm;

  -- The key is last and never read: the server may trust a newer NOT NULL.
  CREATE TABLE t (copy int, id int) WITH (fillfactor = 50, autovacuum_enabled = off);
  INSERT INTO t SELECT i, i FROM generate_series(1, 100) i;

  CREATE FUNCTION sample(frame text, OUT size bigint, OUT total bigint)
  LANGUAGE plpgsql STABLE SET client_min_messages = debug1 AS $$
  BEGIN
    PERFORM set_config('vitter_tsm.debug_frame', frame, true);
    SELECT count(*), sum(copy) INTO size, total FROM t TABLESAMPLE VITTER(1000);
  END $$;

  CREATE FUNCTION sample_in_worker(leader int) RETURNS text
  LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT count(*) || ' rows, in a worker: ' || (pg_backend_pid() <> leader)
    FROM t TABLESAMPLE VITTER(1000)
  $$;
}

teardown
{
  DROP FUNCTION sample, sample_in_worker;
  DROP TABLE t;
  DROP EXTENSION vitter_tsm;
}

session sampler
setup { LOAD 'vitter_tsm'; SET jit = off; }
step old_snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS taken; }
step by_key { SELECT * FROM sample('key_range'); }
step by_entries { SELECT * FROM sample('index_entries'); }
step by_btree { SELECT * FROM sample('btree'); }
step reuse_key { INSERT INTO t VALUES (7, 7); }
step in_worker
{
  SET LOCAL vitter_tsm.debug_frame = key_range;
  DO $$
  BEGIN
    PERFORM set_config(name, 'on', true) FROM pg_settings
    WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
    EXECUTE format('CREATE TEMPORARY TABLE outcome (line) ON COMMIT DROP AS
                    SELECT sample_in_worker(%s)', pg_backend_pid());
  END $$;
  TABLE outcome;
}
step finish { COMMIT; }

session owner
step add_key { CREATE UNIQUE INDEX t_key ON t (id); }
step add_key_concurrently { CREATE UNIQUE INDEX CONCURRENTLY t_key ON t (id); }
step add_twin { INSERT INTO t VALUES (7, 7); }
step add_null { INSERT INTO t VALUES (0, NULL); }
step delete_seven { DELETE FROM t WHERE id = 7; }
step set_not_null { DELETE FROM t WHERE id IS NULL; ALTER TABLE t ALTER id SET NOT NULL; }
step shift_keys { UPDATE t SET id = id + 100, copy = id + 100; }
step reindex { REINDEX INDEX t_key; }
step rewrite { VACUUM FULL t; }

session bystander
step start_writing { BEGIN; DO 'BEGIN PERFORM pg_current_xact_id(); END'; }
step stop_writing { COMMIT; }

# Uniqueness that is newer than the snapshot.
permutation add_twin old_snapshot delete_seven add_key by_key finish by_key

# So is NOT NULL.
permutation add_key add_null old_snapshot set_not_null by_key by_entries by_btree finish

# An index built over HOT chains has the newest keys only.  It waits, as for the
# planner, until no transaction that is older is running.
permutation old_snapshot shift_keys add_key by_key by_entries by_btree finish by_key
permutation start_writing shift_keys add_key by_key stop_writing by_key

# An index that is being built is not valid yet.
permutation old_snapshot delete_seven add_key_concurrently by_key by_entries by_btree finish by_key

# Rebuilding keeps the rows of an old snapshot.
permutation add_key old_snapshot shift_keys reindex by_key by_entries by_btree finish
permutation add_key old_snapshot shift_keys rewrite by_key by_entries by_btree finish

# A writer sees two rows with one key, and so do its workers.
permutation add_key old_snapshot delete_seven by_key reuse_key by_key by_entries by_btree in_worker finish
