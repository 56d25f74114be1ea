# With Random Order on the workers, a sample scans no shard and stays uniform.
use strict;
use warnings FATAL => 'all';

use Engines;
use PostgreSQL::Test::Utils;
use Test::More;

need_engine('citus');
my @nodes = start_citus();
my ($coordinator) = @nodes;

sub switch_to
{
	my ($mode) = @_;

	$_->append_conf('postgresql.conf', "vitter_tsm.random_order = $mode") for @nodes;
	$_->restart for @nodes;
	return;
}

# Shards of 1.2 to 1.8 million rows, and a local table like the smallest.
answer(
	$coordinator, slurp_file('t/citus_tables.sql') . q{
	CREATE UNLOGGED TABLE large (tenant int, id int);
	CREATE UNLOGGED TABLE own (LIKE large);
	SELECT create_distributed_table('large', 'tenant');
	INSERT INTO large SELECT tenant, generate_series(1, 200000 * (shard + 6)) FROM tenants;
	INSERT INTO own SELECT 1, generate_series(1, 1200000);
	VACUUM ANALYZE large, own;
});
my ($pages, $locally) = split /\|/, answer(
	$coordinator, q{SET vitter_tsm.debug_seed = 1;
	SELECT pages_of('own'), buffers_of('SELECT * FROM own TABLESAMPLE VITTER(1000)')});
cmp_ok($locally, '<', $pages / 2, 'a local table of a shard\'s size is not scanned');

# The number of shards, the least and the most that one read, and the most sent.
sub work_for
{
	my ($query) = @_;
	my @work = split /\|/, answer(
		$coordinator, "SELECT count(*), min(buffers), max(buffers), max(sent)::int
		FROM shard_work('$query')");

	note "@work, against $locally of $pages pages locally: $query";
	return @work;
}

my $sample = 'SELECT * FROM large TABLESAMPLE VITTER(1000)';
cmp_ok((work_for($sample))[1], '>=', $pages, 'with the setting off, every shard is scanned');

switch_to('on');
for my $query (
	$sample,
	'SELECT avg(id) FROM large TABLESAMPLE VITTER(1000) WHERE id > 9',
	'SELECT * FROM large ORDER BY random() LIMIT 1000',
	'SELECT id FROM large WHERE id % 10 > 0 ORDER BY random() LIMIT 900')
{
	my ($shards, undef, $read, $sent) = work_for($query);

	is($shards, 4, "four shards answer $query");
	cmp_ok($read, '<', 1.25 * $locally, 'each reads about what a local table takes');
	cmp_ok($sent, '<=', 1000, 'and sends at most n rows');
}
is( answer(
		$coordinator, "SELECT count(DISTINCT (tenant, id)) FROM ($sample) s;
		SELECT count(DISTINCT (tenant, id)) FROM (TABLE large ORDER BY random() LIMIT 1000) s"),
	"1000\n1000",
	'n rows in all');

# Seeded connections use Random Order only with this value.
switch_to('always');

# Shards are merged by their keys, so those must be random()'s in distribution.
# With 50 rows the smallest shard falls back on a scan, and the largest does not.
my $shuffle = 'SELECT id FROM uneven ORDER BY random() LIMIT 50';
my $drawn = "SELECT array_agg(id ORDER BY id) FROM ($shuffle) s";
is(seeded_on_workers($coordinator, $drawn),
	seeded_on_workers($coordinator, $drawn),
	'the statistical tests are seeded');
like(
	answer($coordinator, "SET citus.explain_all_tasks = on; EXPLAIN ANALYZE $shuffle"),
	qr/Rows Matched: 50\s+Fallbacks: 0/, 'and Random Order answers on a shard');

for my $query (
	$shuffle,
	'SELECT id FROM uneven ORDER BY random() LIMIT 5',
	'SELECT id FROM uneven WHERE id % 20 = 0 ORDER BY random() LIMIT 20',
	'SELECT id FROM uneven TABLESAMPLE VITTER(20)')
{
	is(seeded_on_workers($coordinator, "SELECT spreads_evenly('$query', 500)"),
		't', "uneven shards get their shares: $query");
}
is( seeded_on_workers(
		$coordinator, "SELECT spreads_evenly('SELECT id FROM uneven
		ORDER BY random() * CASE WHEN id < 30000 THEN 0.8 ELSE 1 END LIMIT 20', 500)"),
	'f',
	'the test catches keys that are a fifth too small on two shards');
is( seeded_on_workers(
		$coordinator,
		"SELECT subsets_are_uniform('SELECT id FROM six ORDER BY random() LIMIT 2', 6, 2, 750)"),
	't',
	'every subset of a few rows is equally likely');

done_testing();
