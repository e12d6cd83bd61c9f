-- The answer of each style of call in dependents.sql. Only the update can change which function a call finds.
SELECT signature, form, app.answer(uses, name) FROM app.uses JOIN app.released USING (number)
WHERE form LIKE '%arguments' ORDER BY 1, 2;
