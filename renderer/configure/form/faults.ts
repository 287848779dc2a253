import { createContext } from 'react';
import type { ConfigError } from '../../../main/model/views/farm.ts';
import { capitalised } from './values.ts';

export interface Fault {
  /** As in the master's errors, such as `builders.full.steps[0].command`. */
  readonly path: string;
  readonly message: string;
}

export interface Faults {
  readonly all: readonly Fault[];
  /** These do not stand in the way of a save. */
  readonly warnings: readonly Fault[];
  /** Until a save is tried, nobody is told off for what they have not filled in yet. */
  readonly isInsistent: boolean;
}

export const FaultsContext = createContext<Faults>({ all: [], warnings: [], isInsistent: false });

export function childPath(path: string, key: string): string {
  return path ? `${path}.${key}` : key;
}

export function isWithin(fault: Fault, path: string): boolean {
  return path === '' || fault.path === path || ['.', '['].some((mark) => fault.path.startsWith(path + mark));
}

/** Words an error for a form, and puts one about a missing option at that option. */
export function toFault({ path, message }: Pick<ConfigError, 'path' | 'message'>): Fault {
  const [, key, remedy = ''] = /^"(\w+)" is missing\. (.*)$/.exec(message) ?? [];
  if (key === undefined) return { path, message: capitalised(message) };
  return {
    path: path.endsWith(`.${key}`) ? path : childPath(path, key),
    message: remedy === 'Add it.' ? 'This is needed.' : remedy,
  };
}
