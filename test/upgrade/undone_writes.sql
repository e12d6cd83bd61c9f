-- Repeats the trials whose write matches the pattern :writes, and leaves the stored data as it was.
SET client_min_messages = error;
SELECT 'BEGIN', format('CALL trial.repeat(%L, %L)', network, write), 'ROLLBACK' FROM trial.outcomes WHERE write ~ :'writes' \gexec
