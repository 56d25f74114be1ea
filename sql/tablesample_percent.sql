-- TABLESAMPLE VITTER_PERCENT(p).
CREATE TABLE thousand WITH (autovacuum_enabled = off) AS SELECT generate_series(1, 1000) id;
CREATE TABLE many AS SELECT generate_series(1, 100000) id;

-- The nearest whole row, with halves up, in decimal arithmetic.
SELECT p, s.* FROM unnest('{0,1e-300,0.04999999999999999999,0.05,0.1,0.15,0.25,0.35,
                            1.15,50,99.94,99.95,100}'::text[]) p, LATERAL (
  SELECT count(*), count(DISTINCT id) AS ids
  FROM thousand TABLESAMPLE VITTER_PERCENT(p::numeric)) s;
SELECT count(*) FROM many TABLESAMPLE VITTER_PERCENT(0.1);
SELECT count(*) FROM thousand TABLESAMPLE VITTER_PERCENT(0.35::float8);
SELECT bool_and(count = (hundredths + 5) / 10) AS every_hundredth
FROM generate_series(0, 10000, 7) hundredths, LATERAL (
  SELECT count(*) FROM thousand TABLESAMPLE VITTER_PERCENT(hundredths * 0.01)) s;

-- Bad percentages have the SQLSTATE that BERNOULLI gives them.
CREATE FUNCTION sqlstate_of(method text, p text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('SELECT FROM thousand TABLESAMPLE %s(%L)', method, p);
  RETURN 'none';
EXCEPTION WHEN OTHERS THEN RETURN SQLSTATE;
END $$;
SELECT p, sqlstate_of('vitter_percent', p) AS ours, sqlstate_of('bernoulli', p) AS bernoulli
FROM unnest('{NULL,NaN,-0.001,100.001,Infinity,-Infinity}'::text[]) p;
SELECT FROM thousand TABLESAMPLE VITTER_PERCENT(101);

-- One pass counts, and then only the sampled rows' pages are read.
SELECT buffers_of('SELECT * FROM many TABLESAMPLE VITTER_PERCENT(0.01)')
         - pages_of('many') BETWEEN 1 AND 10 AS one_pass,
       buffers_of('SELECT * FROM many TABLESAMPLE VITTER_PERCENT(0)') AS for_none;
ANALYZE thousand;
SELECT plan_of('SELECT * FROM thousand TABLESAMPLE VITTER_PERCENT(2.5)') -> 'Plan Rows' AS estimate;

-- The share is of the rows that the snapshot sees, whatever the statistics say.
BEGIN;
DECLARE earlier CURSOR FOR SELECT count(*) FROM thousand TABLESAMPLE VITTER_PERCENT(10);
DELETE FROM thousand WHERE id > 300;
SELECT count(*) FROM thousand TABLESAMPLE VITTER_PERCENT(10);
FETCH earlier;
DELETE FROM thousand;
SELECT count(*) FROM thousand TABLESAMPLE VITTER_PERCENT(100);
ROLLBACK;

-- Seeds and rescans.  How the number is written does not matter.
SELECT count(DISTINCT ids) AS samples FROM unnest('{1,7,1.00,7}'::numeric[]) p,
  LATERAL (SELECT ARRAY(SELECT id FROM thousand TABLESAMPLE VITTER_PERCENT(p)) ids) s;
SELECT array_agg(id) AS seeded FROM thousand TABLESAMPLE VITTER_PERCENT(2) REPEATABLE (1) \gset
VACUUM thousand;
SELECT seed, ARRAY(SELECT id FROM thousand TABLESAMPLE VITTER_PERCENT(2.0) REPEATABLE (seed))
               = :'seeded' AS same
FROM generate_series(1, 2) seed;
SELECT ARRAY(SELECT id FROM thousand TABLESAMPLE VITTER_PERCENT(2))
    <> ARRAY(SELECT id FROM thousand TABLESAMPLE VITTER_PERCENT(2)) AS differ;

-- A tree is rounded once: 10% of each of these partitions would be no row.
CREATE TABLE tree (id int) PARTITION BY RANGE (id);
SELECT format('CREATE TABLE tree_%s PARTITION OF tree FOR VALUES FROM (%s) TO (%s)',
              i, 4 * i, 4 * i + 4)
FROM generate_series(0, 4) i \gexec
INSERT INTO tree SELECT generate_series(0, 19);
SELECT p, s.* FROM unnest('{10,12.5,0,100,10}'::numeric[]) p,
  LATERAL (SELECT count(*) FROM tree TABLESAMPLE VITTER_PERCENT(p)) s;
SELECT ARRAY(SELECT id FROM tree TABLESAMPLE VITTER_PERCENT(50) REPEATABLE (1) WHERE id < 8)
     = ARRAY(SELECT id FROM tree TABLESAMPLE VITTER_PERCENT(50) REPEATABLE (1) WHERE id + 0 < 8)
  AS same_when_pruned;
SELECT FROM tree TABLESAMPLE VITTER_PERCENT((random() * 100)::numeric);

-- All partitions use the first value of the argument.
BEGIN;
SET LOCAL test.p = 100;
DECLARE sampling CURSOR FOR
  SELECT FROM tree TABLESAMPLE VITTER_PERCENT(current_setting('test.p')::numeric);
MOVE 1 sampling;
SET LOCAL test.p = 5;
MOVE ALL sampling;
SELECT :ROW_COUNT + 1 AS fetched;
COMMIT;

-- Addresses beyond work_mem go to a file, and the sample stays the same.
DELETE FROM many WHERE id % 2 = 0;
SELECT count(*) AS size, sum(id) FROM many TABLESAMPLE VITTER_PERCENT(30) REPEATABLE (1) \gset
SET work_mem = '64kB';
SELECT :size AS size, count(*), sum(id) = :sum AS same
FROM many TABLESAMPLE VITTER_PERCENT(30) REPEATABLE (1);
SELECT (plan_of('SELECT FROM many TABLESAMPLE VITTER_PERCENT(30)', 'ANALYZE, BUFFERS')
          -> 'Temp Written Blocks')::int > 0 AS to_a_file;

-- The 50,000 addresses take 400 kB where there is room, and rescans with other
-- percentages do not add up.
CREATE FUNCTION kb_in_use(after bigint) RETURNS numeric LANGUAGE sql AS $$
  SELECT sum(used_bytes) / 1024 FROM pg_backend_memory_contexts
$$;
\set of_few 'SELECT kb_in_use(id) AS few FROM thousand TABLESAMPLE VITTER_PERCENT(90) LIMIT 1'
\set of_many 'SELECT kb_in_use(id) AS kb FROM many TABLESAMPLE VITTER_PERCENT(90) LIMIT 1'
:of_many \gset tight_
RESET work_mem;
:of_many \gset roomy_
:of_few \gset
SELECT :tight_kb - :few < 128 AS bounded, :roomy_kb - :few > 390 AS roomy;
SELECT sum(kb * sign(round - 3000)) < 16 AS flat FROM (
  SELECT round, (SELECT CASE WHEN round IN (1000, 5000) THEN kb_in_use(count(*)) END
                 FROM tree TABLESAMPLE VITTER_PERCENT(round / 50.0)) AS kb
  FROM (SELECT generate_series(1, 5000) AS round) rounds) s;

-- Rows without addresses cannot be counted and then drawn.
CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;
CREATE TABLE tree_other PARTITION OF tree DEFAULT USING other;
SELECT FROM tree TABLESAMPLE VITTER_PERCENT(10) WHERE id < 4;
\echo :SQLSTATE

DROP TABLE thousand, many, tree;
DROP ACCESS METHOD other;
DROP FUNCTION sqlstate_of, kb_in_use;
