-- Every subset is equally likely.  Each test is also given a biased sampler,
-- to show that it can fail.
CREATE EXTENSION tsm_system_rows;

-- Runs a query of ranks once for each seed, which it calls "seed".
CREATE FUNCTION trials(count int, query text) RETURNS TABLE (ranks int[])
LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY EXECUTE format(
    'SELECT ARRAY(%s) FROM generate_series(1, %s) seed', query, count);
END $$;

-- Counting: all 35 subsets of 3 from 7 rows.  They lie 1, 4, 0 and 2 to a
-- page, among dead rows, and one is at the end of a HOT chain.
CREATE TABLE seven (rank int, pad text) WITH (fillfactor = 90);
INSERT INTO seven SELECT i, repeat('x', 700) FROM generate_series(1, 40) i;
DELETE FROM seven WHERE rank NOT IN (4, 11, 12, 15, 20, 31, 39);
UPDATE seven SET pad = 'hot' WHERE rank = 12;
VACUUM seven;

CREATE FUNCTION subsets_fit(query text) RETURNS boolean LANGUAGE sql AS $$
  WITH seen AS (
    SELECT ARRAY(SELECT unnest(ranks) ORDER BY 1) AS subset, count(*)
    FROM trials(14000, query) GROUP BY 1)
  SELECT fits(array_agg(coalesce(count, 0)), array_agg(1::float8))
  FROM seven a JOIN seven b ON a.rank < b.rank JOIN seven c ON b.rank < c.rank
    LEFT JOIN seen ON subset = ARRAY[a.rank, b.rank, c.rank]
