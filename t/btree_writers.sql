-- Trials in which another connection changes an index in the midst of a sample.
CREATE EXTENSION dblink;
CREATE EXTENSION pageinspect;

-- Keys of 400 bytes make three levels of a thousand rows.
CREATE FUNCTION wide(i int) RETURNS text LANGUAGE sql IMMUTABLE
  RETURN rpad(lpad(i::text, 8, '0'), 400, '-');
CREATE FUNCTION narrow(i int) RETURNS int LANGUAGE sql IMMUTABLE RETURN i;
CREATE FUNCTION repeated(i int) RETURNS int LANGUAGE sql IMMUTABLE RETURN i / 100000;

CREATE TABLE wide (key text PRIMARY KEY, i int, rank int) WITH (autovacuum_enabled = off);
CREATE TABLE narrow (key int PRIMARY KEY WITH (fillfactor = 100), i int, rank int)
  WITH (autovacuum_enabled = off);
CREATE TABLE repeated (key int, i int, rank int) WITH (autovacuum_enabled = off);
CREATE INDEX repeated_pkey ON repeated (key);
CREATE TABLE ticks (tick int);

-- Ends in a commit, so that all its WAL is sent.  Gives the end of that.
CREATE FUNCTION elsewhere(script text, tab text) RETURNS pg_lsn LANGUAGE plpgsql AS $$
DECLARE
  statement text;
BEGIN
  FOREACH statement IN ARRAY string_to_array(script || '; INSERT INTO ticks VALUES (1)', ';') LOOP
    PERFORM dblink_exec('writer', replace(statement, '@', tab));
  END LOOP;
  RETURN (SELECT lsn FROM dblink('writer', 'SELECT pg_current_wal_flush_lsn()') written (lsn pg_lsn));
END $$;

CREATE FUNCTION is_replayed(lsn pg_lsn) RETURNS boolean LANGUAGE sql AS $$
  SELECT NOT pg_is_in_recovery() OR pg_last_wal_replay_lsn() >= lsn FROM pg_sleep(0.001)
$$;

-- Runs the script once, after a number of steps.
CREATE FUNCTION interlope() RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  steps int := current_setting('trial.steps');
  lsn pg_lsn;
BEGIN
  PERFORM set_config('trial.steps', (steps - 1)::text, true);
  IF steps = 0 THEN
    lsn := elsewhere(current_setting('trial.script'), current_setting('trial.tab'));
    WHILE NOT is_replayed(lsn) LOOP END LOOP;
  END IF;
END $$;

CREATE FUNCTION adding(series text) RETURNS text LANGUAGE sql IMMUTABLE
  RETURN format('INSERT INTO @ SELECT @(i), i FROM generate_series(%s) i ON CONFLICT DO NOTHING', series);

-- The 240 ranked rows: half on full leaves, and half far apart among rows that
-- have been deleted, of which only some have been vacuumed away.
CREATE FUNCTION uneven() RETURNS text LANGUAGE sql IMMUTABLE RETURN
  'INSERT INTO @ SELECT @(i * 1000), i * 1000, CASE WHEN i < 120 THEN i
     WHEN i >= 1000 AND i % 10 = 0 THEN 20 + i / 10 END FROM generate_series(0, 2199) i;
   DELETE FROM @ WHERE rank IS NULL AND i > 1600000; VACUUM (TRUNCATE off) @;
   DELETE FROM @ WHERE rank IS NULL';

-- What must be seen to have happened is a change in the tree's height, in its
-- pages, or in its deleted pages.
CREATE TABLE scenarios (name text, tab text, setup text, script text, raises text);
INSERT INTO scenarios
SELECT name, tab, setup, script, raises FROM (VALUES
  ('splits', '{wide,narrow,repeated}'::text[], uneven(),
   adding('60001, 60999') || ';' || adding('1500001, 1500999') || ';' || adding('1, 2200000, 5002'),
   'pages'),
  ('a root split', '{wide,narrow}',
   'INSERT INTO @ SELECT @(i * 1000), i * 1000, i FROM generate_series(0, 239) i',
   adding('1, 240000, 200'), 'height'),
  ('deletions', '{wide,narrow}', uneven(),
   'VACUUM (TRUNCATE off) @;' || adding('120001, 999999, 1500') || '; VACUUM (TRUNCATE off) @',
   'deleted'),
  ('deleted pieces of splits', '{wide,narrow}', uneven(),
   'BEGIN;' || adding('1599001, 1599999') || ';' || adding('1, 2200000, 1002')
   || '; ROLLBACK; VACUUM (TRUNCATE off) @; UPDATE @ SET key = @(i + 7), rank = NULL WHERE rank % 3 = 0',
   'deleted')
) kinds (name, tabs, setup, script, raises), unnest(tabs) tab;

