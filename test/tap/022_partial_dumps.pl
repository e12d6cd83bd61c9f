# A dump restored in parts can part a network from its edges. It then matches them again, or knows that it does not.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use PostgreSQL::Test::Utils;
use RoadnetAdmin;
use RoadnetTest;
use Test::More;

my $node = start_server('dumps', settings => ['fsync = off']);
my $folder = PostgreSQL::Test::Utils::tempdir;

# A dump has the tables in the order of their schemas, so `streets` comes after the storage and the others before.
my $columns = '(id int PRIMARY KEY, source int, target int, cost float8)';
my %edges = (ways => 'ways', late => 'streets.ways', parts => 'parts', manual => 'ways', seen => 'seen');
sql($node, qq{
	CREATE SCHEMA streets;
	CREATE TABLE ways $columns;
	CREATE TABLE streets.ways $columns;
	CREATE TABLE parts (LIKE ways) PARTITION BY RANGE (id);
	CREATE TABLE parts_low PARTITION OF parts FOR VALUES FROM (1) TO (3);
	CREATE TABLE streets.parts_high PARTITION OF parts DEFAULT;
	CREATE VIEW seen AS TABLE streets.ways;
	} . join('', map { ways_sql($_) . ';' } qw(ways streets.ways parts)) . join('', map {
	"SELECT roadnet.create_network('$_', '$edges{$_}', maintenance => '" . ($_ eq 'manual' ? 'manual' : 'immediate') . "');"
	} sort keys %edges));

sub dump_to
{
	my ($file, @options) = @_;
	$node->run_log([ 'pg_dump', "--file=$folder/$file", '--exclude-schema=test', @options, 'postgres' ]) or die "cannot dump $file";
	return "$folder/$file";
}

sub runs
{
	my ($label, @command) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return $node->command_checks_all(\@command, 0, [], [qr/\A(?!.*ERROR)/s], $label);
}

sub restores { return runs("$_[0] is restored", 'psql', '-X', '--set=ON_ERROR_STOP=1', '--file', $_[1], 'copy'); }

sub new_copy
{
	my ($template) = @_;
	return sql($node, "DROP DATABASE IF EXISTS copy; CREATE DATABASE copy TEMPLATE $template", 'template1');
}

sub states { return join ', ', map { state_of($node, $_, 'copy') } @_; }

new_copy('template0');
restores('the schema', dump_to('schema', '--schema-only'));
sql($node, 'CREATE DATABASE bare TEMPLATE copy', 'template1');
is(sql($node, 'SELECT bool_or(is_current) FROM roadnet.networks', 'copy'), 'f', 'no network is current without its storage');

my $write = join '', map { "UPDATE $_ SET cost = 2 WHERE id = 3;" } qw(ways streets.ways parts);
for my $options ([], ['--disable-triggers'], ['--inserts'], ['--load-via-partition-root'])
{
	my $label = join ' ', 'pg_dump -a', @$options;
	new_copy('bare');
	restores($label, dump_to('data', '--data-only', @$options));
	is(states(qw(ways late parts)), '3, 3, 3', "$label: the routes match the rows");
	like(states(qw(manual seen)), qr/^(3|out of date), (3|out of date)$/, "$label: and those that do not follow are not wrong");
	sql($node, "SET session_replication_role = replica; $write", 'copy');
	is(states(qw(ways late parts manual seen)), '4, 4, 4, out of date, out of date', "$label: writes are seen");
}

my $only_edges = dump_to('edges', '--data-only', '--exclude-schema=roadnet_data');
my $only_storage = dump_to('storage', '--data-only', '--schema=roadnet_data');
my @all = sort keys %edges;

new_copy('bare');
restores('the edges alone', $only_edges);
unlike(states(@all), qr/wrong|no route/, 'no network is wrong without its storage');
sql($node, 'SELECT roadnet.refresh(name) FROM roadnet.networks', 'copy');
is(states(@all), '3, 3, 3, 3, 3', 'a refresh builds it');

