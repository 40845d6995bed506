-- A line for each of pcon's functions, as in released/*/signatures.txt.
SELECT format('%s(%s) -> %s', proname, pg_get_function_arguments(oid), pg_get_function_result(oid))
FROM pg_proc
WHERE proname LIKE 'pcon\_%' AND NOT 'internal'::regtype = ANY (proargtypes)
ORDER BY proname;
