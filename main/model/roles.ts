/** Each role includes the ones before it: view, report changes, force and try, administer. */
export const roles = ['view', 'report', 'force', 'admin'] as const;

export type Role = (typeof roles)[number];

export function allows(held: Role, needed: Role): boolean {
  return roles.indexOf(held) >= roles.indexOf(needed);
}

export function lesser(one: Role, other: Role): Role {
  return allows(one, other) ? other : one;
}
