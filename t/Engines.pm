# Servers that run TimescaleDB or Citus, with the helpers of sql/setup.sql.
package Engines;

use strict;
use warnings FATAL => 'all';

use Exporter qw(import);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT = qw(need_engine start_timescaledb start_citus preload answer
  seeded_on_workers error_of examples_for);

# A run that has installed the engine names it in REQUIRED_ENGINES, and so
# cannot pass by skipping.
sub need_engine
{
	my ($engine) = @_;
	my ($sharedir) = run_command([ 'pg_config', '--sharedir' ]);

	return if -e "$sharedir/extension/$engine.control";
	BAIL_OUT("$engine is required, but not installed")
	  if ($ENV{REQUIRED_ENGINES} // '') =~ /\b$engine\b/;
	plan skip_all => "$engine is not installed";
	return;
}

sub new_node
{
	my ($name, $libraries) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);

	$node->init;
	$node->append_conf(
		'postgresql.conf', qq{
		shared_preload_libraries = '$libraries'
		shared_buffers = 32MB
		log_statement = none
		autovacuum = off
		jit = off});
	return $node;
}

sub start_timescaledb
{
	my $node = new_node('timescaledb', 'timescaledb');

	$node->append_conf('postgresql.conf',
		"timescaledb.telemetry_level = off\ntimescaledb.max_background_workers = 0");
	$node->start;
	$node->safe_psql('postgres',
		'CREATE EXTENSION timescaledb;' . slurp_file('sql/setup.sql'));
	return $node;
}

# Returns a coordinator and two workers.
sub start_citus
{
	my @nodes = map { new_node($_, 'citus, vitter_tsm') } qw(coordinator left right);
	my ($coordinator, @workers) = @nodes;
	my $address = sub { return sprintf "'%s', %d", $_[0]->host, $_[0]->port };

	for my $node (@nodes)
	{
		$node->append_conf(
			'postgresql.conf', sprintf q{
			citus.local_hostname = '%s'
			citus.enable_statistics_collection = off
			max_connections = 50}, $node->host);
		$node->start;
		$node->safe_psql('postgres', 'CREATE EXTENSION citus');
	}
	$coordinator->safe_psql('postgres', join ';',
		'SELECT citus_set_coordinator_host(' . $address->($coordinator) . ')',
		map({ 'SELECT citus_add_node(' . $address->($_) . ')' } @workers),
		slurp_file('sql/setup.sql'));
	return @nodes;
}

sub preload
{
	my ($libraries, @nodes) = @_;

	for my $node (@nodes)
	{
		$node->append_conf('postgresql.conf',
			"shared_preload_libraries = '$libraries'");
		$node->restart;
	}
	return;
}

# Each of these takes a new connection.
sub answer
{
	my ($node, $sql) = @_;

	return $node->safe_psql('postgres', $sql);
}

# With one connection to a worker, its shards draw in turn from one generator.
sub seeded_on_workers
{
	my ($coordinator, $sql) = @_;

	return answer(
		$coordinator, "SET citus.max_adaptive_executor_pool_size = 1;
		SET vitter_tsm.debug_seed = 100;
		SET seed = 0;
		SELECT setseed(0.1 * (shard + 1)),
		  set_config('vitter_tsm.debug_seed', (shard + 1)::text, false)
		FROM tenants \\g /dev/null
		$sql");
}

sub error_of
{
	my ($node, $sql) = @_;

	return ($node->psql('postgres', "\\set VERBOSITY verbose\n$sql"))[2];
}

# The blocks of docs/scale.md that are marked for an engine.
sub examples_for
{
	my ($engine) = @_;

	return slurp_file('docs/scale.md') =~ /^```sql $engine\n(.*?)^```/msg;
}

1;
