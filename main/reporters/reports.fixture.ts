import type { FinishedBuild, ReportOf } from '../sdk/report.ts';

export function finished(build: Partial<FinishedBuild> = {}): ReportOf<'finished'> {
  const url = 'https://ci.example.org/builders/full/builds/12';
  return {
    kind: 'finished',
    id: '6f1d3c52-0c1e-4c57-9d0b-5a4f3f0e7a11',
    at: '2026-01-05T10:01:30.000Z',
    farm: { name: 'Widget', url: 'https://ci.example.org' },
    build: {
      ...{ id: 40, builder: 'full', number: 12, category: null, url, worker: 'here', reason: 'new commits' },
      ...{ repository: 'widget', branch: 'main', revision: 'c0ffee'.repeat(7).slice(0, 40) },
      ...{ try: false, untrusted: false, properties: {}, blame: [], owners: [], changes: [], changeCount: 0 },
      ...{ startedAt: '2026-01-05T10:00:00.000Z', finishedAt: '2026-01-05T10:01:30.000Z' },
      ...{
        result: 'failure',
        text: 'test: 1 failed',
        previousResult: 'success',
        steps: [],
        failedStep: null,
      },
      ...{ tests: { passed: 0, failed: 0, skipped: 0 }, failedTests: [] },
      buildsets: [7],
      ...build,
    },
  };
}

/** A failure with this text wherever a commit's author can put some, and as many times as a report holds. */
export function filledWith(text: string): ReportOf<'finished'> {
  const many = <Item>(item: Item) => Array.from({ length: 20 }, () => item);
  const change = {
    who: text,
    revision: text,
    branch: text,
    comments: text,
    when: '',
    files: [],
    fileCount: 0,
  };
  return finished({
    ...{ branch: text, reason: text, text, changes: many(change), changeCount: 500 },
    tests: { passed: 0, failed: 300, skipped: 0 },
    failedTests: many({ suite: text, name: text, message: text }),
    failedStep: {
      ...{ name: 'test', result: 'failure', text, url: 'https://ci.example.org/step' },
      tail: many(text.replaceAll(/[\r\n]/g, ' ')),
      errors: many({ severity: 'error', message: text, file: text }),
    },
  });
}
