import { expect, test } from 'vitest';
import { builtIns } from '../../built-ins.ts';
import { loadText } from '../load.ts';

const TEST = 'type: test, command: make check';
const DEPLOY = '{ name: deploy, command: ./deploy, sideEffects: true }';

async function warningsOf(builder: string) {
  const loaded = await loadText(
    '/farm/farm.yaml',
    `workers: { here: { type: local } }
repositories: { widget: { type: git, url: widget } }
schedulers:
  ship: { type: triggerable, builders: ship }
  relay: { type: triggerable, builders: relay }
  lint: { type: triggerable, builders: lint }
builders:
  ship: { workers: here, steps: [${DEPLOY}] }
  relay: { workers: here, steps: [{ type: trigger, schedulers: ship }] }
  lint: { workers: here, steps: [{ command: lint }] }
  full: { workers: here, ${builder} }`,
    builtIns,
  );
  if (!loaded.ok) throw new Error(JSON.stringify(loaded.errors));
  return loaded.warnings();
}

test('a warning names both steps, points at the deployment, and is given once for a matrix', async () => {
  expect(
    await warningsOf(`matrix: { cc: [gcc, clang] }, steps: [{ ${TEST} },\n    ${DEPLOY}]`),
  ).toMatchObject([
    {
      line: 12,
      path: 'builders.full.steps[1]',
      message:
        '"deploy" has side effects, and runs even if "test" fails. Give "test" the option "haltOnFailure: true".',
    },
  ]);
});

test("after a factory's tests, it points at the step as written", async () => {
  expect(await warningsOf(`factory: autoconf, steps: [${DEPLOY}]`)).toMatchObject([
    { path: 'builders.full.steps[0]' },
  ]);
});

test.each([
  [`{ ${TEST} }, { type: compile }, ${DEPLOY}`, 'even if "test" fails'],
  [`{ type: compile }, { command: ./deploy, sideEffects: true, alwaysRun: true }`, 'Remove its "alwaysRun"'],
  [`{ type: compile, flunkOnWarnings: true }, ${DEPLOY}`, '"flunkOnWarnings" never halts'],
  [
    `{ ${TEST} }, { type: trigger, schedulers: [lint, relay] }`,
    '"trigger" triggers side effects through "relay"',
  ],
  [`{ type: trigger, schedulers: lint, waitForFinish: true }, ${DEPLOY}`, 'even if "trigger" fails'],
])('the steps %s are warned of', async (steps, text) => {
  expect(await warningsOf(`steps: [${steps}]`)).toMatchObject([{ message: expect.stringContaining(text) }]);
});

test.each([
  `{ type: checkout }, { ${TEST}, haltOnFailure: true }, ${DEPLOY}`,
  `${DEPLOY}, { ${TEST} }`,
  `{ ${TEST}, flunkOnFailure: false }, ${DEPLOY}`,
  `{ ${TEST}, doStepIf: false }, ${DEPLOY}`,
  `{ type: trigger, schedulers: lint }, ${DEPLOY}`,
  `{ ${TEST} }, { type: trigger, schedulers: lint }`,
])('the steps %s cannot deploy from a failed build', async (steps) => {
  expect(await warningsOf(`steps: [${steps}]`)).toEqual([]);
});
