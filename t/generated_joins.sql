-- Joins from t/generator.sql, each run many times with Random Order and compared
-- with all the rows that it has with the setting off.
CREATE ROLE reader;
CREATE TABLE allowed AS SELECT id FROM generate_series(1, 300) id WHERE id % 7 <> 3;
ALTER TABLE allowed ADD PRIMARY KEY (id);
CREATE SEQUENCE writes;
GRANT SELECT ON allowed TO reader;

-- A query has the parameters $1, given, and $2, n.  Its way is 'statement',
-- 'generic plan' or 'cursor'.
CREATE TABLE cases (id int, seed int, query text, settings text, given int, n int,
                    way text, row_security boolean, writers boolean);

CREATE PROCEDURE protect_table(name text) LANGUAGE plpgsql AS $p$
BEGIN
  EXECUTE replace(
    'GRANT SELECT ON @ TO reader; ALTER TABLE @ ENABLE ROW LEVEL SECURITY;'
    || 'CREATE POLICY own ON @ USING (' || one_of(
      'id % 4 <> 1', 'kind < 4', 'kind = 1 OR ref < 60', 'id > length(current_user)',
      'EXISTS (SELECT FROM allowed a WHERE a.id = @.id)', 'ref IN (TABLE allowed)') || ');'
    || maybe(25, $$CREATE POLICY also ON @ USING (label LIKE 'l2%');$$)
    || maybe(25, 'CREATE POLICY but ON @ AS RESTRICTIVE USING (5 <> ALL (tags));'),
    '@', name);
END $p$;

CREATE FUNCTION with_constants(query text, given int, n int) RETURNS text
  LANGUAGE sql AS $$SELECT replace(replace(query, '$1', given::text), '$2', n::text)$$;

CREATE FUNCTION gets_random_order(c cases) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  planned boolean;
BEGIN
  EXECUTE c.settings || 'SET vitter_tsm.random_order = always;'
    || CASE WHEN c.row_security THEN 'SET ROLE reader' ELSE '' END;
  planned := outcome_in(plan_of(with_constants(c.query, c.given, c.n))) = 'probed nothing';
  RAISE SQLSTATE 'UNDO0';  -- undoes the settings
EXCEPTION WHEN SQLSTATE 'UNDO0' THEN RETURN planned;
END $$;

-- The tables and their cases depend on the seed alone.  Most joins have no
-- driver, and few of those are kept.
CREATE PROCEDURE generate(seed int, how_many int) LANGUAGE plpgsql AS $$
DECLARE
  c cases;
BEGIN
  DROP TABLE IF EXISTS t0, t1, t2 CASCADE;
  PERFORM setseed(-1.0 / seed);
  FOR i IN 0..2 LOOP
    CALL build_table('t' || i);
    CALL protect_table('t' || i);
  END LOOP;
  FOREACH c IN ARRAY ARRAY(
    SELECT ROW((seed - 1) * how_many + i, seed,
      any_with() || replace(replace(
        any_pick(one_of('1', '1', '1', '2', '2', '3')::int), '?', '$1'), '{n}', '$2'),
      any_settings(), below(5), one_of('1', '3', '10', '30', '1000')::int,
      one_of('statement', 'generic plan', 'cursor'), below(2) = 0, below(2) = 0)::cases
    FROM generate_series(1, how_many) i)
  LOOP
    IF c.id % 20 = 0 OR gets_random_order(c) THEN
      INSERT INTO cases SELECT c.*;
    END IF;
  END LOOP;
END $$;

-- Changes a table, but hardly its size.
CREATE PROCEDURE write_some() LANGUAGE plpgsql AS $p$
BEGIN
  EXECUTE replace(fill_in(one_of(
    'UPDATE # SET kind = below(6) WHERE ?',
    'UPDATE # SET ref = below(1 + below(150)) WHERE ?',
    'UPDATE # SET span = span WHERE ?',
    'UPDATE # SET id = 300 - id WHERE ?',
    'WITH gone AS (DELETE FROM @ WHERE ? RETURNING *) INSERT INTO @ TABLE gone'),
    't' || below(3)), '?', 'id % 19 = ' || below(19));
  IF below(5) = 0 THEN RAISE SQLSTATE 'UNDO0'; END IF;
