import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { MailServer } from '../../../e2e/support/mail-server.ts';
import {
  DOES_NOT_COMPILE,
  FAILS,
  filler,
  PASSES,
  problemsOf,
  toyFarm,
  toyProject,
  toySteps,
  verdicts,
} from '../../../e2e/support/toy-project.ts';
import { BuildHarness } from '../../builds/build-harness.fixture.ts';
import { greenFarm } from '../toy-farm.fixture.ts';

test('two tests that different commits broke, and a new one, each get their own, on two workers at once', async () => {
  const workers = { here: { type: 'local' }, there: { type: 'local' } };
  const { farm, repository } = await greenFarm({ workers: Object.keys(workers) }, { workers });
  await filler(repository, 2);
  const first = await repository.commit({ 'tests/carries': FAILS });
  const added = await repository.commit({ 'tests/divides': FAILS });
  await filler(repository, 2);
  const second = await repository.commit({ 'tests/adds': FAILS });
  await filler(repository, 1);
  await farm.build('app');

  const found = (await verdicts(farm, 'app')).map(({ test, culprit }) => [test, culprit?.revision]);
  expect(Object.fromEntries(found)).toEqual({ carries: first, divides: added, adds: second });
  const [one, other] = await Promise.all([3, 4].map((number) => farm.show({ builder: 'app', number })));
  expect(one.worker).not.toBe(other.worker);
  expect(other.submittedAt <= one.startedAt).toBe(true);
});

test("a bisection does not run a plugin's step that acts outside, nor push real builds out of retention", async () => {
  const farm = await BuildHarness.forTest();
  const repository = await toyProject(farm, 'app');
  const plan = () => ({ command: `echo shipped >> ${farm.folder}/effects` });
  farm.plugin = { steps: { ship: { options: z.object({}), actsOutside: () => true, plan } } };
  const [checkout, ...rest] = toySteps('app');
  const steps = [checkout, { command: 'true' }, { type: 'ship' }, ...rest];
  const more = { retention: { builds: { maxCount: 2 } } };
  await farm.start(toyFarm({ app: { bisect: true, steps } }, more));
  await farm.build('app');
  await filler(repository, 3);
  const culprit = await repository.commit({ 'tests/adds': FAILS });
  await farm.build('app');

  expect(await verdicts(farm, 'app')).toMatchObject([{ culprit: { revision: culprit } }]);
  expect(await readFile(join(farm.folder, 'effects'), 'utf8')).toBe('shipped\n'.repeat(2));
  await farm.client.post('/storage/clean');
  const kept = await farm.list('/builders/app/builds');
  expect(kept.map(({ bisect, number }) => bisect || number)).toEqual([true, true, 2, 1]);
});

test('a culprit is found in one repository, when the last good build was started for another', async () => {
  const farm = await BuildHarness.forTest();
  const [tool, app] = [await toyProject(farm, 'tool'), await toyProject(farm, 'app')];
  const polled = (url) => ({ type: 'git', url, pollInterval: 0 });
  const steps = [{ type: 'checkout', name: 'tool', repository: 'tool', workdir: 'tool' }, ...toySteps('app')];
  await farm.start(
    toyFarm(
      { app: { bisect: true, steps } },
      {
        repositories: { tool: polled('tool'), app: polled('app') },
        schedulers: { commits: { type: 'change', builders: ['app'] } },
      },
    ),
  );
  const poll = (name) => farm.client.post(`/repositories/${name}/poll`);
  await Promise.all([poll('tool'), poll('app')]);
  await filler(tool, 1);
  await poll('tool');
  expect(await farm.buildWhen('app', 1)).toMatchObject({ result: 'success' });
  await farm.client.post('/builders/app/pause');
  const culprit = await app.commit({ 'tests/adds': FAILS });
  await filler(app, 2);
  await poll('app');
  await farm.client.post('/builders/app/resume');
  await farm.buildWhen('app', 2);

  expect(await verdicts(farm, 'app')).toMatchObject([{ culprit: { revision: culprit } }]);
});

test('commits that do not compile are skipped, and give a range if they hide the culprit', async () => {
  const { farm, repository } = await greenFarm();
  await repository.commit({ 'build.sh': DOES_NOT_COMPILE });
  const hidden = await repository.commit({ 'tests/carries': FAILS });
  await repository.commit({ 'build.sh': PASSES });
  const plain = await repository.commit({ 'tests/adds': FAILS });
  await farm.build('app');

  const [adds, carries] = await verdicts(farm, 'app');
  expect(adds.culprit?.revision).toBe(plain);
  expect(carries).toMatchObject({ culprit: null, suspectCount: 3, bisection: { state: 'range' } });
  expect(carries.suspects[1].revision).toBe(hidden);
  expect(await problemsOf(farm, 'app')).toHaveLength(2);
});

test('a culprit is found inside a merged branch, for a step with no tests too', async () => {
  const { farm, repository } = await greenFarm();
  await repository.git('switch', '--create', 'topic');
  await filler(repository, 1);
  const culprit = await repository.commit({ 'build.sh': DOES_NOT_COMPILE });
  await filler(repository, 1);
  await repository.git('switch', 'main');
  await repository.commit({ README: 'Hello' });
  await repository.git('merge', '--no-ff', '--no-edit', 'topic');
  await farm.build('app');

  expect(await verdicts(farm, 'app')).toMatchObject([
    { step: 'compile', test: null, culprit: { revision: culprit } },
  ]);
});

test("the culprit's author alone is mailed of it, and no bisection build is reported", async () => {
  const smtp = await new MailServer().start();
  onTestFinished(() => smtp.close());
  const mail = { type: 'mail', mode: 'failing', from: 'ci@example.org', relayhost: `127.0.0.1:${smtp.port}` };
  const schedulers = { commits: { type: 'change', builders: ['app'] } };
  const { farm, repository } = await greenFarm({}, { reporters: { mail }, schedulers });
  await farm.client.post('/repositories/app/poll');
  const files = { 'tests/adds': FAILS, 'tests/carries': FAILS };
  const culprit = await repository.commit(files, { message: 'Add one more', author: 'breaker' });
  await repository.commit({}, { author: 'bystander' });
  await farm.client.post('/repositories/app/poll');

  expect((await smtp.mails.next()).recipients).toEqual(['breaker@example.org', 'bystander@example.org']);
  expect(await smtp.mails.next()).toMatchObject({
    recipients: ['breaker@example.org'],
    subject: expect.stringContaining(`app #2 was broken by ${culprit.slice(0, 10)} on main`),
    text: expect.stringMatching(/Add one more[^]*adds[^]*carries/),
  });
});
