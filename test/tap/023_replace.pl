# While one map takes the place of another, readers get no error, wait for no lock, and see the whole of one of them.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetAdmin;
use RoadnetSession;
use RoadnetTest;
use Test::More;

my $node = start_server('replace', settings => [ 'fsync = off', 'autovacuum = off' ]);
my $admin = RoadnetSession->new($node);

# The maps differ in their costs, their edges' ids, their lines and the names of their columns.
sql($node, q{
	CREATE TABLE first AS
	SELECT *, ST_MakeLine(ST_Point(source % 10 * 100, source / 10 * 100), ST_Point(target % 10 * 100, target / 10 * 100)) AS geom
	FROM test.grid(10);
	CREATE TABLE second AS
	SELECT ST_Scale(geom, 1.01, 1.01) AS shape, 500 - id AS gid, source AS u, target AS v, 200 - cost AS weight FROM first;
	CREATE SEQUENCE first_map;
	CREATE SEQUENCE second_map;
	CREATE TABLE answers (map int, distance float8, route_cost numeric, route_length numeric)});
my @tables = (undef, qw(first second));
for my $map (1, 2)
{
	sql($node, qq{
		SELECT roadnet.create_network('car', '$tables[$map]', replace => true), roadnet.build_labels('car');
		INSERT INTO answers SELECT $map, roadnet.distance('car', 0, 99), round(cost::numeric, 3), round(length_m::numeric, 3)
		FROM roadnet.route('car', ST_Point(10, 0), ST_Point(890, 900))});
}
is(sql($node, 'SELECT count(DISTINCT distance), count(DISTINCT route_length) FROM answers'), '2|2', 'the maps can be told apart');

# Makes each map the current one in turn, and goes on when the readers have used it.
sub swaps_under_load
{
	my ($label, $settings, $protocol, $swap) = @_;
	my $stop = do {
		local $ENV{PGOPTIONS} = $settings;
		start_endless_load($node, ['either_map'], '--client=3', "--protocol=$protocol", '--rate=600');
	};
	my $errors = '';
	for my $map ((1, 2) x 6)
	{
		$errors .= $admin->run($swap->($tables[$map]));
		my $uses = "SELECT last_value FROM $tables[$map]_map";
		my $before = $admin->run($uses);
		wait_until('the new map is in use', sub {
			$admin->run($uses) > $before + 5
			  || $admin->run("SELECT count(*) FROM pg_stat_activity WHERE application_name = 'pgbench'") < 3;
		});
	}
	my ($succeeded, $output) = $stop->();
	is($errors, '', "$label: the swaps succeed");
	ok($succeeded && $output =~ /failed transactions: 0 /, "$label: the readers are undisturbed") or diag $output;
	return;
}

my $replace = sub { "SELECT FROM roadnet.create_network('car', '$_[0]', replace => true)" };
my $no_wait = '-c lock_timeout=1ms -c default_transaction_isolation=';
swaps_under_load('READ COMMITTED', "${no_wait}read\\ committed", 'prepared', $replace);
swaps_under_load('REPEATABLE READ', "${no_wait}repeatable\\ read", 'simple', $replace);
swaps_under_load('SERIALIZABLE', "${no_wait}serializable", 'extended', $replace);

# As in a nightly reload, the old table goes at once. A query that began on it may wait for that, but still answers.
my $night = 0;
swaps_under_load('with the old table dropped', '', 'prepared', sub {
	$night++;
	return "CREATE TABLE night_$night AS TABLE $_[0]; " . $replace->("night_$night") . '; DROP TABLE IF EXISTS night_' . ($night - 1);
});

is(sql($node, "SELECT string_agg(index, ' ' ORDER BY index) FROM roadnet.indexes WHERE is_current"), 'hierarchy labels',
	'the network has the indexes that it had');
is(sql($node, "SELECT count(*) FROM roadnet.verify('car')"), 0, 'and is sound');

done_testing();
