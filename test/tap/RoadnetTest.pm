# What the TAP tests share: a server with the extension and the SQL helpers, and concurrent load for it.
package RoadnetTest;

use strict;
use warnings;

use Exporter 'import';
use FindBin;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes 'usleep';

our @EXPORT = qw(start_server sql create_grid is_exact follows_writes stored_chunks
  start_statement wait_until children_of have_ended hold_build start_load);

sub sql
{
	my ($node, $statements, $database) = @_;
	return $node->safe_psql($database // 'postgres', "SET client_min_messages = warning;\n$statements");
}

sub install
{
	my ($node, $database) = @_;
	my $helpers = slurp_file("$FindBin::RealBin/../../sql/support/helpers.sql");
	sql($node, "CREATE EXTENSION roadnet CASCADE;\n$helpers", $database);
	return;
}

# `settings` are lines of postgresql.conf; the other options are those of init.
sub start_server
{
	my ($name, %options) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);
	$node->init(extra => [ '--encoding=UTF8', '--no-locale' ], %options);
	$node->append_conf('postgresql.conf',
		join("\n", 'log_statement = none', 'shared_buffers = 64MB', 'jit = off', 'temp_file_limit = 1GB', @{ $options{settings} // [] }));
	$node->start;
	install($node);
	return $node;
}

# A table of side² vertices, and a network of the same name.
sub create_grid
{
	my ($node, $name, $side) = @_;
	sql($node, qq{
		CREATE TABLE $name AS SELECT * FROM test.grid($side);
		ALTER TABLE $name ADD PRIMARY KEY (id);
		SELECT roadnet.create_network('$name', '$name')});
	return;
}

sub is_exact
{
	my ($node, $network, $label, $database) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return is(sql($node, "SELECT test.audit('$network')", $database), 'exact', $label);
}

# Checks the network of that name before and after each kind of write to the table, and undoes them.
sub follows_writes
{
	my ($node, $network, $label, $database) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	my $audits = sql($node, qq{
		SELECT test.audit('$network');
		BEGIN;
		UPDATE $network SET cost = 0.5 WHERE id = 2;
		DELETE FROM $network WHERE id = 4;
		INSERT INTO $network VALUES (-9e15, 1, -1, 1, 1), (-8e15, -1, 5, 1, 1);
		SELECT test.audit('$network');
		ROLLBACK}, $database);
	return is($audits, "exact\nexact", $label);
}

# A digest of all that a network stores, which any rebuild would change.
sub stored_chunks
{
	my ($node, $network, $database) = @_;
	return sql($node, qq{
		SELECT md5(string_agg(key || md5(data), '' ORDER BY key, data))
		FROM (TABLE roadnet_data.${network}_graph UNION ALL TABLE roadnet_data.${network}_hierarchy) AS chunks},
		$database);
}

sub wait_until
{
	my ($what, $condition) = @_;
	my $deadline = time + $PostgreSQL::Test::Utils::timeout_default;
	until ($condition->())
	{
		die "gave up waiting until $what" if time > $deadline;
		usleep(2000);
	}
	return;
}

# Sends a statement without waiting for it. Returns the session and its backend's process id.
sub start_statement
{
	my ($node, $statement) = @_;
	my $session = $node->background_psql('postgres', on_error_stop => 0);
	my $pid = $session->query_safe("SET client_min_messages = warning;\n\\set VERBOSITY sqlstate\nSELECT pg_backend_pid()");
	$session->query_until(qr/sending/, "\\echo sending\n$statement;\n");
	return ($session, $pid);
}

# The state, the parent and the clock ticks used of a process, from Linux's /proc.
sub process_status
{
	my ($pid) = @_;
	open(my $file, '<', "/proc/$pid/stat") or return;
	my $line = <$file> // '';
	close $file;
	return $line =~ /.*\) (\S) (\d+) (?:\S+ ){9}(\d+)/;
}

# Whether the processes end before the test's patience does.
sub have_ended
{
	my @pids = @_;
	return eval {
		wait_until('they have ended', sub { !grep { ((process_status($_))[0] // 'Z') ne 'Z' } @pids });
		1;
	};
}

# Zombies count.
sub children_of
{
	my ($parent) = @_;
	return grep { ((process_status($_))[1] // 0) == $parent } map { m{(\d+)$} } glob '/proc/[0-9]*';
}

# Stops the child processes of a build in their tracks, so that it cannot finish, and returns them.
sub hold_build
{
	my ($backend) = @_;
	my @held;
	wait_until('the build is partitioning', sub {
		# One that has not run yet has not tied its life to its parent's.
		my @children = grep { (process_status($_))[2] } children_of($backend);
		kill 'STOP', @children;
		return @held = grep { ((process_status($_))[0] // '') eq 'T' } @children;
	});
	return @held;
}

# Starts pgbench on scripts of this folder, each given as NAME or NAME@WEIGHT, against the table `grid`.
# Returns a function that waits for its end, and gives whether it succeeded and what it printed.
sub start_load
{
	my ($node, $scripts, @options) = @_;
	my @files = map { s/^(\w+)/--file=$FindBin::RealBin\/load\/$1.sql/r } @$scripts;
	my $run = IPC::Run::start([ 'pgbench', '--no-vacuum', '--random-seed=1', @files, @options, $node->connstr('postgres') ],
		'<', \undef, '>&', $node->basedir . '/pgbench.log');
	return sub {
		my $succeeded = $run->finish;
		return ($succeeded, slurp_file($node->basedir . '/pgbench.log'));
	};
}

1;
