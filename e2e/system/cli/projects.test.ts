import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import type { ProjectProposal } from '../../../main/model/views/farm/project.ts';
import type { TestFarm } from '../../support/farm.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

const FILES = { Makefile: 'all:\n\techo built\ncheck:\n\techo tested\n', 'src/a': '' };

function propose(farm: TestFarm, location: string): Promise<ProjectProposal> {
  return farm.client.post('/projects/proposal', { location });
}

async function add(farm: TestFarm, location: string) {
  const { name, url, recipes } = await propose(farm, location);
  const { buildset } = await farm.client.post<{ buildset: number }>('/projects', {
    name,
    url,
    steps: recipes[0].steps,
  });
  return farm.finished(buildset);
}

test('a folder becomes a project whose commits are built, and a URL a second one', async () => {
  const farm = await (await newFarm()).start();
  const repository = await TestRepository.create(join(farm.folder, 'my widget'));
  await repository.commit(FILES);

  expect(await propose(farm, '"~/my widget/src"')).toMatchObject({ subfolder: 'src' });
  expect(await propose(farm, `'${repository.folder}'`)).toMatchObject({ subfolder: null });
  expect(await propose(farm, '~/my widget/.git')).toMatchObject({ url: repository.folder, subfolder: null });
  expect(await add(farm, '~/my widget/src')).toMatchObject({
    result: 'success',
    builds: [{ builder: 'my-widget' }],
  });
  const revision = await repository.commit({ b: '' });
  await farm.client.post('/repositories/my-widget/poll');
  const build = await farm.buildWhen('my-widget', 2);
  expect(build.revision).toBe(revision);
  expect(await farm.text(build, 'test')).toContain('tested');

  const url = pathToFileURL(repository.folder).href.replace('%20', ' ');
  expect(await add(farm, url)).toMatchObject({ result: 'success', builds: [{ builder: 'my-widget-2' }] });
});

test('what is no git repository is refused with its remedy', async () => {
  const farm = await (await newFarm()).start();
  await mkdir(join(farm.folder, 'plain'));
  const empty = await TestRepository.create(join(farm.folder, 'empty'));

  await expect(propose(farm, '~/nowhere')).rejects.toThrow('There is no folder');
  await expect(propose(farm, '~/plain')).rejects.toThrow('is not a git repository. Run "git init"');
  await expect(propose(farm, empty.folder)).rejects.toThrow('has no commits yet');
  await expect(propose(farm, `file://${farm.folder}/plain`)).rejects.toThrow(
    'cannot be read as a git repository',
  );

  await empty.commit({ README: '' });
  expect((await propose(farm, empty.folder)).recipes).toMatchObject([{ evidence: null }]);
});
