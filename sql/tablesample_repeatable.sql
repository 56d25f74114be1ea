-- REPEATABLE depends on the seed, on n and on where the visible rows lie.
CREATE TABLE items (id int, pad text) WITH (autovacuum_enabled = off);
INSERT INTO items SELECT i, repeat('x', 100) FROM generate_series(1, 12000) i;
DELETE FROM items WHERE id % 7 = 0 OR id > 11000;

-- Sizes that probe, that start probing and then count, and that count.
CREATE VIEW samples AS
  SELECT n, seed,
    ARRAY(SELECT id FROM items TABLESAMPLE VITTER(n) REPEATABLE (seed)) AS ids
  FROM unnest('{4,16,3000}'::int[]) n, generate_series(1, 3) seed;
CREATE TABLE original AS TABLE samples;
CREATE VIEW changed AS
  SELECT count(*) AS changed FROM (TABLE samples EXCEPT TABLE original) s;

SELECT count(DISTINCT ids) AS different_samples FROM original;
TABLE changed;

ANALYZE items;
TABLE changed;

SET work_mem = '64kB';
TABLE changed;
RESET work_mem;

SELECT pages_of('items') AS pages \gset
BEGIN;
INSERT INTO items SELECT i, repeat('x', 100) FROM generate_series(1, 3000) i;
ROLLBACK;
SELECT pages_of('items') > :pages AS grew, * FROM changed;

VACUUM items;
TABLE changed;

BEGIN ISOLATION LEVEL SERIALIZABLE;
TABLE changed;
COMMIT;

-- Other contents at the same addresses, in a table without the dead tail.
CREATE TABLE twin (LIKE items);
INSERT INTO twin SELECT i, repeat('y', 100) FROM generate_series(1, 11000) i;
DELETE FROM twin WHERE id % 7 = 0;
SELECT bool_and(ids = ARRAY(SELECT id FROM twin TABLESAMPLE VITTER(n)
                            REPEATABLE (seed))) AS same
FROM original;

-- Removing a row that was drawn does show.
DELETE FROM items WHERE id IN (SELECT ids[1] FROM original);
TABLE changed;

DROP VIEW changed, samples;
DROP TABLE items, original, twin;
