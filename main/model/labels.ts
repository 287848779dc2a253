import { z } from 'zod';
import type { WorkerFacts } from '../../agent/protocol/commands.ts';
import { list, text } from './options.ts';

const SYSTEMS: Readonly<Record<string, string>> = { linux: 'linux', darwin: 'macos', win32: 'windows' };
const SYSTEM_LABELS = [...Object.values(SYSTEMS), 'freebsd', 'openbsd', 'netbsd', 'sunos', 'aix', 'android'];
const PROCESSOR_LABELS = ['x64', 'arm64', 'arm', 'ia32', 'ppc64', 's390x', 'riscv64', 'loong64'];

export const MAX_LABELS = 100;

/** Labels match whatever their case, so they are kept in lower case. */
export const label = text(
  z
    .string()
    .regex(/^[\p{L}\p{N}_.+@:=/-]{1,100}$/u, 'a label has up to 100 letters, digits and "_.+@:=/-"')
    .toLowerCase(),
);

export const labelList = list(label).refine(
  ({ length }) => length <= MAX_LABELS,
  `there are more than the limit of ${MAX_LABELS} labels. Remove some`,
);

/** The labels that an agent gives its machine: its system and its processor. */
export function platformLabels({ os, arch }: Pick<WorkerFacts, 'os' | 'arch'>): string[] {
  return [(Object.hasOwn(SYSTEMS, os) ? SYSTEMS[os] : undefined) ?? os, arch];
}

/**
 * Whether a worker has all the required labels. One whose `platform` is not known yet may be of any one system and
 * processor, unless its own labels name those.
 */
export function hasLabels(
  requires: readonly string[],
  own: readonly string[],
  platform?: readonly string[],
): boolean {
  const missing = requires.filter((each) => !own.includes(each) && !platform?.includes(each));
  if (platform || missing.length === 0) return missing.length === 0;
  const possible = [SYSTEM_LABELS, PROCESSOR_LABELS].filter(
    (kind) => !own.some((each) => kind.includes(each)) && missing.some((each) => kind.includes(each)),
  );
  return possible.length === missing.length;
}

/** Says that none of a builder's workers has the labels that it requires. */
export function noWorkerHas(requires: readonly string[]): string {
  const names = requires.map((each) => `"${each}"`).join(', ');
  return `no worker that may run it has ${requires.length === 1 ? 'the label' : 'all the labels'} ${names}`;
}
