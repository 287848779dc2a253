import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

const MASTER_CFG = `
import os
from buildbot import locks, scheduler
from buildbot.buildslave import BuildSlave
from buildbot.process import factory
from buildbot.process.properties import WithProperties
from buildbot.steps import shell, source, trigger

REPOSITORY = os.path.join(basedir, '..', '..', 'kiln')
oven = locks.MasterLock('oven')
shelf = locks.SlaveLock('shelf', maxCount=1, maxCountForSlave={'north': 2})

def builder(name, slave, *steps):
    f = factory.BuildFactory([source.Git(repourl=REPOSITORY)])
    f.addSteps(steps)
    return {'name': name, 'slavename': slave, 'builddir': name, 'factory': f, 'locks': [shelf.access('counting')]}

c = BuildmasterConfig = {'builders': []}
c['slaves'] = [BuildSlave(name, name + '-password') for name in ('north', 'south')]
for slave in c['slaves']:
    print "adding", slave.slavename
    c['builders'].append(builder('fire-' + slave.slavename, slave.slavename,
        shell.Test(command='sleep 0.3; cat pot', locks=[oven.access('exclusive')])))
c['builders'] += [
    builder('pack', 'south', trigger.Trigger(schedulerNames=['shipping'], waitForFinish=True,
                                             set_properties={'crate': WithProperties('crate-%s', 'buildnumber')})),
    builder('ship', 'north', shell.ShellCommand(name='label', env={'POST_TOKEN': 'stamp-of-approval'},
        command=WithProperties('echo %(crate)s $(cat pot) from %(slavename)s \${#POST_TOKEN}'))),
]
firing = scheduler.Scheduler('firing', None, 0, ['fire-north', 'fire-south'])
c['schedulers'] = [firing, scheduler.Dependent('packing', firing, ['pack']), scheduler.Triggerable('shipping', ['ship'])]
`;

test('an imported farm runs, with its locks, its dependent scheduler and its trigger', async () => {
  const farm = await newFarm();
  const repository = await TestRepository.create(join(farm.folder, 'kiln'));
  await repository.commit({ pot: 'clay' });
  await farm.write('old/master.cfg', MASTER_CFG);

  const imported = await farm.cli('import', join(farm.home, 'old'), '--workers', 'local', '--store-secrets');
  expect(imported.exitCode, imported.stderr).toBe(0);
  expect(imported.stderr).toContain('master.cfg is a Python program. It is now run');
  expect(imported.stderr).toContain('Stored as secrets: POST_TOKEN.');
  expect(`${imported.stdout}${imported.stderr}`).not.toMatch(/stamp-of-approval|north-password/);
  await farm.write('farm.yaml', imported.stdout);
  expect((await farm.cli('checkconfig')).stdout).toContain('is valid: 4 builders, 2 workers, 3 schedulers');

  await farm.start();
  await farm.client.post('/repositories/kiln/poll');
  const revision = await repository.commit({ pot: 'vase' });
  await farm.client.post('/repositories/kiln/poll');

  const pack = await farm.buildWhen('pack', 1);
  const ship = await farm.buildWhen('ship', 1);
  expect([pack.result, ship.result]).toEqual(['success', 'success']);
  expect(ship.properties.got_revision).toBe(revision);
  expect(await farm.text(ship, 'label')).toBe('crate-1 vase from north 17\n');

  const firings = await Promise.all(['fire-north', 'fire-south'].map((name) => farm.buildWhen(name, 1)));
  const [first, second] = firings
    .map(({ steps }) => ({
      from: Date.parse(steps[1].startedAt ?? ''),
      to: Date.parse(steps[1].finishedAt ?? ''),
    }))
    .sort((a, b) => a.to - b.to);
  expect(second.from).toBeGreaterThanOrEqual(first.to);
  expect(Date.parse(pack.startedAt)).toBeGreaterThanOrEqual(second.to);
});

test('a file that fails prints nothing, and one that farm.yaml refuses is printed all the same', async () => {
  const farm = await newFarm();
  const file = join(farm.home, 'master.cfg');
  await farm.write('master.cfg', 'BuildmasterConfig = {}\n1 / 0\n');
  expect(await farm.cli('import', file)).toMatchObject({
    exitCode: 2,
    stdout: '',
    stderr: expect.stringContaining('master.cfg:2  ZeroDivisionError') as string,
  });

  await farm.write('master.cfg', "BuildmasterConfig = {'titleURL': 'nowhere'}\n");
  const { exitCode, stdout, stderr } = await farm.cli('import', file);
  expect(exitCode).toBe(1);
  expect(stdout).toContain('project: { url: nowhere }');
  expect(stderr).toMatch(/Errors to fix:\n {2}master\.cfg:1 {2}project\.url/);
  await expect(readFile(join(farm.home, 'farm.yaml'))).rejects.toThrow('ENOENT');
});

test('an import says what it would remove from the farm, and --add keeps that', async () => {
  const farm = await newFarm();
  const own = 'workers:\n  here: { type: local }\nbuilders:\n  mine: { workers: here, steps: [make] }\n';
  await farm.write('farm.yaml', own);
  await farm.write('old/master.cfg', MASTER_CFG);
  const importing = (...flags: string[]) => farm.cli('import', join(farm.home, 'old'), ...flags);
  expect((await importing()).stderr).toContain('"--add" keeps them.\n  builders: mine\n  workers: here');
  expect((await importing('--add')).stdout).toContain('Added the imported entries');
  expect((await farm.cli('checkconfig')).stdout).toContain('is valid: 5 builders, 3 workers, 3 schedulers');
});
