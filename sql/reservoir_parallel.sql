-- The aggregates in parallel plans.  reservoir_uniform tests their subsets.
CREATE TABLE events (id int, kind int, note text, privilege aclitem)
  WITH (parallel_workers = 2);
ALTER TABLE events ALTER note SET STORAGE EXTERNAL;
INSERT INTO events
SELECT i, i % 4, CASE WHEN i % 100 = 0 THEN repeat('n' || i, 900)
                      WHEN i % 3 > 0 THEN 'n' || i END,
       makeaclitem(0, 10, 'SELECT', false)
FROM generate_series(1, 1000) i;
ANALYZE events;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET max_parallel_workers_per_gather = 2;
SET parallel_leader_participation = off;

-- Each worker samples its share.
CREATE VIEW sampled AS
SELECT reservoir_sample(id, 50) AS plain,
       reservoir_sample_weighted(id, kind, 50) AS weighted,
       reservoir_merge(ARRAY[id], 1, 50) AS merged,
       reservoir_sample(id, 0) AS none,
       reservoir_sample_weighted(id, 1, 0) AS none_weighted,
       reservoir_merge('{}'::int[], 0, 5) AS empty_parts,
       reservoir_sample(id, 5) FILTER (WHERE id < 0) AS no_rows,
       reservoir_sample(id, 5) FILTER (WHERE id = 1000) AS one_row,
       reservoir_sample_weighted(id, 1e100::float8 ^ kind, 2)
         FILTER (WHERE id IN (1, 2, 997, 999)) AS heaviest
FROM events;
EXPLAIN (COSTS OFF) TABLE sampled;
SELECT (SELECT count(DISTINCT v) FROM unnest(plain) v) AS plain,
       (SELECT count(DISTINCT v) FROM unnest(weighted) v WHERE v % 4 > 0) AS weighted,
       (SELECT count(DISTINCT v) FROM unnest(merged) v) AS merged,
       none, none_weighted, empty_parts, no_rows, one_row,
       ARRAY(SELECT unnest(heaviest) ORDER BY 1) AS heaviest
FROM sampled;

-- Any type survives the trip: NULL, TOASTed, without binary I/O, anonymous rows
-- and arrays.
CREATE VIEW everything AS
SELECT reservoir_sample(note, 9999) AS notes,
       reservoir_sample(privilege, 1) AS privileges,
       to_jsonb(reservoir_sample_weighted(ROW(id, note), 1, 9999)) AS rows,
       reservoir_sample(ARRAY[id, -id], 30) AS stacked
FROM events;
EXPLAIN (COSTS OFF) TABLE everything;
CREATE TABLE received AS TABLE everything;
SET max_parallel_workers_per_gather = 0;
SELECT ARRAY(SELECT unnest(notes) ORDER BY 1)
         = ARRAY(SELECT note FROM events ORDER BY 1) AS notes,
       privileges = ARRAY[makeaclitem(0, 10, 'SELECT', false)] AS privileges,
       ARRAY(SELECT jsonb_array_elements(rows) ORDER BY 1)
         = ARRAY(SELECT to_jsonb((id, note)) FROM events ORDER BY 1) AS rows,
       array_dims(stacked), (SELECT sum(v) FROM unnest(stacked) v)
FROM received;
SET max_parallel_workers_per_gather = 2;

-- With groups
SELECT kind, (SELECT count(DISTINCT v) FROM unnest(sample) v WHERE v % 4 = kind)
FROM (SELECT kind, reservoir_sample(id, kind + 5) AS sample
      FROM events GROUP BY kind) q ORDER BY kind;

-- A seeded call has no workers, above it or below.
EXPLAIN (COSTS OFF) SELECT reservoir_sample(id, 5, 1) FROM events;
EXPLAIN (COSTS OFF) SELECT reservoir_sample_weighted(id, 1, 5, 1) FROM events;
EXPLAIN (COSTS OFF) SELECT reservoir_merge(ARRAY[id], 1, 5, 1) FROM events;

-- The same goes for the query of reservoir_rows.
CREATE FUNCTION in_worker(leader int) RETURNS bool LANGUAGE plpgsql PARALLEL SAFE
AS 'BEGIN RETURN pg_backend_pid() <> leader; END';
SELECT seed, in_worker
FROM unnest('{NULL,1}'::int[]) seed,
     reservoir_rows(format('SELECT in_worker(%s) FROM events WHERE id = 1',
                           pg_backend_pid()), 1, seed) r(in_worker bool);

-- No two workers share a stream: here each query's only worker reads every row.
SET max_parallel_workers_per_gather = 1;
SELECT (SELECT reservoir_sample(id, 20) FROM events)
     = (SELECT reservoir_sample(id, 20) FROM events) AS same;

-- Partial results that disagree are caught when they are combined.
RESET ALL;
CREATE TEMP TABLE halves (half int) PARTITION BY LIST (half);
CREATE TEMP TABLE half_1 PARTITION OF halves FOR VALUES IN (1);
CREATE TEMP TABLE half_2 PARTITION OF halves FOR VALUES IN (2);
INSERT INTO halves VALUES (1), (2);
SET enable_partitionwise_aggregate = on;
EXPLAIN (COSTS OFF) SELECT reservoir_sample(half, half) FROM halves;
SELECT reservoir_sample(half, half) FROM halves;
SELECT reservoir_sample_weighted(half, 1, half) FROM halves;
SELECT reservoir_sample(array_fill(0, ARRAY[half]), 1) FROM halves;
SELECT reservoir_merge(ARRAY[half], 9223372036854775807, 1) FROM halves;
RESET enable_partitionwise_aggregate;

DROP VIEW sampled, everything;
DROP FUNCTION in_worker;
DROP TABLE events, received, halves;
