-- Random Order has the distribution of a sort by random(), order included.
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = on;
SET enable_seqscan = off;
SET jit = off;

-- Two partitions of very different density, with deleted and updated rows.
CREATE TABLE cards (rank int, pad text) PARTITION BY RANGE (rank);
CREATE TABLE cards_narrow PARTITION OF cards FOR VALUES FROM (0) TO (150);
CREATE TABLE cards_wide PARTITION OF cards DEFAULT;
INSERT INTO cards SELECT i, repeat('x', CASE WHEN i >= 150 THEN 150 ELSE 0 END)
  FROM generate_series(0, 259) i;
DELETE FROM cards WHERE rank >= 200;
UPDATE cards SET pad = pad WHERE rank % 20 = 0;
VACUUM cards;

-- Runs a query of ranks so many times; it must mention "trial" to be rerun.
CREATE FUNCTION trials(count int, query text) RETURNS TABLE (ranks int[])
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM setseed(0);
  RETURN QUERY EXECUTE format(
    'SELECT ARRAY(%s) FROM generate_series(1, %s) trial', query, count);
END $$;

CREATE FUNCTION trials_needing_a_pass(query text) RETURNS text LANGUAGE sql AS $$
  SELECT setseed(0);
  SELECT CASE passes::int WHEN 0 THEN 'none' WHEN 400 THEN 'all' ELSE 'some' END
  FROM jsonb_path_query_first(
    plan_of(format('SELECT ARRAY(%s) FROM generate_series(1, 400) trial', query),
            'ANALYZE'), 'strict $.**."Sequential Passes"') passes
$$;

-- All 60 ordered triples of 5 rare matches, which come partly from probing and
-- partly from the pass.
CREATE FUNCTION triples_fit(query text) RETURNS boolean LANGUAGE sql AS $$
  WITH seen AS (SELECT ranks, count(*) FROM trials(12000, query) GROUP BY 1),
    rank AS (SELECT generate_series(0, 160, 40) AS rank)
  SELECT fits(array_agg(coalesce(count, 0)), array_agg(1::float8))
  FROM rank a (a) JOIN rank b (b) ON a <> b JOIN rank c (c) ON c NOT IN (a, b)
    LEFT JOIN seen ON ranks = ARRAY[a, b, c]
$$;
\set query 'SELECT rank FROM cards WHERE rank % 40 = 0 * trial ORDER BY random() LIMIT 3'
SELECT trials_needing_a_pass(:'query'), triples_fit(:'query') AS random_order,
       -- The right subsets, but one time in ten in the table's order.
       triples_fit(format('SELECT * FROM (%s) s
                           ORDER BY CASE WHEN trial %% 10 = 0 THEN rank END',
                          :'query')) AS planted;

-- Ordered pairs of common matches, by probing alone: 10 groups of 20 rows.
CREATE FUNCTION pairs_fit(query text) RETURNS boolean LANGUAGE sql AS $$
  WITH seen AS (SELECT ranks[1] / 20 AS a, ranks[2] / 20 AS b, count(*)
                FROM trials(20000, query) GROUP BY 1, 2)
  SELECT fits(array_agg(coalesce(count, 0)),
              array_agg(CASE WHEN a = b THEN 19 ELSE 20 END::float8))
  FROM generate_series(0, 9) a CROSS JOIN generate_series(0, 9) b
    LEFT JOIN seen USING (a, b)
$$;
\set query 'SELECT rank FROM cards WHERE rank > -trial ORDER BY random() LIMIT 2'
SELECT trials_needing_a_pass(:'query'), pairs_fit(:'query') AS random_order,
       -- Wide rows are a little more likely to come first.
       pairs_fit('SELECT rank FROM cards WHERE rank > -trial
                  ORDER BY random() * (1 - 0.15 * (rank / 150)) LIMIT 2') AS planted;

DROP TABLE cards;
DROP FUNCTION trials, trials_needing_a_pass, triples_fit, pairs_fit;
