# Each Citus shard answers with a Stable Scan.
use strict;
use warnings FATAL => 'all';

use Engines;
use PostgreSQL::Test::Utils;
use Test::More;

need_engine('citus');
my @nodes = start_citus();
my ($coordinator) = @nodes;

# By the key itself, so that a shard has one integer in 32.
answer(
	$coordinator, slurp_file('t/citus_tables.sql') . q{
	CREATE UNLOGGED TABLE items (id int PRIMARY KEY, v int, pad text);
	SELECT create_distributed_table('items', 'id', shard_count => 32);
	INSERT INTO items SELECT i, i % 10, repeat('x', 250) FROM generate_series(1, 320000) i;
	VACUUM ANALYZE items;
});
preload('citus', @nodes);
my $scan = answer($coordinator, q{SELECT min(buffers) FROM shard_work('TABLE items')});

for my $query (
	'SELECT * FROM items ORDER BY stable_random(id, 42) LIMIT 20',
	'SELECT * FROM items WHERE v < 9 ORDER BY stable_random(id, 42), id LIMIT 10 OFFSET 10',
	'SELECT * FROM items WHERE stable_random(id, 42) > 0.5 ORDER BY stable_random(id, 42) LIMIT 20',
	'SELECT count(*), sum(v) FROM items WHERE stable_random(id, 42) < 0.001')
{
	my ($scans, $fallbacks, $read, $same) = split /\|/, answer(
		$coordinator, "SET citus.explain_all_tasks = on;
		SELECT count(*), sum((node -> 'Fallbacks')::int),
		  (SELECT max(buffers) FROM shard_work('$query')),
		  rows_in_order('$query') = rows_in_order(plus_zero('$query'))
		FROM jsonb_path_query(plan_of('$query', 'ANALYZE'),
		  'strict \$.** ? (\@.\"Custom Plan Provider\" == \"Stable Scan\")') node");

	note "at most $read of $scan buffers: $query";
	is("$scans $fallbacks", '32 0', "every shard lists: $query");
	cmp_ok($read, '<', $scan / 3, 'without a scan');
	is($same, 't', 'and the rows are those of a sort');
}

done_testing();
