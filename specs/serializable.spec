# Write skew through a sample is caught.  The sampler reads t and writes log;
# the writer reads log and writes t, but never a row that the sample returns.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE log (id int);
  CREATE TABLE t (id int) PARTITION BY RANGE (id);
  CREATE TABLE small PARTITION OF t FOR VALUES FROM (MINVALUE) TO (1);
  CREATE TABLE large PARTITION OF t DEFAULT;
  INSERT INTO t SELECT generate_series(-500, 40000);
  DELETE FROM large WHERE id <= 20000;

  -- The ordinary plan would see the conflict too.
  CREATE FUNCTION answered(query text) RETURNS boolean LANGUAGE plpgsql AS $$
  DECLARE
    plan jsonb;
  BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) ' || query INTO plan;
    RETURN plan @? 'strict $.**.Fallbacks ? (@ == 0)';
  END $$;
}
setup { VACUUM t; }

teardown
{
  DROP TABLE t, log;
  DROP FUNCTION answered;
  DROP EXTENSION vitter_tsm;
}

session sampler
setup
{
  BEGIN ISOLATION LEVEL SERIALIZABLE;
  LOAD 'vitter_tsm';
  SET vitter_tsm.random_order = always;
  SET seed = 0;
}
step probe { SELECT count(*) FROM large TABLESAMPLE VITTER(10) REPEATABLE (1); }
step count { SELECT count(*) FROM large TABLESAMPLE VITTER(100) REPEATABLE (1); }
step count_pruned { SELECT count(*) FROM t TABLESAMPLE VITTER(99999) WHERE id < 1; }
step explain { EXPLAIN (COSTS OFF) SELECT FROM large ORDER BY random() LIMIT 10; }
step shuffle { SELECT answered('SELECT FROM large ORDER BY random() LIMIT 10'); }
step write_log { INSERT INTO log VALUES (1); COMMIT; }

session writer
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; DO 'BEGIN PERFORM FROM log; END'; }

# These go into the emptied pages, which hold no row for the sampler.
step fill_hole { INSERT INTO large SELECT generate_series(1, 15000); }
step commit { COMMIT; }

# The write comes first: only looking at its rows can reveal it.
permutation fill_hole probe write_log commit
permutation fill_hole count write_log commit
permutation fill_hole count_pruned write_log commit
permutation fill_hole shuffle write_log commit

# The read comes first: only its lock can, and the executor takes none on a
# partition that it does not scan.
permutation probe fill_hole write_log commit
permutation count_pruned fill_hole write_log commit
permutation shuffle fill_hole write_log commit

# Without the write there is no conflict.
permutation probe count explain shuffle write_log commit
