// The master checks what a builder asks for, and the agent compares that with what a worker has.

/** As conda-forge names a package. Nothing that matches can be taken for an option, a path or a channel. */
export const TOOL_NAME = /^[a-z0-9_][a-z0-9_.-]{0,63}$/;

const PREFIX = /^(\d[\da-z]{0,15}(?:\.\d[\da-z]{0,15}){0,5})(?:\.[x*]){0,2}$/;
const BOUND = /^(>=|<)\s*(\d{1,9}(?:\.\d{1,9}){0,5})$/;

export const VERSION_HELP = 'expected a version such as 22, 3.12.4, ">=22", ">=3.10,<3.13" or "*"';

export interface Constraint {
  /** `=` accepts the version, and each that only adds parts to it. */
  operator: '=' | '>=' | '<';
  version: string;
}

/** What a version as a user writes it asks for. Undefined if it is not understood. */
export function parseConstraints(written: string): Constraint[] | undefined {
  const text = written.trim();
  if (text === '*') return [];
  const prefix = PREFIX.exec(text)?.[1];
  if (prefix) return [{ operator: '=', version: prefix }];
  const bounds = text.split(',', 3).map((part) => BOUND.exec(part.trim()));
  if (bounds.length > 2 || !bounds.every((bound) => bound !== null)) return undefined;
  return bounds.map(([, operator, version = '']) => ({ operator: operator === '<' ? '<' : '>=', version }));
}

export function satisfies(found: string, constraints: readonly Constraint[]): boolean {
  return constraints.every(({ operator, version }) => {
    if (operator === '=') return `${found}.0.0.`.startsWith(`${version}.`);
    return compare(found, version) < 0 === (operator === '<');
  });
}

function compare(one: string, other: string): number {
  const [first, second] = [one.split('.'), other.split('.')];
  for (let index = 0; index < Math.max(first.length, second.length); index++) {
    const difference = parseInt(first[index] ?? '0') - parseInt(second[index] ?? '0');
    if (difference) return difference;
  }
  return 0;
}
