# A rewrite or a TRUNCATE leaves a table empty for older snapshots. Whatever waits behind one must not take it for so.
# Each change here keeps the edges as they were, so every call has one right answer.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetSession;
use RoadnetTest;
use Test::More;

my $node = start_server('rewritten', settings => [ 'max_connections = 60', 'autovacuum = off', 'fsync = off' ]);
my $admin = RoadnetSession->new($node);

sql($node, q{
	CREATE TABLE map AS
	SELECT *, ST_MakeLine(ST_Point(source % 5 * 100, source / 5 * 100), ST_Point(target % 5 * 100, target / 5 * 100)) AS geom,
	  '' AS note
	FROM (SELECT * FROM test.grid(5) UNION ALL VALUES (90, 40, 41, 1, 1)) AS edges});

# Each makes `ways`, of which `leaf` holds all or some of the rows, and names what the network is built on.
my $partitioned = q{
	CREATE TABLE ways (LIKE map) PARTITION BY RANGE (id);
	CREATE TABLE stem PARTITION OF ways FOR VALUES FROM (0) TO (20);
	CREATE TABLE leaf PARTITION OF ways FOR VALUES FROM (20) TO (MAXVALUE);
	INSERT INTO ways TABLE map};
my $plain = 'CREATE TABLE ways AS TABLE map';
my $exchange = 'CREATE TABLE fresh AS TABLE leaf; %s; DROP TABLE leaf; ALTER TABLE fresh RENAME TO leaf';
my $exchange_partition = sprintf $exchange,
  'ALTER TABLE ways DETACH PARTITION leaf; ALTER TABLE ways ATTACH PARTITION fresh FOR VALUES FROM (20) TO (MAXVALUE)';
my @kinds = (
	{ name => 'a table', make => $plain, edges => 'ways', leaf => 'ways' },
	{ name => 'partitions', make => $partitioned, edges => 'ways', leaf => 'leaf', exchange => $exchange_partition },
	{
		name => 'a child',
		make => q{
			CREATE TABLE ways AS SELECT * FROM map WHERE id < 20;
			CREATE TABLE leaf () INHERITS (ways);
			INSERT INTO leaf SELECT * FROM map WHERE id >= 20},
		edges => 'ways',
		leaf => 'leaf',
		exchange => sprintf($exchange, 'ALTER TABLE leaf NO INHERIT ways; ALTER TABLE fresh INHERIT ways')
	},
	{
		name => 'a view',
		make => "$partitioned; CREATE VIEW seen AS SELECT id, source, target, cost, reverse_cost, geom FROM ways",
		edges => 'seen',
		leaf => 'leaf',
		exchange => $exchange_partition
	});

sub changes_of
{
	my ($kind) = @_;
	my $leaf = $kind->{leaf};
	return (
		rewrite => "ALTER TABLE ways ALTER note TYPE text USING note || ''",
		reload => "CREATE TEMP TABLE kept ON COMMIT DROP AS TABLE $leaf; TRUNCATE $leaf; INSERT INTO $leaf TABLE kept",
		$kind->{exchange} ? (exchange => $kind->{exchange}) : ());
}

my ($from, $to) = ('ST_Point(10, 0)', 'ST_Point(390, 400)');
my %reads = (
	route => "cost, length_m FROM roadnet.route('net', $from, $to)",
	route_steps => "count(geom), sum(cost) FROM roadnet.route_steps('net', $from, $to)",
	route_matrix => "agg_cost FROM roadnet.route_matrix('net', ARRAY[$from], ARRAY[$to])",
	snap => "edge FROM roadnet.snap('net', $to)",
	service_area => "count(geom) FROM roadnet.service_area('net', $from, 1000)",
	constrained_path => "sum(cost) FROM roadnet.constrained_path('net', 0, 24, 'cost > 0')",
	constrained_distances_from => "sum(agg_cost) FROM roadnet.constrained_distances_from('net', 0)",
	vertices => "count(geom) FROM roadnet.vertices('net')",
	diagnose => "string_agg(problem || edge, ',') FROM roadnet.diagnose('net')",
	verify => "count(*) FROM roadnet.verify('net')",
	fragments => "sum(ST_Area(geom)) FROM roadnet.fragments('net')",
	layout_report => "fill > 0, page_misses FROM roadnet.layout_report('net')");
