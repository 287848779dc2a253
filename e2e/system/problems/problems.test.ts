import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { ROOT } from '../../support/farm.ts';
import {
  DOES_NOT_COMPILE,
  FAILS,
  PASSES,
  problemsOf,
  toyFarm,
  toyProject,
} from '../../support/toy-project.ts';

async function toyFarmWith(builders) {
  const farm = await newFarm();
  const repository = await toyProject(farm, 'app');
  await farm.start(toyFarm(builders));
  return { farm, repository };
}

test('a problem opens with a failure, outlasts builds that do not run it, and is resolved by a pass', async () => {
  const { farm, repository } = await toyFarmWith({ app: {} });
  await farm.build('app');
  const suspect = await repository.commit({ 'tests/adds': FAILS });
  await farm.build('app');
  await repository.commit({ 'build.sh': DOES_NOT_COMPILE });
  const { stdout } = await farm.cli('force', 'app', '--wait');
  expect(stdout).toContain('compile  new: It passed in #2.\n    | main.c:3:9: expected an expression\n');
  await repository.commit({ 'build.sh': PASSES, 'tests/adds': null, 'tests/carries': FAILS });
  expect(await farm.build('app')).toMatchObject({ result: 'failure' });
  // Neither an old revision nor another branch says anything of the present one.
  await farm.finished((await farm.client.post('/builders/app/builds/1/rebuild')).buildset);
  await repository.git('branch', 'old', `${suspect}^`);
  await farm.build('app', { branch: 'old' });
  await farm.build('app', { branch: 'mistyped' });
  expect(await problemsOf(farm, 'app')).toMatchObject([
    {
      test: 'adds',
      branch: 'main',
      state: 'open',
      lastGoodBuild: 1,
      firstBuild: 2,
      suspects: [{ revision: suspect }],
    },
    { step: 'compile', test: null, state: 'resolved', firstBuild: 3, resolvedBuild: 4 },
    { test: 'carries', state: 'open', firstBuild: 4 },
  ]);

  await repository.commit({ 'tests/adds': FAILS, 'tests/carries': PASSES });
  const { explanations } = JSON.parse((await farm.cli('force', 'app', '--wait', '--json')).stdout);
  expect(explanations).toMatchObject([
    {
      number: 8,
      failures: [{ test: 'adds', standing: 'known', lines: ['expected 4, got 5'], problem: { id: 1 } }],
    },
  ]);
  expect((await farm.cli('problems')).stdout).toMatch(/^1 +adds +app +main +#2 +1 suspect$/m);
  await repository.commit({ 'tests/adds': PASSES });
  await farm.build('app');
  expect(await farm.client.get('/problems/1')).toMatchObject({
    state: 'resolved',
    lastBuild: 8,
    failures: 2,
  });
  await expect(farm.client.post('/problems/1/bisect')).rejects.toThrow('It is resolved.');
});

test('a problem names the builders that it affects, and a try tells its own failures from those of its base', async () => {
  const { farm, repository } = await toyFarmWith({
    app: { env: { BITS: 32 } },
    arm: { env: { BITS: 32 } },
    wide: {},
  });
  await repository.commit({ 'tests/adds': 'test "$BITS" != 32' });
  for (const builder of ['app', 'arm', 'wide']) await farm.build(builder);
  expect(await problemsOf(farm, 'arm')).toMatchObject([{ builders: ['app', 'arm'], passesOn: ['wide'] }]);

  await writeFile(join(repository.folder, 'tests/carries'), FAILS);
  const args = [join(ROOT, 'dist/headrace.cjs'), 'try', '--builder', 'app', '--wait'];
  const { stdout } = await execa(process.execPath, args, {
    cwd: repository.folder,
    env: farm.env,
    reject: false,
  });
  expect(stdout).toMatch(
    /carries {2}new: It passed on the base, in #1\.[^]*adds {2}known: It also failed on the base/,
  );
  expect(await farm.list('/problems')).toHaveLength(2);
  expect(await farm.client.post('/problems/1/dismiss')).toMatchObject({
    state: 'resolved',
    resolvedBuild: null,
  });
  await expect(farm.client.post('/problems/dismiss', { problems: [2, 9] })).rejects.toThrow(
    'There is no problem 9',
  );
  expect(await farm.client.post('/problems/dismiss', { problems: [1, 2, 2] })).toEqual({ dismissed: [2] });
  expect(await farm.client.get('/farm')).toMatchObject({ openProblems: 0, openCauses: 0 });
});

test('a muted test runs and shows, but fails no build until it is unmuted', async () => {
  const { farm, repository } = await toyFarmWith({ app: {}, other: {} });
  await repository.commit({ 'tests/adds': FAILS });
  const mute = ['mute', 'adds', '--builder', 'app', '--reason', 'waits for a new compiler', '--until'];
  expect(await farm.cli(...mute, '2001-01-01')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('has passed'),
  });
  await farm.cli(...mute, '2999-01-01');

  const build = await farm.build('app');
  expect([build.result, build.steps[2].text]).toEqual([
    'success',
    '1 failed, 1 passed; 1 muted, so exit code 1 is ignored',
  ]);
  expect(await farm.list('/builders/app/builds/1/tests')).toMatchObject([
    { status: 'failed', muted: true },
    {},
  ]);
  expect(await problemsOf(farm, 'app')).toMatchObject([{ mute: { reason: 'waits for a new compiler' } }]);
  expect(await farm.build('other')).toMatchObject({ result: 'failure' });
  await farm.cli('unmute', 'adds');
  expect(await farm.build('app')).toMatchObject({ result: 'failure' });
  expect(await farm.client.get('/builders/app/test-history?name=adds')).toMatchObject({
    mute: null,
    runs: [{ number: 2, status: 'failed' }, { number: 1 }],
  });
});
