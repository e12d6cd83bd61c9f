-- The answer of each object that dependents.sql has built, and the rights on each released one.
SELECT signature, form, app.answer(uses, name) FROM app.uses JOIN app.released USING (number)
WHERE form NOT LIKE '%arguments' ORDER BY 1, 2;

SELECT signature, CASE kind
  WHEN 'TABLE' THEN (SELECT relacl FROM pg_class WHERE oid = signature::regclass)
  ELSE (SELECT proacl FROM pg_proc WHERE oid = signature::regprocedure) END
FROM app.released ORDER BY 1;
