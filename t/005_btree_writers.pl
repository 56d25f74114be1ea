# A sample through a B-tree is exact, whatever writers do between its probes.
use strict;
use warnings FATAL => 'all';

use Cwd qw(abs_path);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $build = PostgreSQL::Test::Utils::tempdir;
command_ok([ 'make', '-C', $build, '-f', abs_path('t/interloper/Makefile') ],
	'the interloper builds');
my $interloper = abs_path($build) . '/interloper';

my $primary = PostgreSQL::Test::Cluster->new('primary');
$primary->init(allows_streaming => 1);
$primary->append_conf('postgresql.conf', "autovacuum = off\nlog_statement = none\nshared_buffers = 32MB");
$primary->start;
$primary->safe_psql('postgres', slurp_file('sql/setup.sql') . slurp_file('t/btree_writers.sql'));
my @scenarios = map { [ split /\|/ ] } split /\n/,
  $primary->safe_psql('postgres', 'SELECT name, tab FROM scenarios');

sub with_writer
{
	my ($node, $sql) = @_;
	my $address = $primary->connstr('postgres') =~ s/'/''/gr;
	my (undef, $output, $error) = $node->psql(
		'postgres', qq{
		LOAD 'vitter_tsm';
		LOAD '$interloper';
		SELECT dblink_connect('writer', '$address'), dblink_connect('holder', '$address') \\gset
		SET vitter_tsm.debug_seed = 1;
		SET vitter_tsm.debug_frame = btree;
		SET vitter_tsm.random_order = always;
		SET seed = 0;
		SET statement_timeout = '180s';
		$sql});

	return $output . $error;
}

sub try_scenarios
{
	my ($node, $own_writes, $where) = @_;

	for (@scenarios)
	{
		my ($name, $table) = @$_;

		is(with_writer($node, "CALL try_scenario('$name', '$table', $own_writes, NULL, NULL)"),
			't|t', "$name, with $table keys, $where");
	}
	return;
}

try_scenarios($primary, 'false', 'on a primary');
try_scenarios($primary, 'true', 'after its own writes');

# Counting in the index, while pages stop and start being all visible.
is( with_writer(
		$primary, q{
	CREATE TABLE counted (i int PRIMARY KEY, pad text) WITH (fillfactor = 10);
	INSERT INTO counted SELECT i * 2, repeat('x', 110) FROM generate_series(1, 3000) i;
	ALTER TABLE counted SET (fillfactor = 100);
	VACUUM ANALYZE counted;
	RESET vitter_tsm.debug_frame;
	BEGIN;
	SET LOCAL trial.steps = 3;
	SET LOCAL trial.tab = counted;
	SET LOCAL trial.script = 'BEGIN; UPDATE @ SET i = i + 1 WHERE i % 14 = 0; ROLLBACK;
	  VACUUM (INDEX_CLEANUP on) @; UPDATE @ SET pad = NULL WHERE i % 22 = 0;
	  DELETE FROM @ WHERE i % 26 = 0; INSERT INTO @ SELECT generate_series(1, 5999, 6)';
	SET LOCAL log_min_messages = debug2;
	SELECT count(pad), sum(i) FROM counted TABLESAMPLE VITTER(9999);
	SELECT current_setting('trial.steps')::int < 0}),
	"3000|9003000\nt",
	'rows are counted in the index');

$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->append_conf('postgresql.conf', 'max_standby_streaming_delay = -1');
$standby->start;
try_scenarios($standby, 'false', 'on a standby');

done_testing();
