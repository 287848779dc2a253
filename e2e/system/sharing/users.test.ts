import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { Client } from '../../../main/client/client.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { ROOT } from '../../support/farm.ts';
import { gate, printed } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';

const PASSWORD = 'pass: wörd 1';
const HIDDEN = 'hidden-value-71';

const farm = await sharedFarm();
const held = gate(farm, 'held');
const origin = await TestRepository.create(join(farm.home, 'origin'));
const revision = await origin.commit({ a: '1' });
const configWith = (web: string) => `
web: { trustedProxies: 127.0.0.1, ${web} }
properties: { mirror: "https://user:${HIDDEN}@127.0.0.1:1/a" }
workers:
  here: { type: local }
  box: { type: command, command: ["false", "--password=${HIDDEN}"] }
repositories:
  origin: { type: git, url: origin, pollInterval: 0 }
  locked: { type: git, url: "https://user:${HIDDEN}@127.0.0.1:1/a.git", pollInterval: 0 }
builders:
  held: { workers: here, steps: [{ command: "echo started; ${held.wait}" }] }
  quick:
    workers: here
    parameters: { target: { default: all } }
    steps: [{ type: checkout, repository: origin }, { command: "echo %(mirror)s" }]
`;
await farm.start(configWith(''));

const basic = (name, password) => ({
  authorization: `Basic ${Buffer.from(`${name}:${password}`).toString('base64')}`,
});
const statusOf = async (path, headers = {}) => (await fetch(farm.url + path, { headers })).status;
const signIn = (name, password, headers = {}) =>
  fetch(`${farm.url}/sign-in`, { method: 'POST', headers, body: JSON.stringify({ name, password }) });
const cookieOf = ({ headers }) => ({ cookie: headers.get('set-cookie').split(';')[0] });

/** Resolves once the stream is open, with a promise of its being cut. */
async function follow(headers) {
  const response = await fetch(`${farm.url}/api/v1/events`, { headers });
  expect(response.status).toBe(200);
  return { cut: response.text().catch(() => 'cut') };
}

