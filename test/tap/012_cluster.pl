# A coordinator and three servers on loopback, of which some stop, die or hang.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use RoadnetTest;
use Test::More;

plan skip_all => 'needs /proc' unless -e "/proc/$$/stat";

my $password = 'open-sesame';
my $coordinator = start_server('coordinator');
create_grid($coordinator, 'grid', 60);
sql($coordinator, 'CREATE EXTENSION postgres_fdw; CREATE ROLE planner LOGIN; ALTER TABLE grid OWNER TO planner');

my %servers;
for my $name (qw(north south west))
{
	my $server = $servers{$name} = start_server($name, settings => ["listen_addresses = '127.0.0.1'"]);
	sql($server, "CREATE ROLE keeper LOGIN PASSWORD '$password'; CREATE ROLE guest LOGIN PASSWORD '$password'");
	unlink $server->data_dir . '/pg_hba.conf';
	$server->append_conf('pg_hba.conf', "local all all trust\nhost all keeper,guest 127.0.0.1/32 scram-sha-256\nhost all all 127.0.0.1/32 trust");
	$server->reload;
	sql($coordinator, qq{
		CREATE SERVER $name FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '127.0.0.1', port '@{[ $server->port ]}', dbname 'postgres');
		GRANT USAGE ON FOREIGN SERVER $name TO planner;
		CREATE USER MAPPING FOR PUBLIC SERVER $name OPTIONS (user 'keeper', password '$password')});
}

my $audit = "SELECT test.audit('grid', '{hiti_parallel,hiti_concurrent}')";
my $batch = q{SELECT sum(cost) FROM (SELECT array_agg(n * 37 % 3600) AS a, array_agg(n * 101 % 3600) AS b FROM generate_series(1, 99) AS n) AS pairs,
	roadnet.shortest_path_batch('grid', a, b, '%s')};
my $remote_batch = $batch =~ s/%s/hiti_parallel/r;
my $total = sql($coordinator, $batch =~ s/%s/dijkstra/r);

# What a statement of the ordinary role prints, and its messages.
sub as_planner
{
	my (undef, $output, $messages) = $coordinator->psql('postgres', "\\set VERBOSITY verbose\nSET ROLE planner; $_[0]");
	return wantarray ? ($output, $messages) : $messages;
}

sub distribute { return scalar as_planner("SELECT roadnet.distribute('grid', '{$_[0]}', $_[1])"); }

sub shard_table { return sql($coordinator, "SELECT DISTINCT remote_table FROM roadnet.shards WHERE server = '$_[0]'"); }

sub holds_just_its_cells
{
	my ($name) = @_;
	return is(sql($servers{$name}, 'SELECT sum(length(data)) FROM ' . shard_table($name) . ' WHERE key >> 56 = 4'),
		sql($coordinator, qq{SELECT sum(bytes) + (SELECT sum(bytes) FROM roadnet.hiti_cells('grid') WHERE shard IS NULL)
			FROM roadnet.shards WHERE server = '$name'}), "$name holds its shards, the upper cells and no others");
}

# Makes searches on that server wait. Returns the session that holds them up.
sub block
{
	my ($name) = @_;
	my $session = $servers{$name}->background_psql('postgres');
	$session->query_safe('BEGIN; LOCK ' . shard_table($name));
	return $session;
}

my $waiting = "SELECT count(*) FROM pg_stat_activity WHERE usename = 'keeper' AND wait_event_type = 'Lock'";
sub wait_for_searches { return $servers{ $_[0] }->poll_query_until('postgres', $waiting, $_[1]); }

as_planner("SELECT roadnet.build_hiti('grid', 3); SELECT roadnet.drop_index('grid', 'hierarchy')");
like(distribute('north,south,west', 2), qr/sent (\d+) of the \1 cells/, 'an ordinary role distributes');
is(sql($coordinator, $audit), 'exact', 'both methods are exact');
holds_just_its_cells($_) for keys %servers;
is(sql($coordinator, "SELECT count(*) FROM roadnet_data.grid_hiti WHERE position('$password'::bytea IN data) + position('keeper'::bytea IN data) > 0"),
	0, 'no credential is stored');

is(sql($coordinator, qq{
		BEGIN;
		DELETE FROM roadnet_data.grid_hiti WHERE key >> 56 = 4 AND key >> 24 IN
		  (SELECT key >> 24 FROM roadnet_data.grid_hiti WHERE key & 16777215 = 0 AND CASE WHEN key >> 56 = 4 THEN get_byte(data, 12) = 1 END);
		CALL test.refused('XX001', \$\$ SELECT roadnet.distance('grid', 0, 1, 'hiti') \$\$);
		$remote_batch; @{[ $batch =~ s/%s/hiti_concurrent/r ]};
		ROLLBACK}), "$total\n$total", 'they read no leaf on the coordinator');

