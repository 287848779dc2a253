import { createHmac } from 'node:crypto';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { giteaStandIn, TOKEN } from '../../../main/reporters/forges/forges.fixture.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { HookServer } from '../../support/hook-server.ts';

const PULL = 'refs/pull/7/head';
const HOOK_SECRET = 'hook-sécret';

const farm = await sharedFarm();
const forge = giteaStandIn();
const server = await new HookServer(forge.answer).start();
const chat = await new HookServer().start();
afterAll(() => Promise.all([server.close(), chat.close()]));
let origin: TestRepository;
let head: string;

const config = (trust: boolean) => `
secrets: { forge: { env: FORGE_TOKEN }, hook: { env: HOOK_SECRET }, key: { env: HOOK_SECRET } }
repositories:
  widget:
    type: git
    url: ../widget
    pollInterval: 0
    pullRequests: true
    trustPullRequests: ${trust}
    webhookSecret: '%(secret:hook)s'
workers: { here: { type: local, allowUntrusted: true } }
builders:
  unit:
    workers: [here]
    steps:
      - { type: checkout, submodules: true }
      - { name: check, command: test ! -e broken }
  release:
    workers: [here]
    steps:
      - { type: checkout, branch: '%(from:-)s' }
      - { name: sign, command: 'test -n %(secret:key)s' }
      - { name: deploy, command: 'true', sideEffects: true }
  onward: { workers: [here], steps: [{ type: trigger, schedulers: [then], waitForFinish: true }] }
schedulers:
  branches: { type: change, branches: '**', builders: [unit] }
  pulls: { type: change, pullRequests: true, builders: [unit] }
  then: { type: triggerable, builders: [release] }
reporters:
  status: { type: gitea, token: '%(secret:forge)s', apiUrl: ${server.url}/api/v1, project: team/widget, builders: unit }
  chat: { type: webhook, url: ${chat.url}, builders: unit }
`;

async function propose(ref: string, files: Record<string, string>): Promise<string> {
  await origin.git('switch', '--detach', 'main');
  const revision = await origin.commit(files);
  await origin.git('update-ref', ref, revision);
  await origin.git('switch', 'main');
  return revision;
}

function hook(headers: Record<string, string>, body = '{}', repository = 'widget'): Promise<Response> {
  return fetch(`${farm.url}/hooks/${repository}`, { method: 'POST', headers, body });
}

function sign(body: string, secret = HOOK_SECRET): string {
  return createHmac('sha256', secret).update(body).digest('hex');
}

async function statusesOf(revision: string, count: number) {
  const found = () => forge.statuses.filter(({ sha }) => sha === revision);
  while (found().length < count) await server.requests.next();
  return found();
}

beforeAll(async () => {
  origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({ 'a.txt': '1' });
  await propose('refs/pull/1/head', { old: '1' });
  Object.assign(farm.env, { FORGE_TOKEN: TOKEN, HOOK_SECRET });
  await farm.start(config(false));
  await farm.client.post('/repositories/widget/poll');
});

describe('a webhook', () => {
  test('is refused unless it shows the secret, and a ping polls nothing', async () => {
    const statuses = [
      await hook({}),
      await hook({ 'x-hub-signature-256': `sha256=${sign('{}', 'wrong')}` }),
      await hook({ 'x-gitea-signature': sign('{ }') }),
      await hook({ 'x-gitlab-token': 'hook' }),
      await hook({ 'x-gitea-signature': sign('{}') }, '{}', 'other'),
      await hook({ 'x-gitea-signature': sign('{}') }, ' '.repeat(25 * 2 ** 20 + 1)),
      await hook({ 'x-hub-signature-256': `sha256=${sign('{}')}`, 'x-github-event': 'ping' }),
    ].map(({ status }) => status);
    expect(statuses).toEqual([401, 403, 403, 403, 404, 413, 200]);
  });

  test('of each forge builds the push once, and its commit gets both statuses', async () => {
    const proofs = [
      { 'x-hub-signature-256': `sha256=${sign('{}')}`, 'x-github-event': 'push' },
      { 'x-gitea-signature': sign('{}') },
      { 'x-gitlab-token': Buffer.from(HOOK_SECRET).toString('latin1') },
    ];
    const revision = await origin.commit({ 'a.txt': '2' });
    for (const proof of proofs) expect((await hook(proof)).status).toBe(202);
    expect(await statusesOf(revision, 2)).toMatchObject([
      { state: 'pending', context: 'headrace/unit', target_url: `${farm.url}/builders/unit/builds/1` },
      { state: 'success' },
    ]);
    await farm.client.post('/repositories/widget/poll');
    expect(await farm.list('/changes')).toMatchObject([{ revision, builds: [{ number: 1 }], queued: [] }]);
  });
});

