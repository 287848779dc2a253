import { readFile, rename } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT, type TestFarm } from '../../support/farm.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { gate } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { HookServer } from '../../support/hook-server.ts';
import { filesHolding } from '../../support/live-files.ts';
import { MailServer } from '../../support/mail-server.ts';

async function serving<Server extends MailServer | HookServer>(server: Server): Promise<Server> {
  await server.start();
  onTestFinished(() => server.close());
  return server;
}

function reporterWhen(farm: TestFarm, name: string, isReady) {
  return farm.until(async () =>
    (await farm.list('/reporters')).find((it) => it.name === name && isReady(it)),
  );
}

test('a commit that breaks a branch is reported once, with its cause, and so is the fix', async () => {
  const [farm, smtp, hooks] = [
    await newFarm(),
    await serving(new MailServer()),
    await serving(new HookServer()),
  ];
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  const passing = { 'check.sh': 'echo 1..1; echo ok 1 - adds' };
  const first = await origin.commit(passing);
  await origin.git('branch', 'other');
  await farm.start(`
project: { name: Widget }
web: { publicUrl: "https://ci.example.org/" }
plugins: [${join(ROOT, 'resources/examples/plugins/journal.ts')}]
repositories: { widget: { type: git, url: ${origin.folder}, pollInterval: 0 } }
workers: { here: { type: local } }
builders:
  full tests: { workers: here, steps: [{ type: checkout }, { type: test, command: sh check.sh }] }
  shaky: { workers: here, steps: [{ command: exit 3, decodeRC: { 3: retry } }] }
schedulers: { commits: { type: change, builders: full tests } }
reporters:
  team: { type: mail, mode: change, from: ci@example.org, relayhost: "127.0.0.1:${smtp.port}", addLogs: test.stdio }
  short:
    { type: mail, builders: [], from: ci@example.org, relayhost: "127.0.0.1:${smtp.port}", customMesg: shortMail }
  hook: { type: webhook, url: ${hooks.url}, events: [started, finished] }
  file: { type: journal, file: results.txt, mode: failing }
`);
  const push = async (files, author, number) => {
    await origin.commit(files, { author, message: `Work of ${author}\n\nMore.` });
    await farm.client.post('/repositories/widget/poll');
    await farm.buildWhen('full tests', number);
  };
  await farm.client.post('/repositories/widget/poll');
  await farm.build('full tests');
  await push(
    { 'check.sh': "echo 1..1; printf '\\033[31msum was 3\\n'; echo not ok 1 - adds; exit 1" },
    'breaker',
    2,
  );
  await farm.build('full tests', { branch: 'other' });
  await push({ README: 'still red' }, 'bystander', 4);
  await push(passing, 'fixer', 5);

  const [broken, fixed] = [await smtp.mails.next(), await smtp.mails.next()];
  expect([broken, fixed]).toMatchObject([
    { subject: '[Widget] full tests #2 failed on main', recipients: ['breaker@example.org'] },
    { subject: '[Widget] full tests #5 passed again on main', recipients: ['fixer@example.org'] },
  ]);
  const link = 'https://ci.example.org/builders/full%20tests/builds/2';
  for (const part of [link, 'Failed tests', 'adds', 'Last lines of test', 'sum was 3', 'Work of breaker']) {
    expect(broken.text).toContain(part);
    expect(broken.html).toContain(part);
  }
  expect(broken.text).not.toContain('\u001b');
  expect(broken.attachments.map(({ content }) => Buffer.from(content).toString())).toEqual([
    await farm.text({ builder: 'full tests', number: 2 }, 'test'),
  ]);

  await reporterWhen(farm, 'hook', ({ pending }) => pending === 0);
  const reports = hooks.requests.all.map(({ body }) => JSON.parse(body));
  expect(reports.map(({ kind, build }) => `${kind} ${build.number}`)).toEqual(
    [1, 2, 3, 4, 5].flatMap((number) => [`started ${number}`, `finished ${number}`]),
  );
  expect(reports[1].build).toMatchObject({ repository: 'widget', branch: 'main', revision: first });

  await farm.build('shaky');
  await reporterWhen(farm, 'hook', ({ pending }) => pending === 0);
  const ends = hooks.requests.all
    .slice(10)
    .filter(({ headers }) => headers['x-headrace-event'] === 'finished');
  expect(ends.map(({ body }) => JSON.parse(body).build)).toMatchObject([{ number: 4, result: 'retry' }]);

  await reporterWhen(farm, 'file', ({ pending }) => pending === 0);
  expect(await readFile(join(farm.home, 'results.txt'), 'utf8')).toBe(
    `full tests #2 failed on main: ${link}\nfull tests #4 failed again on main: ${link.replace(/2$/, '4')}\n`,
  );
  expect((await farm.cli('reporter', 'test', 'short')).stdout).toBe('Sent to ci@example.org.');
  expect((await farm.cli('reporter', 'list')).stdout).toMatch(
    /^team +working +0 .* Mail to interested users/m,
  );
});

