import { expect, test } from 'vitest';
import { toyProject } from '../../e2e/support/toy-project.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';

const EMPTY = 'workers: { here: { type: local } }\n';

test('a project takes over the history of a deleted one only if the user says so', async () => {
  const farm = await BuildHarness.forTest();
  const { folder } = await toyProject(farm, 'app');
  await farm.start(EMPTY);
  const project = { name: 'app', url: folder, steps: [{ type: 'checkout' }] };
  const addAndDelete = async (history) => {
    const { buildset } = await farm.client.post('/projects', { ...project, history });
    const { builds } = await farm.finished(buildset);
    await farm.write('farm.yaml', EMPTY);
    await farm.client.post('/config/reload');
    return builds[0].number;
  };
  expect(await addAndDelete(undefined)).toBe(1);

  expect(await farm.client.post('/projects/preview', project)).toMatchObject({
    oldHistoryName: 'app-old',
    refusal: { isAboutName: true },
  });
  await expect(addAndDelete(undefined)).rejects.toThrow('A deleted project was called "app"');
  expect(await addAndDelete('continue')).toBe(2);
  expect(await addAndDelete('new')).toBe(1);
  expect(await farm.list('/builders/app-old/builds')).toHaveLength(2);
  expect(await farm.client.post('/projects/preview', project)).toMatchObject({ oldHistoryName: 'app-old-2' });
});
