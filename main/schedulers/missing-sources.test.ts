import { rename } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { toyFarm, toyProject } from '../../e2e/support/toy-project.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { builtIns } from '../built-ins.ts';
import { loadFile } from '../config/load.ts';
import { findHome } from '../files/home.ts';
import { diagnose } from '../upkeep/doctor.ts';

async function watching(branches) {
  const farm = await BuildHarness.forTest();
  const repository = await toyProject(farm, 'app');
  const schedulers = { commits: { type: 'change', builders: ['app'], branches } };
  await farm.start(toyFarm({ app: {}, tidy: { steps: [{ command: 'true' }] } }, { schedulers }));
  const missing = async () => {
    await farm.client.post('/repositories/app/poll').catch(() => undefined);
    const [builder, other] = await farm.list('/builders');
    const [scheduler] = await farm.list('/schedulers');
    expect([scheduler.missing, other.missing]).toEqual([builder.missing, []]);
    return builder.missing;
  };
  return { farm, repository, missing };
}

test('a builder, its scheduler and doctor say that the watched branch was renamed, until it is back', async () => {
  const { farm, repository, missing } = await watching(['main', 'release']);
  expect(await missing()).toEqual([]);
  await repository.git('branch', '--move', 'main', 'trunk');

  const message =
    'The branch "main" is gone from app, where "trunk" has its last commit. The scheduler commits names it.';
  expect(await missing()).toEqual([message]);
  expect(await sourcesOf(farm)).toMatchObject({ status: 'warning', text: message });
  await repository.git('branch', '--move', 'trunk', 'main');
  expect(await missing()).toEqual([]);
});

test('a scheduler none of whose branches has ever existed says so', async () => {
  const { missing } = await watching(['mian']);
  expect(await missing()).toEqual(['There is no branch "mian" in app. The scheduler commits names it.']);
});

test("a builder, its scheduler and doctor say that the project's folder has moved", async () => {
  const { farm, repository, missing } = await watching(['**']);
  await rename(repository.folder, `${repository.folder}-moved`);

  const message = `Repository app: Cannot read ${repository.folder}: there is no such folder. If it has moved, correct the "url".`;
  expect(await missing()).toEqual([message]);
  expect(await sourcesOf(farm)).toMatchObject({ status: 'fault', text: message });
  await farm.stop();
  expect(await sourcesOf(farm)).toMatchObject({ status: 'fault', text: message });
});

test("doctor says that a topic which is checked out in the project's folder counts as the default branch", async () => {
  const { farm, repository } = await watching(['**']);
  expect(await sourcesOf(farm)).toMatchObject({ status: 'ok' });
  await repository.git('checkout', '-b', 'topic');
  expect(await sourcesOf(farm)).toMatchObject({
    status: 'warning',
    text: 'Repository app: "topic" counts as its default branch, because it is checked out there. Set "defaultBranch: main".',
  });
});

async function sourcesOf(farm) {
  const home = findHome(farm.home);
  const findings = await diagnose(home, await loadFile(home.config, builtIns));
  return findings.find(({ check }) => check === 'repositories');
}
