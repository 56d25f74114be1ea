# Generated joins have the right rows, number and distribution under row security,
# in cursors and generic plans, and beside a writer.
#
# JOIN_SEEDS=FIRST-LAST chooses the sets of tables, each of which is given 150 joins.
use strict;
use warnings FATAL => 'all';

use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my ($first_seed, $last_seed) = ($ENV{JOIN_SEEDS} // '1-6') =~ /^([1-9]\d*)-(\d+)$/
  or BAIL_OUT('JOIN_SEEDS must be like 1-100');

my $node = PostgreSQL::Test::Cluster->new('joins');
$node->init;
$node->append_conf(
	'postgresql.conf', q{
autovacuum = off
jit = off
client_min_messages = warning
log_statement = none
session_preload_libraries = vitter_tsm
});
$node->start;
$node->safe_psql('postgres',
	join '', map { slurp_file($_) } qw(sql/setup.sql t/generator.sql t/generated_joins.sql));

my $writer_script = $node->basedir . '/writer.sql';
append_to_file(
	$writer_script, q{
	CALL write_some();
	\set table random(0, 9)
	\if :table <= 2
	VACUUM (TRUNCATE false) t:table;
	\endif
	SELECT nextval('writes');
	\sleep 2 ms
});

sub try_cases
{
	my ($seed, $writers) = @_;

	$node->safe_psql('postgres', "CALL try_cases($seed, $writers, '$_')") for qw(on always);
	return;
}

for my $seed ($first_seed .. $last_seed)
{
	$node->safe_psql('postgres', "CALL generate($seed, 150)");
	try_cases($seed, 'false');

	my $writer = IPC::Run::start(
		[ qw(pgbench -n -T 3600 -f), $writer_script, $node->connstr('postgres') ],
		'>', \my $banner);
	try_cases($seed, 'true');
	$writer->kill_kill;
}

is( $node->safe_psql(
		'postgres', 'SELECT * FROM trials JOIN cases USING (id) WHERE fault IS NOT NULL'),
	'',
	'every sample has the right number of valid rows');

my (undef, $summary) =
  $node->psql('postgres', 'TABLE summary', extra_params => [qw(-P format=aligned -P t=off)]);
note $summary;

for my $kind ('all', 'statement', 'generic plan', 'cursor', 'row security', 'writers')
{
	is( $node->safe_psql(
			'postgres', qq{
			SELECT answered > 0.1 * joins, gave_up > 0, distributions > 0.1 * joins,
			       least(p_pooled, p_early, p_worst) >= 1e-6
			FROM summary WHERE kind = '$kind'}),
		't|t|t|t',
		"$kind: attempts finished and gave up, and the distribution fits");
}

# What the checks say of a query that goes wrong when the setting is not off.
sub verdict_on
{
	my ($pick, $filter, $limit) = @_;

	return $node->safe_psql(
		'postgres', qq{
		TRUNCATE cases, trials;
		INSERT INTO cases
		SELECT i, 0, 'SELECT ROW(CASE WHEN is_off() THEN id ELSE $pick END)::text AS pick
		           FROM allowed WHERE is_off() OR $filter
		           ORDER BY random() LIMIT CASE WHEN is_off() THEN \$2 ELSE $limit END',
		       'SET vitter_tsm.debug_frame = heap;', 0, 30, 'statement', false, false
		FROM generate_series(1, 5) i;
		CALL try_cases(0, false, 'always');
		SELECT coalesce((SELECT min(fault) FROM trials),
		                concat_ws(' ', p_pooled < 1e-6, p_early < 1e-6, p_worst < 1e-6))
		FROM summary WHERE kind = 'all'});
}

$node->safe_psql(
	'postgres', q{
	CREATE FUNCTION is_off() RETURNS boolean LANGUAGE sql STABLE
	RETURN current_setting('vitter_tsm.random_order') = 'off'});
is(verdict_on('id', 'true', '$2'), 'f f f', 'a right query passes');
is(verdict_on('-id', 'true', '$2'), 'membership', 'a foreign row is caught');
is(verdict_on('1', 'true', '$2'), 'duplicates', 'so is a repeated row');
is(verdict_on('id', 'true', '$2 - 1'), 'size', 'and a short sample');
is(verdict_on('id', 'id > 25', '$2'), 't t t', 'and, by each test, rows that are never drawn');

$node->stop;
unlike(
	slurp_file($node->logfile),
	qr/WARNING|ERROR|PANIC|terminated by signal/,
	'no leaked pin, error or crash in the log');

done_testing();
