# Reservoirs on Citus, and the recipe of docs/scale.md as it stands there.
use strict;
use warnings FATAL => 'all';

use Engines;
use PostgreSQL::Test::Utils;
use Test::More;

need_engine('citus');
my ($coordinator, $worker) = start_citus();
answer($coordinator, slurp_file('t/citus_tables.sql'));

my ($example, $recipe) = examples_for('citus');
like(answer($coordinator, $example), qr/\n1000$/, "the manual's example");

my %ids = map { $_ => 1 } answer($coordinator, $recipe) =~ /\d+/g;
is(scalar(grep { $_ >= 1 && $_ <= 100_000 } keys %ids),
	1000, 'the recipe gives 1000 distinct rows');

# The shards' connections are new each time, so each needs a seed in its query.
my $pairs = $recipe =~ s/'events'/'six'/r =~ s/ WHERE kind = 'click'|;//gr
  =~ s/population, 1000/population, 2, \$1 ORDER BY population/r
  =~ s/id, 1000/id, 2, 100 * \$\$ || \$1 || \$\$ + tenant/r;

sub pairs_are_uniform
{
	my ($query) = @_;

	return answer($coordinator,
		"SELECT subsets_are_uniform(\$q\$ SELECT unnest(($query)) \$q\$, 6, 2, 1000)");
}
is(pairs_are_uniform($pairs), 't', 'every pair is equally likely, with one shard empty');
is(pairs_are_uniform($pairs =~ s/count\(\*\)/least(count(*), 2)/r),
	'f', 'the test catches a wrong population');

is( answer(
		$coordinator, q{
		SELECT cardinality(reservoir_sample(id, 100)),
		  cardinality(reservoir_sample_weighted(id, id + 1, 100)) FROM uneven;
		SELECT count(DISTINCT id) FROM reservoir_rows(NULL::uneven, 'TABLE uneven', 100);
		SELECT count(DISTINCT id) FROM reservoir_rows(NULL::uneven,
		  'SELECT * FROM uneven WHERE id < $2', 100, NULL, 'unused', 70)}),
	"100|100\n100\n70",
	'without the recipe, a reservoir is of the whole table too');
is( answer(
		$coordinator, q{SELECT array_agg(sent)
		FROM shard_work('SELECT reservoir_sample(id, 9) FROM uneven GROUP BY tenant')}),
	'{1,1,1,1}',
	'shards sample the groups of the distribution column themselves');
is( answer(
		$coordinator, q{
		SET client_min_messages = warning;
		CREATE TABLE reference AS SELECT generate_series(0, 149999) AS id;
		SELECT create_reference_table('reference') \g /dev/null
		SELECT count(*) FROM uneven
		JOIN (SELECT unnest(reservoir_sample(id, 50000)) AS id FROM reference) s USING (id)}),
	50000,
	'a reservoir of a reference table is drawn once for all shards');

$worker->stop;
my ($status, $output) = $coordinator->psql('postgres', $recipe);
isnt($status, 0, 'a stopped worker fails the recipe');
is($output, '', 'and no partial sample is returned');

done_testing();
