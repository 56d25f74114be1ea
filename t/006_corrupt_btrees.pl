# A damaged B-tree gives an error or a whole sample, never a crash or a hang.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $PAGE = 8192;
my ($LOWER, $UPPER, $SPECIAL, $ITEMS) = (12, 14, 16, 24);    # in a page's header
my ($NEXT, $LEVEL, $FLAGS) = map { $PAGE - 16 + $_ } (4, 8, 12);
my ($ROOT, $LEAF) = (3, 2);    # of a newly built index; the leaf is the second

sub tuple_at
{
	my ($page, $offset) = @_;

	return unpack('L', substr $page, $ITEMS + 4 * ($offset - 1), 4) & 0x7fff;
}

sub put
{
	my ($page, $at, $format, @values) = @_;
	my $bytes = pack $format, @values;

	substr $$page, $at, length $bytes, $bytes;
	return;
}

sub downlink_to
{
	my ($block) = @_;

	return [ $ROOT, sub { put($_[0], tuple_at(${ $_[0] }, 2), 'SS', $block >> 16, $block & 0xffff) } ];
}

# Each is a block, what is done to it, and the SQLSTATE if it is not XX002.
my %damage = (
	'a zeroed leaf' => [ $LEAF, sub { put($_[0], 0, "a$PAGE", '') } ],
	'a zeroed root' => [ $ROOT, sub { put($_[0], 0, "a$PAGE", '') } ],
	'a foreign metapage' => [ 0, sub { put($_[0], $ITEMS, 'L', 1) } ],
	'a root without downlinks' => [ $ROOT, sub { put($_[0], $LOWER, 'S', $ITEMS) } ],
	'a leaf on another level' => [ $LEAF, sub { put($_[0], $LEVEL, 'L', 1) } ],
	'a line pointer out of the page' => [ $LEAF, sub { put($_[0], $ITEMS + 8, 'L', 0xffffffff & ~(1 << 16)) } ],
	'an entry without an address' => [ $LEAF, sub { put($_[0], tuple_at(${ $_[0] }, 3) + 4, 'S', 0) } ],
	'an overlong posting list' => [
		$LEAF,
		sub {
			put($_[0], tuple_at(${ $_[0] }, 3), 'SSSS', 0, 16, 0x2000 | 4000, 0x2000 | 16);
		}
	],
	'a deleted leaf that links to itself' =>
	  [ $LEAF, sub { put($_[0], $NEXT, 'L', $LEAF); put($_[0], $FLAGS, 'S', 1 | 4) } ],
	'a downlink to the metapage' => downlink_to(0),
	'a downlink to its own page' => downlink_to($ROOT),
	'a downlink to a new page' => downlink_to(0xffffffff),
	'a downlink to a later leaf' => downlink_to(5),
	'a downlink to an earlier leaf' => downlink_to(1),
	'a downlink beyond the file' => [ @{ downlink_to(999) }, 'XX001' ]);
my @names = sort keys %damage;

# And bytes changed at random, where they steer a descent.
my $FUZZED = 60;
srand 1;
my @cases = (
	@damage{@names},
	map {
		[   (0, $ROOT, $ROOT, $LEAF, $LEAF)[ $_ % 5 ],
			sub {
				my ($page) = @_;

				for (1 .. 4)
				{
					my @places = (int rand 48, int rand 48, -1 - int rand 16, -1 - int rand 160);

					put($page, $places[ rand @places ] % $PAGE, 'C', int rand 256);
				}
			}
		]
	} 1 .. $FUZZED);

my $node = PostgreSQL::Test::Cluster->new('corrupt');
$node->init;
$node->append_conf('postgresql.conf',
	"autovacuum = off\nignore_checksum_failure = on\nclient_min_messages = error\nstatement_timeout = 60s");
$node->start;
$node->safe_psql('postgres', 'CREATE EXTENSION vitter_tsm');
my @files = split /\n/, $node->safe_psql(
	'postgres', join '', map {
		"CREATE TABLE t$_ WITH (fillfactor = 10) AS SELECT generate_series(1, 2000) AS id;
		 ALTER TABLE t$_ ADD PRIMARY KEY (id);
		 VACUUM ANALYZE t$_;
		 SELECT pg_relation_filepath('t${_}_pkey');"
	} 0 .. @cases);

sub alter_block
{
	my ($table, $block, $change) = @_;

	open my $file, '+<:raw', $node->data_dir . "/$files[$table]" or die $!;
	seek $file, $block * $PAGE, 0;
	read($file, my $page, $PAGE);
	$change->(\$page);
	seek $file, $block * $PAGE, 0;
	print {$file} $page;
	close $file or die $!;
	return;
}

$node->stop;
alter_block($_, @{ $cases[$_] }[ 0, 1 ]) for 0 .. $#cases;
alter_block(scalar @cases, $LEAF, sub { put($_[0], $LOWER, 'S', $ITEMS + 4 * 100) });
$node->start;

# The number of different rows, or the SQLSTATE of the error
sub outcome
{
	my ($frame, $query) = @_;
	my (undef, $output, $error) = $node->psql(
		'postgres', qq{\\set VERBOSITY sqlstate
		LOAD 'vitter_tsm';
		SET vitter_tsm.debug_seed = 1;
		SET vitter_tsm.random_order = on;
		SET vitter_tsm.debug_frame = $frame;
		SELECT count(DISTINCT id) FROM ($query) s});

	return $error =~ /ERROR: +(\w{5})$/ ? $1 : $output . $error;
}

for my $i (0 .. $#names)
{
	my $everything = "SELECT id FROM t$i TABLESAMPLE VITTER(9999)";

	is(outcome('btree', $everything), $cases[$i][2] // 'XX002', $names[$i]);
	like(outcome('by_cost', $everything), qr/^(2000|XX00\d)$/, 'and when counting in it');
}

# Entries that are simply missing cannot be told from a descent, but a count
# is checked against the pages.
my $last = @cases;
is(outcome('btree', "SELECT id FROM t$last TABLESAMPLE VITTER(500)"), 500, 'lost entries: a whole sample');
is(outcome('by_cost', "SELECT id FROM t$last TABLESAMPLE VITTER(9999)"),
	'XX001', 'lost entries: found out by counting');

my %outcomes;
for my $i (@names .. $#cases)
{
	$outcomes{ outcome('btree', "SELECT id FROM t$i TABLESAMPLE VITTER(900)") }++;
	$outcomes{ outcome('btree', "SELECT id, ctid FROM t$i WHERE id > 10 ORDER BY random() LIMIT 900") }++;
}
note explain \%outcomes;

# A link far beyond the end names a file that does not exist.
is_deeply([ grep { !/^(900|XX00\d|58P01)$/ } keys %outcomes ], [], 'random damage: an error or a whole sample');
ok($outcomes{900} && $outcomes{XX002}, 'and both occur');

$node->stop;
done_testing();
