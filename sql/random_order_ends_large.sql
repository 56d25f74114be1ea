-- A filter with many matches is sampled between its two ends in a B-tree.
LOAD 'vitter_tsm';

-- The generator stays seeded, while the connection no longer counts as such.
SELECT setseed(0);
DISCARD ALL;
SET vitter_tsm.random_order = on;
SET jit = off;

CREATE UNLOGGED TABLE t WITH (fillfactor = 30, autovacuum_enabled = off) AS
  SELECT id, id % 10 AS tenant, date '2000-01-01' + id / 100 AS day, id % 7 = 0 AS open,
    CASE WHEN id % 20 = 0 THEN id END AS closed
  FROM generate_series(1, 200000) id;
CREATE INDEX ON t (tenant, id);
CREATE INDEX ON t (day);
CREATE INDEX ON t (id) WHERE open;
CREATE INDEX ON t (closed);
VACUUM ANALYZE t;

-- By cost, without a pass: each of these has 5,000 matches or more.
CREATE FUNCTION cost_of(query text, OUT frames text, OUT few_entries boolean,
                        OUT few_pages boolean) LANGUAGE plpgsql AS $$
DECLARE
  before numeric := entries_read('t');
BEGIN
  frames := frames_used(query);
  few_entries := entries_read('t') - before < 600;
  few_pages := buffers_of(query) < 120;
END $$;
SELECT columns, filter, cost.* FROM (VALUES
  ('*', 'tenant = 3'),
  ('id', 'tenant = 3'),
  ('*', 'tenant = 3::bigint AND id > 100000'),
  ('*', 'day BETWEEN ''2001-01-01'' AND ''2001-06-30'''),
  ('*', 'open'),
  ('*', 'closed > 50000'),
  ('*', 'closed IS NOT NULL')
) cases (columns, filter),
  cost_of(format('SELECT %s FROM t WHERE %s ORDER BY random() LIMIT 10', columns, filter)) cost;

-- In a generic plan, and for each outer row.  Few matches are still listed.
SET plan_cache_mode = force_generic_plan;
PREPARE days (date, int) AS
  SELECT * FROM t WHERE day >= $1 AND day < $1 + $2 ORDER BY random() LIMIT 10;
SELECT frames_used('EXECUTE days(''2001-01-01'', 200)') AS many,
       frames_used('EXECUTE days(''2001-01-01'', 1)') AS few,
       frames_used('EXECUTE days(''2001-01-01'', -200)') AS none,
       frames_used('EXECUTE days(NULL, 200)') AS null_key;
CREATE VIEW for_each AS
  SELECT wanted, count(*), bool_and(tenant = wanted) AS its_own
  FROM generate_series(8, 10) wanted,
    LATERAL (SELECT * FROM t WHERE tenant = wanted ORDER BY random() LIMIT 10) pick
  GROUP BY 1 ORDER BY 1;
SELECT *, frames_used('TABLE for_each') ~ 'B-tree' AS by_btree FROM for_each;
RESET plan_cache_mode;


-- Nothing is gained from ends where the whole ordinary plan is a few pages.
CREATE TABLE parted (id int, k int, pad text) PARTITION BY RANGE (id);
SELECT format('CREATE TABLE parted_%s PARTITION OF parted FOR VALUES FROM (%s) TO (%s)',
              p, p * 5000, p * 5000 + 5000) FROM generate_series(0, 12) p \gexec
INSERT INTO parted SELECT id, id % 997, repeat('x', 100) FROM generate_series(0, 59999) id;
CREATE INDEX ON parted (k);
VACUUM ANALYZE parted;
\set index_only 'SELECT k FROM parted WHERE k < 200 ORDER BY random() LIMIT 100'
SET vitter_tsm.random_order = off;
SELECT buffers_of(:'index_only') AS ordinary \gset
SET vitter_tsm.random_order = on;
SELECT outcome_of(:'index_only'), buffers_of(:'index_only') <= 1.25 * :ordinary + 50 AS not_dearer;

