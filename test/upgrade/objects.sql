-- The extension's objects, as a new install and an upgrade must both leave them.
SELECT pg_describe_object(classid, objid, 0), obj_description(objid, classid::regclass::text),
  coalesce(pg_get_functiondef(p.oid), pg_get_viewdef(c.oid)), p.proacl, c.relacl
FROM pg_depend
  LEFT JOIN pg_proc p ON (classid, objid) = (p.tableoid, p.oid)
  LEFT JOIN pg_class c ON (classid, objid) = (c.tableoid, c.oid)
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'roadnet')
ORDER BY 1;

SELECT evtname, evtevent, evtfoid::regproc, evtenabled, ARRAY(SELECT unnest(evttags) ORDER BY 1)
FROM pg_event_trigger ORDER BY 1;

SELECT oid::regtype::text, typtype, typcategory, typispreferred, format_type(typbasetype, typtypmod), typnotnull,
  typdefault, typcollation::regcollation, typacl,
  ARRAY(SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE contypid = pg_type.oid ORDER BY 1),
  ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = pg_type.oid ORDER BY enumsortorder),
  ARRAY(SELECT attname || ' ' || format_type(atttypid, atttypmod) FROM pg_attribute
        WHERE attrelid = typrelid AND attnum > 0 AND NOT attisdropped ORDER BY attnum)
FROM pg_type
WHERE oid IN (
  SELECT objid FROM pg_depend WHERE classid = 'pg_type'::regclass AND deptype = 'e'
    AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'roadnet'))
ORDER BY 1;
