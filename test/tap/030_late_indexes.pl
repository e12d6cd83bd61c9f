# A standby's snapshot gets its own answers, also from indexes that the primary has built since without its rows.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use PostgreSQL::Test::Cluster;
use RoadnetSession;
use RoadnetTest;
use Test::More;

my $primary = start_server('primary', allows_streaming => 1,
	settings => [ 'fsync = off', 'autovacuum = off', 'hot_standby_feedback = on', 'max_standby_streaming_delay = -1' ]);
sql($primary, q{
	CREATE TABLE roads AS
	SELECT *, ST_MakeLine(ST_Point(source % 40 * 100, source / 40 * 100), ST_Point(target % 40 * 100, target / 40 * 100)) AS geom
	FROM test.grid(40);
	ALTER TABLE roads ADD PRIMARY KEY (id);
	CREATE INDEX roads_lines ON roads USING gist (geom);
	CREATE INDEX roads_sources ON roads (source);
	CREATE INDEX roads_targets ON roads (target);
	CREATE VIEW seen AS TABLE roads;
	ANALYZE roads;
	SELECT roadnet.create_network('roads', 'roads'), roadnet.create_network('seen', 'seen')});
$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

sub replay
{
	sql($primary, shift);
	$primary->wait_for_catchup($standby);
	return;
}

my %reads = (
	distance => "roadnet.distance('roads', 0, 1599)",
	constrained_path => "sum(cost) FROM roadnet.constrained_path('roads', 0, 2, 'true')",
	cost_expression => "sum(cost) FROM roadnet.constrained_path('roads', 0, 2, cost_expression => 'cost * 2')");
for my $network (qw(roads seen))
{
	$reads{"snap on $network"} = "edge, distance FROM roadnet.snap('$network', 'POINT(50 1)')";
	$reads{"route on $network"} = "cost, ST_AsText(geom) FROM roadnet.route('$network', 'POINT(0 150)', 'POINT(250 0)')";
	$reads{"area on $network"} = "count(*), sum(ST_Length(geom)) FROM roadnet.service_area('$network', 'POINT(0 150)', 900)";
	$reads{"avoid on $network"} =
	  "cost FROM roadnet.route('$network', 'POINT(0 0)', 'POINT(100 0)', avoid => ST_Expand('POINT(50 0)'::geometry, 5))";
}

my $shift = 1e5;

sub move_edges
{
	$shift = -$shift;
	return "UPDATE roads SET geom = ST_Translate(geom, 0, $shift), cost = cost + 1, reverse_cost = reverse_cost + 1
		WHERE source IN (0, 1); SELECT roadnet.refresh('seen')";
}

my @stored = map { "roadnet_data.${_}_pkey" } qw(roads_graph roads_hierarchy seen_graph seen_hierarchy);
for my $indexes ([ 'roads_lines' ], [qw(roads_pkey roads_sources roads_targets)], \@stored)
{
	my %expected = map { $_ => sql($standby, "SELECT $reads{$_}") } keys %reads;
	my ($reader, $cursors) = map { RoadnetSession->new($standby) } 1, 2;
	$reader->run('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
	# A cursor's snapshot is that of a statement under way.
	$cursors->run(join ';', 'BEGIN', map { "DECLARE \"$_\" CURSOR FOR SELECT $reads{$_}" } keys %reads);
	replay(join ';', move_edges(), map { "REINDEX INDEX CONCURRENTLY $_" } @$indexes);
	for my $read (sort keys %reads)
	{
		is($reader->run("SELECT $reads{$read}"), $expected{$read}, "$read is that of the snapshot after a new $indexes->[0]");
		is($cursors->run("SELECT $reads{$read}; FETCH \"$read\""), sql($standby, "SELECT $reads{$read}") . "\n$expected{$read}",
			'also between calls with newer snapshots') if $read =~ /snap|distance/;
	}
	isnt(sql($standby, "SELECT $reads{'snap on roads'}"), $expected{'snap on roads'}, 'a new snapshot sees the move');
	$_->run('COMMIT') for $reader, $cursors;
	replay(move_edges());
}

my $reader = RoadnetSession->new($standby);
my $snap = "SELECT $reads{'snap on roads'}";
my $scans = "SELECT pg_stat_get_xact_numscans('roads'::regclass)";
$reader->run('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
replay('REINDEX INDEX CONCURRENTLY roads_lines');
$reader->run("SELECT count(*) FROM generate_series(1, 100) x, roadnet.snap('roads', ST_Point(x, 0))");
is($reader->run("$scans; COMMIT"), 1, 'one scan of the table serves all calls');

# Without feedback, any build leaves out what only the standby sees.
sql($standby, 'ALTER SYSTEM SET hot_standby_feedback = off');
$standby->reload;
$primary->poll_query_until('postgres', 'SELECT backend_xmin IS NULL FROM pg_stat_replication');
for my $case ([ 'REINDEX INDEX roads_lines' ], [ 'VACUUM FULL roads', '40001' ])
{
	my ($command, $error) = @$case;
	replay('VACUUM');    # so that no pruning conflicts with the snapshot
	my $expected = sql($standby, $snap);
	$reader->run('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
	# Replay stops for the reader as soon as the primary prunes its catalog, so this waits only for the new index.
	my $file = "SELECT pg_relation_filenode('roads_lines')";
	$standby->poll_query_until('postgres', $file,
		sql($primary, "UPDATE roads SET geom = ST_Translate(geom, 0, -7) WHERE source = 0; $command; $file"))
	  or die "the standby has not replayed $command";
	is($reader->run("$snap; COMMIT"), $error // $expected, "no wrong answer after $command");
}

done_testing();
