import type { Role } from '../../main/model/roles.ts';

/** The names of the roles, from the least to the most powerful. */
export const ROLE_NAMES: Record<Role, string> = {
  view: 'View',
  report: 'Report changes',
  force: 'Force and try',
  admin: 'Administer',
};

export const ROLE_RIGHTS: Record<Role, string> = {
  view: 'They could only look at builds and their logs.',
  report: 'They could look at builds, and report changes, which start builds.',
  force: 'They could start and stop builds, and run their own patches on the workers.',
  admin: 'They could change the configuration and the users, and run commands on the master.',
};

export const ROLES = Object.keys(ROLE_NAMES) as Role[];

export function allows(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed);
}
