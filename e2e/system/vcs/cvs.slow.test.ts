import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { cvs } from '../../support/vcs/central.ts';
import { Shell } from '../../support/vcs/origin.ts';

test('CVS builds the time of the last change plus checkoutDelay, a time that is given, or a tag', async () => {
  const farm = await newFarm();
  const shell = new Shell(farm);
  const origin = await cvs.create(shell);
  const first = Number(await origin.commit('HEAD', { 'a.txt': 'one' }, 'First'));
  await shell.run(farm.folder, 'cvs', '-d', shell.root, 'rtag', 'v1', 'widget');
  await origin.commit('HEAD', { 'a.txt': 'two' }, 'Second');
  const entry = { ...origin.entry, pollInterval: 0 };
  const builder = (repository: string) => ({
    workers: 'here',
    steps: [{ type: 'checkout', repository }, { command: 'cat a.txt' }],
  });
  await farm.start(
    JSON.stringify({
      workers: { here: { type: 'local' } },
      repositories: { delayed: { ...entry, checkoutDelay: '10m' }, usual: entry },
      builders: { delayed: builder('delayed'), usual: builder('usual') },
      schedulers: {
        delayed: { type: 'change', repository: 'delayed', builders: 'delayed' },
        usual: { type: 'change', repository: 'usual', builders: 'usual', treeStableTimer: 2 },
      },
    }),
  );

  for (const [name, delay] of [
    ['delayed', 600],
    ['usual', 1],
  ] as const) {
    const when = new Date((first - delay) * 1000).toISOString();
    await farm.client.post('/changes', { repository: name, who: 'tester', files: ['a.txt'], when });
    const build = await farm.buildWhen(name, 1);
    expect([build.properties.got_revision, await farm.text(build, 'shell')]).toEqual([String(first), 'one']);
  }
  for (const request of [
    { branch: 'v1' },
    { revision: 'v1' },
    { revision: new Date(first * 1000).toISOString() },
  ])
    expect(await farm.text(await farm.build('usual', request), 'shell')).toBe('one');
  expect(await farm.text(await farm.build('usual'), 'shell')).toBe('two');

  const { client } = await farm.addUser('dev', 'force');
  await expect(client.post('/builders/usual/force', { branch: 'HEAD', revision: 'v1' })).rejects.toThrow(
    'is on no branch or tag named "HEAD"',
  );
});
