import { beforeAll, expect, test } from 'vitest';
import type { LogRowsView } from '../../../model/views/builds/log.ts';
import { BuildHarness } from '../../build-harness.fixture.ts';
import { actionsFarm, CHECKOUT, say } from '../uses/actions-farm.fixture.ts';

const farm = await BuildHarness.forFile();

/** A step that prints these lines. */
function print(lines: string[], more: object = {}, after = ''): object {
  return {
    name: 'print',
    env: { LINES_TO_PRINT: lines.join('\n') },
    run: `echo "$LINES_TO_PRINT"; ${after}`,
    ...more,
  };
}

const LINT = {
  problemMatcher: [
    {
      owner: 'lint',
      severity: 'warning',
      pattern: [
        { regexp: '^in (.+)$', file: 1 },
        { regexp: '^ (\\d+): (.+)$', line: 1, message: 2, loop: true },
      ],
    },
  ],
};

const TAP = ['TAP version 13', '::group::Suite', 'ok 1 - adds', 'not ok 2 - divides', '::endgroup::', '1..2'];

const JOBS = {
  tests: [print(TAP, {}, 'exit 1')],
  'tolerated-tests': [print(TAP, { 'continue-on-error': true }, 'exit 1'), print(TAP, { name: 'passes' })],
  groups: [
    print(
      [
        '::group::Fine',
        'a',
        '::endgroup::',
        'b',
        '::group::Bad',
        '::error::no',
        '::group::Compiler',
        'a.c:1: error: no',
        '::group::Last',
        'c',
      ],
      {},
      'exit 1',
    ),
  ],
  annotations: [
    print(
      ['::notice title=Note::one%0Atwo', '::warning::plain'],
      {},
      'echo "::error file=$PWD/src/a.c,line=3,col=5::broken"',
    ),
  ],
  matchers: [
    CHECKOUT,
    print(['in early.c', ' 1: no', '::add-matcher::lint.json', 'in ./a.c', ' 2: one', ' 3: two']),
    print(['in b.c', ' 4: three', '::remove-matcher owner=LINT::', 'in late.c', ' 5: no'], { name: 'next' }),
  ],
  'bad-matcher': [CHECKOUT, print(['::add-matcher::bad.json'])],
  node: [{ uses: 'actions/setup-node@v4' }, print(['a.ts(1,2): error TS1005: no'])],
  old: [
    print(['::set-output name=a::1%0A2'], { id: 'old' }),
    say('${{ fromJSON(toJSON(steps.old.outputs.a)) == fromJSON(\'"1\\n2"\') }}'),
    print(['::set-env name=A::1'], { name: 'refused', 'continue-on-error': true }),
    {
      run: 'echo "::set-env name=B::2"; echo "::add-path::/opt/b"',
      env: { ACTIONS_ALLOW_UNSECURE_COMMANDS: true },
    },
    say('$A,$B,${PATH%%:*}'),
  ],
  summary: [
    { name: 'small', run: 'echo "# Done" > $GITHUB_STEP_SUMMARY' },
    { name: 'large', run: 'head -c 1100000 /dev/zero > $GITHUB_STEP_SUMMARY' },
  ],
};

let jobs: Awaited<ReturnType<Awaited<ReturnType<typeof actionsFarm>>['run']>>;

beforeAll(async () => {
  const bad = { problemMatcher: [{ owner: 'bad', pattern: [{ regexp: '(', message: 1 }] }] };
  jobs = await (await actionsFarm(farm)).run(JOBS, { 'lint.json': LINT, 'bad.json': bad });
}, 60_000);

const routeOf = (job: string): string => `/builders/widget%2Fci%2F${job}/builds/1`;
const diagnosticsOf = (job: string) => farm.list<{ row: number }>(`${routeOf(job)}/diagnostics`);
const rowsOf = (job: string): Promise<LogRowsView> =>
  farm.client.get(`${routeOf(job)}/steps/print/logs/stdio/rows?groups=true`);

test('a group ends at its marker, the next group or the end of its process, and knows whether it holds an error', async () => {
  const { items, groups = [] } = await rowsOf('groups');
  const shown = groups.map(({ first, last, hasError }) => [
    items[first]?.text,
    Number(last) - first,
    hasError,
  ]);
  expect(shown).toEqual([
    ['Fine', 2, false],
    ['Bad', 1, true],
    ['Compiler', 1, true],
    ['Last', 1, true],
  ]);
});

test('annotations become diagnostics that point at their rows, and do not fail the step', async () => {
  const found = await diagnosticsOf('annotations');
  expect(found).toMatchObject([
    { severity: 'error', file: 'src/a.c', line: 3, column: 5, message: 'broken' },
    { severity: 'warning', file: null, message: 'plain' },
    { severity: 'notice', message: 'Note: one\ntwo' },
  ]);
  const { items } = await rowsOf('annotations');
  expect(found.map(({ row }) => items[row]?.marker)).toEqual(['error', 'warning', 'notice']);
  expect(jobs.annotations.build.steps[1]).toMatchObject({
    result: 'success',
    diagnostics: { errors: 1, warnings: 1, notices: 1 },
  });
});

test('a matcher works from the line that adds it to the line that removes it, across steps', async () => {
  expect(await diagnosticsOf('matchers')).toMatchObject([
    { step: 'print', severity: 'warning', file: 'a.c', line: 2, message: 'one' },
    { step: 'print', file: 'a.c', line: 3, message: 'two' },
    { step: 'next', file: 'b.c', line: 4, message: 'three' },
  ]);
});

test('a wrong matcher fails its step', () => {
  expect(jobs['bad-matcher'].result).toBe('failure');
  expect(jobs['bad-matcher'].log).toContain('In bad.json, the matcher "bad" has a wrong pattern');
});

test('setup-node adds its matchers', async () => {
  expect(await diagnosticsOf('node')).toMatchObject([{ file: 'a.ts', message: 'no [TS1005]' }]);
});

test('the old commands set outputs, and change the environment only where that is allowed', () => {
  expect(jobs.old.said).toEqual(['true', ',2,/opt/b']);
  expect(jobs.old.log).toContain('"::set-env" is disabled');
});

test('the tests that a run step prints are listed', async () => {
  expect(jobs.tests.result).toBe('failure');
  expect(await farm.list(`${routeOf('tests')}/tests`)).toMatchObject([
    { step: 'print', name: 'divides', status: 'failed' },
    { step: 'print', name: 'adds', status: 'passed' },
  ]);
});

test('failed tests fail neither a step that may fail nor one whose script passes', () => {
  expect(jobs['tolerated-tests'].build.steps.slice(1, 3)).toMatchObject([
    { result: 'warnings', tests: { failed: 1 } },
    { result: 'success', tests: { failed: 0 } },
  ]);
});

test('a summary is a log of Markdown, and one that is too large is left out without failing its step', async () => {
  const { result, build } = jobs.summary;
  expect(result).toBe('success');
  expect(build.steps.flatMap(({ logs }) => logs.filter(({ kind }) => kind === 'markdown'))).toHaveLength(1);
  expect(await diagnosticsOf('summary')).toMatchObject([
    { step: 'large', message: expect.stringContaining('limit of 1 MiB') },
  ]);
});
