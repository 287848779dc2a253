import { expect, test } from 'vitest';
import { evaluate } from '../expressions.ts';
import { parseManifest } from './action-task.ts';
import { parseWorkflowFile } from './parse-task.ts';

const job = (keys: string): string =>
  `on: push\njobs:\n  a: { runs-on: linux, steps: [{ run: make }], ${keys} }\n`;
const step = (keys: string): string =>
  `on: push\njobs:\n  a:\n    runs-on: linux\n    steps:\n      - ${keys}\n`;
const on = (events: string): string => step('run: make').replace('push', events);

test.each([
  ['', 'but found nothing'],
  ['- a', 'expected a mapping of "name: value" lines, but found a list'],
  ['on: push', '"jobs" is missing. Add it.'],
  [on('psuh'), '"psuh" is not allowed here. Did you mean "push"?'],
  [on('[push, pull-request]'), 'Did you mean "pull_request"?'],
  [on('{ push: { branchs: [a] } }'), 'there is no key "branchs" here. Did you mean "branches"?'],
  [on('{ schedule: [{ cron: daily }] }'), 'expected five fields'],
  [on('{ workflow_dispatch: { inputs: { a: { type: choice } } } }'), 'needs "options"'],
  ['on: push\njobs: { a: { name: x } }', 'this job needs "runs-on" and "steps", or "uses"'],
  [job('timeout_minutes: 1'), 'Did you mean "timeout-minutes"?'],
  [job('timeout-minutes: soon'), 'expected a number, but found "soon".'],
  [job('name: [a]'), 'expected text, but found a list'],
  [job('permissions: { contents: wirte }'), 'Did you mean "write"?'],
  [job('runs-on: mac'), 'the key "runs-on" is repeated'],
  [job('needs: a'), 'no job can start'],
  [
    `${job('')}  b: { needs: aa, runs-on: x, steps: [{ run: x }] }`,
    'there is no job "aa". Did you mean "a"?',
  ],
  [`${job('')}  b: { needs: b, runs-on: x, steps: [{ run: x }] }`, 'wait for each other'],
  [job('if: secrets.A'), 'the context "secrets" cannot be used here. This place has only github'],
  [job('if: "hashFiles(1)"'), 'hashFiles() cannot be used here. Use it in a step.'],
  [job('needs: "${{ github.job }}"'), 'an expression cannot be used here'],
  [step('name: x'), 'Add "run" or "uses".'],
  [step('{ uses: a/b@v1, run: x }'), '"run" cannot be used together with "uses"'],
  [step('run: { a: b }'), 'expected text, but found a mapping'],
  [step('uses:'), 'expected text, but found nothing'],
  [step('{ run: x, id: 1a }'), '"1a" cannot be an id'],
  [step('run: ${{ gihtub.sha }}'), 'there is no context "gihtub". Did you mean "github"?'],
  [step('run: ${{ contain(1, 2) }}'), 'there is no function "contain". Did you mean "contains"?'],
  [step('run: ${{ contains(1) }}'), 'Write contains(text, part).'],
  [step('run: ${{ 1 }} ${{ contains(1, 2 }}'), 'the "(" that begins "(1, 2" is not closed. Add the ")".'],
  [step("run: ${{ env['a' }}"), `the "[" that begins "['a'" is not closed`],
  [step('{ run: x, if: (1 == 2 }'), 'the "(" that begins "(1 == 2" is not closed'],
  [step('run: ${{ 1 == }}'), 'the expression ends too soon'],
  [step('run: ${{ 1 = 2 }}'), 'Write "==".'],
  [step('run: ${{ 1 2 }}'), '"2" does not belong at this point'],
  [step('run: ${{ env.A == "b" }}'), 'takes single quotes'],
  [step(`{ run: x, if: "env.A == 'b" }`), 'a single quote in the expression is not closed'],
  [step('run: ${{ env.A }'), 'a "${{" is not closed'],
  [step('run: ${{ }}'), 'there is nothing between'],
])("a mistake in a workflow is not told in the parser's words: %j", async (text, words) => {
  const { errors } = await parseWorkflowFile('ci.yml', text);
  expect(errors[0]?.message).toContain(words);
  for (const { message } of errors) expect(message).not.toMatch(/^[A-Z]/);
});

test('a key that YAML reads as a number is a name', async () => {
  const { errors, document } = await parseWorkflowFile('ci.yml', job('env: { 1: a }'));
  expect(errors).toEqual([]);
  expect(document).toMatchObject({ jobs: { a: { env: { 1: 'a' } } } });
});

test("an action's mistakes get the same words", async () => {
  await expect(parseManifest('it', 'runs:\n  using: node24\n  main: a.js\n  psot: b.js\n')).rejects.toThrow(
    'line 4: there is no key "psot" here. Did you mean "post"?',
  );
});

test.each([
  ["fromJSON('')", 'fromJSON was given empty text'],
  ["fromJSON('{')", 'text that is not JSON'],
  ["format('{1}', 0)", 'has a {number} with no argument'],
  ["format('{')", 'Write such a brace twice'],
  ['case(1, 2, 3)', 'neither true nor false'],
])('an expression that fails in a build says why in plain words: %s', (expression, words) => {
  expect(() => evaluate(`\${{ ${expression} }}`, { contexts: {} })).toThrow(words);
});
