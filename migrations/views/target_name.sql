-- A target's own name. In a home without cases, weekly_cases stands for the main count.
CREATE OR REPLACE FUNCTION store.target_name(given text) RETURNS text
LANGUAGE plpgsql STABLE PARALLEL SAFE
AS $$
BEGIN
    RETURN (
        SELECT CASE WHEN given IN ('weekly_cases', 'monthly_cases') AND cases_count <> 'cases'
            THEN split_part(given, '_', 1) || '_' || main_count ELSE given END
        FROM store.conventions
    );
END
$$;
