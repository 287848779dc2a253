import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import { BuildHarness } from '../../builds/build-harness.fixture.ts';

function inFormat2(file: string): string {
  return readFileSync(new URL(`../../../e2e/fixtures/home-v2/${file}`, import.meta.url), 'utf8');
}

test('the problem of a branch that was deleted before an upgrade closes, even if its builds are gone', async () => {
  const farm = await BuildHarness.forTest();
  await farm.write('farm.yaml', inFormat2('farm.yaml'));
  await (await TestRepository.create(join(farm.home, 'widget'))).commit({ 'check.sh': '' });
  new Sqlite(join(farm.home, 'headrace.db'))
    .exec(inFormat2('headrace.sql'))
    .exec(
      `INSERT INTO problems (builder, branch, step, suite, message, isNewTest, firstNumber, lastNumber, openedAt)
       VALUES ('full', 'topic', 'test', '', '', 0, 0, 0, 0)`,
    )
    .close();
  await farm.start();
  // A build of the new repository's commit would close the other problem too.
  await farm.client.post('/farm/pause');
  await farm.client.post('/repositories/widget/poll');
  expect(await farm.client.get('/problems/1')).toMatchObject({ branch: 'main', resolution: null });
  expect(await farm.client.get('/problems/2')).toMatchObject({
    branch: 'topic',
    resolution: 'branchDeleted',
  });
});
