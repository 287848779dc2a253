import { expect, test } from 'vitest';
import { read } from '../../pipelines/pipeline.fixture.ts';

const SPLIT = { command: 'run %(files)s', split: { files: '*.t' } };

test.each([
  [[{ ...SPLIT, command: 'run' }], 'does not use %(files)s'],
  [[{ ...SPLIT, sideEffects: true }], 'a step with side effects cannot be split'],
  [[{ ...SPLIT, cache: { paths: 'out' } }], 'both "split" and "cache"'],
  [[{ name: 'deploy', command: 'deploy', sideEffects: true }, SPLIT], '"deploy" has side effects'],
  [[SPLIT, SPLIT], '"shell" is split already'],
  [[{ type: 'checkout', alwaysUseLatest: true }, SPLIT], 'Remove "alwaysUseLatest"'],
  [[{ ...SPLIT, split: { files: '*.t', workers: 65 } }], '64'],
])('the steps %j are refused with: %s', async (steps, message) => {
  const { errors } = await read(JSON.stringify({ builders: { suite: { steps } } }));
  expect(errors.map((error) => error.message)).toEqual([expect.stringContaining(message)]);
});
