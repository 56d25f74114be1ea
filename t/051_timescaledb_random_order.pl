# ORDER BY random() on hypertables, whichever library's hooks come first.
use strict;
use warnings FATAL => 'all';

use Engines;
use PostgreSQL::Test::Utils;
use Test::More;

need_engine('timescaledb');
my $node = start_timescaledb();
answer($node, slurp_file('t/hypertables.sql'));
my ($compressed, $partial) = (split /\n/, answer($node, "SELECT show_chunks('mixed')"))[ 1, 2 ];

sub switched_on
{
	my ($sql) = @_;

	return answer(
		$node, "LOAD 'vitter_tsm'; SET vitter_tsm.random_order = always;
		SET vitter_tsm.debug_seed = 1; SET seed = 0; $sql");
}

sub test_rows
{
	for my $from (
		'plain', 'mixed', $compressed, $partial,
		'mixed WHERE id < 100000',
		'mixed WHERE id >= 100000 AND id < 150000',
		'mixed WHERE id < (SELECT 100000)',
		'mixed WHERE id >= 150000')
	{
		is( switched_on(
				"SELECT count(DISTINCT id) FROM (
				   SELECT id FROM $from ORDER BY random() LIMIT 100) s"),
			100,
			"n rows of $from");
	}

	# The first 20,000 rows of the chunk are compressed, and the others are not.
	for my $from ($partial, 'mixed WHERE id >= 100000 AND id < 150000')
	{
		is( switched_on(
				"SELECT fits(ARRAY[count(*) FILTER (WHERE id < 120000),
				                   count(*) FILTER (WHERE id >= 120000)], '{2,1}')
				 FROM (SELECT id FROM $from ORDER BY random() LIMIT 60) s"),
			't',
			"both parts of $from");
	}
	return;
}

sub test_distribution
{
	for my $kind (qw(plain mixed))
	{
		is( switched_on(
				"SELECT subsets_are_uniform(
				  'SELECT id FROM six_$kind ORDER BY random() LIMIT 2', 6, 2, 750),
				spreads_evenly('SELECT id FROM $kind ORDER BY random() LIMIT 50', 40),
				spreads_evenly('SELECT id FROM $kind TABLESAMPLE VITTER(50)', 40)"),
			't|t|t',
			"$kind: uniform over the chunks, and so is VITTER with the setting on");
	}

	# Six rows get the fast plan only with a frame forced, and a table with
	# compressed chunks never does.
	my $pair = 'SELECT id FROM six_plain ORDER BY random() LIMIT 2';
	is( switched_on(
			"SELECT outcome_of('SELECT id FROM plain ORDER BY random() LIMIT 50');
			SET vitter_tsm.debug_frame = heap;
			SELECT outcome_of('$pair'), subsets_are_uniform('$pair', 6, 2, 750)"),
		"answered\nanswered|t",
		'plain chunks are answered by Random Order');
	return;
}

sub test_costs
{
	for my $from ('plain', 'plain WHERE id >= 150000', 'mixed WHERE id >= 150000')
	{
		my ($shuffle, $scan) = split /\|/, switched_on(
			"SELECT buffers_of('SELECT * FROM $from ORDER BY random() LIMIT 10'),
			   buffers_of('SELECT * FROM $from')");

		cmp_ok($shuffle, '<', $scan / 5, "$from is not scanned");
	}
	return;
}

sub test_cached_plan
{
	is( switched_on(
			"SET client_min_messages = warning;
			SELECT FROM make_hypertable('changing', 100000,
			  ARRAY(SELECT generate_series(1, 50000))) \\g /dev/null
			ANALYZE changing;
			PREPARE draw AS
			  SELECT count(*) FROM (SELECT id FROM changing ORDER BY random() LIMIT 5) s;
			EXECUTE draw;
			SELECT compress_chunk(c) FROM show_chunks('changing') c \\g /dev/null
			EXECUTE draw;
			DROP TABLE changing"),
		"5\n5",
		'a cached plan follows compression');
	return;
}

for my $libraries ('timescaledb', 'timescaledb, vitter_tsm', 'vitter_tsm, timescaledb')
{
	preload($libraries, $node);
	subtest "preloading $libraries" => sub {
		test_rows();
		test_distribution();
		test_costs();
		test_cached_plan();
	};
}

is( switched_on(
		"SELECT spreads_evenly('SELECT id FROM mixed
		   ORDER BY random() * CASE WHEN id < 120000 THEN 1.6 ELSE 1 END LIMIT 50', 40)"),
	'f',
	'the test catches a bias against compressed rows');

done_testing();
