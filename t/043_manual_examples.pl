# Every SQL example in the manual runs.  Each page has one session in a database
# of its own: an empty one for the README, and for the other pages one in which
# the README's examples have run.
use strict;
use warnings FATAL => 'all';

use Cwd;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

# The page with all but its SQL blanked, so that errors cite the page's lines.
# Blocks marked "sql shards", or with an engine, are run by the tests of those.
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
			  && $language !~ /^sql( shards| timescaledb| citus)?$/;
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
$node->safe_psql('with_orders', $examples{'README.md'});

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
