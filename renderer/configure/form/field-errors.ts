import { createContext } from 'react';
import type { ConfigError } from '../../../main/model/views/farm/farm.ts';
import { capitalised } from './values.ts';

export interface FieldError {
  /** The option's path, as in the master's errors, such as `builders.full.steps[0].command`. */
  readonly path: string;
  readonly message: string;
}

export interface FieldErrors {
  readonly all: readonly FieldError[];
  /** Warnings do not prevent a save. */
  readonly warnings: readonly FieldError[];
  /** True once a save has been tried. Until then, empty fields show no errors. */
  readonly hasTriedSave: boolean;
}

export const FieldErrorsContext = createContext<FieldErrors>({ all: [], warnings: [], hasTriedSave: false });

export function childPath(path: string, key: string): string {
  return path ? `${path}.${key}` : key;
}

export function isWithin(error: FieldError, path: string): boolean {
  return path === '' || error.path === path || ['.', '['].some((mark) => error.path.startsWith(path + mark));
}

/** Rewords an error for a form. An error about a missing option gets that option's path. */
export function toFieldError({ path, message }: Pick<ConfigError, 'path' | 'message'>): FieldError {
  const [, key, remedy = ''] = /^"(\w+)" is missing\. (.*)$/.exec(message) ?? [];
  if (key === undefined) return { path, message: capitalised(message) };
  return {
    path: path.endsWith(`.${key}`) ? path : childPath(path, key),
    message: remedy === 'Add it.' ? 'This is needed.' : remedy,
  };
}
