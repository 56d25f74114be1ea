# TABLESAMPLE on hypertables, whichever library's hooks come first.
use strict;
use warnings FATAL => 'all';

use Engines;
use PostgreSQL::Test::Utils;
use Test::More;

need_engine('timescaledb');
my $node = start_timescaledb();
answer($node, slurp_file('t/hypertables.sql'));

my $fixed = 'SET vitter_tsm.debug_seed = 1; SET seed = 0;';
my $seeded = 'plain TABLESAMPLE VITTER(100) REPEATABLE (1)';
my $first_sample = answer($node, "SELECT array_agg(id ORDER BY id) FROM $seeded");
my ($compressed, $partial, $uncompressed) =
  (split /\n/, answer($node, "SELECT show_chunks('mixed')"))[ 1, 2, 3 ];

sub test_sizes
{
	for my $table (qw(plain mixed))
	{
		is( answer(
				$node, join ';',
				map { "SELECT count(*), count(DISTINCT id) FROM $table TABLESAMPLE VITTER($_)" }
				  0, 100, 200_000),
			"0|0\n100|100\n150000|150000",
			"$table: exactly n rows");
		is( answer(
				$node, "SELECT count(*) FROM $table TABLESAMPLE VITTER(100) WHERE id >= 0;
				SELECT count(*) FROM (
				  SELECT FROM $table TABLESAMPLE VITTER(100) ORDER BY id DESC LIMIT 500) s;
				SELECT sum(count) FROM (
				  SELECT count(*) FROM $table TABLESAMPLE VITTER(100) GROUP BY device) s;
				SELECT sum((SELECT count(*) FROM $table TABLESAMPLE VITTER(100)
				            WHERE id >= low AND id < low + 25000))
				FROM generate_series(0, 225000, 25000) low;
				SET timescaledb.enable_constraint_exclusion = off;
				SELECT count(*) FROM $table TABLESAMPLE VITTER(100);
				SET timescaledb.enable_optimizations = off;
				SELECT count(*) FROM $table TABLESAMPLE VITTER(100)"),
			join("\n", (100) x 6),
			"$table: in TimescaleDB's own plans, and without them");
		is( answer(
				$node, "SELECT first(id, id) = last(id, id) FROM $table TABLESAMPLE VITTER(1)"),
			't',
			"$table: first() and last() see one sample");
	}
	is( answer(
			$node, "SELECT count(*) FROM $compressed TABLESAMPLE VITTER(100);
			SELECT count(*) FROM $partial TABLESAMPLE VITTER(25000);
			SELECT count(*) FROM $uncompressed TABLESAMPLE VITTER(100) REPEATABLE (1)"),
		"100\n25000\n100",
		'a chunk by its name');
	is(answer($node, 'SELECT count(*) FROM plain TABLESAMPLE VITTER_PERCENT(0.001)'),
		2, 'a percentage is rounded once');
	return;
}

sub test_pruning
{
	for my $case (
		[ $seeded, 'id < 100000' ],
		[ $seeded, 'id >= (SELECT 200000)' ],
		[ 'plain TABLESAMPLE VITTER_PERCENT(1) REPEATABLE (1)', 'id >= 200000' ],
		[ 'mixed TABLESAMPLE VITTER(100)', 'id < 100000' ],
		[ 'mixed TABLESAMPLE VITTER(100)', 'id >= 150000' ])
	{
		my ($sample, $filter) = @$case;
		my $query = "$fixed SELECT array_agg(id ORDER BY id) FROM $sample WHERE";
		my $unpruned = answer($node, "$query " . $filter =~ s/id/id + 0/r);

		like($unpruned, qr/\d/, "some of $sample have $filter");
		is(answer($node, "$query $filter"), $unpruned, 'and pruning changes none');
	}
	return;
}

sub test_costs_and_seeds
{
	my ($sample, $scan) = split /\|/, answer(
		$node, "SELECT buffers_of('SELECT * FROM plain TABLESAMPLE VITTER(20)'),
		buffers_of('TABLE plain')");
	cmp_ok($sample, '<', $scan / 5, 'plain chunks are not scanned');
	is(answer($node, "SELECT array_agg(id ORDER BY id) FROM $seeded"),
		$first_sample, 'a seed repeats');
	isnt(answer($node, "SELECT array_agg(id ORDER BY id) FROM $seeded" =~ s/\(1\)/(2)/r),
		$first_sample, 'another differs');

	like(
		error_of($node, 'SELECT FROM mixed TABLESAMPLE VITTER(1) REPEATABLE (1) WHERE id > 200000'),
		qr/0A000: cannot sample table "mixed" with a seed.*HINT: .*reservoir_rows/s,
		'compressed rows take no seed, even if pruned');
	like(
		error_of($node, 'SELECT FROM mixed TABLESAMPLE VITTER_PERCENT(1)'),
		qr/0A000: cannot sample table "mixed" with VITTER_PERCENT.*HINT/s,
		'nor a percentage');
	return;
}

sub test_distribution
{
	my $holds = sub { return answer($node, "$fixed SELECT $_[0]") };

	for my $kind (qw(plain mixed))
	{
		is( $holds->("subsets_are_uniform('SELECT id FROM six_$kind TABLESAMPLE VITTER(2)', 6, 2, 750)"),
			't', "$kind: every subset is equally likely");
		is($holds->("spreads_evenly('SELECT id FROM $kind TABLESAMPLE VITTER(200)', 25)"),
			't', "$kind: uneven chunks get their shares");
	}
	return;
}

# The plan of a query that prunes the first chunk must still follow it.
sub test_cached_plans
{
	is( answer(
			$node, "SET client_min_messages = warning;
			SELECT FROM make_hypertable('changing', 100000, ARRAY(SELECT generate_series(1, 9000)));
			INSERT INTO changing SELECT generate_series(100001, 100100);
			$fixed
			PREPARE whole AS SELECT count(*) FROM changing TABLESAMPLE VITTER(500);
			PREPARE pruned AS SELECT count(*) < 30 FROM changing TABLESAMPLE VITTER(100)
			  WHERE id > 100000;
			EXECUTE whole; EXECUTE pruned;
			SELECT FROM show_chunks('changing', older_than => 100000) c, compress_chunk(c);
			EXECUTE whole; EXECUTE pruned;
			SELECT FROM drop_chunks('changing', older_than => 100000);
			EXECUTE whole; EXECUTE pruned;
			INSERT INTO changing SELECT generate_series(1, 9000);
			EXECUTE whole; EXECUTE pruned;
			DROP TABLE changing") =~ tr/\n/ /sr =~ s/^ //r,
		'500 t 500 t 100 f 500 t',
		'cached plans follow compression, dropped chunks and new ones');
	return;
}

answer(
	$node, "CREATE VIEW few AS SELECT * FROM mixed TABLESAMPLE VITTER(100);
	CREATE VIEW few_of_chunk AS SELECT * FROM $compressed TABLESAMPLE VITTER(100);
	CREATE MATERIALIZED VIEW kept AS TABLE few WITH NO DATA;
	CREATE FUNCTION inlined() RETURNS SETOF mixed LANGUAGE sql STABLE AS 'TABLE few';
	CREATE FUNCTION inlined_chunk() RETURNS SETOF mixed LANGUAGE sql STABLE
	  AS 'TABLE few_of_chunk'");

# A clause that is found during planning draws as one that was written out.
sub test_late_clauses
{
	my ($late) = @_;

	for my $query (
		(   map { "SELECT array_agg(id ORDER BY id) FROM %s s WHERE $_" } 'id < 100000',
			'id > 200000', 'id > (SELECT 100000)'),
		'SELECT id FROM %s s ORDER BY id DESC LIMIT 5',
		'SELECT device, count(*) FROM %s s GROUP BY 1 ORDER BY 1',
		'SELECT first(id, id), last(id, id) FROM %s s',
		'BEGIN; WITH gone AS (DELETE FROM uneven USING %s s WHERE s.id = uneven.id RETURNING s.id)
		 SELECT count(*), sum(id) FROM gone')
	{
		is( answer($node, sprintf "SET seed = 0; $query", $late),
			answer($node, sprintf "SET seed = 0; $query", '(SELECT * FROM mixed TABLESAMPLE VITTER(100))'),
			sprintf $query =~ s/\s+/ /gr, $late);
	}
	return;
}

# TimescaleDB installs its hooks at a connection's first statement: after those
# of a preloaded library, and before those of one that is loaded on demand.
for my $libraries ('timescaledb', 'timescaledb, vitter_tsm', 'vitter_tsm, timescaledb')
{
	preload($libraries, $node);
	subtest "preloading $libraries" => sub {
		test_sizes();
		test_pruning();
		test_costs_and_seeds();
		test_distribution();
		test_cached_plans();
		test_late_clauses('inlined()') if $libraries ne 'timescaledb, vitter_tsm';
	};
}

is( answer(
		$node, "$fixed
		SELECT subsets_are_uniform('SELECT id FROM six_mixed
		  ORDER BY random() * CASE WHEN id < 5 THEN 1.6 ELSE 1 END LIMIT 2', 6, 2, 750),
		spreads_evenly('SELECT id FROM plain
		  ORDER BY random() * CASE WHEN id < 120000 THEN 1.3 ELSE 1 END LIMIT 200', 25)"),
	'f|f',
	'the tests catch a bias against compressed rows');

is(answer($node, 'SELECT count(*) FROM few'), 100, 'a view, with the library preloaded');

# Without preloading, the planner has begun when a view loads the library.
preload('timescaledb', $node);
test_late_clauses('few');
is(answer($node, 'SELECT count(*) FROM few_of_chunk'), 100, 'a view of a compressed chunk');
like(
	error_of($node, 'SELECT FROM inlined_chunk()'),
	qr/0A000: planning had begun.*HINT: .*VOLATILE/s,
	'but not once inlined, when TimescaleDB would leave out the compressed rows');
is(answer($node, 'REFRESH MATERIALIZED VIEW kept; SELECT count(*) FROM kept'),
	100, 'a materialized view');

like(answer($node, join '', examples_for('timescaledb')),
	qr/\n1000$/, "the manual's example");

done_testing();
