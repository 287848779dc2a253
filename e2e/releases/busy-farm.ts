import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { TestFarm } from '../support/farm.ts';
import { gate, printed } from '../support/gate.ts';
import { FAILS, filler, toyProject, toySteps } from '../support/toy-project.ts';

export const SECRET = 'correct-horse-battery';
const PULL_REQUEST = 'refs/pull/7/head';

/** It is written for the release, and so may use no later option. */
function configOf(farm: TestFarm): string {
  const { wait } = gate(farm, 'upgrade');
  const hold = { name: 'hold', command: `echo holding; ${wait}; echo released` };
  const mark = (name: string) => `echo ${name} >> ${join(farm.folder, 'marks')}`;
  const bisections = join(farm.folder, 'bisections');
  const builders = {
    app: {
      bisect: true,
      steps: [
        {
          name: 'hold',
          doStepIf: { bisect: true },
          command: `echo >> ${bisections}; [ $(wc -l < ${bisections}) -lt 3 ] || { ${hold.command}; }`,
        },
        ...toySteps('app'),
        { type: 'upload', src: 'tests' },
      ],
    },
    holder: {
      locks: ['database'],
      steps: [
        { type: 'checkout' },
        { ...hold, command: `${mark('hold')}; ${hold.command}` },
        { name: 'plain', command: mark('plain') },
        {
          name: 'secret',
          command: `${mark('secret')}; echo %(secret:token)s | tee token; echo "$TOKEN"`,
          env: { TOKEN: '%(secret:token)s' },
        },
        { name: 'last', command: `${mark('last')}; cat token` },
        { type: 'upload', src: 'token' },
      ],
    },
    waiter: { locks: ['database'], steps: [{ command: mark('waiter') }] },
    parent: {
      steps: [
        { type: 'checkout' },
        { type: 'upload', src: 'build.sh' },
        { type: 'trigger', schedulers: 'children', waitForFinish: true },
      ],
    },
    child: { steps: [hold, { type: 'download', from: 'parent' }, { command: 'sh build.sh' }] },
    ...Object.fromEntries(
      ['tried', 'pulled'].map((name) => [
        name,
        {
          steps: [
            { type: 'checkout' },
            hold,
            // The lock keeps it from being sent ahead, so the new master must find the old one's folder.
            { name: 'read', command: 'cat proposal', locks: ['reading'] },
            { name: 'deploy', command: mark('deploy'), sideEffects: true },
          ],
        },
      ]),
    ),
  };
  return JSON.stringify({
    workers: { here: { type: 'local', maxBuilds: 10, allowUntrusted: true } },
    repositories: { app: { type: 'git', url: 'app', pollInterval: 0, pullRequests: true } },
    locks: { database: {}, reading: {} },
    schedulers: { children: { type: 'triggerable', builders: 'child' } },
    builders: Object.fromEntries(
      Object.entries(builders).map(([name, builder]) => [name, { workers: 'here', ...builder }]),
    ),
  });
}

/** Starts a farm, gives it a history of every kind of build, and leaves work of every kind waiting at the gate `upgrade`. */
export async function makeBusy(farm: TestFarm) {
  const repository = await toyProject(farm, 'app');
  await repository.git('tag', 'v1');
  await repository.git('update-ref', PULL_REQUEST, await repository.commit({ proposal: 'pulled\n' }));
  await repository.git('reset', '--hard', 'v1');
  await farm.write('secrets.json', JSON.stringify({ token: SECRET }));
  await farm.start(configOf(farm));
  const poll = () => farm.client.post('/repositories/app/poll');
  await poll();

  async function tryOn(builder: string): Promise<number> {
    await writeFile(join(repository.folder, 'proposal'), 'tried\n');
    await repository.git('add', 'proposal');
    const { buildset } = await farm.client.post('/try', { folder: repository.folder, builders: [builder] });
    await repository.git('reset', '--hard');
    return buildset;
  }

  await farm.build('app');
  await farm.finished(await tryOn('app'));
  await farm.build('app', { branch: PULL_REQUEST });
  await farm.build('app', { branch: 'refs/tags/v1' });

  // Of each pair, one runs and the other is queued.
  const sets = {
    tries: [await tryOn('tried'), await tryOn('tried')],
    pullRequests: [await farm.force('pulled', { branch: PULL_REQUEST })],
    holder: await farm.force('holder'),
    parent: await farm.force('parent'),
    waiters: [] as number[],
  };
  for (const builder of ['tried', 'pulled', 'holder', 'child'])
    await printed(farm, { builder, number: 1 }, 'hold', 'holding');
  sets.pullRequests.push(await farm.force('pulled', { branch: PULL_REQUEST }));
  sets.waiters.push(await farm.force('waiter'), await farm.force('waiter'));

  await filler(repository, 5);
  const culprit = await repository.commit({ 'tests/adds': FAILS });
  await filler(repository, 6);
  await poll();
  const { number } = await farm.build('app');
  await printed(farm, { builder: 'app', number: number + 3 }, 'hold', 'holding');

  const marks = async () => (await readFile(join(farm.folder, 'marks'), 'utf8')).trim().split('\n');
  return { sets, culprit, marks };
}
