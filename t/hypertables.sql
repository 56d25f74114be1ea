-- Hypertables for the tests of TimescaleDB.
SET client_min_messages = warning;

CREATE FUNCTION make_hypertable(name text, width int, ids int[]) RETURNS void
LANGUAGE plpgsql AS $$ BEGIN
  EXECUTE format('CREATE TABLE %I (id int NOT NULL, device int)', name);
  PERFORM create_hypertable(name::regclass, 'id', chunk_time_interval => width);
  EXECUTE format('ALTER TABLE %I SET (timescaledb.compress,
                  timescaledb.compress_segmentby = ''device'')', name);
  EXECUTE format('INSERT INTO %I SELECT id, id %% 3 FROM unnest($1) id', name)
    USING ids;
END $$;

-- Five chunks, id / 50000, with 10,000, 20,000 and so on up to 50,000 rows.
CREATE TABLE uneven AS
  SELECT 50000 * chunk + generate_series(0, 10000 * chunk + 9999) AS id
  FROM generate_series(0, 4) chunk;
SELECT array_agg(id) AS every, array_agg(id) FILTER (WHERE id / 10000 <> 12) AS early
FROM uneven \gset
SELECT FROM make_hypertable('plain', 50000, :'every');

-- The same rows.  Two chunks are compressed, and 2 in 3 rows of the third.
SELECT FROM make_hypertable('mixed', 50000, :'early');
SELECT compress_chunk(c) FROM show_chunks('mixed', older_than => 150000) c;
INSERT INTO mixed SELECT * FROM plain WHERE id / 10000 = 12;

-- Few enough rows to count subsets.  The chunks have 1 and 2, 3 to 5, and 6.
SELECT FROM make_hypertable('six_plain', 3, '{1,2,3,4,5,6}');
SELECT FROM make_hypertable('six_mixed', 3, '{1,2,3,4,6}');
SELECT compress_chunk(c) FROM show_chunks('six_mixed', older_than => 6) c;
INSERT INTO six_mixed VALUES (5, 2);
ANALYZE;

-- Over many runs of a query, does each run of 10,000 ids get the same share?
CREATE FUNCTION spreads_evenly(query text, trials int) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
  seen int[] := '{}';
  ids int[];
BEGIN
  FOR trial IN 1..trials LOOP
    EXECUTE format('SELECT ARRAY(%s)', query) INTO ids USING trial;
    seen := seen || ids;
  END LOOP;
  RETURN (SELECT fits(array_agg(times), array_agg(1)) FROM (
    SELECT count(id) AS times
    FROM (SELECT DISTINCT id / 10000 AS run FROM uneven) runs
    LEFT JOIN unnest(seen) id ON id / 10000 = run GROUP BY run) cells);
END $$;
