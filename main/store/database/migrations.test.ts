import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import { BuildHarness } from '../../builds/build-harness.fixture.ts';

const FORMAT_2 = new URL('../../../e2e/fixtures/home-v2/headrace.sql', import.meta.url);

test('the problem of a branch that was deleted before an upgrade closes, even if its builds are gone', async () => {
  const farm = await BuildHarness.forTest();
  await (await TestRepository.create(join(farm.folder, 'widget'))).commit({ a: '' });
  mkdirSync(farm.home);
  new Sqlite(join(farm.home, 'headrace.db'))
    .exec(readFileSync(FORMAT_2, 'utf8'))
    .exec(
      `INSERT INTO problems (builder, branch, step, suite, message, isNewTest, firstNumber, lastNumber, openedAt)
       VALUES ('full', 'topic', 'test', '', '', 0, 0, 0, 0)`,
    )
    .close();
  await farm.start(`
    workers: { here: { type: local } }
    repositories: { widget: { type: git, url: ../widget, pollInterval: 0 } }
    builders: { full: { workers: here, steps: [{ type: checkout }] } }`);
  await farm.client.post('/repositories/widget/poll');
  expect(await farm.client.get('/problems/1')).toMatchObject({ branch: 'main', state: 'open' });
  expect(await farm.client.get('/problems/2')).toMatchObject({
    branch: 'topic',
    resolution: 'branchDeleted',
  });
});
