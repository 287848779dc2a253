import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../main/workers/workers.fixture.ts';
import { readAgentBundle } from './installation.ts';

test('workers share one copy of the agent, until its file changes', async () => {
  const file = join(scratchFolder(), 'agent.cjs');
  await writeFile(file, 'first');
  const [one, other] = await Promise.all([readAgentBundle(file), readAgentBundle(file)]);
  expect(one.bytes).toBe(other.bytes);

  await writeFile(file, 'the second');
  expect((await readAgentBundle(file)).bytes.toString()).toBe('the second');

  await rm(file);
  await expect(readAgentBundle(file)).rejects.toThrow('Headrace cannot read its agent');
});
