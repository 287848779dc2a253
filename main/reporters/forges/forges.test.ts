import { describe, expect, onTestFinished, test } from 'vitest';
import { HookServer } from '../../../e2e/support/hook-server.ts';
import { Deferral, Rejection } from '../../sdk/reporter.ts';
import { openReporter } from '../reporter.fixture.ts';
import { finished } from '../reports.fixture.ts';
import { forgeReporters } from './forges.ts';
import { giteaStandIn, githubStandIn, gitlabStandIn, TOKEN } from './forges.fixture.ts';
import { github as githubForge } from './github.ts';
import { gitlab as gitlabForge } from './gitlab.ts';
import { remoteOf } from './remote.ts';
import { targetOf } from './target.ts';

const { github, gitlab, gitea } = forgeReporters;
const { revision } = finished().build;
const started = (build = {}) => ({ ...finished(build), kind: 'started' });
const TEST = { kind: 'test' };

function farmWith(url: string, checkout = {}) {
  return {
    repositories: new Map([['widget', { options: { url } }]]),
    builders: new Map([['full', { steps: [{ type: 'checkout', checksOut: [null], options: checkout }] }]]),
  };
}

/** Each `send` has a transport of its own, so that only the test of the pace waits for it. */
async function connect(type, standIn, options = {}, path = '/team/widget.git') {
  const server = await new HookServer(standIn.answer).start();
  onTestFinished(() => server.close());
  const open = () =>
    openReporter(type, { token: TOKEN, ...options }, { farm: () => farmWith(server.url + path) });
  return { server, open, send: (report) => open().send(report), statuses: standIn.statuses };
}

test.each([
  ['https://user:password@example.org:8443/a/b/c.git/', 'https://example.org:8443', 'a/b/c'],
  ['git@GitHub.com:team/widget.git', 'https://github.com', 'team/widget'],
  ['example.org:/team/widget.js', 'https://example.org', 'team/widget.js'],
  ['ssh://git@example.org:2222/team/widget', 'https://example.org', 'team/widget'],
])('%s is on the web at %s', (url, origin, path) => {
  expect(remoteOf(url)).toEqual({ origin, path: path.split('/') });
});

test.each([
  [githubForge, 'git@github.com:team/widget.git', 'https://api.github.com/repos/team/widget'],
  [githubForge, 'ssh://git@ssh.github.com:443/team/widget', 'https://api.github.com/repos/team/widget'],
  [githubForge, 'https://team.ghe.com/team/widget', 'https://api.team.ghe.com/repos/team/widget'],
  [
    gitlabForge,
    'git@gitlab.com:team/tools/widget.git',
    'https://gitlab.com/api/v4/projects/team%2Ftools%2Fwidget',
  ],
])('the API of a hosted forge is worked out: %#', (forge, url, expected) => {
  expect(targetOf(forge, farmWith(url), {}).url).toBe(expected);
});

test.each(['../widget', '/srv/team/widget', 'C:\\team\\widget', 'file:///team/widget'])(
  'for the folder %s, the project and the API must be given',
  (url) => {
    const check = (options) => gitea.check(gitea.options.parse({ token: TOKEN, ...options }), farmWith(url));
    expect(check({}).message).toContain('Give "apiUrl" and "project"');
    expect(check({ project: 'team/widget', apiUrl: 'https://example.org/api/v1' })).toBeUndefined();
  },
);

test('with several repositories, the token goes to none unless one is named', () => {
  const farm = farmWith('https://example.org/team/widget');
  farm.repositories.set('other', { options: { url: 'https://example.com/team/other' } });
  expect(github.check(github.options.parse({ token: TOKEN }), farm).message).toContain('Name one');
  const reporter = { options: { repository: 'other' }, farm: () => farm };
  expect(github.wants(finished(), reporter)).toBe(false);
  expect(github.wants(finished({ repository: 'other' }), reporter)).toBe(true);
});