EXCEPTION WHEN unique_violation OR SQLSTATE 'UNDO0' THEN
END $p$;

-- The writer counts each round that it has committed.  Its VACUUM may be waiting
-- for us, since an open cursor on an ordinary plan can pin an index page.
CREATE PROCEDURE wait_for_writer() LANGUAGE plpgsql SECURITY DEFINER AS $$
DECLARE
  target bigint := (SELECT last_value + 2 FROM writes);
  deadline timestamptz := clock_timestamp() + '2 min';
BEGIN
  WHILE (SELECT last_value FROM writes) < target LOOP
    IF clock_timestamp() > deadline THEN
      RAISE query_canceled USING MESSAGE = 'the writer has stopped';  -- no handler takes this
    END IF;
    PERFORM pg_sleep(0.001), pg_stat_clear_snapshot();
    EXIT WHEN EXISTS (SELECT FROM pg_stat_activity
                      WHERE wait_event IN ('BufferPin', 'BufferCleanup'));
  END LOOP;
END $$;

CREATE FUNCTION rows_of(statement text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  picks text[] := '{}';
  result record;
BEGIN
  FOR result IN EXECUTE statement LOOP
    picks := picks || result.pick;
  END LOOP;
  RETURN picks;
END $$;

-- Reads to the end and back, perhaps waiting for writes after the first row.
CREATE FUNCTION rows_by_cursor(query text, waits boolean) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  picks refcursor;
  forth text[] := '{}';
  back text[] := '{}';
  result record;
BEGIN
  OPEN picks SCROLL FOR EXECUTE query;
  LOOP
    FETCH NEXT FROM picks INTO result;
    EXIT WHEN NOT found;
    forth := forth || result.pick;
    IF waits AND cardinality(forth) = 1 THEN CALL wait_for_writer(); END IF;
  END LOOP;
  LOOP
    FETCH PRIOR FROM picks INTO result;
    EXIT WHEN NOT found;
    back := result.pick || back;
  END LOOP;
  CLOSE picks;
  ASSERT back = forth, 'other rows backward';
  RETURN forth;
END $$;

-- How far the pooled rows of so many samples of n are from what is expected.
-- The population is cut into cells, in the order of its first number, which is
-- mostly that of the pages.  Pearson's statistic is corrected for drawing without
-- replacement, and early is the excess in the first half of the cells as a
-- standard score.  All are null if a cell is too small.
CREATE FUNCTION deviation(drawn text[], population text[], samples int, n int,
  OUT statistic float8, OUT df int, OUT early float8) LANGUAGE sql AS $$
  WITH design AS (
    SELECT size, least(16, samples * n / 10) AS cuts, (size - n) / (size - 1.0) AS correction
    FROM cardinality(population) size),
  picks AS (
    SELECT pick, count(*) AS copies,
           sum(count(*)) OVER (ORDER BY substring(pick FROM '\d+')::int, pick) AS place
    FROM unnest(population) pick GROUP BY pick),
  cells AS (
    SELECT sum(copies)::float8 / min(size) * samples * n AS expected,
           coalesce(sum(times), 0) AS observed,
           2 * rank() OVER (ORDER BY min(place)) <= count(*) OVER () AS is_early
    FROM design, picks
    LEFT JOIN (SELECT pick, count(*) AS times FROM unnest(drawn) pick GROUP BY 1) d USING (pick)
    GROUP BY div((place - copies) * cuts, size))
  SELECT sum((observed - expected) ^ 2 / expected) / min(correction), count(*) - 1,
         sum(observed - expected) FILTER (WHERE is_early)
           / sqrt(min(correction) * sum(expected) FILTER (WHERE is_early)
                  * sum(expected) FILTER (WHERE NOT is_early) / sum(expected))
  FROM cells, design HAVING count(*) > 1 AND min(expected) >= 5
$$;

CREATE TABLE trials (id int, mode text, outcome text, fault text, samples int,
                     statistic float8, df int, early float8);

-- Needs one snapshot throughout.  Only "always" can be seeded, so the
-- distribution is tested there; "on" needs a connection that has no seed.
CREATE FUNCTION try_case(c cases, mode text) RETURNS trials LANGUAGE plpgsql AS $$
DECLARE
  trial trials := ROW(c.id, mode, NULL, NULL, 0, NULL, NULL, NULL);
  query text := with_constants(c.query, c.given, c.n);
  as_user text := CASE WHEN c.row_security THEN 'SET ROLE reader' ELSE '' END;
  run text := format('EXECUTE picks(%s, %s)', c.given, c.n);
  population text[];
  sample text[];
  drawn text[];
  counted int;
BEGIN
  SET vitter_tsm.random_order = off;
  EXECUTE as_user;
  population := rows_of(with_constants(c.query, c.given, 1000000));
  RESET ROLE;
  IF c.writers THEN CALL wait_for_writer(); END IF;

  EXECUTE c.settings || 'SET plan_cache_mode = force_generic_plan;'
    || format('SET vitter_tsm.random_order = %I;', mode) || as_user;
  EXECUTE 'DEALLOCATE ALL; PREPARE picks(int, bigint) AS '
    || CASE c.way WHEN 'generic plan' THEN c.query ELSE query END;
  IF mode = 'always' THEN PERFORM setseed(1.0 / c.id); END IF;
  trial.outcome := outcome_of(
    CASE c.way WHEN 'cursor' THEN 'DECLARE picks SCROLL CURSOR FOR ' || query ELSE run END);

  -- The first rows of a random order are a sample too, unless it is sorted again.
  counted := least(c.n, cardinality(population) / 2);
  IF mode = 'on' OR trial.outcome NOT IN ('answered', 'gave up')
     OR (counted < c.n AND query ~ 'DISTINCT ON \(pick') THEN
    counted := 0;
  END IF;

  WHILE trial.fault IS NULL AND trial.samples < CASE counted WHEN 0 THEN 1 ELSE 30 END LOOP
    sample := CASE c.way WHEN 'cursor' THEN rows_by_cursor(query, c.writers AND trial.samples = 0)
                         ELSE rows_of(run) END;
    trial.fault := fault_of(sample, population, c.n);
    trial.samples := trial.samples + 1;
    drawn := drawn || sample[:counted];
  END LOOP;
  IF counted > 0 THEN
    SELECT * INTO trial.statistic, trial.df, trial.early
    FROM deviation(drawn, population, trial.samples, counted);
  END IF;

  -- This undoes the settings.
  RAISE SQLSTATE 'UNDO0';
EXCEPTION
  WHEN SQLSTATE 'UNDO0' THEN RETURN trial;
  WHEN OTHERS OR assert_failure THEN
    trial.fault := SQLERRM;
    RETURN trial;
END $$;

-- Each case has a transaction of its own, so that VACUUM gets on.
CREATE PROCEDURE try_cases(of_seed int, with_writers boolean, mode text) LANGUAGE plpgsql AS $$
DECLARE
  c cases;
BEGIN
  FOREACH c IN ARRAY ARRAY(SELECT cases FROM cases
                           WHERE seed = of_seed AND writers = with_writers ORDER BY id) LOOP
    COMMIT;
    SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
    INSERT INTO trials SELECT * FROM try_case(c, mode);
  END LOOP;
END $$;

-- Three tests of the distribution: all cases together, their leaning to early
-- rows, and the worst of them, with Bonferroni's correction.
CREATE VIEW summary AS
SELECT kind, count(DISTINCT id) AS joins,
  count(DISTINCT id) FILTER (WHERE outcome IN ('answered', 'gave up')) AS attempted,
  count(*) FILTER (WHERE outcome = 'answered' AND mode = 'on') AS answered,
  count(*) FILTER (WHERE outcome = 'gave up' AND mode = 'on') AS gave_up,
  sum(samples) AS samples, count(df) AS distributions,
  chi_square_tail(sum(statistic), sum(df)::int) AS p_pooled,
  chi_square_tail(sum(early) ^ 2 / count(early), 1) AS p_early,
  least(1, min(chi_square_tail(statistic, df)) * count(df)) AS p_worst
FROM cases JOIN trials USING (id),
  unnest(ARRAY['all', way, CASE WHEN row_security THEN 'row security' END,
               CASE WHEN writers THEN 'writers' END]) kind
WHERE kind IS NOT NULL GROUP BY kind ORDER BY kind;