my @levels = ('READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE');
my @readers = map {
	my $level = $_;
	map { { function => $_, level => $level, session => RoadnetSession->new($node) } } sort keys %reads
} @levels;
my $writer = $readers[0]{session};

# Each leaves a network, or a copy of the edges, and counts the edges in it.
my $count = "SELECT edge_count + (SELECT count(*) FROM roadnet.verify(name)) * 1000 FROM roadnet.networks WHERE name = 'net'";
my %writes = (
	refresh => [ "SELECT FROM roadnet.refresh('net')", $count ],
	build_hierarchy => [ "SELECT FROM roadnet.build_hierarchy('net')", $count ],
	replace => [ "SELECT FROM roadnet.create_network('net', 'EDGES', replace => true)", $count ],
	create_network => [
		"SELECT FROM roadnet.create_network('other', 'EDGES')",
		"SELECT edge_count FROM roadnet.networks WHERE name = 'other'; SELECT FROM roadnet.drop_network('other')"
	],
	cluster_links => [ "SELECT FROM roadnet.cluster_links('net', 'topoc', 'copied')", 'SELECT count(*) FROM copied; DROP TABLE copied' ],
	insert => [
		'INSERT INTO ways SELECT id + 100, source, target, cost, reverse_cost, geom FROM map',
		"SELECT CASE WHEN is_current THEN edge_count / 2 ELSE 41 END FROM roadnet.networks; DELETE FROM ways WHERE id >= 100"
	]);

sub is_allowed
{
	my ($outcome, $right, $level) = @_;
	return $outcome eq $right || ($level ne 'READ COMMITTED' && $outcome eq '40001');
}

sub must
{
	my ($statements) = @_;
	my $outcome = $admin->run($statements);
	die "$statements: $outcome" if length $outcome;
	return;
}

sub right_answers { return map { $_ => $admin->run("SELECT $reads{$_}") } keys %reads; }

sub check_readers
{
	my ($label, $change) = @_;
	must("SELECT FROM roadnet.refresh('net')");
	my %right = right_answers();
	must("BEGIN; $change; SELECT FROM roadnet.refresh('net')");    # or the fragments would be stale
	$admin->let_run(map { $_->{session}, "BEGIN ISOLATION LEVEL $_->{level}; SELECT $reads{ $_->{function} }; COMMIT" } @readers);
	must('COMMIT');
	my @wrong = map {
		my $outcome = $_->{session}->finish;
		is_allowed($outcome, $right{ $_->{function} }, $_->{level}) ? () : "$_->{function} at $_->{level}: '$outcome'";
	} @readers;
	return is(join("\n", @wrong), '', "$label: queries that wait get the right answer");
}

sub check_writers
{
	my ($label, $change, $edges) = @_;
	my @wrong;
	for my $level (@levels[ 0, 1 ])
	{
		for my $name (sort keys %writes)
		{
			my ($write, $check) = @{ $writes{$name} };
			must("BEGIN; $change");
			$admin->let_run($writer, "BEGIN ISOLATION LEVEL $level; " . ($write =~ s/EDGES/$edges/r) . '; COMMIT');
			must('COMMIT');
			my $outcome = $writer->finish || $admin->run($check);
			push @wrong, "$name at $level: '$outcome'" unless is_allowed($outcome, 41, $level);
		}
	}
	return is(join("\n", @wrong), '', "$label: builds and writes that wait get all the edges");
}

