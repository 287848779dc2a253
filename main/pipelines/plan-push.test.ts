import { expect, test } from 'vitest';
import { formatError } from '../config/invalid-config.ts';
import { kindOf } from '../model/policy.ts';
import { farmWith, read } from './pipeline.fixture.ts';
import { checkSecrets, planPush } from './plan-push.ts';

const REFS = { main: 'main', topic: 'topic/a', tag: 'refs/tags/v1', pull: 'refs/pull/1/head' };

test.each([
  ['null', 'main topic pull'],
  ['{ branches: main }', 'main'],
  ["{ branches: ['**', '!main'] }", 'topic'],
  ["{ tags: 'v*' }", 'tag'],
  ["{ tags: 'v*', files: nothing }", 'tag'],
  ['{ pullRequests: true }', 'pull'],
  ['{ pullRequests: false }', 'main topic'],
  ['{ branches: main, pullRequests: true }', 'main pull'],
  ["{ files: 'src/**' }", 'main topic pull'],
  ["{ files: ['**', '!src/**'] }", ''],
  ["{ cron: '0 2 * * *' }", ''],
  ['manual', ''],
  ['{ manual: true }', ''],
])('"when: %s" runs on: %s', async (when, expected) => {
  const pipeline = await read(`builders: { a: { when: ${when}, steps: [ls] } }`);
  expect(pipeline.errors).toEqual([]);
  const started = [];
  for (const [name, branch] of Object.entries(REFS))
    if ((await planPush(pipeline, { branch, files: ['src/a.c'] })).plan.length > 0) started.push(name);
  expect(started.join(' ')).toBe(expected);
});

test('a plan brings in what its builders need, and says why the others do not run', async () => {
  const pipeline = await read(`builders:
    release: { needs: test, when: { tags: 'v*' }, steps: [ls] }
    test: { steps: [ls] }
    docs: { when: { files: 'docs/**' }, steps: [ls] }
    bench: { when: manual, steps: [ls] }`);
  const tagged = await planPush(pipeline, { branch: REFS.tag, files: [] });
  expect(tagged.plan).toMatchObject([
    { builder: 'widget/test', isAsked: false },
    { builder: 'widget/release', isAsked: true, needs: ['widget/test'] },
  ]);
  expect(Object.fromEntries((await planPush(pipeline, { branch: 'main', files: ['a.c'] })).leftOut)).toEqual({
    'widget/release': 'it runs only on the tags v*',
    'widget/docs': 'no changed file matches docs/**',
    'widget/bench': 'it runs only when forced',
  });
});

const farm = await farmWith("{ secrets: { npm: { tags: 'v*' }, sentry: { branches: '**' } } }");

async function refusals(builder: string, branch: string, patch: number | null = null): Promise<string[]> {
  const pipeline = await read(`builders:\n  a: ${builder}\n  b: { needs: a, steps: [ls] }`, farm);
  const subject = {
    repository: 'widget',
    branch,
    kind: kindOf({ branch, patch }),
    trust: 'trusted',
  } as const;
  return checkSecrets(pipeline, ['widget/b'], farm, subject).map(formatError);
}

test('a secret is granted to its own refs, and the error says what to grant', async () => {
  const publish = "{ matrix: { n: [1, 2] }, steps: ['publish %(secret:npm)s'] }";
  expect(await refusals(publish, REFS.tag)).toEqual([]);
  expect(await refusals(publish, 'v1')).toEqual([
    expect.stringMatching(
      /^\.headrace\.yaml:2:39 .*the secret "npm" is not granted to the branch v1\. Add "npm: { branches: \[v1\] }" to repositories\.widget\.pipeline\.secrets in farm\.yaml\.$/,
    ),
  ]);
});

test('a grant to every branch is none to a tag, a pull request or a try', async () => {
  const report = "{ env: { TOKEN: '%(secret:sentry)s' }, steps: [ls] }";
  expect(await refusals(report, REFS.topic)).toEqual([]);
  expect(await refusals(report, REFS.tag)).toEqual([expect.stringContaining('not granted to the tag v1')]);
  expect(await refusals(report, REFS.pull)).toEqual([
    expect.stringContaining('a pull request gets no secret'),
  ]);
  expect(await refusals(report, 'main', 1)).toEqual([expect.stringContaining('a try gets no secret')]);
});

test('a step that may not run needs no grant to be planned', async () => {
  const step = (option: string): string => `{ steps: [{ command: 'publish %(secret:npm)s', ${option} }] }`;
  expect(await refusals(step('sideEffects: true'), REFS.pull)).toEqual([]);
  expect(await refusals(step('sideEffects: true'), 'main')).toHaveLength(1);
  expect(await refusals(step("doStepIf: { tag: 'v*' }"), 'main')).toEqual([]);
});