/** A farm whose webhook hears of new failures and fixes. `heard` gives each as its number and result. */
async function watchedFarm(describe: (farm: TestFarm) => string) {
  const [farm, hooks] = [await newFarm(), await serving(new HookServer())];
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  await origin.commit({ a: '' });
  await farm.start(`
repositories: { widget: { type: git, url: ../origin, pollInterval: 0 } }
workers: { here: { type: local }, there: { type: local } }
builders: { full: { workers: [here, there], mergeRequests: false, steps: [${describe(farm)}] } }
reporters: { hook: { type: webhook, url: ${hooks.url}, mode: change } }`);
  const heard = async () => {
    await reporterWhen(farm, 'hook', ({ pending }) => pending === 0);
    return hooks.requests.all
      .map(({ body }) => JSON.parse(body).build)
      .map((it) => `${it.number} ${it.result}`);
  };
  return { farm, origin, heard };
}

test('each outage of a repository is reported, and its end, though its builds name no branch', async () => {
  const { farm, origin, heard } = await watchedFarm(() => '{ type: checkout }');
  const away = `${origin.folder}-away`;
  for (let outage = 0; outage < 2; outage++) {
    await farm.build('full');
    await rename(origin.folder, away);
    expect(await farm.build('full')).toMatchObject({ result: 'failure', branch: 'main' });
    await rename(away, origin.folder);
  }
  expect(await heard()).toEqual(['2 failure', '3 success', '4 failure']);
});

test.each([
  [0, []],
  [1, ['2 failure']],
])(
  'a failure that a later build has overtaken, with exit code %i, is not reported',
  async (code, expected) => {
    const { farm, heard } = await watchedFarm(
      (it) =>
        `{ command: 'if [ %(buildnumber)s = 1 ]; then ${gate(it, 'slow').wait}; exit 1; fi; exit ${code}' }`,
    );
    await farm.force('full');
    await farm.build('full');
    await gate(farm, 'slow').open();
    await farm.buildWhen('full', 1);
    expect(await heard()).toEqual(expected);
  },
);

test('reports outlive a kill and a rename, a silent server delays nothing, and no secret is stored', async () => {
  const [farm, hooks] = [await newFarm(), await serving(new HookServer(() => null))];
  farm.env.HOOK = 'token-of-the-hook';
  await farm.start(`
secrets: { hook: { env: HOOK } }
workers: { here: { type: local } }
builders: { quick: { workers: here, steps: [{ command: 'true' }] } }
reporters:
  chat: { type: webhook, url: "${hooks.url}/%(secret:hook)s", builders: quick }
`);
  await farm.build('quick');
  await farm.build('quick');
  const unanswered = await hooks.requests.next();
  await farm.stop('SIGKILL');

  hooks.answer = () => ({
    status: 503,
    headers: { 'retry-after': '600' },
    body: 'token-of-the-hook is busy',
  });
  await farm.start();
  expect(await reporterWhen(farm, 'chat', ({ retryAt }) => retryAt)).toMatchObject({
    state: 'failing',
    pending: 2,
  });
  expect(await farm.cli('reporter', 'test', 'chat')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('answered 503 Service Unavailable: *** is busy'),
  });

  for (const [from, name] of [
    ['quick', 'fast'],
    ['chat', 'room'],
  ]) {
    const { entries } = await farm.client.get('/config/entries');
    const { section, value, version } = entries.find((entry) => entry.name === from);
    await farm.client.post('/config/edits', { section, name, value, replaces: { name: from, version } });
  }
  const renamed = await reporterWhen(farm, 'room', ({ retryAt }) => retryAt);
  expect(renamed).toMatchObject({ pending: 2, filter: 'Every build of fast' });

  const refused = hooks.requests.all.length;
  hooks.answer = () => ({ status: 204 });
  await farm.cli('reporter', 'retry', 'room');
  await reporterWhen(farm, 'room', ({ pending }) => pending === 0);
  const taken = hooks.requests.all.slice(refused);
  expect(taken.map(({ path, body }) => [path, JSON.parse(body).build.number])).toEqual([
    ['/token-of-the-hook', 1],
    ['/token-of-the-hook', 2],
  ]);
  expect(taken[0].body).toBe(unanswered.body);

  const places = filesHolding(farm.home, 'token-of-the-hook');
  expect(places.filter((file) => /\.(db|sqlite|log)/.test(basename(file)))).toEqual([]);
});

test('a missing worker is mailed about once, by the first mail reporter, even across a restart', async () => {
  const [farm, smtp] = [await newFarm(), await serving(new MailServer())];
  const mail = `{ type: mail, from: ci@example.org, relayhost: "127.0.0.1:${smtp.port}", builders: [] }`;
  const worker = (timeout: string) =>
    `{ type: command, command: ['false'], missingTimeout: ${timeout}, notifyOnMissing: ops@example.org }`;
  const reporters = `reporters: { first: ${mail}, second: ${mail} }`;
  await farm.start(`workers: { far: ${worker('100ms')} }\n${reporters}`);
  expect(await smtp.mails.next()).toMatchObject({
    subject: '[Headrace] Worker far has been missing for 100ms',
    recipients: ['ops@example.org'],
    text: expect.stringContaining(`${farm.url}/workers/far`),
  });
  await farm.stop();

  await farm.start(`workers: { far: ${worker('100ms')}, later: ${worker('500ms')} }\n${reporters}`);
  expect((await smtp.mails.next()).subject).toContain('Worker later');
  expect(smtp.mails.all).toHaveLength(2);
});