$$;
SELECT subsets_fit('SELECT rank FROM seven TABLESAMPLE VITTER(3)
                    REPEATABLE (seed)') AS vitter,
       -- Three neighbours in a circle: fair to each row, but not to subsets.
       subsets_fit('SELECT rank FROM seven
                    ORDER BY (row_number() OVER () + seed) % 7
                    LIMIT 3') AS planted;

-- Equal thirds: narrow rows, wide rows, and the survivors of a mass delete,
-- some of them updated in place.  The statistics date from before all that.
CREATE TABLE thirds (rank int, pad text) WITH (autovacuum_enabled = off);
INSERT INTO thirds SELECT i, '' FROM generate_series(0, 2999) i;
ANALYZE thirds;
INSERT INTO thirds SELECT i, repeat('x', 500) FROM generate_series(3000, 5999) i;
INSERT INTO thirds SELECT CASE WHEN i % 10 = 0 THEN i / 10 END, ''
  FROM generate_series(60000, 89999) i;
DELETE FROM thirds WHERE rank IS NULL;
SELECT count(*) FROM thirds; -- which also prunes, and so makes room for HOT
UPDATE thirds SET pad = '' WHERE rank >= 6000 AND rank % 2 = 0;

CREATE FUNCTION bins_fit(width int, count int, query text) RETURNS boolean
LANGUAGE sql AS $$
  WITH seen AS (SELECT rank / width AS bin, count(*) AS hits
                FROM trials(count, query), unnest(ranks) rank GROUP BY 1)
  SELECT fits(array_agg(coalesce(hits, 0)), array_agg(1::float8))
  FROM generate_series(0, 9000 / width - 1) bin LEFT JOIN seen USING (bin)
$$;

-- Which route each size takes: mostly probing, either, and counting.
SELECT n, round(avg((buffers_of(format(
    'SELECT * FROM thirds TABLESAMPLE VITTER(%s) REPEATABLE (%s)', n, seed))
    < pages_of('thirds'))::int) * 2)::float8 / 2 AS share_probed
FROM unnest('{2,15,300}'::int[]) n, generate_series(1, 100) seed
GROUP BY n ORDER BY n;

-- On each route the thirds, and stretches of 100 rows, get equal shares.
SELECT n, bins_fit(3000, count, query) AS thirds,
       bins_fit(100, count, query) AS stretches
FROM (VALUES (2, 10000), (15, 1500), (300, 300)) cases (n, count),
  format('SELECT rank FROM thirds TABLESAMPLE VITTER(%s) REPEATABLE (seed)', n)
    query;
SELECT bins_fit(3000, 300, 'SELECT rank + 0 * seed FROM thirds
                            TABLESAMPLE SYSTEM_ROWS(15)') AS system_rows;

-- Probing reaches every single row equally often.
SELECT bins_fit(1, 20000, 'SELECT rank FROM thirds TABLESAMPLE VITTER(4)
                           REPEATABLE (seed)') AS vitter,
       -- Stopping at the nth hit.
       bins_fit(1, 20000, 'SELECT rank FROM thirds TABLESAMPLE VITTER(5)
                           REPEATABLE (seed) LIMIT 4') AS planted;

-- Probing draws pairs uniformly: by the stretches that the two rows lie in,
-- and by their distance, which shows any liking for rows of one page.
CREATE FUNCTION pairs_fit(query text, OUT stretches boolean,
  OUT distances boolean) LANGUAGE sql AS $$
  WITH pairs AS (SELECT least(ranks[1], ranks[2]) AS low,
                        greatest(ranks[1], ranks[2]) AS high
                 FROM trials(30000, query)),
  by_stretch AS (SELECT low / 1000 AS a, high / 1000 AS b, count(*)
                 FROM pairs GROUP BY 1, 2),
  by_distance AS (SELECT floor(log(high - low) / log(2)) AS octave, count(*)
                  FROM pairs GROUP BY 1),
  possible AS (SELECT floor(log(gap) / log(2)) AS octave, sum(9000 - gap)
               FROM generate_series(1, 8999) gap GROUP BY 1)
  SELECT
    (SELECT fits(array_agg(coalesce(count, 0)),
                 array_agg(CASE WHEN a = b THEN 499500 ELSE 1e6 END::float8))
     FROM generate_series(0, 8) a CROSS JOIN generate_series(a, 8) b
       LEFT JOIN by_stretch USING (a, b)),
    (SELECT fits(array_agg(coalesce(count, 0)), array_agg(sum::float8))
     FROM possible LEFT JOIN by_distance USING (octave))
$$;
SELECT * FROM pairs_fit('SELECT rank FROM thirds TABLESAMPLE VITTER(2)
                         REPEATABLE (seed)');
-- One time in 25, the second row is the first one's neighbour.
SELECT * FROM pairs_fit(
  'SELECT CASE WHEN seed % 25 = 0 THEN coalesce(lag(rank) OVER () # 1, rank)
               ELSE rank END
   FROM thirds TABLESAMPLE VITTER(2) REPEATABLE (seed)');

-- A tree: all 35 subsets again, over uneven, empty and nested partitions.
CREATE TABLE tree (rank int) PARTITION BY RANGE (rank);
CREATE TABLE tree_one PARTITION OF tree FOR VALUES FROM (0) TO (5);
CREATE TABLE tree_none PARTITION OF tree FOR VALUES FROM (5) TO (10);
CREATE TABLE tree_rest PARTITION OF tree DEFAULT PARTITION BY RANGE (rank);
CREATE TABLE tree_four PARTITION OF tree_rest FOR VALUES FROM (10) TO (30);
CREATE TABLE tree_two PARTITION OF tree_rest DEFAULT;
INSERT INTO tree SELECT rank FROM seven;
SELECT subsets_fit('SELECT rank FROM tree TABLESAMPLE VITTER(3)
                    REPEATABLE (seed)') AS vitter,
       subsets_fit('SELECT rank FROM tree_one UNION ALL
                    SELECT rank FROM tree_four TABLESAMPLE VITTER(1)
                      REPEATABLE (seed) UNION ALL
                    SELECT rank FROM tree_two TABLESAMPLE VITTER(1)
                      REPEATABLE (seed)') AS one_from_each;

-- A tree by probing: inheritance, with rows in the parent itself.
CREATE TABLE parent AS SELECT * FROM thirds WHERE rank < 500;
CREATE TABLE child_wide () INHERITS (parent);
CREATE TABLE child_none () INHERITS (parent);
CREATE TABLE grandchild () INHERITS (child_none);
INSERT INTO child_wide SELECT * FROM thirds WHERE rank BETWEEN 500 AND 6499;
INSERT INTO grandchild SELECT * FROM thirds WHERE rank >= 6500;
SELECT * FROM pairs_fit('SELECT rank FROM parent TABLESAMPLE VITTER(2)
                         REPEATABLE (seed)');

DROP FUNCTION trials, subsets_fit, bins_fit, pairs_fit;
DROP TABLE seven, thirds, tree, parent, child_wide, child_none, grandchild;
DROP EXTENSION tsm_system_rows;
