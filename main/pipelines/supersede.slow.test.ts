import { expect, test } from 'vitest';
import { gate, printed } from '../../e2e/support/gate.ts';
import { pipelineFarm, resultsOf } from './pipeline-farm.fixture.ts';

const slow = { builder: 'widget/slow', number: 1 };
const LINT = 'lint: { steps: [ls] }';

/** A topic on which `lint` has passed, and `slow` waits for as long as the file `hold` is in its commit. */
async function heldTopic(slowOptions = '', more = '') {
  const pipeline = await pipelineFarm({ file: `builders: { ${LINT} }` });
  const { farm, origin, push } = pipeline;
  const held = gate(farm, 'held');
  const SLOW = `slow: { ${slowOptions} steps: ['echo waiting; [ ! -e hold ] || { ${held.wait}; }'] }`;
  await origin.git('switch', '-c', 'topic');
  const older = await push({ '.headrace.yaml': `builders: { ${LINT}, ${SLOW}, ${more} }`, hold: '' });
  await farm.buildWhen('widget/lint', 1);
  await printed(farm, slow, 'echo waiting', 'waiting');
  return { ...pipeline, held, older, SLOW };
}

test('a commit whose build was superseded has not passed, though the newer one has', async () => {
  const { push, settled, older } = await heldTopic();
  expect((await settled({ revision: await push({ hold: null }) })).state).toBe('passed');
  const status = await settled({ revision: older });
  expect(status.state).toBe('none');
  expect(resultsOf(status)).toEqual(['widget/lint: success', 'widget/slow: skipped']);
});

test.for([
  ['others', `builders: { ${LINT} }`],
  ['nothing', 'builders: { lint: { when: manual, steps: [ls] } }'],
])('a commit that drops a builder, and builds %s, stops its older build', async ([, file]) => {
  const { farm, push } = await heldTopic();
  await push({ '.headrace.yaml': file });
  expect(await farm.buildWhen('widget/slow', 1)).toMatchObject({ result: 'cancelled' });
});

test('a commit that changes what follows a builder stops its older build', async () => {
  const { farm, push, settled, SLOW } = await heldTopic('', 'pack: { needs: slow, steps: [ls] }');
  const file = `builders: { ${SLOW}, ship: { needs: slow, steps: [ls] } }`;
  await push({ '.headrace.yaml': file, hold: null });
  expect(await farm.buildWhen('widget/slow', 1)).toMatchObject({ result: 'cancelled' });
  expect(resultsOf(await settled({ branch: 'topic' }))).toEqual([
    'widget/ship: success',
    'widget/slow: success',
  ]);
});

test.for([
  ['the builder', 'when: { files: hold },', ''],
  ['one that needs it', '', 'pack: { needs: slow, when: { files: hold }, steps: [ls] }'],
])('a build goes on if the newer commit has %s and does not run it', async ([, options, more]) => {
  const { farm, push, held } = await heldTopic(options, more);
  await push({ other: '' });
  await farm.buildWhen('widget/lint', 2);
  await held.open();
  expect(await farm.buildWhen('widget/slow', 1)).toMatchObject({ result: 'success' });
});

test('"Rebuild failed" on an older commit builds what was superseded too', async () => {
  const { farm, push, settled, older, held } = await heldTopic('', "bad: { steps: ['false'] }");
  await farm.buildWhen('widget/bad', 1);
  await settled({ revision: await push({ hold: null }) });
  await held.open();
  await farm.client.post(`/repositories/widget/commits/${older}/rebuild`);
  expect(resultsOf(await settled({ revision: older }))).toContain('widget/slow: success');
});
