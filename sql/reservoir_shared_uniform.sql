-- Draws that a plan shares are still uniform, and independent between the rows
-- and groups that have draws of their own.
BEGIN;
LOAD 'vitter_tsm';
SET LOCAL vitter_tsm.debug_seed = 1;
SET LOCAL jit = off;

CREATE TABLE faces AS SELECT kind, face FROM generate_series(0, 1) kind, generate_series(0, 3) face;
CREATE TABLE throws AS SELECT id, 0 AS kind FROM generate_series(0, 1999) id;
CREATE TABLE twice AS SELECT id FROM throws, generate_series(1, 2);
ANALYZE faces, throws, twice;

-- Every row asks with the same value.  The second view is what a store would
-- give that took neighbouring rows for one.
CREATE VIEW thrown AS
  SELECT id, (SELECT (reservoir_sample(face, 1))[1] FROM faces WHERE kind = t.kind) AS face
  FROM throws t;
CREATE VIEW confused AS
  SELECT t.id, face FROM throws t JOIN thrown ON thrown.id = t.id - (t.id % 10 = 1)::int;
CREATE VIEW of_groups AS
  SELECT id, (reservoir_sample(face, 1))[1] AS face FROM throws JOIN faces USING (kind) GROUP BY id;

-- The query gives an id and a face, perhaps several times over.  Is that one face
-- for each id, with all pairs of neighbours equally likely?
CREATE FUNCTION pairs_fit(query text, OUT shared boolean, OUT consistent boolean, OUT uniform boolean)
LANGUAGE plpgsql AS $$
BEGIN
  shared := plan_has(query, '{"Custom Plan Provider": "Shared Sample"}');
  EXECUTE format($q$
    WITH drawn AS (SELECT DISTINCT * FROM (%s) q (id, face)),
    pairs AS (SELECT sum(face << 2 * (id %% 2)) AS pair FROM drawn GROUP BY id / 2),
    cells AS (SELECT count(pair) AS seen FROM generate_series(0, 15) cell
              LEFT JOIN pairs ON pair = cell GROUP BY cell)
    SELECT (SELECT count(*) = 2000 FROM drawn), fits(array_agg(seen), array_agg(1::float8))
    FROM cells$q$, query) INTO consistent, uniform;
END $$;

SELECT shape, result.* FROM (VALUES
  ('used twice', 'SELECT id, unnest(ARRAY[face, face]) FROM thrown'),
  ('repeated by a join', 'SELECT id, face FROM twice JOIN thrown USING (id)'),
  ('groups in overlapping ranges',
   'SELECT g.* FROM generate_series(0, 1500, 500) low,
    LATERAL (SELECT * FROM of_groups WHERE id BETWEEN low AND low + 999 OFFSET 0) g'),
  ('groups of a WITH query, read twice',
   'WITH g AS NOT MATERIALIZED (TABLE of_groups)
    SELECT * FROM g WHERE id < 1500 UNION ALL SELECT * FROM g WHERE id >= 500'),
  ('planted: a fifth of the pairs share a draw', 'TABLE confused')
) shapes (shape, query), pairs_fit(query) result;

-- IN stops at its first match.  A later operand must meet the rest of that draw,
-- not another one, or it would be found too often.
SELECT fits(array_agg(hits), '{1,1,1,1}') AS uniform, sum(hits) AS hits
FROM (SELECT count(*) FILTER (WHERE hit) AS hits
      FROM generate_series(0, 3) wanted, LATERAL (
        SELECT wanted IN (SELECT unnest(reservoir_sample(face, 2)) FROM faces WHERE kind = t.kind) AS hit
        FROM throws t) q
      GROUP BY wanted) counts;
ROLLBACK;