CREATE FUNCTION measure(tab text, what text) RETURNS bigint LANGUAGE sql AS $$
  SELECT CASE what
    WHEN 'height' THEN (bt_metap(tab || '_pkey')).level
    WHEN 'pages' THEN pages_of((tab || '_pkey')::regclass)
    ELSE (SELECT count(*) FROM generate_series(1, pages_of((tab || '_pkey')::regclass) - 1) block
          WHERE (bt_page_stats(tab || '_pkey', block)).type IN ('d', 'D')) END
$$;

-- Gives the ranks of one sample, and fails unless it is one of the snapshot's
-- rows and the script ran in its midst.
CREATE PROCEDURE trial(scenario scenarios, clause text, n int, steps int, own_writes boolean,
                       OUT ranks int[], OUT raised boolean) LANGUAGE plpgsql AS $$
DECLARE
  visible tid[];
  sample tid[];
  before bigint;
  lsn pg_lsn;
BEGIN
  COMMIT;
  lsn := elsewhere('TRUNCATE @;' || scenario.setup, scenario.tab);
  WHILE NOT is_replayed(lsn) LOOP COMMIT; END LOOP;

  -- As hot_standby_feedback would, but at once.
  PERFORM dblink_exec('holder', 'BEGIN ISOLATION LEVEL REPEATABLE READ; DO ''BEGIN PERFORM; END''');
  COMMIT;
  SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
  before := measure(scenario.tab, scenario.raises);

  -- Ten keys get two rows that the snapshot sees, and ten rows are replaced.
  IF own_writes THEN
    PERFORM elsewhere('DELETE FROM @ WHERE rank BETWEEN 1 AND 29 AND rank % 3 = 1', scenario.tab);
    EXECUTE replace('INSERT INTO @ SELECT key, i, 240 + rank / 3 FROM @ WHERE rank < 30 AND rank % 3 = 1;
      UPDATE @ SET key = @(i + 3) WHERE rank BETWEEN 30 AND 59 AND rank % 3 = 1', '@', scenario.tab);
  END IF;
  EXECUTE format('SELECT array_agg(ctid) FROM %I', scenario.tab) INTO visible;

  PERFORM set_config('trial.steps', steps::text, true), set_config('trial.script', scenario.script, true),
    set_config('trial.tab', scenario.tab, true), set_config('log_min_messages', 'debug2', true);
  EXECUTE format('SELECT array_agg(ctid), array_agg(rank) FROM (SELECT ctid, rank FROM %I %s) s',
                 scenario.tab, format(clause, n)) INTO sample, ranks;
  RESET log_min_messages;

  ASSERT current_setting('trial.steps')::int < 0, 'nothing came between';
  ASSERT sample <@ visible, 'a row that is not visible';
  ASSERT cardinality(sample) = least(n, cardinality(visible)), 'the wrong size';
  ASSERT cardinality(sample) = (SELECT count(DISTINCT row) FROM unnest(sample) row), 'a row twice';
  raised := measure(scenario.tab, scenario.raises) > before;
  PERFORM dblink_exec('holder', 'COMMIT');
  COMMIT;
END $$;

-- A census finds every row, wherever the changes come: before each level, and
-- between batches.  Then the rows of smaller samples are counted, in tens.
CREATE PROCEDURE try_scenario(name text, tab text, own_writes boolean,
                              OUT happened boolean, OUT uniform boolean) LANGUAGE plpgsql AS $$
DECLARE
  scenario scenarios := (SELECT s FROM scenarios s
                         WHERE s.name = try_scenario.name AND s.tab = try_scenario.tab);
  cells int[] := ARRAY[24 + own_writes::int];
  seen bigint[] := array_fill(0, cells);
  steps int;
  ranks int[];
  rank int;
BEGIN
  FOREACH steps IN ARRAY CASE WHEN tab = 'wide' AND name <> 'a root split' THEN '{0,1,2,4,8}'
                              WHEN tab = 'wide' OR name <> 'a root split' THEN '{0,1,2}'
                              ELSE '{0}' END::int[] LOOP
    CALL trial(scenario, 'TABLESAMPLE VITTER(%s)', 9999, steps, own_writes, ranks, happened);
    IF NOT happened THEN RETURN; END IF;
  END LOOP;

  FOR trial IN 1..8 LOOP
    CALL trial(scenario, CASE trial % 2 WHEN 0 THEN 'TABLESAMPLE VITTER(%s)'
                         ELSE 'ORDER BY random() LIMIT %s' END,
               100, (trial > 4 AND name <> 'a root split')::int, own_writes, ranks, happened);
    FOREACH rank IN ARRAY ranks LOOP
      seen[rank / 10 + 1] := seen[rank / 10 + 1] + 1;
    END LOOP;
  END LOOP;
  uniform := fits(seen, array_fill(1::float8, cells));
END $$;
