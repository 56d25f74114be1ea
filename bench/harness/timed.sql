CREATE EXTENSION vitter_tsm;
CREATE EXTENSION tsm_system_rows;
CREATE EXTENSION pg_prewarm;

-- A table, its partitions and their indexes.  pg_partition_tree() would take
-- their locks, which is part of the work to be timed.
CREATE FUNCTION parts_of(tab regclass) RETURNS SETOF oid
LANGUAGE sql STABLE AS $$
	WITH heaps AS (
		SELECT oid FROM pg_class WHERE oid = tab AND relkind = 'r'
		UNION ALL
		SELECT inhrelid FROM pg_inherits WHERE inhparent = tab)
	SELECT oid FROM heaps
	UNION ALL
	SELECT indexrelid FROM pg_index JOIN heaps ON indrelid = oid
$$;

CREATE FUNCTION buffers_so_far(tab regclass, OUT fetched bigint, OUT hit bigint)
LANGUAGE sql AS $$
	SELECT sum(pg_stat_get_xact_blocks_fetched(part)),
		   sum(pg_stat_get_xact_blocks_hit(part))
	FROM parts_of(tab) AS part
$$;

-- Parses, plans and runs a query whose first columns are the number of rows it
-- consumed and the sum of their ids.  The addresses are its $1: they have been
-- sent and parsed before the clock starts.
CREATE FUNCTION timed(query text, tab regclass, addresses tid[],
	OUT ms float8, OUT consumed bigint, OUT id_sum float8,
	OUT buffers bigint, OUT misses bigint)
LANGUAGE plpgsql AS $$
DECLARE
	earlier record := buffers_so_far(tab);
	started timestamptz;
	finished timestamptz;
BEGIN
	started := clock_timestamp();
	EXECUTE query INTO consumed, id_sum USING addresses;
	finished := clock_timestamp();

	ms := 1000 * extract(epoch FROM finished - started);
	SELECT fetched - earlier.fetched, fetched - earlier.fetched - (hit - earlier.hit)
	INTO buffers, misses FROM buffers_so_far(tab);
END
$$;
