-- A B-tree treats all rows alike, however unevenly its leaves are filled.
LOAD 'vitter_tsm';

-- The generator stays seeded, while the connection no longer counts as such.
SELECT setseed(0);
DISCARD ALL;
SET vitter_tsm.debug_seed = 1;
SET vitter_tsm.random_order = on;
SET vitter_tsm.debug_frame = btree;

-- Three of seven rows lie alone on their leaves, and four among a full leaf of
-- dead entries.  One leaf is empty but not deleted.
CREATE TABLE seven (id int, rank int) WITH (autovacuum_enabled = off);
INSERT INTO seven SELECT id, array_position('{5,400,800,1300,1301,1302,1400}', id)
  FROM generate_series(1, 1700) id;
ALTER TABLE seven ADD PRIMARY KEY (id) WITH (fillfactor = 100);
DELETE FROM seven WHERE rank IS NULL AND id NOT BETWEEN 1250 AND 1600;
VACUUM seven;
UPDATE seven SET rank = -1 WHERE id = 1250;
DELETE FROM seven WHERE rank IS NULL OR rank < 0;

\set vitter 'SELECT rank FROM seven TABLESAMPLE VITTER(3)'
\set shuffled 'SELECT rank FROM seven ORDER BY random() LIMIT 3'
SELECT frames_used(:'vitter'), subsets_are_uniform(:'vitter', 7, 3, 3500) AS vitter,
       frames_used(:'shuffled') ~ 'B-tree' AS shuffled_by_btree,
       subsets_are_uniform(:'shuffled', 7, 3, 2000) AS random_order,
       -- A random leaf, and then a random row of it.
       subsets_are_uniform('SELECT rank FROM seven WHERE id / 407 =
         (SELECT floor(random() * 4)) ORDER BY random() + 0 LIMIT 1', 7, 1, 1000) AS by_leaf;

-- Three levels.  Tenant 0 has full posting lists, 1 has full leaves of single
-- entries, and 2 has an entry or two on each leaf.
CREATE TABLE many (tenant int, day int, rank int) WITH (autovacuum_enabled = off);
INSERT INTO many SELECT 0, i / 500, i FROM generate_series(0, 1999) i;
INSERT INTO many SELECT 1, i, 2000 + i FROM generate_series(0, 1599) i;
INSERT INTO many SELECT 2, i, CASE WHEN i % 300 = 0 THEN 3600 + i / 300 END
  FROM generate_series(0, 119999) i;
CREATE INDEX ON many (tenant, day) WITH (fillfactor = 100);
DELETE FROM many WHERE rank IS NULL;
VACUUM ANALYZE many;

-- Do cells of 100 ranks, from low to high, come up equally often?
CREATE FUNCTION rows_fit(query text, low int, high int, OUT frames text, OUT fit boolean)
LANGUAGE plpgsql AS $$
DECLARE
  cells int[] := ARRAY[(high - low) / 100];
  seen bigint[] := array_fill(0, cells);
  rank int;
BEGIN
  FOR trial IN 1..60 LOOP
    FOR rank IN EXECUTE query LOOP
      seen[(rank - low) / 100 + 1] := seen[(rank - low) / 100 + 1] + 1;
    END LOOP;
  END LOOP;
  frames := frames_used(query);
  fit := fits(seen, array_fill(1::float8, cells));
END $$;
SELECT name, frames, fit FROM (VALUES
  ('VITTER', 'SELECT rank FROM many TABLESAMPLE VITTER(200)', 0, 4000),
  ('stopping early', 'SELECT rank FROM many TABLESAMPLE VITTER(210) LIMIT 200', 0, 4000),
  ('Random Order', 'SELECT rank FROM many ORDER BY random() LIMIT 100', 0, 4000),
  ('between ends', 'SELECT rank FROM many WHERE tenant >= 1 ORDER BY random() LIMIT 50', 2000, 4000),
  ('within leaves', 'SELECT rank FROM many WHERE tenant = 1 AND day BETWEEN 300 AND 1299
                     ORDER BY random() LIMIT 50', 2300, 3300)
) cases (name, query, low, high), rows_fit(query, low, high);

-- Each batch starts a new shuffle, and the keys go on as if it had not: the
-- tenth least of 1,600 has the distribution Beta(10, 1591).
CREATE FUNCTION tenth_key() RETURNS float8 LANGUAGE sql AS $$
  SELECT random() FROM many WHERE tenant = 1 ORDER BY 1 OFFSET 9 LIMIT 1
$$;
CREATE FUNCTION tenth_keys_fit(factor float8) RETURNS boolean LANGUAGE sql AS $$
  WITH keys AS (SELECT factor * tenth_key() AS key FROM generate_series(1, 2000)),
  chances AS (
    SELECT 1 - (SELECT sum(exp(k * ln(key) + (1600 - k) * ln(1 - key)
                               + (SELECT coalesce(sum(ln((1601 - j)::float8 / j)), 0)
                                  FROM generate_series(1, k) j)))
                FROM generate_series(0, 9) k) AS below
    FROM keys)
  SELECT fits(array_agg(count), array_fill(1::float8, '{10}'))
  FROM (SELECT count(*) FROM chances GROUP BY floor(below * 10)) cells
$$;
SELECT reads_index('many', 'SELECT tenth_key()'), tenth_keys_fit(1) AS keys,
       tenth_keys_fit(0.9) AS too_small;

DROP FUNCTION rows_fit, tenth_key, tenth_keys_fit;
DROP TABLE seven, many;
