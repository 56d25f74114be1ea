-- Random Order has the distribution of a sort by random(), order included.
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = always;
SET enable_seqscan = off;
SET jit = off;

-- Families of 1, 2, 3 and 10 children, in partitions of very different density,
-- with deleted and updated rows.
CREATE TABLE parents (id int PRIMARY KEY, tags int[], pad text) WITH (fillfactor = 10);
INSERT INTO parents SELECT i, ARRAY[i % 5], repeat('x', 500) FROM generate_series(0, 59) i;
CREATE TABLE children (id int PRIMARY KEY, parent int, pad text) PARTITION BY RANGE (id);
CREATE TABLE narrow PARTITION OF children FOR VALUES FROM (0) TO (180);
CREATE TABLE wide PARTITION OF children DEFAULT WITH (fillfactor = 10);
INSERT INTO children
  SELECT i, i / 16 * 4 + (i % 16 > 0)::int + (i % 16 > 2)::int + (i % 16 > 5)::int,
         repeat('x', CASE WHEN i >= 180 THEN 1500 ELSE 0 END)
  FROM generate_series(0, 259) i;
DELETE FROM children WHERE id >= 240;
UPDATE children SET pad = pad WHERE id % 20 = 0;
CREATE INDEX ON children (parent);
CREATE INDEX ON parents USING gin (tags);
VACUUM ANALYZE parents, children;

-- A query gives a cell, from 0 to 3, and mentions "trial" so as to be rerun.
CREATE FUNCTION trials(count int, query text) RETURNS text LANGUAGE sql AS $$
  SELECT format('SELECT ARRAY(%s) AS cells FROM generate_series(1, %s) trial', query, count)
$$;

