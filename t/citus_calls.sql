-- Reference tables, and distributed ones with one copy and with two.
SET client_min_messages = warning;
SET citus.shard_count = 4;

CREATE TABLE shop (id int PRIMARY KEY, region int);
CREATE TABLE altered (gone int, id int);
ALTER TABLE altered DROP gone;
CREATE TABLE winner (id int PRIMARY KEY DEFAULT 0, picked int[]);
CREATE TABLE sale (id int, shop int);
CREATE TABLE mirrored_shop (region int, id int);
CREATE TABLE mirrored (id int PRIMARY KEY, picked int[]);
SELECT create_reference_table('shop'), create_reference_table('winner'),
  create_distributed_table('sale', 'id');
SET citus.shard_replication_factor = 2;
SELECT create_distributed_table('mirrored_shop', 'region'),
  create_distributed_table('mirrored', 'id');

-- Five regions of 100 shops, and each shop has sales on every shard.
INSERT INTO shop SELECT i, i % 5 FROM generate_series(1, 500) i;
INSERT INTO sale SELECT i, 1 + i % 500 FROM generate_series(1, 30000) i;
INSERT INTO mirrored_shop SELECT region, id FROM shop;

CREATE VIEW by_region AS
  SELECT region, reservoir_sample(id, 2) AS picked FROM shop GROUP BY region;

-- Zero if all copies of each shard hold the same rows
CREATE FUNCTION diverged(name regclass) RETURNS bigint LANGUAGE sql AS $$
  SELECT count(DISTINCT (shardid, result)) - count(DISTINCT shardid)
  FROM run_command_on_placements(name, 'SELECT array_agg(t ORDER BY id) FROM %s t')
$$;