test('only a known commit that the forge has gets a status, and none that would stay pending', () => {
  const wants = (report, checkout?) =>
    github.wants(report, { options: {}, farm: () => farmWith('', checkout) });
  expect(wants(started({ repository: null }))).toBe(true);
  expect(wants(started({ revision: 'c0ffee' }))).toBe(false);
  expect(wants(finished({ revision: null }))).toBe(false);
  expect(wants(finished({ try: true }))).toBe(false);
  expect(wants(started(), { alwaysUseLatest: true })).toBe(false);
});

describe.each([
  ['GitHub', github, githubStandIn, ['pending', 'success', 'success', 'failure', 'error', 'error']],
  ['Gitea', gitea, giteaStandIn, ['pending', 'success', 'success', 'failure', 'error', 'error']],
  ['GitLab', gitlab, gitlabStandIn, ['running', 'success', 'success', 'failed', 'failed', 'canceled']],
])('%s', (_name, type, standIn, states) => {
  test('takes a status for the start and for each result, whatever the text', async () => {
    const { send, statuses } = await connect(type, standIn());
    await send(started());
    for (const result of ['success', 'warnings', 'failure', 'exception', 'cancelled'])
      await send(finished({ result, text: 'test:\n😀'.repeat(100) }));
    expect(statuses.map(({ state }) => state)).toEqual(states);
    expect(statuses[0]).toMatchObject({
      sha: revision,
      [type === gitlab ? 'name' : 'context']: 'headrace/full',
      description: '#12 is running on here',
      target_url: 'https://ci.example.org/builders/full/builds/12',
    });
    expect(statuses[3].description).toMatch(/^#12 failed after 1m 30s\. test: .*…$/);
  });

  test('is tested without a status, and a wrong token is explained and not tried again', async () => {
    const { send, statuses } = await connect(type, standIn());
    expect(await send(TEST)).toContain('The token opens team/widget');
    expect(statuses).toEqual([]);
    const wrong = await connect(type, standIn(), { token: 'wrong' });
    const error = await wrong.send(finished()).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(Rejection);
    expect(error.message).toMatch(/401.*Check that the token is for team\/widget, with /);
  });

  test('is left alone for as long as it asks', async () => {
    const { send, server } = await connect(type, standIn());
    server.answer = () => ({ status: 429, headers: { 'retry-after': '7' } });
    await expect(send(finished())).rejects.toMatchObject({ waitMs: 7000 });
  });
});

test('a forge that is served below a path is found there', async () => {
  const { send, server } = await connect(gitea, giteaStandIn(), {}, '/code/team/widget');
  await send(TEST).catch(() => undefined);
  const apiUrl = `${server.url}/code/api/v4/`;
  const farm = () => farmWith('https://example.org/code/team/tools/widget.git');
  await openReporter(gitlab, { token: TOKEN, apiUrl }, { farm })
    .send(TEST)
    .catch(() => undefined);
  expect(server.requests.all.map(({ path }) => path)).toEqual([
    '/code/api/v1/repos/team/widget',
    '/code/api/v4/projects/team%2Ftools%2Fwidget',
  ]);
});

test("Gitea's 500 is final for a commit that it lacks, and for no other", async () => {
  const lacking = await connect(gitea, giteaStandIn([revision]));
  await expect(lacking.send(finished())).rejects.toBeInstanceOf(Rejection);
  const broken = await connect(gitea, { answer: () => ({ status: 500 }) });
  await expect(broken.send(finished())).rejects.not.toBeInstanceOf(Rejection);
});

describe("GitHub's limits", () => {
  test('a 403 for a rate limit is a wait, and any other is final', async () => {
    const { send, server } = await connect(github, githubStandIn());
    const errorAt = (headers, body = '') => {
      server.answer = () => ({ status: 403, headers, body });
      return send(finished()).catch((thrown) => thrown);
    };
    const reset = String(Math.round(Date.now() / 1000) + 600);
    const spent = await errorAt({ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': reset });
    expect(spent).toBeInstanceOf(Deferral);
    expect(spent.waitMs).toBeGreaterThan(500_000);
    expect(await errorAt({}, 'You have exceeded a secondary rate limit')).toMatchObject({ waitMs: 60_000 });
    expect(await errorAt({ 'x-ratelimit-remaining': '9', 'x-ratelimit-reset': reset })).toBeInstanceOf(
      Rejection,
    );
  });

  test('a commit with a thousand statuses gets no more', async () => {
    const { send, statuses } = await connect(github, githubStandIn());
    statuses.push(...Array(1000).fill({ sha: revision, context: 'headrace/full' }));
    await expect(send(finished())).rejects.toEqual(
      new Rejection('GitHub takes 1,000 statuses of one builder on one commit, and this one has them.'),
    );
  });

  test('posts are a second apart', async () => {
    const { send } = (await connect(github, githubStandIn())).open();
    const before = performance.now();
    await send(started());
    await send(finished());
    expect(performance.now() - before).toBeGreaterThan(990);
  });
});

test('a renamed repository is followed on its server, and the token goes to no other', async () => {
  const standIn = githubStandIn();
  const { send, server } = await connect(github, standIn, {}, '/team/old.git');
  const other = await connect(github, githubStandIn());
  const redirectTo = (origin) => (request) =>
    request.path.includes('/team/old')
      ? { status: 307, headers: { location: origin + request.path.replace('/old', '/widget') } }
      : standIn.answer(request);
  server.answer = redirectTo(server.url);
  await send(finished());
  expect(standIn.statuses).toMatchObject([{ state: 'failure' }]);

  server.answer = redirectTo(other.server.url);
  await expect(send(finished())).rejects.toThrow(/team\/old may have moved. Correct the repository's "url"/);
  expect(other.server.requests.all).toEqual([]);
});

describe("GitLab's rules", () => {
  test('a status that is running already stays so, and a link that is too long is left out', async () => {
    const { send, statuses } = await connect(gitlab, gitlabStandIn());
    for (const report of [started(), started(), finished({ url: `https://example.org/${'x'.repeat(250)}` })])
      await send(report);
    expect(statuses).toMatchObject([
      { state: 'running', ref: 'main' },
      { state: 'failed', ref: 'main' },
    ]);
    expect(statuses[1]).not.toHaveProperty('target_url');
  });

  test("a merge request's status goes to its source branch, or to the target if the fork refuses it", async () => {
    const branch = 'refs/merge-requests/3/head';
    const [target, fork] = [gitlabStandIn(), gitlabStandIn('8')];
    const { send, server } = await connect(gitlab, target);
    let answerOfFork = fork.answer;
    server.answer = (request) => {
      if (request.path === '/api/v4/projects/team%2Fwidget/merge_requests/3')
        return { status: 200, body: '{"source_project_id":8,"source_branch":"fix"}' };
      return (request.path.startsWith('/api/v4/projects/8/') ? answerOfFork : target.answer)(request);
    };
    await send(started({ branch }));
    answerOfFork = () => ({ status: 403 });
    await send(finished({ branch }));
    expect(fork.statuses).toMatchObject([{ ref: 'fix', state: 'running' }]);
    expect(target.statuses).toMatchObject([{ ref: branch, state: 'failed' }]);
  });

  test('a project that has moved gets its statuses by its id', async () => {
    const moved = gitlabStandIn('7');
    const { send, server } = await connect(gitlab, moved);
    server.answer = (request) => {
      if (request.path === '/api/v4/projects/7') return { status: 200, body: '{"id":7}' };
      if (!request.path.includes('team%2Fwidget')) return moved.answer(request);
      return request.body ? { status: 405 } : { status: 301, headers: { location: '/api/v4/projects/7' } };
    };
    await send(finished());
    expect(moved.statuses).toMatchObject([{ ref: 'main', state: 'failed' }]);
  });

  test('a conflict with another update is tried again', async () => {
    const { send, server } = await connect(gitlab, gitlabStandIn());
    server.answer = () => ({ status: 409 });
    await expect(send(finished())).rejects.not.toBeInstanceOf(Rejection);
  });
});
