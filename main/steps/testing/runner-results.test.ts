import { expect, test } from 'vitest';
import { BuildHarness } from '../../builds/build-harness.fixture.ts';
import { summarize } from '../../parsers/parsing.fixture.ts';

const print = (text: string) => `cat <<END\n${text}\nEND\n`;
const FAILS = print(
  'FAIL a.test.js\n  ● carries\n\n    too big\n      at $PWD/a.test.js:3:1\nTests:       1 failed, 4 passed, 5 total',
);
const PASSES = print('Tests:       5 passed, 5 total');
const ATTEMPTS =
  '<testsuite name="sums"><testcase name="a"><failure message="too early"/></testcase><testcase name="a"/></testsuite>';
const REPORT = `test -e r.xml || echo '<testsuite><testcase name="a"/></testsuite>' >r.xml`;

const steps = {
  piped: { command: FAILS },
  named: { command: FAILS, format: 'jest' },
  quoted: { command: `${FAILS}${PASSES}` },
  quotedInTap: { command: `echo 1..1; ${FAILS}echo ok 1` },
  partial: {
    command: print('FAIL a.test.js\n  ● carries\n===== test session starts ====='),
    flunkOnWarnings: true,
  },
  retried: { command: `if test -e tried; then ${PASSES}else touch tried; ${FAILS}exit 1; fi`, retry: 1 },
  mended: { command: `touch a.test.js; if test "%(broken:-)s"; then ${FAILS}exit 1; else ${PASSES}fi` },
  attempts: { command: `echo '${ATTEMPTS}' >r.xml`, reports: 'r.xml' },
  namesakes: { command: `echo '${ATTEMPTS}' >r.xml; exit 1`, reports: 'r.xml' },
  untouched: { command: REPORT, reports: 'r.xml' },
  upToDate: { command: REPORT, reports: 'r.xml', acceptOldReports: true },
};

const farm = await BuildHarness.forFile();
const builders = Object.entries(steps).map(([name, step]) => [
  name,
  { workers: 'here', steps: [{ type: 'test', ...step }] },
]);
await farm.start(
  JSON.stringify({ workers: { here: { type: 'local' } }, builders: Object.fromEntries(builders) }),
);

const testsOf = (builder: string, number = 1) => farm.list(`/builders/${builder}/builds/${number}/tests`);

test.each([
  ['piped', 'warnings', '4 passed; the log tells of failed tests, but the command passed'],
  ['named', 'failure', '1 failed, 4 passed'],
  ['quoted', 'success', '9 passed'],
  ['quotedInTap', 'success', '5 passed'],
  ['partial', 'success', ''],
])('failures in the log of a command that passes, when %s, give %s', async (builder, result, text) => {
  expect(await farm.build(builder)).toMatchObject({ result, steps: [{ text }] });
});

test('a failure that is not named again when its step is retried is flaky', async () => {
  expect(await farm.build('retried')).toMatchObject({ result: 'success', steps: [{ text: '5 passed' }] });
  expect(await testsOf('retried')).toMatchObject([{ name: 'carries', status: 'passed', flaky: true }]);
});

test('a failure has its place in the repository, and passes again where passes have no names', async () => {
  await farm.build('mended');
  await farm.build('mended', { properties: { broken: 'yes' } });
  const [failure] = (await farm.client.get('/builders/mended/builds/2/explanation')).failures;
  expect(failure).toMatchObject({
    ...{ test: 'carries', file: 'a.test.js', line: 3, detail: 'It did not fail in #1.' },
    lines: ['too big', '  at a.test.js:3:1'],
  });
  await farm.build('mended');
  expect(await farm.client.get(`/problems/${failure.problem.id}`)).toMatchObject({ resolution: 'passed' });
});

test('a failure and then a pass in one report are one flaky test, but only if the command passed', async () => {
  expect(await farm.build('attempts')).toMatchObject({ result: 'success' });
  expect(await testsOf('attempts')).toMatchObject([{ status: 'passed', flaky: true, message: 'too early' }]);
  await farm.build('namesakes');
  expect(summarize(await testsOf('namesakes'))).toEqual(['failed sums: a', 'passed sums: a']);
});

test('a report that the command left untouched is read only with the option that the message names', async () => {
  for (const builder of ['untouched', 'upToDate']) await farm.build(builder);
  expect((await farm.build('untouched')).steps).toMatchObject([
    { result: 'warnings', text: expect.stringContaining('"acceptOldReports"') },
  ]);
  expect((await farm.build('upToDate')).steps).toMatchObject([{ result: 'success', text: '1 passed' }]);
});
