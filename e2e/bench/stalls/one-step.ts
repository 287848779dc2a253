import type { BuildDetail } from '../../../main/model/views/builds/build.ts';
import type { TestFarm } from '../../support/farm.ts';

/** A command that prints what `startWithStep` was given. */
export const PRINT = 'cat "$HEADRACE_HOME/content"';

/** Starts a farm whose builder `b` has this one step, and gives a function that builds it. */
export async function startWithStep(
  farm: TestFarm,
  step: object,
  content: string | Buffer,
): Promise<() => Promise<BuildDetail>> {
  await farm.write('content', content);
  const builders = { b: { workers: 'here', steps: [{ name: 'step', command: PRINT, ...step }] } };
  await farm.start(JSON.stringify({ workers: { here: { type: 'local' } }, builders }));
  return () => farm.build('b');
}

export function linesOf(count: number, lineAt: (at: number) => string): string {
  return Array.from({ length: count }, (_, at) => `${lineAt(at)}\n`).join('');
}