new_copy('bare');
restores('the storage alone', $only_storage);
is(states(@all), join(', ', ('out of date') x @all), 'a network without its edges is out of date');

new_copy('bare');
restores('the edges', $only_edges);
sql($node, $write, 'copy');
restores('the storage of other edges', $only_storage);
unlike(states(@all), qr/wrong|3/, 'a network with the storage of other edges is not taken for current');

# One table, restored over itself.
my $rows = "SELECT count(*), (SELECT count(*) FROM pg_index WHERE indrelid = 'ways'::regclass AND indisprimary) FROM ways";
my $archive = dump_to('ways', '--format=custom', '--table=public.ways');
my $script = dump_to('ways.sql', '--clean', '--table=public.ways');
for my $command ([ 'pg_restore', '--clean', '--dbname=copy', $archive ],
	[ 'pg_restore', '--clean', '--if-exists', '--single-transaction', '--dbname=copy', $archive ],
	[ 'pg_restore', '--clean', '--jobs=2', '--dbname=copy', $archive ],
	[ 'psql', '-X', '--file', $script, 'copy' ])
{
	my $label = join ' ', grep { !m{/|copy} } @$command;
	new_copy('postgres');
	runs("$label: over the same rows", @$command);
	is(sql($node, $rows, 'copy'), '4|1', "$label: the table has its rows once, and its key");
	is(states('ways'), '3', "$label: the network is current");
	sql($node, $write, 'copy');
	is(states(qw(ways manual)), '4, out of date', "$label: and sees writes");
	runs("$label: over other rows", @$command);
	like(states('ways'), qr/^(3|out of date)$/, "$label: the network does not answer for those");
	sql($node, "SELECT roadnet.refresh('ways')", 'copy');
	is(states('ways'), '3', "$label: a refresh brings it up to date");
}

new_copy('postgres');
runs('a partitioned table is restored over itself', 'pg_restore', '--clean', '--if-exists', '--dbname=copy',
	dump_to('parts', '--format=custom', '--table=*.parts*'));
is(sql($node, 'SELECT count(*) FROM parts', 'copy'), 4, 'it has its rows once');
like(states('parts'), qr/^(3|out of date)$/, 'and keeps its network');

new_copy('template0');
sql($node, 'CREATE EXTENSION roadnet CASCADE', 'copy');
runs('a table is restored where its network is not', 'pg_restore', '--dbname=copy', $archive);
sql($node, "UPDATE ways SET cost = 2 WHERE id = 3; SELECT roadnet.create_network('ways', 'ways'); DELETE FROM ways WHERE id = 1", 'copy');
is(states('ways'), 10, 'its triggers are no obstacle to writes, nor to a new network');

my (undef, undef, $refusal) = $node->psql('postgres', 'DROP TABLE ways');
like($refusal, qr/ERROR: .*HINT: /s, 'any other DROP TABLE is refused, with a hint');

# The grants of the manual.
sql($node, q{
	CREATE ROLE backup LOGIN;
	GRANT USAGE ON SCHEMA streets TO backup;
	GRANT SELECT ON ALL TABLES IN SCHEMA public, streets TO backup});
my @backup = ('pg_dump', '--username=backup', '--exclude-schema=test', "--file=$folder/backup", 'postgres');
$node->command_fails_like(\@backup, qr/permission denied/, 'SELECT on the edge tables does not allow a whole dump');
sql($node, 'GRANT pg_read_all_data TO backup');
runs('pg_read_all_data does', @backup);
sql($node, 'ALTER TABLE ways ENABLE ROW LEVEL SECURITY');
$node->command_fails_like(\@backup, qr/row-level security/, 'but not with row security');
sql($node, 'ALTER ROLE backup BYPASSRLS');
runs('which takes BYPASSRLS too', @backup);
new_copy('template0');
restores('that dump', "$folder/backup");
is(states(@all), '3, 3, 3, 3, 3', 'with all its networks');

done_testing();
