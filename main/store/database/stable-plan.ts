const TOKEN = /'[^']*'|"[^"]*"|--.*|(\b(?:LIMIT|OFFSET)\s+)?(\?\d*|@\w+)/gi;

/**
 * Hides a statement's parameters from SQLite's query planner, without changing their values.
 *
 * A planner that has looked at a parameter compiles the statement again each time that it is bound, which costs ten
 * times what a small query does. It looks at a bare parameter in a LIMIT, or in the WHERE of a sorted query. As a
 * result, a partial index serves only a query that spells out its condition.
 */
export function withStablePlan(sql: string): string {
  return sql.replace(TOKEN, (token, clause: string | undefined, parameter: string | undefined) => {
    if (parameter === undefined) return token;
    return clause === undefined ? `+${parameter}` : `${clause}CAST(${parameter} AS INTEGER)`;
  });
}
