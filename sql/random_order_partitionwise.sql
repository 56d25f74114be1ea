-- The attempt prunes its partitions at the start, but a partitionwise join or
-- aggregate in the ordinary plan scans them all.
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = on;
SET vitter_tsm.debug_frame = heap;
SET plan_cache_mode = force_generic_plan;
SET enable_partitionwise_join = on;
SET enable_partitionwise_aggregate = on;

CREATE TABLE t (id int PRIMARY KEY, kind int) PARTITION BY RANGE (id);
CREATE TABLE low PARTITION OF t FOR VALUES FROM (0) TO (1000);
CREATE TABLE high PARTITION OF t FOR VALUES FROM (1000) TO (2000);
INSERT INTO t SELECT id, id % 3 FROM generate_series(0, 1999) id;
ANALYZE t;

PREPARE joined (int) AS SELECT count(*), min(id) > $1 AS filtered FROM (
  SELECT a.id, b.kind FROM t a JOIN t b USING (id) WHERE a.id > $1 ORDER BY random() LIMIT 5) s;
PREPARE grouped (int) AS SELECT count(*), min(id) > $1 AS filtered FROM (
  SELECT id, count(kind) FROM t WHERE id > $1 GROUP BY id ORDER BY random() LIMIT 5) s;
EXECUTE joined(1500);
EXECUTE grouped(1500);

-- Only from 18 on does the executor refuse a pruned table.  15 has no attempt
-- for this join.
SELECT outcome_of('EXECUTE grouped(1500)') AS grouped,
  outcome_of('EXECUTE joined(1500)') = 'answered'
    OR current_setting('server_version_num')::int < 180000 AS joined;

DROP TABLE t;
