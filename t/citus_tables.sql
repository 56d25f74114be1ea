-- Tables for the tests of Citus.  Each has four shards, two on each worker.
SET client_min_messages = warning;
SET citus.shard_count = 4;

-- A value of the distribution column for each shard.
CREATE TABLE tenants (tenant int, shard int);
SELECT create_distributed_table('tenants', 'tenant');
INSERT INTO tenants
  SELECT min(tenant), row_number() OVER (ORDER BY shardid) - 1
  FROM generate_series(1, 100) tenant,
    get_shard_id_for_distribution_column('tenants', tenant) shardid
  GROUP BY shardid;

-- Shards of 0, 1, 2 and 3 rows.
CREATE TABLE six (tenant int, id int);
SELECT create_distributed_table('six', 'tenant');
INSERT INTO six
  SELECT tenant, shard * (shard - 1) / 2 + generate_series(1, shard) FROM tenants;

-- Shards of 10,000, 20,000, 40,000 and 80,000 rows, with ids from 0.
CREATE TABLE uneven (tenant int, id int);
SELECT create_distributed_table('uneven', 'tenant');
INSERT INTO uneven
  SELECT tenant, generate_series(((1 << shard) - 1) * 10000, ((2 << shard) - 1) * 10000 - 1)
  FROM tenants;
ANALYZE tenants, six, uneven;

-- Over many runs of a query, does each run of 10,000 ids get the same share?
CREATE FUNCTION spreads_evenly(query text, trials int) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
  seen bigint[] := array_fill(0, '{15}', '{0}');
  id int;
BEGIN
  FOR trial IN 1..trials LOOP
    FOR id IN EXECUTE query LOOP
      seen[id / 10000] := seen[id / 10000] + 1;
    END LOOP;
  END LOOP;
  RETURN fits(seen, array_fill(1, '{15}'));
END $$;

-- What each shard read and sent for a query.
CREATE FUNCTION shard_work(query text) RETURNS TABLE (buffers bigint, sent numeric)
LANGUAGE sql SET citus.explain_all_tasks = on AS $$
  SELECT (plan ->> 'Shared Hit Blocks')::bigint + (plan ->> 'Shared Read Blocks')::bigint,
    (plan ->> 'Actual Rows')::numeric
  FROM jsonb_path_query(plan_of(query, 'ANALYZE, BUFFERS, TIMING OFF'),
                        'strict $.**."Remote Plan"[*][*].Plan', silent => true) plan
  WHERE jsonb_path_exists(plan, 'strict $.** ? (exists (@."Relation Name"))')
$$;
