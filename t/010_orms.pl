# The examples of docs/orms.md, run as they stand there, under its settings.
#
# A program in t/orms/ takes a statement to run first, the examples, a number of
# rounds and the names of variables.  It runs the examples so many times on one
# connection, and prints as JSON each round's plan and the variables' questions.
use strict;
use warnings FATAL => 'all';

use FastPlans;
use JSON::PP;
use List::Util qw(uniq);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

# Enough for a prepared statement to reach its generic plan.
my $rounds = 7;

# The system's interpreters are those that see the system's packages.
my %orms = (
	'Django' => {
		command => [ '/usr/bin/python3', 't/orms/with_django.py' ],
		picks => [qw(five with_category five_solved by_answer)],
		pages => [qw(first_page next_page)]
	},
	'SQLAlchemy' => {
		command => [ '/usr/bin/python3', 't/orms/with_sqlalchemy.py' ],
		picks => [qw(five with_category with_answers)],
		pages => [qw(first_page next_page)]
	},
	'Rails' => {
		command => [ '/usr/bin/ruby', 't/orms/with_active_record.rb' ],
		picks => [qw(five with_category with_answers)]
	},
	'node-postgres' => {
		command => [ 'node', 't/orms/with_node_postgres.js' ],
		picks => [qw(five)]
	});

my $page = slurp_file('docs/orms.md');
my %sections = $page =~ /^## ([^\n]*)\n(.*?)(?=^## |\z)/msg;

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->append_conf('postgresql.conf', $_)
  for 'log_statement = none', $page =~ /^```ini\n(.*?)^```/msg;
$node->start;
$node->safe_psql('postgres', slurp_file('t/orms/schema.sql'));

local @ENV{qw(PGHOST PGPORT PGDATABASE PGUSER)} = (
	$node->host, $node->port, 'postgres',
	$node->safe_psql('postgres', 'SELECT current_user'));

# Returns the rounds, and the logged plans of the statements that sort by random().
sub run_examples
{
	my ($name, $first_statement) = @_;
	my $examples = join '', $sections{$name} =~ /^```\w+\n(.*?)^```/msg;
	my $log_start = -s $node->logfile;
	my ($output, $errors) = run_command(
		[
			@{ $orms{$name}{command} }, $first_statement,
			$examples, $rounds,
			'sample', @{ $orms{$name}{picks} },
			@{ $orms{$name}{pages} // [] }
		]);

	die "$name failed: $errors" if $output eq '';
	return decode_json($output),
	  grep { /Query Text: (?!EXPLAIN).*ORDER BY random\(\)/is }
	  slurp_file($node->logfile, $log_start) =~ /plan:\n((?:\t.*\n)+)/g;
}

# What is wrong with the questions in a variable.
sub faults_of
{
	my ($variable, $questions) = @_;
	my $size = $variable eq 'sample' ? 100 : 5;
	my @faults;

	push @faults, 'size' if @$questions != $size;
	push @faults, 'repeats'
	  if $variable ne 'by_answer' && uniq(map { $_->{id} } @$questions) != $size;
	for my $question (@$questions)
	{
		my $id = $question->{id};
		my $answers = join ',', map { 10 * $id + $_ } 0 .. ($id % 2 ? 0 : 2);

		push @faults, "text of $id" if $question->{text} ne "Question $id";
		push @faults, "$id is not active" if $variable ne 'sample' && $id % 3;
		push @faults, "$id is not solved"
		  if $variable =~ /^(five_solved|by_answer)$/ && $id % 2;
		push @faults, "category of $id"
		  if $variable eq 'with_category'
		  && ($question->{category} // '') ne 'Category ' . $id % 10;
		push @faults, "answers of $id"
		  if $variable eq 'with_answers'
		  && join(',', @{ $question->{answers} // [] }) ne $answers;
	}
	return @faults;
}

sub ids_by_round
{
	my ($report, $variable) = @_;

	return map {
		join ',', map { $_->{id} } @{ $_->{$variable} }
	} @$report;
}

sub questions_are_right
{
	my ($name, $report, $label) = @_;

	for my $variable ('sample', @{ $orms{$name}{picks} })
	{
		is(join('; ', map { faults_of($variable, $_->{$variable}) } @$report),
			'', "$label: $variable has the right questions");
		is(scalar(uniq ids_by_round($report, $variable)),
			$rounds, "$label: $variable is drawn anew");
	}
	return;
}

sub pages_are_right
{
	my ($name, $report, $log_start) = @_;
	my @plans = grep { /stable_random/ }
	  slurp_file($node->logfile, $log_start) =~ /plan:\n((?:\t.*\n)+)/g;

	is_deeply(
		[ map { stable_ways_in($_) } @plans ],
		[ ('lookups') x (2 * $rounds) ],
		"$name: no page takes a scan");
	is( join(',', map { uniq ids_by_round($report, $_) } @{ $orms{$name}{pages} }),
		$node->safe_psql(
			'postgres', "SELECT array_to_string(ARRAY(
			  SELECT id FROM questions ORDER BY stable_random(id, 7) + 0 LIMIT 40), ',')"),
		"$name: the two pages begin the shuffle, in every round");
	return;
}

sub seeded_under
{
	my ($name, $mode) = @_;

	return run_examples($name,
		"SET vitter_tsm.random_order = $mode; SELECT setseed(0)");
}

my $our_node = qr/Custom Scan \(Random Order\)/;

for my $name (sort keys %orms)
{
	my @picks = @{ $orms{$name}{picks} };
	my $statements = $rounds * @picks;

	my $log_start = -s $node->logfile;
	my ($unseeded, @plans) = run_examples($name, 'SELECT');
	pages_are_right($name, $unseeded, $log_start) if $orms{$name}{pages};
	questions_are_right($name, $unseeded, $name);
	is(scalar(grep { /$our_node.*Slots Probed/s } @plans),
		$statements, "$name: every statement probes")
	  or diag @plans;
	is(scalar(grep { /SELECT DISTINCT .*, RANDOM\(\) FROM/ } @plans),
		$rounds, 'Django: distinct() compares RANDOM() too')
	  if $name eq 'Django';

	# Without a seed, whether a statement falls back is up to chance.
	my ($always, @always_plans) = seeded_under($name, 'always');
	questions_are_right($name, $always, "$name, always");
	is(scalar(grep { /$our_node.*Fallbacks: 0$/ms } @always_plans),
		$statements, "$name, always: no statement falls back")
	  or diag @always_plans;
	like(
		$always->[0]{plan},
		qr/$our_node.*Fallbacks: 0$/ms,
		"$name, always: the page's EXPLAIN shows that");

	my ($on) = seeded_under($name, 'on');
	my ($off) = seeded_under($name, 'off');
	is_deeply(
		[ map { ids_by_round($on, $_) } @picks ],
		[ map { ids_by_round($off, $_) } @picks ],
		"$name: after setseed(), on gives the rows of off");
	like($on->[0]{plan}, qr/Stands Aside/, "$name: and EXPLAIN says so");
	unlike($off->[0]{plan}, $our_node, "$name: off has PostgreSQL's plan");
}

done_testing();