# These rewrites keep every row that a snapshot can see.
sub check_old_snapshot
{
	my ($label, $change) = @_;
	must("SELECT FROM roadnet.refresh('net')");
	my %right = right_answers();
	$writer->run("\\set ON_ERROR_ROLLBACK on\nBEGIN ISOLATION LEVEL REPEATABLE READ; SELECT");
	must($change);
	my %answers = map { $_ => $writer->run("SELECT $reads{$_}") } keys %reads;
	$writer->run("COMMIT;\n\\unset ON_ERROR_ROLLBACK");
	return is_deeply(\%answers, \%right, "$label: an older snapshot keeps its answers");
}

for my $kind (@kinds)
{
	must(qq{
		$kind->{make};
		SELECT FROM roadnet.create_network('net', '$kind->{edges}');
		SELECT FROM roadnet.build_fragments('net', 16)});
	my %right = right_answers();
	is(join(' ', grep { $right{$_} =~ /^(\d\d[0-9A-Z]{3})?$/ && $right{$_} !~ /000$/ } sort keys %right),
		$kind->{edges} eq 'seen' ? 'layout_report' : '', "$kind->{name}: the calls have answers to compare");
	my %changes = changes_of($kind);
	for my $change (sort keys %changes)
	{
		check_readers("$kind->{name}, $change", $changes{$change});
		check_writers("$kind->{name}, $change", $changes{$change}, $kind->{edges});
	}
	check_old_snapshot("$kind->{name}, VACUUM FULL", "VACUUM FULL $kind->{leaf}, roadnet_data.net_graph");
	check_old_snapshot("$kind->{name}, cluster_links", "SELECT FROM roadnet.cluster_links('net', 'topoc')")
	  if $kind->{edges} eq 'ways';
	must('DROP TABLE ways CASCADE');
}

must(qq{
	CREATE MATERIALIZED VIEW frozen AS TABLE map;
	SELECT FROM roadnet.create_network('net', 'frozen');
	SELECT FROM roadnet.build_fragments('net', 16)});
check_readers('a materialized view, refresh', 'REFRESH MATERIALIZED VIEW frozen');
check_readers('the stored tables, rewrite', join '; ',
	map { "ALTER TABLE roadnet_data.net_$_ SET UNLOGGED; ALTER TABLE roadnet_data.net_$_ SET LOGGED" } qw(graph hierarchy fragments));
must('DROP MATERIALIZED VIEW frozen CASCADE');

# Rows that an older snapshot does see after a rewrite, its own or frozen ones, do not make up for the others.
must("$plain; CREATE VIEW seen AS SELECT id, source, target, cost FROM ways; SELECT FROM roadnet.create_network('net', 'seen')");
$writer->run('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT');
must("ALTER TABLE ways ALTER note TYPE text USING note || ''");
is($writer->run("INSERT INTO ways VALUES (100, 0, 1, 1); SELECT FROM roadnet.refresh('net'); COMMIT"), '40001',
	'a refresh does not take its own row for the whole table');
$writer->run('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT');
must("BEGIN; TRUNCATE ways; COPY ways (id, source, target, cost) FROM PROGRAM 'echo 1,0,24,1' (FORMAT csv, FREEZE); COMMIT");
is($writer->run("SELECT $reads{constrained_path}; COMMIT"), '40001', 'a query does not take frozen rows for those of its snapshot');
must('DROP TABLE ways CASCADE');

# A parallel worker cannot take a new snapshot.
must("$plain; SELECT FROM roadnet.create_network('net', 'ways')");
my $route = $admin->run("SELECT $reads{route}");
$writer->run("SELECT set_config(name, 'on', false) FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query')");
must('BEGIN; TRUNCATE ways; INSERT INTO ways TABLE map');
$admin->let_run($writer, "SELECT $reads{route}");
must('COMMIT');
like($writer->finish, qr/^(\Q$route\E|40001)$/, 'a parallel query gets the right answer or a serialization error');

done_testing();
