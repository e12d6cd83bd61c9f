# A connection that stays open, for tests in which one statement waits for another.
package RoadnetSession;

use strict;
use warnings;

use RoadnetTest;

# Errors are reported by their SQLSTATE alone, and lesser messages not at all.
sub new
{
	my ($class, $node) = @_;
	my $self = bless { psql => $node->background_psql('postgres', on_error_stop => 0) }, $class;
	$self->{psql}->set_query_timer_restart;
	$self->{pid} = $self->run("SET client_min_messages = error;\n\\set VERBOSITY sqlstate\nSELECT pg_backend_pid()");
	return $self;
}

# Returns the rows of the statements, and then the SQLSTATE of each that failed.
sub run
{
	my ($self, $statements) = @_;
	my $psql = $self->{psql};
	my $rows = $psql->query($statements);
	my @errors = $psql->{stderr} =~ /ERROR:  (.*)/g;
	$psql->{stderr} = '';
	return join "\n", grep { length } $rows, @errors;
}

# Sends statements whose outcome `finish` will return.
sub start
{
	my ($self, $statements) = @_;
	my $psql = $self->{psql};
	$psql->{stdin} .= "$statements;\n";
	$psql->{run}->pump_nb while length $psql->{stdin};
	return;
}

sub finish { return $_[0]->run(''); }

# Takes pairs of another session and its statements. Starts them, and returns when each has finished or waits for a lock.
sub let_run
{
	my ($self, @pairs) = @_;
	my @pids;
	while (my ($session, $statements) = splice @pairs, 0, 2)
	{
		$session->run("SET application_name = 'busy'");
		$session->start("$statements; SET application_name = 'done'");
		push @pids, $session->{pid};
	}
	my $pids = join ',', @pids;
	wait_until('the sessions have finished or wait', sub {
		$self->run(qq{
			SELECT FROM pg_stat_clear_snapshot();
			SELECT bool_and(application_name = 'done' OR state = 'idle in transaction (aborted)' OR pg_blocking_pids(pid) <> '{}')
			FROM pg_stat_activity WHERE pid IN ($pids)}) eq 't';
	});
	return;
}

# Cancels the statement of another session, and returns its outcome.
sub cancel
{
	my ($self, $session) = @_;
	$self->run("SELECT pg_cancel_backend($session->{pid})");
	return $session->finish;
}

sub DESTROY
{
	local ($?, $@);
	eval { $_[0]{psql}->quit };
	return;
}

1;
