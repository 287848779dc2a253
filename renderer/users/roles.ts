import type { Role } from '../../main/model/roles.ts';

/** The names of the roles, from the least to the most powerful. */
export const ROLE_NAMES: Record<Role, string> = {
  view: 'View',
  report: 'Report changes',
  force: 'Force and try',
  admin: 'Administer',
};

export const ROLES = Object.keys(ROLE_NAMES) as Role[];

export function allows(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed);
}
