import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { BuildHarness } from '../../../main/builds/build-harness.fixture.ts';
import { actionsFarm, CHECKOUT, composite, say } from '../../../main/builds/job/uses/actions-farm.fixture.ts';
import type { BuildsetView } from '../../../main/model/views/builds/build.ts';
import { freePort } from '../../support/free-port.ts';
import { gate, printed } from '../../support/gate.ts';
import { TestPodman } from '../../support/services/podman.ts';
import { startSshd } from '../../support/sshd.ts';

const IMAGE = 'localhost/small';
const SERVER = 'localhost/server';
const podman = await TestPodman.create();
afterAll(() => podman.dispose());
await podman.importImage(IMAGE, { changes: ['ENV PATH=/bin', 'ENV FROM_IMAGE=image'] });
await podman.importImage(SERVER, {
  changes: ['ENV PATH=/bin', 'CMD echo $WORD > /tmp/index.html && exec httpd -f -p $LISTEN -h /tmp'],
});

/** A farm whose one worker is behind sshd, and has Podman. */
async function start(pipeline: object = {}) {
  const sshd = await startSshd({ env: podman.env });
  onTestFinished(() => sshd.stop());
  const farm = await BuildHarness.forTest();
  const { port, user, identityFile, fingerprint: hostKey } = sshd;
  const access = { type: 'ssh', host: '127.0.0.1', port, user, identityFile, hostKey };
  const remote = { ...access, labels: ['big'], baseDir: join(farm.folder, 'work') };
  return actionsFarm(farm, { workers: { remote }, pipeline });
}

function server(port: number, ports: (string | number)[]) {
  const options = `--health-cmd "wget -qO- 127.0.0.1:${port}" --health-interval 1s`;
  return { image: SERVER, env: { WORD: 'served', LISTEN: port }, ports, options };
}

test("a job's steps and actions share its container, with its variables, files and outputs", async () => {
  const { publish, run } = await start();
  await publish('greet', {
    'action.yml': composite([say('$FROM_IMAGE $(cat $GITHUB_ACTION_PATH/word)')]),
    word: 'action',
  });
  const { a } = await run({
    a: {
      container: { image: IMAGE, env: { OWN: 'container' } },
      steps: [
        CHECKOUT,
        {
          id: 'first',
          run: 'echo kept > /tmp/kept; echo A=variable >> $GITHUB_ENV; echo b=output >> $GITHUB_OUTPUT',
        },
        { run: 'echo /added >> $GITHUB_PATH' },
        say('$FROM_IMAGE $OWN $(cat README.md /tmp/kept | xargs) $A ${{ steps.first.outputs.b }} $PATH'),
        say('$PWD', { 'working-directory': '/tmp' }),
        { uses: 'acme/greet@v1' },
      ],
    },
  });
  expect(a).toMatchObject({
    result: 'success',
    said: ['image container widget kept variable output /added:/bin', '/tmp', 'image action'],
  });
  expect(await podman.containers()).toEqual([]);
});

test('a service is ready before the steps, at a free port, or from a container at its name', async () => {
  const { run } = await start();
  const port = await freePort();
  const { free, named } = await run({
    free: {
      services: { web: server(8080, [8080]) },
      steps: [say('$(busybox wget -qO- 127.0.0.1:${{ job.services.web.ports[8080] }})')],
    },
    named: {
      container: IMAGE,
      services: { web: server(port, [port]) },
      steps: [say(`$(wget -qO- web:${port})`)],
    },
  });
  expect([free.said, named.said]).toEqual([['served'], ['served']]);
  expect(await podman.containers()).toEqual([]);
});

test('runsOn gives a label of GitHub the labels of the farm, or a container', async () => {
  const { run } = await start({
    runsOn: { 'ubuntu-*': { container: IMAGE }, 'large-*': 'big', tiny: 'small' },
  });
  const on = (label: string) => ({ 'runs-on': label, steps: [say('[$FROM_IMAGE]')] });
  const jobs = await run({ boxed: on('ubuntu-24.04'), large: on('large-16'), tiny: on('tiny') });
  expect(jobs).toMatchObject({ boxed: { said: ['[image]'] }, large: { said: ['[]'] } });
  expect(jobs.tiny).toBeUndefined();
});

test('max-parallel holds back the rest of a matrix, and no other job', async () => {
  const { farm, commit } = await start();
  const held = (name: string) => [{ name: 'it', run: `echo begun; ${gate(farm, name).wait}` }];
  const strategy = { 'max-parallel': 2, matrix: { n: [1, 2, 3] } };
  await commit({ a: { strategy, steps: held('${{matrix.n}}') }, b: [say('b')] });
  const buildset = await farm.force('widget');
  const begun = (n: number) => printed(farm, { builder: `widget/ci/a-${n}`, number: 1 }, 'it', 'begun');
  await Promise.all([begun(1), begun(2), farm.buildWhen('widget/ci/b', 1)]);
  expect((await farm.client.get<BuildsetView>(`/buildsets/${buildset}`)).builds).toHaveLength(3);
  await gate(farm, '2').open();
  await begun(3);
  await Promise.all(['1', '3'].map((name) => gate(farm, name).open()));
  expect((await farm.finished(buildset)).result).toBe('success');
});

test("a schedule builds the default branch's newest commit, and tells the job its cron", async () => {
  const { farm, origin, finished } = await start();
  // Half a day from now, so that it comes only when the clock is moved.
  const cron = `0 ${(new Date(farm.clock.now()).getUTCHours() + 12) % 24} * * *`;
  const steps = [CHECKOUT, say('$GITHUB_EVENT_NAME ${{ github.event.schedule }} $GITHUB_REF $(cat word)')];
  const workflow = { on: { schedule: [{ cron }] }, jobs: { a: { 'runs-on': 'ubuntu-latest', steps } } };
  await farm.client.post('/repositories/widget/poll');
  await origin.commit({ '.github/workflows/ci.yml': JSON.stringify(workflow), word: 'newest' });
  await farm.client.post('/repositories/widget/poll');
  await farm.until(async () => (await farm.list('/schedulers')).length > 0);
  farm.clock.advance(13 * 60 * 60 * 1000);
  await farm.buildWhen('widget/ci/a', 1);
  expect((await finished(1)).a.said).toEqual([`schedule ${cron} refs/heads/main newest`]);
});