describe('signing in', () => {
  test('the command line adds a user, who signs in by password and makes a token of their own', async () => {
    const run = (args: string, options = {}) =>
      execa(process.execPath, [join(ROOT, 'dist/headrace.cjs'), ...args.split(' ')], {
        env: farm.env,
        ...options,
      });
    await run('user add typist --role force', { input: `${PASSWORD}\n` });
    const { stdout: token } = await run(
      `user token add --username typist --role report --master ${farm.url}`,
      {
        env: { ...farm.env, HEADRACE_PASSWORD: PASSWORD },
      },
    );
    expect((await run(`whoami --token ${token}`)).stdout).toBe('typist, with the role report');
    expect((await run('user list')).stdout).toMatch(/^typist +force +yes +1$/m);
    expect((await run('audit --who typist')).stdout).toMatch(/typist +127.0.0.1 +Make a token for oneself/);

    const stored = await Promise.all(
      ['headrace.db', 'headrace.db-wal', 'master.log'].map((file) => readFile(join(farm.home, file))),
    );
    expect([token, PASSWORD].filter((secret) => Buffer.concat(stored).includes(secret))).toEqual([]);
    await expect(new Client({ url: farm.url, token }).post('/me/tokens', { label: 'heir' })).rejects.toThrow(
      'by password',
    );
  });

  test('signing out, and a new password, end sessions and their streams', async () => {
    await farm.addUser('browser', 'view', PASSWORD);
    const [first, second, third] = (await Promise.all([1, 2, 3].map(() => signIn('Browser', PASSWORD)))).map(
      cookieOf,
    );
    const streams = [await follow(first), await follow(second), await follow(basic('browser', PASSWORD))];

    await fetch(`${farm.url}/sign-out`, { method: 'POST', headers: first });
    expect(await streams[0].cut).toBe('cut');
    expect([await statusOf('/api/v1/me', first), await statusOf('/api/v1/me', second)]).toEqual([401, 200]);

    const body = JSON.stringify({ current: PASSWORD, password: 'another one' });
    const changed = await fetch(`${farm.url}/api/v1/me/password`, { method: 'POST', headers: third, body });
    expect([await streams[1].cut, await streams[2].cut]).toEqual(['cut', 'cut']);
    expect([await statusOf('/api/v1/me', second), await statusOf('/api/v1/me', cookieOf(changed))]).toEqual([
      401, 200,
    ]);
  });

  test.each([
    ['revoking it', 401, (name, id) => farm.client.delete(`/users/${name}/tokens/${id}`)],
    ['removing its user', 401, (name) => farm.client.delete(`/users/${name}`)],
    ['demoting its user', 403, (name) => farm.client.post(`/users/${name}/role`, { role: 'view' })],
  ])('%s cuts off a token, its streams, its sessions and its links', async (title, status, revoke) => {
    const name = title.split(' ')[0];
    const { id, token, client } = await farm.addUser(name, 'admin');
    const session = cookieOf(await fetch(await client.signInLink('/'), { redirect: 'manual' }));
    const unused = await client.signInLink('/');
    const callers = [session, { authorization: `Bearer ${token}` }];
    const streams = await Promise.all(callers.map(follow));

    await revoke(name, id);
    expect(await Promise.all(streams.map(({ cut }) => cut))).toEqual(['cut', 'cut']);
    for (const headers of callers) expect(await statusOf('/api/v1/users', headers)).toBe(status);
    expect((await fetch(unused, { redirect: 'manual' })).headers.get('set-cookie')).toBeNull();
  });

  test('turning anonymous viewing off ends its streams', async () => {
    await farm.reconfigure(configWith('anonymous: true'));
    expect(await statusOf('/cc.xml')).toBe(200);
    const { cut } = await follow({});
    await farm.reconfigure(configWith(''));
    expect(await cut).toBe('cut');
  });

  test('wrong passwords count together on every path, and then even the right one must wait', async () => {
    await farm.addUser('guessed', 'view', PASSWORD);
    const from = { 'x-forwarded-for': '192.0.2.1' };
    const session = cookieOf(await signIn('guessed', PASSWORD));
    const ways = [
      async (password) => (await signIn('guessed', password, from)).status,
      (password) => statusOf('/api/v1/me', { ...from, ...basic('guessed', password) }),
      (password) => statusOf('/cc.xml', { ...from, ...basic('guessed', password) }),
      async (current) => {
        const request = {
          method: 'POST',
          headers: { ...from, ...session },
          body: JSON.stringify({ current, password: PASSWORD }),
        };
        return (await fetch(`${farm.url}/api/v1/me/password`, request)).status;
      },
    ];
    const statuses = await Promise.all([...ways, ...ways].map((way, index) => way(`guess ${index}`)));
    expect(statuses.filter((status) => status === 429)).toHaveLength(3);
    for (const way of ways) expect(await way(PASSWORD)).toBe(429);
    expect(Number((await signIn('guessed', PASSWORD, from)).headers.get('retry-after'))).toBeGreaterThan(0);
    expect((await signIn('guessed', PASSWORD)).status).toBe(204);
    expect(await farm.list('/audit?who=anonymous')).toMatchObject(
      Array(5).fill({ action: 'Fail to sign in', subject: 'guessed', address: '192.0.2.1' }),
    );
  });

  test('a tool may send its token by Basic or in the query, but the API takes none there', async () => {
    const { token } = await farm.addUser('tool', 'view');
    expect(await statusOf(`/cc.xml?token=${token}`)).toBe(200);
    expect(await statusOf('/cc.xml', basic('any', token))).toBe(200);
    expect(await statusOf('/cc.xml?token=hrt_wrong')).toBe(401);
    expect(await statusOf(`/api/v1/farm?token=${token}`)).toBe(401);
    expect((await fetch(`${farm.url}/cc.xml`)).headers.get('www-authenticate')).toMatch(/^Basic /);
    expect((await signIn('tool', PASSWORD, { origin: 'https://other.example.org' })).status).toBe(403);
  });
});

