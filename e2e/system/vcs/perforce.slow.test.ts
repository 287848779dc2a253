import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { ChangeView } from '../../../main/model/views/starting/change.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { createPerforce } from '../../support/vcs/central.ts';
import { Shell } from '../../support/vcs/origin.ts';
import { submit } from '../../support/vcs/p4-depot.ts';

test('a changelist on two branches gives two changes, and a named workspace has its extra views', async () => {
  const farm = await newFarm();
  const p4port = await createPerforce(new Shell(farm));
  await submit(p4port, { '//depot/widget/main/a': 'one' }, 'First');
  const widget = {
    ...{ type: 'p4', p4port, p4base: '//depot/widget', defaultBranch: 'main', histmax: 1, pollInterval: 0 },
    p4client: 'ci_%(workername)s_%(buildername)s',
    p4extraViews: [{ depot: '//depot/lib', client: 'vendor/lib' }],
  };
  const builders = {
    a: { workers: 'here', steps: [{ type: 'checkout' }, { command: 'cat a vendor/lib/b' }] },
  };
  await farm.start(
    JSON.stringify({ workers: { here: { type: 'local' } }, repositories: { widget }, builders }),
  );
  await farm.client.post('/repositories/widget/poll');

  await submit(p4port, { '//depot/widget/main/a': 'two', '//depot/widget/old/icon@2x': 'x' }, 'Both');
  await submit(p4port, { '//depot/widget/main/a': 'three ' }, 'Main');
  await submit(p4port, { '//depot/lib/b': 'library' }, 'Elsewhere');
  await farm.client.post('/repositories/widget/poll');
  expect((await farm.list<ChangeView>('/changes')).reverse()).toMatchObject([
    { revision: '2', branch: 'main', files: ['a'] },
    { revision: '2', branch: 'old', files: ['icon@2x'] },
    { revision: '3', branch: 'main', files: ['a'] },
  ]);

  const build = await farm.build('a');
  expect([build.revision, await farm.text(build, 'shell')]).toEqual(['4', 'three library']);
  expect(existsSync(`${p4port}.client.ci_here_a`)).toBe(true);
});
