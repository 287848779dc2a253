import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

test('"project add" shows a pipeline and what to grant, warns of a local worker, and grants what is asked', async () => {
  const farm = await (await newFarm()).start();
  const { folder } = await TestRepository.create(join(farm.folder, 'widget')).then(async (origin) => {
    await origin.commit({
      '.headrace.yaml': `builders:
        test: { steps: ['true'] }
        release: { needs: test, when: { tags: ['v*'] }, steps: ['echo %(secret:npm)s'] }`,
    });
    return origin;
  });
  const farmFile = () => readFile(join(farm.home, 'farm.yaml'), 'utf8');
  const before = await farmFile();

  const { stdout } = await farm.cli('project', 'add', folder, '--dry-run');
  expect(stdout).toMatch(
    /A push to main would build:.*\n1 +test\n.*\nrelease +it runs only on the tags v\*/s,
  );
  expect(stdout).toContain('"--secret npm" grants it on the tags v*');
  expect(stdout).toContain('A command on a local worker can read all your files');
  expect(await farmFile()).toBe(before);

  expect(await farm.cli('project', 'add', folder, '--secret', 'npm', '--wait')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('widget/test #1 ✓ success'),
  });
  expect(await farmFile()).toMatch(/secrets:\s+npm:\s+tags: \[v\*\]/);
});

test('"project add" shows which jobs of the workflows run, and runs one with sudo only if it is allowed', async () => {
  const farm = await (await newFarm()).start();
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({
    '.github/workflows/ci.yml': `on: [push, issues]
jobs:
  system: { runs-on: ubuntu-latest, steps: [{ run: echo sudo make install }] }`,
  });

  const { stdout } = await farm.cli('project', 'add', origin.folder, '--dry-run');
  expect(stdout).toContain('A push to main would build nothing.');
  expect(stdout).toMatch(/ci\.yml:1 +the event issues never happens here/);
  expect(stdout).toContain('it uses sudo (.github/workflows/ci.yml:3). "--allow ci/system" lets it run.');

  const mistyped = await farm.cli('project', 'add', origin.folder, '--allow', 'ci/sytem');
  expect(mistyped.stderr).toContain('Did you mean "ci/system"?');
  expect(await farm.cli('project', 'add', origin.folder, '--allow', 'ci/system', '--wait')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining('widget/ci/system #1 ✓ success'),
  });
});
