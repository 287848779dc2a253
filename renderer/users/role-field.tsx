import { type ComponentProps, type ReactNode, useId } from 'react';
import type { Role } from '../../main/model/roles.ts';
import { CONTROL } from '../ui/form.tsx';
import { allows, ROLE_NAMES, ROLES } from './roles.ts';

type SelectProps = ComponentProps<'select'> & { most?: Role };

export function RoleSelect({ most = 'admin', ...select }: SelectProps): ReactNode {
  return (
    <select name="role" className={CONTROL} {...select}>
      {ROLES.filter((role) => allows(most, role)).map((role) => (
        <option key={role} value={role}>
          {ROLE_NAMES[role]}
        </option>
      ))}
    </select>
  );
}

export function RoleField({ hint, ...select }: SelectProps & { hint?: string }): ReactNode {
  const id = useId();
  return (
    <div className="flex min-w-0 flex-col gap-1">
      <label htmlFor={id} className="text-sm font-medium">
        Role
      </label>
      <RoleSelect id={id} {...select} />
      {hint && <p className="text-sm text-muted">{hint}</p>}
    </div>
  );
}

/** Reads the value of a `RoleSelect`. */
export function toRole(value: string | undefined): Role {
  return ROLES.find((role) => role === value) ?? 'view';
}
