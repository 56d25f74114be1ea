# The recipe for shards in docs/reservoirs.md, run as it stands there on a
# coordinator and three servers.
use strict;
use warnings FATAL => 'all';

use FastPlans;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my @recipe = slurp_file('docs/reservoirs.md') =~ /^```sql shards\n(.*?)^```/msg;
is(scalar @recipe, 3, 'the recipe has three steps');
my ($shard_setup, $coordinator_setup, $last_step) = @recipe;
my ($setting, $query) = $last_step =~ /^(SET .*?;)\s*(SELECT .*);/s;

my @regions = qw(north south west);
my %shard;
$ENV{PGSERVICEFILE} = PostgreSQL::Test::Utils::tempdir() . '/pg_service.conf';

sub start_node
{
	my ($name, $setup) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);

	$node->init;

	# The trials below send thousands of statements.
	$node->append_conf('postgresql.conf', 'log_statement = none');
	$node->start;
	$node->safe_psql('postgres', $setup);
	return $node;
}

for my $region (@regions)
{
	my $node = $shard{$region} = start_node($region, $shard_setup);

	append_to_file(
		$ENV{PGSERVICEFILE},
		sprintf("[%s]\nhost=%s\nport=%d\ndbname=postgres\n",
			$region, $node->host, $node->port));
}
my $coordinator = start_node('coordinator', $coordinator_setup);

# Spreads the ids from 1 up over the shards, in the given numbers.
sub fill_shards
{
	my @sizes = @_;
	my $last = 0;

	for my $region (@regions)
	{
		my $first = $last + 1;

		$last += shift @sizes;
		$shard{$region}->safe_psql(
			'postgres', "TRUNCATE sales;
			 INSERT INTO sales SELECT generate_series($first, $last), '$region'");
	}
	return;
}

sub on_coordinator
{
	my ($sql) = @_;

	return $coordinator->safe_psql('postgres', "$setting $sql");
}

fill_shards(5, 2_000, 100_000);

my %ids = map { $_ => 1 } $coordinator->safe_psql('postgres', $last_step) =~ /\d+/g;
is(scalar(grep { $_ >= 1 && $_ <= 102_005 } keys %ids),
	1000, 'the sample has 1000 distinct rows');

my $plan = on_coordinator("EXPLAIN (ANALYZE, VERBOSE, COSTS OFF, TIMING OFF) $query");
my @remote = $plan =~ /Remote SQL: (.*)/g;
is(scalar(grep { /reservoir_sample\(id, 1000\b.*count\(\*\)/ } @remote),
	3, 'each shard samples and counts its own rows')
  or diag $plan;
is_deeply(
	[ $plan =~ /Foreign Scan.*actual rows=(\d+)/g ],
	[ 1, 1, 1 ],
	'each shard sends one row');

is( on_coordinator(
		"SELECT count(DISTINCT id) FROM reservoir_rows(NULL::sales, 'TABLE sales', 50)"),
	50,
	'reservoir_rows samples foreign tables too');

# Few enough rows that every pair of them can be counted.
fill_shards(1, 3, 12);
on_coordinator(slurp_file('sql/setup.sql') =~ s/^CREATE EXTENSION .*//mr);

# Runs a query that takes a seed many times, and tests its pairs of ids.
sub pairs_are_uniform
{
	my ($seeded_query) = @_;

	return on_coordinator(
		"CREATE FUNCTION pg_temp.draw(seed bigint) RETURNS bigint[]
		 LANGUAGE sql AS \$\$ $seeded_query \$\$;
		 WITH drawn AS MATERIALIZED (
		   SELECT pg_temp.draw(seed) AS pair FROM generate_series(1, 1500) seed)
		 SELECT fits(array_agg(times), array_agg(1)) AND sum(times) = 1500
		 FROM (SELECT count(pair) AS times
		       FROM generate_series(1::bigint, 16) a
		       CROSS JOIN generate_series(a + 1, 16) b
		       LEFT JOIN drawn ON pair @> ARRAY[a, b] GROUP BY a, b) cell");
}

# Shards answer in any order, which a repeatable test has to fix.
my $seeded = $query =~ s/population, 1000\)/population, 2, seed ORDER BY population)/r
  =~ s/id, 1000\)/id, 2, seed)/r;
is(pairs_are_uniform($seeded), 't', 'every pair of rows is equally likely');
like(
	on_coordinator('EXPLAIN (VERBOSE) ' . $seeded =~ s/seed/42/gr),
	qr/(Remote SQL: [^\n]*reservoir_sample.*){3}/s,
	'seeded samples are taken on the shards too');
is(pairs_are_uniform($seeded =~ s/count\(\*\)/least(count(*), 6)/r),
	'f', 'the test catches a wrong population');

fill_shards(0, 0, 200_000);
$shard{west}->safe_psql(
	'postgres', q{CREATE INDEX ON sales (id); ANALYZE sales;
	ALTER DATABASE postgres SET session_preload_libraries = auto_explain;
	ALTER DATABASE postgres SET auto_explain.log_min_duration = 0;
	ALTER DATABASE postgres SET auto_explain.log_analyze = on});
my $page = 'SELECT * FROM sales_west ORDER BY stable_random(id, 7)%s LIMIT 5';
my $listed = on_coordinator(sprintf $page, '');
is(stable_ways_in(slurp_file($shard{west}->logfile)), 'lookups', 'a shard pages by a Stable Scan');
is($listed, on_coordinator(sprintf $page, ' + 0'), 'with the rows of a sort');

$shard{north}->stop;
my ($status, $output, $error) = $coordinator->psql('postgres', $last_step);
isnt($status, 0, 'a stopped shard fails the query');
like($error, qr/could not connect to server "north"/, 'the error names it');
is($output, '', 'no partial sample is returned');

done_testing();
