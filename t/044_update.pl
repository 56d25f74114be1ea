# The library runs under the definitions of 1.0 and of 1.1, and updating those
# gives what a new installation has.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->start;
$node->safe_psql('postgres',
	'CREATE ROLE owner; CREATE DATABASE old OWNER owner; CREATE DATABASE new OWNER owner');
$node->safe_psql('old', q{SET ROLE owner; CREATE EXTENSION vitter_tsm VERSION '1.0'});
$node->safe_psql('new', 'SET ROLE owner; CREATE EXTENSION vitter_tsm');

$node->safe_psql('old', slurp_file('t/one_call.sql'));
my $trials = $node->safe_psql(
	'old', q{SELECT format('BEGIN; %s %s; ROLLBACK;', settings, sql) FROM trials});

sub runs_under
{
	my ($version) = @_;

	# Making a function checks that the library has its symbol; these call them.
	for my $test (qw(tablesample_golden reservoir_golden series_golden))
	{
		my $output;

		IPC::Run::run([ qw(psql -X -a -q -d), $node->connstr('old') ],
			'<', "sql/$test.sql", '>&', \$output);
		is($output, slurp_file("expected/$test.out"), "$test under $version");
	}

	# Once it is loaded, the library knows those functions for its own.
	is( $node->safe_psql('old', "LOAD 'vitter_tsm'; $trials") =~ s/\n//gr,
		't' x $node->safe_psql('old', 'SELECT count(*) FROM trials'),
		"one call is one sample under $version");
	return;
}

runs_under('1.0');
$node->safe_psql(
	'old', q{
	CREATE VIEW samples AS SELECT
	  ARRAY(SELECT id FROM products TABLESAMPLE VITTER(5) REPEATABLE (1)) AS scanned,
	  (SELECT reservoir_sample(id, 5, 1) FROM products) AS aggregated,
	  ARRAY(SELECT id FROM reservoir_rows(NULL::products, 'TABLE products', 5, 1)) AS queried,
	  ARRAY(SELECT sample_series(1, 400, 5, 1)) AS series});
my $before = $node->safe_psql('old', 'TABLE samples');

# A script must find its objects wherever they are now.
$node->safe_psql($_, 'CREATE SCHEMA "Moved"; ALTER EXTENSION vitter_tsm SET SCHEMA "Moved"')
  for qw(old new);
$node->safe_psql(
	'old', q{ALTER DATABASE old SET search_path = public, "Moved";
	SET ROLE owner; ALTER EXTENSION vitter_tsm UPDATE TO '1.1'});
runs_under('1.1');
$node->safe_psql('old', 'ALTER DATABASE old RESET search_path');

my $objects = q{
	SELECT pg_describe_object(classid, objid, 0), obj_description(objid, 'pg_proc'),
	       pg_get_function_arguments(objid), pg_get_userbyid(proowner),
	       to_jsonb(p) - '{oid,pronamespace,proowner,proargdefaults}'::text[],
	       (SELECT to_jsonb(a) FROM pg_aggregate a WHERE aggfnoid = objid)
	FROM pg_depend LEFT JOIN pg_proc p ON p.oid = objid
	WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'vitter_tsm')
	ORDER BY 1};
my $installed = $node->safe_psql('new', $objects);

isnt($node->safe_psql('old', $objects), $installed, '1.1 has other objects');
$node->safe_psql('old', 'SET ROLE owner; ALTER EXTENSION vitter_tsm UPDATE');
is($node->safe_psql('old', $objects), $installed, 'the update gives those of a new installation');
is($node->safe_psql('old', 'TABLE samples'), $before, 'a view keeps its samples');

done_testing();