{
	my %holds = map { $_ => block($_) } keys %servers;
	my ($session, $backend) = start_statement($coordinator, "SET roadnet.server_timeout = '1h'; $remote_batch");
	ok(wait_for_searches($_, 1), "$_ works at the same time as the others") for sort keys %servers;
	sql($coordinator, "SELECT pg_cancel_backend($backend)");
	ok(wait_for_searches($_, 0), "a cancel reaches $_") for sort keys %servers;
	$_->quit for values %holds;
	is(($session->query($remote_batch))[0], $total, 'the session goes on');
	like($session->{stderr}, qr/57014/, 'after the cancel');
	$session->quit;
}

{
	my $hold = block('south');
	my ($session) = start_statement($coordinator, "SET roadnet.server_timeout = '1h'; $remote_batch");
	wait_for_searches('south', 1);
	$servers{south}->stop('immediate');
	is(($session->query('SELECT'))[0], $total, 'a server that dies in mid-query is passed over');
	$hold->{run}->kill_kill;
	$servers{south}->start;
	$servers{$_}->restart for qw(north west);
	$session->{stderr} = '';
	is($session->query_safe($remote_batch), $total, 'connections are made again without a word');
	$session->quit;
}

{
	my ($postmaster) = slurp_file($servers{west}->data_dir . '/postmaster.pid') =~ /^(\d+)/;
	kill 'STOP', $postmaster;
	my ($output, $messages) = as_planner("SET roadnet.server_timeout = '2s'; $remote_batch; $remote_batch");
	kill 'CONT', $postmaster;
	is($output, "$total\n$total", 'a server that hangs is passed over');
	is(scalar(() = $messages =~ /"west" did not answer within 2000 ms/g), 1, 'and is waited for only once');
}

$servers{north}->stop;
is(sql($coordinator, $audit), 'exact', 'a stopped server is passed over');
like(as_planner("UPDATE grid SET cost = 0.5 WHERE id = 2; SELECT roadnet.refresh('grid')"), qr/"north", and is passed over/, 'also by a refresh');
$servers{south}->stop;
like(as_planner($remote_batch), qr/ERROR:  08001: .*"(north|south)".*"(north|south)"/, 'with no copy left, the error names the servers');
$_->start for @servers{qw(north south)};
is(sql($coordinator, $audit), 'exact', 'a server that missed the refresh gives no old answer');
like(distribute('north,south,west', 2), qr/sent [1-4] of/, 'and is sent only what it missed');

{
	my $reader = $coordinator->background_psql('postgres');
	my $old = $reader->query_safe("BEGIN ISOLATION LEVEL REPEATABLE READ; $remote_batch");
	as_planner("UPDATE grid SET cost = cost * 3 WHERE id % 5 = 0; SELECT roadnet.refresh('grid')");
	holds_just_its_cells($_) for keys %servers;
	is($reader->query_safe($remote_batch), $old, 'an old snapshot keeps its answers');
	is(sql($coordinator, $audit), 'exact', 'while others get the new ones');
	$reader->quit;
}

sql($servers{west}, "CREATE FUNCTION refuse() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
	CREATE EVENT TRIGGER refuse ON ddl_command_start EXECUTE FUNCTION refuse()");
distribute('north,south', 1);
like(distribute('south,west,north', 1), qr/ERROR: .*"west" failed: disk_full/, 'a distribute fails half-way');
is(sql($coordinator, $audit), 'exact', 'the earlier placement works');
sql($servers{west}, 'DROP EVENT TRIGGER refuse');
unlike(distribute('south,west,north', 1), qr/ERROR|WARNING/, 'and it can be run again');
holds_just_its_cells($_) for keys %servers;

sql($servers{west}, 'UPDATE ' . shard_table('west') . ' SET checksum = 0');
like(as_planner($remote_batch), qr/ERROR: .*"west" failed: .* is damaged/, 'damage on a server is an error');
distribute('south,west,north', 1);
is(sql($coordinator, $audit), 'exact', 'which distribute mends');

sql($coordinator, 'CREATE DATABASE copy TEMPLATE postgres', 'template1');
is(sql($coordinator, "UPDATE grid SET cost = 9; SELECT roadnet.refresh('grid') \\gset\n$audit", 'copy'), 'exact', 'a copy of the database gets cells of its own');
sql($coordinator, "SELECT roadnet.drop_network('grid')", 'copy');
is(sql($coordinator, $audit), 'exact', 'and leaves those of the original alone');

sub with_mapping
{
	return scalar as_planner("BEGIN; CREATE USER MAPPING FOR planner SERVER west OPTIONS ($_[0]); $remote_batch; ROLLBACK");
}
my $superuser = sql($servers{west}, 'SELECT current_user');
like(with_mapping("user 'keeper'"), qr/2F003/, 'an ordinary role needs a password');
like(with_mapping("user '$superuser', password 'unused'"), qr/2F003/, 'that the server asks for');
like(with_mapping("user 'guest', password '$password'"), qr/42501: .*"west"/, "another role's cells need a grant");
my $refusal = with_mapping("user 'keeper', password 'wrong-sesame'");
like($refusal, qr/08001: .*"west".*authentication failed/s, 'a wrong password is reported');
unlike($refusal, qr/sesame|keeper/, 'without the credentials');

done_testing();
