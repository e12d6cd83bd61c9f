# With old_snapshot_threshold, a snapshot whose rows have been vacuumed gets an error, and never another answer.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetSession;
use RoadnetTest;
use Test::More;

my $node = start_server('old', settings => [ 'fsync = off', 'autovacuum = off' ]);
plan skip_all => 'PostgreSQL 17 has no old_snapshot_threshold' if sql($node, 'SHOW server_version_num') >= 170000;
$node->append_conf('postgresql.conf', 'old_snapshot_threshold = 0');
$node->restart;

my $snap = "SELECT edge FROM roadnet.snap('NAME', 'POINT(50 1)')";
my $route = "SELECT ST_AsText(geom) FROM roadnet.route('NAME', 'POINT(0 0)', 'POINT(1900 1900)')";
my $distance = "SELECT roadnet.distance('NAME', 0, 399)";
my $edge = 'source = 0 AND target = 1';

# Each has a table of its name, a read, a write, and what is vacuumed.
my %cases = (
	same_page => [ $snap, "UPDATE NAME SET note = 1 WHERE $edge", 'NAME' ],
	moved_line => [ $snap, "UPDATE NAME SET geom = ST_Translate(geom, 0, -500) WHERE $edge", 'NAME' ],
	along_route => [ $route, 'UPDATE NAME SET note = 2 WHERE source BETWEEN 100 AND 299', 'NAME' ],
	hierarchy => [ $distance, 'UPDATE NAME SET cost = cost + 1', 'roadnet_data.NAME_hierarchy' ],
	graph => [ $distance, 'UPDATE NAME SET cost = cost + 1', 'roadnet_data.NAME_graph' ]);
my (%readers, %first);
for my $name (keys %cases)
{
	$cases{$name} = [ map { s/NAME/$name/gr } @{ $cases{$name} } ];
	sql($node, qq{
		CREATE TABLE $name (id int PRIMARY KEY, source int, target int, cost float8, reverse_cost float8, geom geometry, note int)
		WITH (fillfactor = 50, vacuum_truncate = off);
		INSERT INTO $name
		SELECT *, ST_MakeLine(ST_Point(source % 20 * 100, source / 20 * 100), ST_Point(target % 20 * 100, target / 20 * 100))
		FROM test.grid(20);
		CREATE INDEX ON $name USING gist (geom);
		SELECT roadnet.create_network('$name', '$name')});
	$readers{$name} = RoadnetSession->new($node);
	$first{$name} = $readers{$name}->run("BEGIN ISOLATION LEVEL REPEATABLE READ; $cases{$name}[0]");
	sql($node, $cases{$name}[1]);
}

for my $name (sort keys %cases)
{
	my ($read, undef, $table) = @{ $cases{$name} };
	my $reader = $readers{$name};
	# The threshold moves with the clock, and with each new transaction.
	wait_until('the snapshot is refused, or its answer changes', sub {
		sql($node, "SELECT pg_current_xact_id(), pg_sleep(0.2); VACUUM $table");
		$reader->run("SAVEPOINT try; $read; ROLLBACK TO try") ne $first{$name};
	});
	is($reader->run($read), '72000', "$name: snapshot too old");
	is($reader->run("ROLLBACK; $read"), sql($node, $read), "$name: a new transaction gets an answer");
}

done_testing();
