import type { CheckView, SelfTestView } from '../model/views/workers/self-test.ts';
import { inWords } from '../text/durations.ts';

export type Findings = Pick<SelfTestView, 'worker' | 'startedAt' | 'facts' | 'checks'>;

export function reportOf(findings: Findings): SelfTestView {
  const { worker, startedAt, facts, checks } = findings;
  const count = (state: CheckView['state']): number => checks.filter((check) => check.state === state).length;
  const state =
    count('pending') + count('running') > 0 ? 'running' : count('failed') > 0 ? 'failed' : 'passed';
  const summary = (['passed', 'failed', 'skipped'] as const)
    .flatMap((each) => (count(each) > 0 ? `${count(each)} ${each}` : []))
    .join(', ');
  const width = Math.max(...[...facts, ...checks].map(({ name }) => name.length)) + 2;
  const text = [
    `Self-test of the worker ${worker}, ${startedAt}`,
    '',
    ...facts.map(({ name, value }) => name.padEnd(width) + value),
    '',
    ...checks.flatMap((check) => linesOf(check, width)),
    '',
    summary,
  ].join('\n');
  return { ...findings, state, summary, text };
}

function linesOf({ name, state, ms, note, expected, seen }: CheckView, width: number): string[] {
  const remarks = [ms !== null && inWords(ms), note].filter(Boolean).join('  ');
  const line = name.padEnd(width) + (state === 'failed' ? 'FAILED' : state).padEnd(9) + remarks;
  return [line.trimEnd(), ...(state === 'failed' ? [`  expected: ${expected}`, `  seen:     ${seen}`] : [])];
}
