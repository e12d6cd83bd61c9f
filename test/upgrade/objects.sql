-- The extension's objects, as a new install and an upgrade must both leave them.
SELECT pg_describe_object(classid, objid, 0), obj_description(objid, classid::regclass::text),
  coalesce(pg_get_functiondef(p.oid), pg_get_viewdef(c.oid)), p.proacl, c.relacl
FROM pg_depend
  LEFT JOIN pg_proc p ON (classid, objid) = (p.tableoid, p.oid)
  LEFT JOIN pg_class c ON (classid, objid) = (c.tableoid, c.oid)
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'roadnet')
ORDER BY 1;
