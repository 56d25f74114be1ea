# After waiting for a table's lock, reservoir_rows sees what RETURN QUERY EXECUTE sees.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE t (id int) PARTITION BY RANGE (id);
  CREATE TABLE part PARTITION OF t DEFAULT;
  INSERT INTO t SELECT generate_series(1, 100);
  CREATE FUNCTION executed(query text) RETURNS SETOF int LANGUAGE plpgsql AS $$
  BEGIN RETURN QUERY EXECUTE query; END $$;
}

teardown
{
  DROP TABLE t;
  DROP FUNCTION executed;
  DROP EXTENSION vitter_tsm;
}

session sampler
step repeatable { SET default_transaction_isolation = 'repeatable read'; }
step sample { SELECT count(*), min(id) > 100 AS new FROM reservoir_rows('TABLE t', 10) r(id int); }
teardown { RESET ALL; }

session peer
step execute { SELECT count(*), min(id) > 100 AS new FROM executed('TABLE t LIMIT 10') id; }

session writer
setup { BEGIN; }
step reload { TRUNCATE t; INSERT INTO t SELECT generate_series(101, 200); }
step reload_part { TRUNCATE part; INSERT INTO part SELECT generate_series(101, 200); }
step rewrite { ALTER TABLE t ADD other float8 DEFAULT random(); ALTER TABLE t DROP other; }
step update { LOCK t; UPDATE t SET id = id + 100; }
step commit { COMMIT; }

permutation reload sample execute(sample) commit
permutation reload_part sample execute(sample) commit
permutation rewrite sample execute(sample) commit
permutation update sample execute(sample) commit
permutation repeatable update sample commit
