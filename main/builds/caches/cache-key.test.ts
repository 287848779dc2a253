import { expect, test } from 'vitest';
import { cacheKeyOf } from './cache-key.ts';

const command = { command: 'npm ci', env: { A: '1', B: '2' }, workdir: 'build' };
const environment = { tools: { node: '22.1.0' }, imageId: 'sha256:1' };
const parts = { repository: 'widget', type: 'shell', command, paths: ['out'], filesHash: 'a', environment };

test.each([
  { repository: 'other' },
  { type: 'compile' },
  { command: { ...command, command: 'npm ci --omit dev' } },
  { command: { ...command, env: { A: '1', B: '3' } } },
  { command: { ...command, workdir: 'build/web' } },
  { paths: ['out', 'more'] },
  { filesHash: 'b' },
  { environment: { ...environment, tools: { node: '22.1.1' } } },
  { environment: { ...environment, imageId: 'sha256:2' } },
])('the change %j gives another key', (change) => {
  expect(cacheKeyOf({ ...parts, ...change })).not.toBe(cacheKeyOf(parts));
});

test("the order of variables, a time limit and the folders of a worker's tools do not", () => {
  const same = {
    command: { ...command, env: { B: '2', A: '1' }, timeout: 5 },
    environment: { ...environment, path: ['/elsewhere'] },
  };
  expect(cacheKeyOf({ ...parts, ...same })).toBe(cacheKeyOf(parts));
});
