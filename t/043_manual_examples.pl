# Every SQL example in the manual runs.  Each page has one session in a database
# of its own: an empty one for the README, which starts from nothing, and one
# with the extension and a table of orders for the other pages.
use strict;
use warnings FATAL => 'all';

use Cwd;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

# The page with all but its SQL blanked, so that errors cite the page's lines.
# Blocks marked "sql shards" need several servers; the shards test runs them.
sub examples_of
{
	my ($page) = @_;
	my ($language, $script) = (undef, '');

	for my $line (split /^/, slurp_file($page))
	{
		if ($line =~ /^\s*```\s*(.*?)\s*$/)
		{
			$language = defined $language ? undef : $1;
			fail("$page marks a block \"$language\", which no test runs")
			  if ($language // '') =~ /sql/i
			  && $language !~ /^sql( shards)?$/;
			$line = "\n";
		}
		$script .= ($language // '') eq 'sql' ? $line : "\n";
	}
	fail("$page leaves a block open") if defined $language;
	return $script;
}

my %examples = map { $_ => examples_of($_) } 'README.md', glob 'docs/*.md';
like($examples{'README.md'}, qr/TABLESAMPLE/, 'the README has examples');

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->start;
$node->safe_psql('postgres', 'CREATE DATABASE with_orders');
$node->safe_psql(
	'with_orders', q{
	CREATE EXTENSION vitter_tsm;
	CREATE TABLE orders (id bigint PRIMARY KEY, region text, total numeric,
	                     placed date, note text);
	INSERT INTO orders
	  SELECT id, (ARRAY['north', 'south', 'east', 'west'])[id % 4 + 1],
	         round((1 + id * 7919 % 50000) / 100.0, 2),
	         current_date - id % 365, 'order ' || id
	  FROM generate_series(1, 5000) id;
	ANALYZE orders;});

# An example may write files.
my $checkout = getcwd;
my $folder = PostgreSQL::Test::Utils::tempdir;
chdir $folder or die "could not enter $folder: $!";

for my $page (grep { $examples{$_} =~ /\S/ } sort keys %examples)
{
	my $template = $page eq 'README.md' ? 'template0' : 'with_orders';
	$node->safe_psql('postgres', "CREATE DATABASE page TEMPLATE $template");
	my ($status, undef, $errors) = $node->psql('page', $examples{$page});
	is($status, 0, "the examples of $page run") or diag $errors;
	$node->safe_psql('postgres', 'DROP DATABASE page (FORCE)');
}

chdir $checkout or die "could not return to $checkout: $!";
done_testing();