-- The scan of an empty table never computes the key.
SELECT * FROM with_outcome('SELECT * FROM parted
  WHERE id >= (SELECT 60000) AND k > 100 / (SELECT 0) ORDER BY random() LIMIT 1');
DROP TABLE parted;
DROP VIEW for_each;
DROP TABLE t;

SET vitter_tsm.debug_frame = btree;

-- The ends lose no match.  With these wide entries a leaf has three, so that
-- ends fall on every kind of separator.
CREATE TABLE t WITH (autovacuum_enabled = off) AS
  SELECT id, nullif(id / 8, 5) AS a, nullif(id % 8 / 2, 3) AS b, repeat('x', 200) AS pad
  FROM generate_series(0, 47) id;

-- The rows that the index's part gives.  An attempt leaves it for the heap
-- after nine tenths of the slots, so each row has several chances.
CREATE FUNCTION is_reached(filter text, id int) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
  FOR attempt IN 1..12 LOOP
    IF frames_used(format('SELECT * FROM t WHERE %s AND id = %s ORDER BY random() LIMIT 1',
                          filter, id)) = 'B-tree' THEN
      RETURN true;
    END IF;
  END LOOP;
  RETURN false;
END $$;
CREATE VIEW filters AS
  SELECT format(shape, op, value) AS filter
  FROM unnest('{<,<=,=,>=,>}'::text[]) op, generate_series(1, 2) value,
    unnest(ARRAY['a %s %s', 'a = 2 AND b %s %s::bigint', 'a IS NULL AND b %s %s',
                 'a > 0 AND a < 4 AND a %s %s::smallint']) shape
  UNION ALL VALUES ('a IS NULL'), ('a IS NOT NULL'), ('a = 1 AND b IS NULL'),
    ('a = 1 AND b IS NOT NULL'), ('a IN (1, 3)'), ('(a, b) > (1, 1)'),
    ('a = 3 AND b IN (0, 2)'), ('a > 1 AND b = 1'), ('b = 1');

-- Tries the first and the last match in the index's order.
CREATE FUNCTION ends_hold(columns text, OUT tried int, OUT lost text[]) LANGUAGE plpgsql AS $$
DECLARE
  filter text;
  ids int[];
  id int;
BEGIN
  tried := 0;
  lost := '{}';
  FOR filter IN TABLE filters LOOP
    EXECUTE format('SELECT array_agg(id ORDER BY %s, id) FROM t WHERE %s', columns, filter) INTO ids;
    CONTINUE WHEN ids IS NULL;
    FOREACH id IN ARRAY ARRAY[ids[1], ids[cardinality(ids)]] LOOP
      tried := tried + 1;
      IF NOT is_reached(filter, id) THEN lost := lost || filter; END IF;
    END LOOP;
  END LOOP;
END $$;
SET enable_seqscan = off;
CREATE INDEX t_key ON t (a, b) INCLUDE (pad) WITH (fillfactor = 10);
SELECT pages_of('t_key') > 12 AS many_leaves, * FROM ends_hold('a, b');
DROP INDEX t_key;
CREATE INDEX t_key ON t (a DESC, b NULLS FIRST) INCLUDE (pad) WITH (fillfactor = 10);
SELECT * FROM ends_hold('a DESC, b NULLS FIRST');
DROP INDEX t_key;
CREATE INDEX t_key ON t (a NULLS FIRST, b DESC NULLS LAST) INCLUDE (pad) WITH (fillfactor = 10);
SELECT * FROM ends_hold('a NULLS FIRST, b DESC NULLS LAST');

-- Fewer matches than are wanted give all of them, though batches overlap.
\set scarce 'SELECT id, pad FROM t WHERE a > 0 AND id % 10 = 0 ORDER BY random() LIMIT 9'
SELECT array_agg(result ->> 'id' ORDER BY result ->> 'id'), min(outcome), frames_used(:'scarce')
FROM with_outcome(:'scarce');

DROP VIEW filters;
DROP FUNCTION cost_of, is_reached, ends_hold;
DROP TABLE t;