-- Sets a budget under which between a fifth and four fifths of the trials give up.
CREATE FUNCTION straddle(query text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
  PERFORM setseed(0);
  FOR step IN 5..60 LOOP
    PERFORM set_config('vitter_tsm.debug_ordinary_pages', ceil(1.2 ^ step)::text, true);
    IF jsonb_path_query_first(plan_of(trials(100, query), 'ANALYZE'),
                              'strict $.**.Fallbacks')::int BETWEEN 20 AND 80 THEN
      RETURN true;
    END IF;
  END LOOP;
  RETURN false;
END $$;

-- The first two rows' cells, against the numbers of rows in the cells.
CREATE FUNCTION pairs_fit(query text, sizes float8[]) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
  verdict boolean;
BEGIN
  PERFORM setseed(0);
  EXECUTE format(
    'WITH seen AS (SELECT cells[1] AS a, cells[2] AS b, count(*) FROM (%s) t GROUP BY 1, 2)
     SELECT sum(count) = 4000 AND fits(array_agg(coalesce(count, 0)), array_agg(weight))
     FROM generate_series(0, 3) a CROSS JOIN generate_series(0, 3) b
       LEFT JOIN seen USING (a, b),
       LATERAL (SELECT $1[a + 1] * ($1[b + 1] - (a = b)::int) AS weight) w
     WHERE weight > 0', trials(4000, query)) INTO verdict USING sizes;
  RETURN verdict;
END $$;

CREATE TABLE shapes (shape text, query text, sizes float8[]);
INSERT INTO shapes VALUES
  ('tree', 'SELECT id / 60 FROM children WHERE pad <> trial::text
            ORDER BY random() LIMIT 2', '{60,60,60,60}'),
  ('rare rows', 'SELECT id / 60 FROM children WHERE id % 60 = 0 * trial
                 ORDER BY random() LIMIT 2', '{1,1,1,1}'),
  ('B-tree filter', 'SELECT parent % 4 FROM children WHERE parent >= 40 + 0 * trial
                     ORDER BY random() LIMIT 2', '{5,10,15,50}'),
  ('GIN filter', 'SELECT id % 4 FROM parents WHERE tags @> ARRAY[0 * trial]
                  ORDER BY random() LIMIT 2', '{3,3,3,3}'),
  ('parent and child', 'SELECT p.id % 4 FROM parents p JOIN children c ON c.parent = p.id
                        WHERE p.tags <> ARRAY[0 * trial]
                        ORDER BY random() LIMIT 2', '{12,24,36,120}'),
  ('left join', 'SELECT c.parent % 4 FROM children c
                   LEFT JOIN parents p ON p.id = c.parent AND p.id % 4 = 3
                 WHERE p.id IS NULL OR p.id < 20 + 0 * trial
                 ORDER BY random() LIMIT 2', '{15,30,45,50}'),
  ('semijoin', 'SELECT id % 4 FROM parents p WHERE id > -trial AND EXISTS
                  (SELECT FROM children WHERE parent = p.id AND id < 208)
                ORDER BY random() LIMIT 2', '{13,13,13,13}'),
  ('antijoin', 'SELECT id % 4 FROM parents p WHERE id > -trial AND NOT EXISTS
                  (SELECT FROM children WHERE parent = p.id AND id < 32)
                ORDER BY random() LIMIT 2', '{13,13,13,13}'),
  ('lateral', 'SELECT id % 4 FROM parents p,
                 LATERAL (SELECT FROM narrow WHERE parent = p.id LIMIT 1) c
               WHERE id > -trial ORDER BY random() LIMIT 2', '{12,12,12,11}'),
  ('GROUP BY', 'SELECT least(count(*), 4)::int - 1
                FROM parents p JOIN children c ON c.parent = p.id WHERE p.id > -trial
                GROUP BY p.id HAVING p.id >= 8 ORDER BY random() LIMIT 2', '{13,13,13,13}'),
  ('DISTINCT', 'SELECT cell FROM (SELECT DISTINCT parent % 4 AS cell, random()
                FROM children WHERE pad <> trial::text ORDER BY random() DESC LIMIT 2) s',
               '{15,30,45,150}'),
  ('LIMIT outside', 'SELECT cell FROM (SELECT id / 60 AS cell FROM children
                     WHERE pad <> trial::text ORDER BY random(), id) s LIMIT 2',
                    '{60,60,60,60}'),
  ('row_number', 'SELECT id / 60 FROM (SELECT id, row_number() OVER (ORDER BY random())
                  FROM children WHERE pad <> trial::text) s WHERE row_number <= 2',
                 '{60,60,60,60}');

-- Where it never gives up, and on both sides of giving up.
SET vitter_tsm.debug_frame = index_entries;
SELECT shape, outcome_of(trials(100, query)), pairs_fit(query, sizes) FROM shapes;
SET vitter_tsm.debug_frame = heap;
SELECT shape, straddle(query), pairs_fit(query, sizes) FROM shapes;

-- Here it also changes frames on the way.
RESET vitter_tsm.debug_frame;
SET vitter_tsm.debug_ordinary_pages = 100000;
SELECT shape, jsonb_path_query_first(plan_of(trials(100, query), 'ANALYZE'),
                                     'strict $.**.Frame.size()')::int > 1 AS frames,
       pairs_fit(query, sizes)
FROM shapes WHERE shape = 'rare rows';
RESET vitter_tsm.debug_ordinary_pages;

-- Planted: one time in five in the cells' order; and the parent as the driver.
SELECT shape, pairs_fit(format('SELECT * FROM (%s) s (cell)
                                ORDER BY CASE WHEN trial %% 5 = 0 THEN cell END', query),
                        sizes) AS planted
FROM shapes WHERE shape IN ('tree', 'rare rows', 'GROUP BY');
SELECT pairs_fit('SELECT id % 4 FROM parents WHERE tags <> ARRAY[0 * trial]
                  ORDER BY random() LIMIT 2', '{12,24,36,120}') AS planted;

-- The keys.  Of M uniform keys in order, each leaves above it a share of what the
-- one before left whose power M, M - 1, ... is uniform, and independent.
CREATE FUNCTION keys_fit(query text, matches int) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
  verdict boolean;
BEGIN
  PERFORM setseed(0);
  EXECUTE format(
    'WITH seen AS (
       SELECT floor(4 * (1 - cells[1]) ^ $1) AS a,
              floor(4 * ((1 - cells[2]) / (1 - cells[1])) ^ ($1 - 1)) AS b, count(*)
       FROM (%s) t GROUP BY 1, 2)
     SELECT sum(count) = 4000 AND fits(array_agg(coalesce(count, 0)), array_agg(1::float8))
     FROM generate_series(0, 3) a CROSS JOIN generate_series(0, 3) b
       LEFT JOIN seen USING (a, b)', trials(4000, query)) INTO verdict USING matches;
  RETURN verdict;
END $$;

\set query 'SELECT %s FROM (SELECT random() AS key FROM children WHERE id %% %s = 0 * trial ORDER BY key %s LIMIT 2) s'
SET vitter_tsm.debug_frame = heap;
SELECT every, direction, straddle(query), keys_fit(query, 240 / every)
FROM unnest('{8,60}'::int[]) every,
  (VALUES ('key', 'ASC'), ('1 - key', 'DESC')) d (shown, direction),
  format(:'query', shown, every, direction) query;

RESET vitter_tsm.debug_frame;
SET vitter_tsm.debug_ordinary_pages = 100000;
SELECT jsonb_path_query_first(plan_of(trials(100, query), 'ANALYZE'),
                              'strict $.**.Frame.size()')::int > 1 AS frames,
       keys_fit(query, 4) AS across_frames
FROM format(:'query', 'key', 60, 'ASC') query;

-- Planted: keys a fifth too small, as the ordinary plan's would be after a discard.
SELECT keys_fit(format(:'query', '0.8 * key', 8, 'ASC'), 30) AS planted;

DROP TABLE parents, children, shapes;
DROP FUNCTION trials, straddle, pairs_fit, keys_fit;
