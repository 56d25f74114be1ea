# On Citus, one call is one sample: the same on every shard and every replica.
use strict;
use warnings FATAL => 'all';

use Engines;
use PostgreSQL::Test::Utils;
use Test::More;

need_engine('citus');
my @nodes = start_citus();
my ($coordinator) = @nodes;
answer($coordinator, slurp_file('t/citus_calls.sql'));

# The rows, or else the first message.
sub outcome
{
	my ($sql) = @_;
	my (undef, $rows, $messages) = $coordinator->psql('postgres', $sql);

	return $messages =~ /((?:ERROR|WARNING):.*)/ ? $1 : $rows;
}

# Gives each replica of the shops an order of its own.
for my $table (qw(shop mirrored_shop))
{
	answer(
		$coordinator, "SELECT run_command_on_placements('$table',
		'WITH gone AS (DELETE FROM %1\$s RETURNING *)
		 INSERT INTO %1\$s SELECT * FROM gone ORDER BY random()')");
}

sub from_groups
{
	my ($call, $input) = @_;

	return "SELECT unnest($call) AS id FROM " . ($input // 'shop') . ' GROUP BY region';
}

# Each gives the ids of ten shops.
my $plain = 'reservoir_sample(id, 2)';
my %draws = (
	sample => from_groups($plain),
	weighted => from_groups('reservoir_sample_weighted(id, 1, 2)'),
	merge => from_groups('reservoir_merge(ARRAY[id], 1, 2)'),
	'a seed' => from_groups('reservoir_sample(id, 2, 42)'),
	'a NULL seed' => from_groups('reservoir_sample(id, 2, NULL)'),
	'a seed that turns out NULL' => from_groups('reservoir_sample(id, 2, nullif(region, region))'),
	'no groups' => 'SELECT unnest(reservoir_sample(id, 10)) AS id FROM shop',
	view => 'SELECT unnest(picked) AS id FROM by_region',
	window => "SELECT id FROM (SELECT id, $plain OVER (PARTITION BY region) AS picked
	  FROM shop) w WHERE id = ANY (picked)",
	'a function as input' => from_groups($plain,
		'(SELECT id, id % 5 AS region FROM generate_series(1, 500) id) f'),
	'VALUES as input' => from_groups($plain,
		'(VALUES ' . join(', ', map { "($_, $_ % 5)" } 1 .. 50) . ') v(id, region)'),
	'an intermediate result' => from_groups($plain,
		'(SELECT DISTINCT shop AS id, shop % 5 AS region FROM sale) d'),
	'groups of the distribution column' => from_groups($plain, 'mirrored_shop'),
	'for each row of a subquery' => "SELECT unnest(l.picked) AS id FROM shop r, LATERAL
	  (SELECT $plain AS picked FROM shop WHERE region = r.region) l WHERE r.id <= 5",
	UNION => from_groups($plain, 'shop WHERE region < 2') . ' UNION ALL '
	  . from_groups($plain, 'shop WHERE region >= 2'),
	series => 'SELECT sample_series(1, 500, 10)::int AS id FROM shop WHERE id = 1',
	'series in FROM' => 'SELECT id::int FROM sample_series(1, 500, 10) id',
	rows => q{SELECT id FROM reservoir_rows(NULL::shop, 'TABLE shop', 10)},
	VITTER => 'SELECT id FROM shop TABLESAMPLE VITTER(10)');

# Every draw in two places, and a few in all of them.
sub with_each_draw
{
	my ($place, $sql, $expected) = @_;
	my $all = $place eq 'in FROM' || $place eq 'UPDATE in WITH, mirrored';

	for my $draw ($all ? sort keys %draws : ('sample', 'a seed', 'VITTER'))
	{
		is(outcome($sql =~ s/<draw>/$draws{$draw}/gr), $expected, "$place: $draw");
	}
	return;
}

my $shops = 'SELECT count(DISTINCT shop), count(*) FROM';
my %reads = (
	'in FROM' => "$shops sale JOIN (<draw>) s ON s.id = shop",
	'in a sublink' => "$shops sale WHERE shop IN (<draw>)",
	'in WITH' => "WITH s AS (<draw>) $shops sale JOIN s ON s.id = shop",
	'in WITH, read from a subquery' => "WITH s AS (<draw>)
	  $shops sale WHERE EXISTS (SELECT FROM s WHERE s.id = shop)",
	'in WITH, read twice' => "WITH s AS NOT MATERIALIZED (<draw>)
	  $shops sale JOIN s ON s.id = shop JOIN s again ON again.id = shop",
	'in WITH, read by one that is read twice' =>
	  "WITH drawn AS (<draw>), s AS NOT MATERIALIZED (TABLE drawn)
	  $shops sale JOIN s ON s.id = shop JOIN s again ON again.id = shop",
	'DELETE from shards' => "BEGIN; WITH gone AS
	  (DELETE FROM sale USING (<draw>) s WHERE s.id = shop RETURNING shop) $shops gone",
	'INSERT into shards' => "BEGIN; INSERT INTO sale
	  SELECT sale.id, -shop FROM sale JOIN (<draw>) s ON s.id = shop;
	  $shops sale WHERE shop < 0");
with_each_draw($_, $reads{$_}, '10|600') for sort keys %reads;

for my $function (
	'LATERAL sample_series(1, 500, 10) s(id)',
	'sample_series(1, 500, 10) WITH ORDINALITY s(id)',
	'sample_series(1, 500, (TABLE n)) WITH ORDINALITY s(id)',
	'ROWS FROM (sample_series(1, 500, 10), generate_series(1, 10)) s(id)',
	q{reservoir_rows(NULL::altered, 'SELECT id FROM shop', 10) WITH ORDINALITY s})
{
	is(outcome("WITH n AS (SELECT 10) $shops sale JOIN $function ON s.id = shop"),
		'10|600', $function);
}
is( outcome(
		'PREPARE draw(bigint) AS SELECT count(DISTINCT shop) FROM sale JOIN
		(SELECT region, reservoir_sample(id, 2, $1) AS picked FROM shop GROUP BY region) s
		ON shop = ANY (picked) WHERE region = 1;' . 'EXECUTE draw(NULL);' x 7),
	join("\n", (2) x 7),
	'a parameter that is NULL');
is( outcome(
		'SELECT count(DISTINCT (SELECT array_agg(id ORDER BY id) FROM ('
		  . from_groups($plain, 'mirrored_shop')
		  . ') s WHERE id > -sale.id)) FROM sale WHERE id < 30'),
	1,
	'groups of other shards, in a correlated subquery');
my $pushed = answer(
	$coordinator, 'EXPLAIN SELECT * FROM sale JOIN
	(SELECT id, reservoir_sample(shop, 1) FROM sale GROUP BY id) s USING (id);
	EXPLAIN SELECT (SELECT ids FROM (SELECT id, reservoir_sample(shop, 1) AS ids
	  FROM sale GROUP BY id) s WHERE s.id = sale.id) FROM sale');
unlike($pushed, qr/Subplan/, 'groups of the distribution column stay on their shards');

# Each leaves the ten shops in the table's first row, or in ten more rows.
my %writes = (
	INSERT => 'INSERT INTO <table> (picked, id) SELECT ARRAY[id], id FROM (<draw>) s',
	'INSERT in WITH' => 'WITH s AS (<draw>),
	  w AS (INSERT INTO <table> SELECT id, ARRAY[id] FROM s RETURNING id) SELECT FROM w LIMIT 0',
	UPDATE => 'UPDATE <table> SET picked = ARRAY(<draw>) WHERE id = 0',
	'UPDATE in WITH' => 'WITH w AS (UPDATE <table> t SET picked = s.ids
	  FROM (SELECT array_agg(id) AS ids FROM (<draw>) d) s WHERE t.id = 0 RETURNING id)
	  SELECT FROM w LIMIT 0',
	DELETE => 'INSERT INTO <table> SELECT id, ARRAY[id] FROM shop;
	  DELETE FROM <table> WHERE id > 0 AND id NOT IN (<draw>)');

sub after_write
{
	my ($table, $sql) = @_;

	return "DELETE FROM $table; INSERT INTO $table VALUES (0);"
	  . ($sql =~ s/<table>/$table/gr)
	  . "; SELECT sum(cardinality(picked)), diverged('$table') FROM $table";
}

for my $table (qw(winner mirrored))
{
	with_each_draw("$_, $table", after_write($table, $writes{$_}), '10|0')
	  for sort keys %writes;
}

my $ten = 'reservoir_sample(id, 10)';
my $by_key = "SELECT region, $ten AS ids FROM mirrored_shop GROUP BY region";
my $merge = 'MERGE INTO mirrored t USING';
my $set = 'WHEN MATCHED THEN UPDATE SET picked =';
my $for_row = 'UPDATE winner w SET picked =
  (SELECT reservoir_sample(id, 10 %s) FROM shop WHERE region = w.id)';
my $recursion = 'WITH RECURSIVE r(id) AS (SELECT 1 UNION SELECT id + 1 FROM r WHERE id < 99)';
my $refused = qr/^ERROR:  each replica of table "\w+" would draw a sample of its own/;

for my $case (
	[ winner => 'INSERT INTO winner SELECT 1, ' . $ten . ' FROM shop' ],
	[ winner => 'INSERT INTO winner SELECT sample_series(1, 500, 10), ARRAY[1]' ],
	[ winner => 'INSERT INTO winner VALUES (sample_series(1, 500, 10), ARRAY[1])' ],
	[ winner => "INSERT INTO winner SELECT 0, $ten FROM shop
	  ON CONFLICT (id) DO UPDATE SET picked = excluded.picked" ],
	[ winner => "UPDATE winner SET picked = (SELECT $ten FROM shop)" ],
	[ winner => "UPDATE winner SET picked = (SELECT $ten FROM sale OFFSET NULL)" ],
	[ winner => "UPDATE winner SET (id, picked) = (SELECT 1, $ten FROM shop)" ],
	[ winner => "WITH s AS (SELECT $ten AS ids FROM shop) UPDATE winner SET picked = ids FROM s" ],
	[ winner => "PREPARE w(bigint) AS UPDATE winner
	  SET picked = (SELECT reservoir_sample(id, 10, \$1) FROM shop);" . 'EXECUTE w(1);' x 7 . 'EXECUTE w(NULL)' ],
	[ winner => "$recursion INSERT INTO winner SELECT 1, $ten FROM shop JOIN r USING (id)" ],
	[ winner => "UPDATE winner SET picked =
	  ($recursion SELECT reservoir_sample(id, 10, 42 ORDER BY id) FROM r)" ],
	[ winner => "WITH s AS ($recursion SELECT $ten AS ids FROM r)
	  UPDATE winner SET picked = ids FROM s" ],
	[ winner => "UPDATE winner SET picked = ($recursion SELECT $ten FROM r)", $refused ],
	[ winner => sprintf $for_row, ', 42 ORDER BY id' ],
	[ winner => sprintf $for_row, ', w.id ORDER BY id' ],
	[ winner => "UPDATE winner w SET picked = ARRAY(SELECT generate_series(1, 10))
	  RETURNING (SELECT $ten FROM shop WHERE region = w.id) \\g /dev/null\n" ],
	[ mirrored => "INSERT INTO mirrored $by_key HAVING region > 3" ],
	[ mirrored => "UPDATE mirrored SET picked = ids FROM ($by_key) s WHERE region = id" ],
	[ mirrored => "WITH s AS ($by_key HAVING region = 0), w AS
	  (UPDATE mirrored SET picked = ids FROM s WHERE id = 0) SELECT LIMIT 0" ],
	[ mirrored => "$merge ($by_key) s ON region = id $set ids" ],
	[ mirrored => "WITH s AS ($by_key) $merge s ON region = id $set ids" ],
	[ mirrored => "$merge ($by_key HAVING region = 0) s ON region = id AND id = 0 $set ids" ],
	[ mirrored => "$merge (SELECT region, $ten AS ids FROM shop GROUP BY region) s
	  ON region = id $set ids" ],
	[ mirrored => "CREATE TEMPORARY TABLE zero AS SELECT 0 AS id;
	  UPDATE mirrored m SET picked = (SELECT $ten FROM shop) FROM zero z TABLESAMPLE VITTER(1)
	  WHERE m.id = z.id" ],
	[ winner => sprintf($for_row, ''), $refused ],
	[ winner => sprintf($for_row, ', nullif(w.id, 0) ORDER BY id'), qr/^ERROR: .*a NULL seed/ ],
	[ winner => sprintf($for_row, ', 42'), qr/^WARNING:  replicas .* may draw different samples/ ],
	[ winner => "INSERT INTO winner SELECT 0 FROM shop LIMIT 1
	  ON CONFLICT (id) DO UPDATE SET picked = (SELECT $ten FROM shop)", $refused ],
	[ mirrored => "$merge mirrored s ON s.id = t.id
	  $set (SELECT $ten FROM mirrored_shop WHERE region = t.id)", $refused ])
{
	my ($table, $sql, $expected) = @$case;

	like(outcome(after_write($table, $sql)), $expected // qr/^10\|0$/, $sql =~ s/\s+/ /gr);
}

# The second of each pair goes to one node as it stands.
my $seeded = 'SELECT region, reservoir_sample(id, 2, 42%s) AS picked
  FROM (SELECT * FROM shop ORDER BY id) shop GROUP BY region';
for my $order ('', ' ORDER BY id')
{
	for my $filter ('region = 1', 'region < 2')
	{
		my $from = 'FROM (' . sprintf($seeded, $order) . ') s';
		my $select = 'SELECT DISTINCT region, picked';

		is( outcome("$select $from, sale WHERE $filter AND sale.id < 30 ORDER BY 1"),
			outcome("$select $from WHERE $filter ORDER BY 1"),
			"a seeded sample stays, with $filter$order");
	}
}

preload('citus', @nodes);
for my $sql (
	"UPDATE winner SET picked = (SELECT $ten FROM shop)",
	"INSERT INTO winner SELECT 1, $ten FROM shop",
	"$shops sale JOIN ($draws{window}) s ON s.id = shop",
	"$shops sale JOIN by_region ON shop = ANY (picked)")
{
	like(
		error_of($coordinator, $sql),
		qr/WARNING: .*Citus may draw one call .*HINT: .*shared_preload_libraries/s,
		'loaded too late, there is a warning');
}
is( outcome("SELECT FROM unnest((SELECT $ten FROM sale)) LIMIT 0;
		$shops sale JOIN by_region ON shop = ANY (picked)"),
	'10|600',
	'but not where no harm is possible, nor for the next statement');

done_testing();
