import { expect, test } from 'vitest';
import { evaluate } from '../expressions.ts';
import { parseManifest } from './action-task.ts';
import { parseWorkflowFile } from './parse-task.ts';

const scope = { contexts: { github: { job: 'X' } } };
const JOB = 'jobs:\n  a:\n    runs-on: linux\n    steps:\n';

test.each([
  ['several quotes', `echo 'a' '\${{ github.job }}' \${{ 'b''c''d' }}`, `echo 'a' 'X' b'c'd`],
  ['a block', '|\n  cat <<END\n    ${{ github.job }}\n  END', 'cat <<END\n  X\nEND\n'],
  ['a folded block', '>-\n  make\n  ${{ github.job }}', 'make X'],
  ['plain lines', 'make\n  ${{ github.job }}', 'make X'],
  ['quoted lines', '"make\\t\n  ${{ github.job }}"', 'make\t X'],
])('text around an expression stays as YAML reads it, in %s', async (_, written, expected) => {
  const step = `- run: ${written.replaceAll('\n', '\n  ')}\n  shell: sh`.replace(/^/gm, '      ');
  const { document } = await parseWorkflowFile('ci.yml', `on: push\n${JOB}${step}\n`);
  expect(evaluate(document, scope)).toMatchObject({ jobs: { a: { steps: [{ run: expected }] } } });
  const action = await parseManifest('it', `runs:\n  using: composite\n  steps:\n${step}\n`);
  expect(evaluate(action.runs.steps[0].run, scope)).toBe(expected);
});

test('a filter that its event does not have is named, and is an error only outside "on"', async () => {
  const text = `on:\n  pull_request:\n    tags-ignore: ['**']\n${JOB}      - run: make\n`;
  expect(await parseWorkflowFile('ci.yml', text)).toMatchObject({
    errors: [],
    strayFilters: [{ line: 3, text: '"tags-ignore" has no effect on this event' }],
  });
  expect((await parseWorkflowFile('ci.yml', `${text}    paths: [a]\n`)).errors).toMatchObject([{ line: 9 }]);
});

test('a step in the background is no error of its file', async () => {
  const steps = '      - { id: server, run: serve, background: true }\n      - cancel: server\n';
  expect((await parseWorkflowFile('ci.yml', `on: push\n${JOB}${steps}`)).errors).toEqual([]);
});

test("a mistake in the YAML is told in the words that farm.yaml gets, and not the parser's", async () => {
  const { errors } = await parseWorkflowFile('ci.yml', 'on: push\njobs\nname: x\n');
  expect(errors).toMatchObject([{ line: 2, message: expect.stringContaining('expected "name: value"') }]);
});