describe('what a role gives', async () => {
  const { client: forcer } = await farm.addUser('forcer', 'force');

  test('who forced and who stopped is on the build and in the audit log, whatever they claim', async () => {
    await forcer.post('/builders/held/force', { reason: 'forced by somebody else' });
    await printed(farm, { builder: 'held', number: 1 }, 'shell', 'started');
    await (
      await farm.addUser('stopper', 'force')
    ).client.post('/builders/held/builds/1/stop', { reason: 'enough' });
    expect(await farm.buildWhen('held', 1)).toMatchObject({
      requestedBy: ['forcer'],
      stoppedBy: 'stopper',
      properties: { owner: 'forcer' },
    });
    await expect(forcer.post('/farm/pause')).rejects.toThrow('needs the role "admin"');
    expect(await farm.list('/audit?who=forcer')).toMatchObject([
      { action: expect.stringMatching(/^Force/), subject: 'held' },
    ]);
    expect(await farm.list('/audit?who=stopper')).toMatchObject([{ subject: 'held 1' }]);
  });

  test('a forcer sets only declared parameters', async () => {
    for (const name of ['owner', 'mirror'])
      await expect(forcer.post('/builders/quick/force', { properties: { [name]: 'x' } })).rejects.toThrow(
        'not among the parameters',
      );
    await forcer.post('/builders/quick/force', {
      properties: { target: 'docs' },
      revision: revision.slice(0, 8),
    });
    expect(await farm.buildWhen('quick', 1)).toMatchObject({
      result: 'success',
      revision,
      properties: { target: 'docs' },
    });
  });

  test('only an administrator has a commit built that is on no branch', async () => {
    const stray = await origin.git('commit-tree', '-p', 'HEAD', '-m', 'Proposed', 'HEAD^{tree}');
    await origin.git('update-ref', 'refs/proposals/1', stray);
    await expect(forcer.post('/builders/quick/force', { revision: stray })).rejects.toThrow(
      'on no branch or tag',
    );
    const change = { who: 'hook', repository: 'origin' };
    await expect(forcer.post('/changes', { ...change, revision: stray })).rejects.toThrow(
      'on no branch or tag',
    );
    expect(await forcer.post('/changes', { ...change, revision })).toMatchObject({ revision });
    expect(await farm.build('quick', { revision: stray })).toMatchObject({ result: 'success' });
  });

  test('no route and no event shows a viewer a password from farm.yaml', async () => {
    const { client: viewer } = await farm.addUser('viewer', 'view');
    const events = viewer.events();
    await events.next();
    const { number } = await farm.build('quick');
    await farm.client.post('/repositories/locked/poll').catch(() => undefined);
    await expect(farm.reconfigure(`${configWith('')}maxLogSize: ${HIDDEN}\n`)).rejects.toThrow();
    const seen = [];
    for await (const event of events) {
      seen.push(JSON.stringify(event));
      if (event.type === 'farm' && event.farm.configErrors.length > 0) break;
    }

    const values = { number, step: 'shell', log: 'stdio' };
    for (const [path, { get }] of Object.entries((await viewer.get('/openapi.json')).paths)) {
      if (get?.['x-role'] !== 'view' || path === '/events') continue;
      const name = path.startsWith('/workers') ? 'box' : 'quick';
      const route = path.replace(/\{(\w+)\}/g, (_all, key) => ({ ...values, name })[key] ?? 1);
      seen.push(
        await Array.fromAsync(viewer.bytes(route)).then(
          (chunks) => `${route} ${Buffer.concat(chunks)}`,
          String,
        ),
      );
    }
    expect(seen.filter((text) => text.includes(HIDDEN))).toEqual([]);
    expect(seen.join()).toContain('https://***@127.0.0.1:1/a"');
    expect(JSON.stringify(await farm.client.get('/farm'))).toContain(HIDDEN);
  });
});
