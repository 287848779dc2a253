import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';

test('an empty home builds the sample project, and then a commit that breaks it', async () => {
  const farm = await (await newFarm()).start();

  const { buildset } = await farm.client.post('/farm/sample');
  expect(await farm.finished(buildset)).toMatchObject({
    result: 'success',
    plan: [{ builder: 'sample/lint' }, { builder: 'sample/test' }, { builder: 'sample/package' }],
  });
  expect(await farm.text({ builder: 'sample/test', number: 1 }, 'test')).toContain('1..3');

  await farm.client.post('/repositories/sample/poll');
  await farm.write('sample-project/greet.sh', 'echo Goodbye\n');
  const identity = ['-c', 'user.name=tester', '-c', 'user.email=tester@example.org'];
  await execa('git', [...identity, 'commit', '-am', 'Say goodbye'], {
    cwd: join(farm.home, 'sample-project'),
  });
  await farm.client.post('/repositories/sample/poll');

  expect(await farm.buildWhen('sample/test', 2)).toMatchObject({
    result: 'failure',
    blame: ['tester <tester@example.org>'],
    changes: [{ branch: 'main', comments: 'Say goodbye', files: ['greet.sh'] }],
  });

  await farm.buildWhen('sample/test', 3);
  expect((await farm.cli('explain', 'sample/test')).stdout).toContain('Why sample/test #2 failed');
});
