# Write skew through a sample is caught in every frame.  The sampler reads t and
# writes log; the writer reads log and writes t.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE log (id int);
  CREATE TABLE t (id int PRIMARY KEY, version int) WITH (fillfactor = 50);
  INSERT INTO t SELECT i * 2, 0 FROM generate_series(1, 2000) i;

  CREATE FUNCTION sample(n int, OUT count bigint, OUT used_index boolean)
  LANGUAGE plpgsql AS $$
  DECLARE
    entries bigint := pg_stat_get_xact_tuples_returned('t_pkey'::regclass);
  BEGIN
    SELECT count(*) INTO count FROM t TABLESAMPLE VITTER(n);

    -- Finding the ends of a range reads two.
    used_index := pg_stat_get_xact_tuples_returned('t_pkey'::regclass) > entries + 2;
  END $$;
}

teardown
{
  DROP TABLE t, log;
  DROP FUNCTION sample;
  DROP EXTENSION vitter_tsm;
}

session sampler
setup
{
  BEGIN ISOLATION LEVEL SERIALIZABLE;
  LOAD 'vitter_tsm';
  SET LOCAL vitter_tsm.debug_seed = 1;
}
step by_key { SET LOCAL vitter_tsm.debug_frame = key_range; }
step by_entries { SET LOCAL vitter_tsm.debug_frame = index_entries; }
step by_btree { SET LOCAL vitter_tsm.debug_frame = btree; }
step one { SELECT * FROM sample(1); }
step few { SELECT * FROM sample(5); }
step many { SELECT * FROM sample(100); }
step write_log { INSERT INTO log VALUES (1); COMMIT; }

session writer
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; DO 'BEGIN PERFORM FROM log; END'; }
step fill_gaps { INSERT INTO t SELECT i * 2 + 1, 0 FROM generate_series(1, 1999) i; }
step update_one { UPDATE t SET version = 1 WHERE id = 2000; }
step append { INSERT INTO t VALUES (9999, 0); }
step commit { COMMIT; }

# The write comes first, and of rows that no sample returns: only looking at
# them can reveal it.
permutation by_key fill_gaps many write_log commit
permutation by_entries fill_gaps many write_log commit
permutation by_btree fill_gaps many write_log commit

# The read comes first.  A HOT update of a row that it did not look at meets
# only the lock on the whole table.
permutation by_key one update_one write_log commit
permutation by_entries one update_one write_log commit

# So does an insert, on whichever leaf.
permutation by_btree few update_one write_log commit
permutation by_btree few append write_log commit

# Without the write there is no conflict.
permutation by_key many by_entries many by_btree many write_log commit
