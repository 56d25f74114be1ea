-- Under "always" a seed gives the rows of release 1.1, through the frames that
-- it had.  A change to these lines breaks a promise to users.
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = always;
SET max_parallel_workers_per_gather = 0;

CREATE TABLE serial (id int PRIMARY KEY, tenant int, pad text)
  WITH (fillfactor = 10, autovacuum_enabled = off);
CREATE TABLE named (name text PRIMARY KEY, id int, pad text)
  WITH (fillfactor = 10, autovacuum_enabled = off);
INSERT INTO serial SELECT i, i % 5, repeat('x', 110) FROM generate_series(1, 10000) i;
INSERT INTO named SELECT lpad(id::text, 5, '0'), id, pad FROM serial ORDER BY id;
CREATE INDEX ON serial (tenant);
CREATE TABLE bare (LIKE serial) WITH (autovacuum_enabled = off);
INSERT INTO bare TABLE serial;
ANALYZE serial, named, bare;

CREATE FUNCTION pick(source text, OUT ids int[], OUT frames text) LANGUAGE plpgsql AS $$
DECLARE
  query text := format('SELECT id, pad FROM %s ORDER BY random() LIMIT 10', source);
BEGIN
  PERFORM setseed(0.25);
  EXECUTE format('SELECT array_agg(id) FROM (%s) s', query) INTO ids;
  PERFORM setseed(0.25);
  frames := frames_used(query);
END $$;
SELECT * FROM unnest('{serial,serial WHERE tenant = 2,named,bare}'::text[]) source, pick(source);

DROP FUNCTION pick;
DROP TABLE serial, named, bare;
