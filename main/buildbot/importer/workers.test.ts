import { expect, test } from 'vitest';
import { importLines } from './import.fixture.ts';

const SLAVES = `
from buildbot.buildslave import BuildSlave
c['slaves'] = [BuildSlave('attic', 'pw', 2, notify_on_missing='ops@example.org', properties={'os': 'bsd'})]
c['bots'] = [('cellar', 'pw')]
del c['workers']; c['builders'] = [{'name': 'full', 'slavenames': ['attic', 'cellar'], 'factory': f}]`;

test('a worker that dialled in still does, and its missing address is listed', async () => {
  const { farm, unfinished } = await importLines(SLAVES);
  expect(farm.workers).toEqual({
    attic: { type: 'inbound', maxBuilds: 2, notifyOnMissing: ['ops@example.org'], properties: { os: 'bsd' } },
    cellar: { type: 'inbound' },
  });
  expect(farm.reporters['missing-workers']).toMatchObject({ type: 'mail', builders: [] });
  expect(unfinished).toEqual(
    [3, 4].map(
      (line) => expect.stringContaining(`TODO ${line}: Buildbot does not know a worker's address`) as string,
    ),
  );
});

test('on request, its name is taken for an SSH host', async () => {
  const { farm } = await importLines(SLAVES, { workers: 'ssh' });
  expect(farm.workers.cellar).toEqual({ type: 'ssh', host: 'cellar' });
});

test('latent workers start on demand, and one of an unknown kind stays for its builders', async () => {
  const { farm, unfinished } = await importLines(`
from buildbot.ec2buildslave import EC2LatentBuildSlave
c['workers'] += [
    EC2LatentBuildSlave('cloud', 'pw', 'm1.large', valid_ami_owners=[12345678901], identifier='id',
                        secret_identifier='key', build_wait_timeout=60, missing_timeout=300),
    worker.DockerLatentWorker('box', None, docker_host='unix:///run/my.sock', image='gcc:14', volumes=['a:/a']),
    worker.KubeLatentWorker('pod', image='gcc:14', namespace='ci'),
    worker.LibVirtWorker('vm', 'pw')]`);
  expect(farm.workers).toEqual({
    here: { type: 'local' },
    cloud: {
      type: 'ec2',
      instanceType: 'm1.large',
      validAmiOwners: ['012345678901'],
      identifier: '%(secret:aws-identifier)s',
      secretIdentifier: '%(secret:aws-secret)s',
      keypairName: 'latent_buildbot_slave',
      securityName: 'latent_buildbot_slave',
      buildWaitTimeout: '1m',
      startTimeout: '5m',
    },
    box: {
      type: 'docker',
      image: 'gcc:14',
      program: ['docker', '--host', 'unix:///run/my.sock'],
      volumes: ['a:/a'],
    },
    pod: { type: 'kubernetes', image: 'gcc:14', namespace: 'ci' },
    vm: { type: 'inbound' },
  });
  expect(unfinished).toContainEqual(expect.stringMatching(/^TODO 8: How LibVirtWorker starts a machine/));
});
