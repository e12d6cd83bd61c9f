-- Any other verdict is no integer, and ends the run with an error that quotes it.
SELECT nullif(test.audit('grid'), 'exact')::int;