describe('a pull request', () => {
  const KEPT_FROM_SECRET = { result: 'exception', text: expect.stringContaining('cannot have the secret') };

  test("is built by the scheduler that asks for it, and marks its head but not its builder's status", async () => {
    head = await propose(PULL, { broken: '1' });
    await farm.client.post('/repositories/widget/poll');
    expect(await farm.buildWhen('unit', 2)).toMatchObject({
      ...{ branch: PULL, revision: head, result: 'failure' },
      properties: { scheduler: 'pulls', untrusted: true },
    });
    expect(await statusesOf(head, 2)).toMatchObject([{ state: 'pending' }, { state: 'failure' }]);
    expect(await farm.client.get('/builders/unit')).toMatchObject({
      ...{ lastResult: 'success', queued: 0, running: [] },
      recent: [{ number: 1 }],
    });
    expect(await farm.list('/problems')).toEqual([]);

    // Other reporters hear of the builds before and after it.
    await farm.build('unit');
    const heard = [await chat.requests.next(), await chat.requests.next()];
    expect(heard.map(({ body }) => /builds\/(\d+)/.exec(body)?.[1])).toEqual(['1', '3']);
  });

  test('gets no secret when it is forced by its ref, rebuilt or triggered onward', async () => {
    expect(await farm.build('release', { branch: PULL })).toMatchObject(KEPT_FROM_SECRET);
    expect(await farm.build('release', { revision: PULL })).toMatchObject(KEPT_FROM_SECRET);
    await farm.client.post('/builders/release/builds/1/rebuild');
    expect(await farm.buildWhen('release', 3)).toMatchObject(KEPT_FROM_SECRET);
    await farm.build('onward', { branch: PULL });
    expect(await farm.buildWhen('release', 4)).toMatchObject({ ...KEPT_FROM_SECRET, revision: head });
  });

  test('is not checked out by a build that may have secrets', async () => {
    const ways = [
      { revision: head },
      { branch: 'main', revision: 'pull/7/head' },
      { properties: { from: PULL } },
    ];
    for (const way of ways) {
      const { steps } = await farm.build('release', way);
      expect(steps[0]).toMatchObject({
        result: 'exception',
        text: expect.stringContaining('its ref as the branch'),
      });
    }
    expect(await farm.build('release', { revision: 'main~1' })).toMatchObject({ result: 'success' });
  });

  test('cannot have the master fetch another repository as a submodule', async () => {
    const other = await TestRepository.create(join(farm.folder, 'private'));
    const commit = await other.commit({ plans: '1' });
    await origin.git('switch', '--detach', 'main');
    await origin.commit({ '.gitmodules': '[submodule "s"]\npath = s\nurl = ../private\n' });
    await origin.git('update-index', '--add', '--cacheinfo', `160000,${commit},s`);
    await origin.git('commit', '-m', 'Add a submodule');
    await origin.git('update-ref', 'refs/pull/8/head', 'HEAD');
    const { text } = await farm.build('unit', { branch: 'refs/pull/8/head' });
    expect(text).toContain('only the submodules of the default branch');
  });

  test('that no poll would find, or no worker take, is an error in farm.yaml', async () => {
    const without = (option: string) =>
      farm.reconfigure(config(false).replace(`${option}: true`, `${option}: false`));
    await expect(without('pullRequests')).rejects.toThrow('Set "pullRequests: true" on a repository too');
    await expect(without('allowUntrusted')).rejects.toThrow('no worker of unit takes such builds');
  });

  test('has secrets once its repository trusts it, but still no side effects', async () => {
    await farm.reconfigure(config(true));
    expect(await farm.build('release', { branch: PULL })).toMatchObject({
      result: 'success',
      steps: [{}, { result: 'success' }, { result: 'skipped' }],
    });
  });
});

test('a build that is to be repeated leaves no status pending, and a mode is refused', async () => {
  const shaky = config(false).replace('command: test ! -e broken', 'command: exit 3, decodeRC: { 3: retry }');
  await farm.reconfigure(shaky);
  const revision = await origin.commit({ shaky: '' });
  await farm.build('unit', { revision });
  const statuses = await statusesOf(revision, 2);
  expect(statuses.slice(0, 2).map(({ state }) => state)).toEqual(['pending', 'error']);
  await expect(
    farm.reconfigure(shaky.replace('type: gitea,', 'type: gitea, mode: problem,')),
  ).rejects.toThrow('would go stale');
});
