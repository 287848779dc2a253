import { once } from 'node:events';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import { MIRROR_DAMAGE } from '../../../e2e/support/mirror-damage.ts';
import { git } from './git.ts';
import { inspectGit } from './inspect.ts';
import { Mirror } from './mirror.ts';
import { Git } from './run-git.ts';

vi.stubEnv('GIT_CONFIG_GLOBAL', '/dev/null');
vi.stubEnv('no_proxy', '*');

const LATEST = { branch: null, revision: null };

async function open(url = 'origin') {
  const home = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(home, { recursive: true }));
  const [cache, shutdown] = [join(home, 'mirror'), new AbortController()];
  const repository = git.open({ url }, { home, cache, signal: shutdown.signal });
  let position: unknown = null;
  async function poll(include?: { pullRequests: boolean }) {
    const polled = await repository.poll(position, include);
    position = polled.position;
    return polled.changes;
  }
  return { origin: await TestRepository.create(join(home, 'origin')), repository, cache, shutdown, poll };
}

/** A repository with one commit, which has been polled. */
async function watched() {
  const opened = await open();
  const first = await opened.origin.commit({ 'a.txt': '1' });
  expect(await opened.poll()).toEqual([]);
  return { ...opened, first };
}

async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { server, address: `127.0.0.1:${(server.address() as AddressInfo).port}` };
}

describe('polling', () => {
  test('gives each new commit once, oldest first, with its author, message and files', async () => {
    const { origin, poll } = await watched();
    const moved = await origin.commit(
      { 'a.txt': null, 'b.txt': '1' },
      { author: 'one', message: 'Move\n\nWhy' },
    );
    const empty = await origin.commit({}, { author: 'two' });
    expect(await poll()).toMatchObject([
      { revision: moved, who: 'one <one@example.org>', comments: 'Move\n\nWhy', files: ['a.txt', 'b.txt'] },
      { revision: empty, who: 'two <two@example.org>', files: [], branch: 'main', onDefaultBranch: true },
    ]);
    expect(await poll()).toEqual([]);
  });

  test('gives the one commit of a new branch, with its names intact, and goes on when that is deleted', async () => {
    const { origin, poll } = await watched();
    await origin.git('checkout', '-b', 'fix/größe');
    await origin.commit({ 'ñ a.txt': '', 'line\nbreak': '' });
    await origin.git('checkout', 'main');
    expect(await poll()).toMatchObject([
      { branch: 'fix/größe', onDefaultBranch: false, files: ['line\nbreak', 'ñ a.txt'] },
    ]);

    await origin.git('branch', '-D', 'fix/größe');
    await origin.git('branch', 'fix');
    const revision = await origin.commit({});
    expect(await poll()).toMatchObject([{ branch: 'fix' }, { branch: 'main', revision }]);
  });

  test('lists for a merge the files that differ from its first parent', async () => {
    const { origin, poll } = await watched();
    await origin.git('checkout', '-b', 'topic');
    await origin.commit({ 'src/topic.c': '' });
    await origin.git('checkout', 'main');
    await origin.commit({ 'docs/main.md': '' });
    await origin.git('merge', '--no-ff', 'topic', '-m', 'Merge');
    expect((await poll()).find(({ comments }) => comments === 'Merge').files).toEqual(['src/topic.c']);
  });

  test('gives the new tip after a forced push, even with the mirror deleted', async () => {
    const { origin, poll, cache } = await watched();
    await origin.git('commit', '--amend', '-m', 'Amended');
    await rm(cache, { recursive: true });
    expect(await poll()).toMatchObject([{ comments: 'Amended' }]);
  });

  test('gives the tip of a branch that was reset to an older commit', async () => {
    const { origin, poll, first } = await watched();
    await origin.commit({});
    await poll();
    await origin.git('reset', '--hard', first);
    expect(await poll()).toMatchObject([{ revision: first }]);
  });

  test('gives the first commit of a repository that was empty', async () => {
    const { origin, poll, repository } = await open();
    expect(await poll()).toEqual([]);
    await expect(repository.resolve(LATEST)).rejects.toThrow('has no default branch. Commit to it');
    await origin.commit({ 'a.txt': '' });
    expect(await poll()).toMatchObject([{ files: ['a.txt'] }]);
  });

  test('is not held up by a lock that a killed git left in the mirror', async () => {
    const { origin, poll, cache } = await watched();
    await mkdir(join(cache, 'refs/heads'));
    for (const lock of ['refs/heads/main.lock', 'packed-refs.lock']) await writeFile(join(cache, lock), '');
    const revision = await origin.commit({});
    expect(await poll()).toMatchObject([{ revision }]);
  });

  test('fails without showing the password in its URL', async () => {
    const { address } = await serve((_request, response) => response.writeHead(403).end());
    const url = `http://ci:hunter2@${address}/a.git`;
    const { message } = await (await open(url)).poll().catch((error) => error);
    expect(message).toContain(`Cannot read http://***@${address}/a.git`);
    expect(message + git.address({ url })).not.toContain('hunter2');
  });

  test('of a server that never answers ends at a shutdown, with its helper', async () => {
    const { server, address } = await serve(() => undefined);
    const { poll, shutdown } = await open(`http://${address}/a.git`);
    const polled = expect(poll()).rejects.toThrow('Cannot read');
    const [{ socket }] = await once(server, 'request');
    shutdown.abort();
    await Promise.all([polled, once(socket, 'close')]);
  });
});

describe("the user's own set-up of git", () => {
  function setEnv(variables: Record<string, string>) {
    for (const [name, value] of Object.entries(variables)) {
      const before = process.env[name];
      vi.stubEnv(name, value);
      onTestFinished(() => void vi.stubEnv(name, before));
    }
  }
  const configure = (key: string, value: string) =>
    setEnv({ GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: key, GIT_CONFIG_VALUE_0: value });

  test('does not hide that a submodule has moved', async () => {
    const { origin, poll, first } = await watched();
    await origin.git('update-index', '--add', '--cacheinfo', `160000,${first},library`);
    await origin.git('commit', '-m', 'Move the library');
    configure('diff.ignoreSubmodules', 'all');
    expect(await poll()).toMatchObject([{ files: ['library'] }]);
  });

  test('may distrust bare repositories', async () => {
    const { origin, cache, shutdown } = await watched();
    configure('safe.bareRepository', 'explicit');
    const context = { home: cache, signal: shutdown.signal };
    expect(await inspectGit(`file://${origin.folder}`, context, (summary) => summary.read('a.txt'))).toBe(
      '1',
    );
  });

  test('may speak German, and an origin that was empty may turn out to use SHA-256', async () => {
    const { origin, poll } = await open();
    await rm(join(origin.folder, '.git'), { recursive: true });
    await origin.git('init', '--object-format=sha256');
    setEnv({ LC_ALL: 'C.UTF-8', LANGUAGE: 'de' });
    await poll();
    const revision = await origin.commit({});
    expect(await poll()).toMatchObject([{ revision }]);
  });
});

describe('many branches in one poll', () => {
  test('each get the commits that they would get alone', async () => {
    const { origin, poll, first } = await watched();
    const commitOn = async (branch: string, start: string, ...messages: string[]) => {
      await origin.git('checkout', '-B', branch, start);
      for (const message of messages) await origin.commit({ [message]: '' }, { message });
    };
    for (const name of ['ahead', 'merging', 'old', 'reset']) await commitOn(name, first, `${name} 1`);
    await poll();
    await commitOn('ahead', 'ahead', 'ahead 2', 'ahead 3');
    await commitOn('fresh', 'ahead', 'fresh 1');
    await commitOn('merging', 'merging');
    await origin.git('merge', 'old', '-m', 'merge');
    await commitOn('reset', first);
    await commitOn('twin', 'old');
    expect((await poll()).map(({ branch, files }) => `${branch}: ${files}`)).toEqual([
      ...['ahead: ahead 2', 'ahead: ahead 3', 'fresh: ahead 2', 'fresh: ahead 3', 'fresh: fresh 1'],
      ...['merging: old 1', 'merging: old 1', 'reset: a.txt', 'twin: old 1'],
    ]);
  });

  test('take no more git processes than two do', async () => {
    const { origin, poll } = await watched();
    const run = vi.spyOn(Git.prototype, 'run');
    onTestFinished(() => run.mockRestore());
    async function processesFor(count: number) {
      await origin.commitOnBranches(count);
      run.mockClear();
      expect(await poll()).toHaveLength(count);
      return run.mock.calls.length;
    }
    const forTwo = await processesFor(2);
    expect([await processesFor(200), await processesFor(200)]).toEqual([forTwo, forTwo]);
  });
});

describe('a damaged mirror', () => {
  test.each(Object.entries(MIRROR_DAMAGE))('is fetched again by a poll: %s', async (_name, damage) => {
    const { origin, poll, cache } = await watched();
    await damage(cache);
    const revision = await origin.commit({ 'a.txt': '2' });
    expect(await poll()).toMatchObject([{ revision, files: ['a.txt'] }]);
  });

  test('is not suspected for a mistyped revision, or while the origin is out of reach', async () => {
    const { origin, repository, poll } = await watched();
    const repair = vi.spyOn(Mirror.prototype, 'repair');
    onTestFinished(() => repair.mockRestore());
    await expect(repository.resolve({ ...LATEST, revision: 'f'.repeat(40) })).rejects.toThrow('pushed');
    await rm(origin.folder, { recursive: true });
    await expect(poll()).rejects.toThrow('Cannot read');
    expect(repair).not.toHaveBeenCalled();
  });
});

describe('resolving', () => {
  test('settles the default branch, an abbreviation and a tag', async () => {
    const { origin, repository, first } = await watched();
    await origin.git('tag', '-a', 'v1', '-m', 'One');
    const latest = await origin.commit({});
    expect(await repository.resolve(LATEST)).toEqual({ branch: 'main', revision: latest });
    for (const wanted of [{ revision: first.slice(0, 8) }, { revision: 'v1' }, { branch: 'v1' }])
      expect(await repository.resolve({ ...LATEST, ...wanted })).toMatchObject({ revision: first });
  });

  test('takes HEAD for the tip of the branch', async () => {
    const { repository, first } = await watched();
    expect(await repository.resolve({ branch: null, revision: 'HEAD' })).toEqual({
      branch: 'main',
      revision: first,
    });
  });

  test('names a missing branch or revision', async () => {
    const { repository } = await watched();
    await expect(repository.resolve({ ...LATEST, branch: 'mian' })).rejects.toThrow('Did you mean "main"?');
    await expect(repository.resolve({ ...LATEST, revision: 'f'.repeat(40) })).rejects.toThrow(
      'Has it been pushed?',
    );
  });

  test('needs the origin for the latest commit, but not for one that the mirror has', async () => {
    const { origin, repository, first } = await watched();
    await rm(origin.folder, { recursive: true });
    await expect(repository.resolve(LATEST)).rejects.toThrow('Cannot read');
    expect(await repository.resolve({ ...LATEST, revision: first })).toMatchObject({ revision: first });
  });
});

describe('tags', () => {
  test('each new or moved one is one change, at its commit', async () => {
    const { origin, poll, first } = await watched();
    const second = await origin.commit({ 'a.txt': '2' }, { message: 'Second' });
    await origin.git('tag', 'light', first);
    await origin.git('tag', '-am', 'Release', 'release/größe');
    await origin.git('tag', '-am', 'Tag of a tag', 'signed', 'release/größe');
    await origin.git('tag', '-am', 'No commit', 'key', 'main:a.txt');
    expect(await poll()).toMatchObject([
      { branch: 'main' },
      { branch: 'refs/tags/light', revision: first, onDefaultBranch: false, files: [] },
      { branch: 'refs/tags/release/größe', revision: second, comments: 'Second', files: [] },
      { branch: 'refs/tags/signed', revision: second, who: 'tester <tester@example.org>' },
    ]);

    await origin.git('tag', '-f', 'light', second);
    await origin.git('tag', '-fam', 'Other words', 'release/größe');
    await origin.git('tag', '-d', 'signed');
    expect(await poll()).toMatchObject([{ branch: 'refs/tags/light', revision: second }]);
    expect(await poll()).toEqual([]);
  });

  test('are only recorded by the first poll, and by the first after an upgrade', async () => {
    const { origin, repository, first } = await watched();
    await origin.git('tag', 'old');
    expect((await repository.poll(null)).changes).toEqual([]);
    const { position, changes } = await repository.poll({ branches: [['main', first]] });
    expect(changes).toEqual([]);
    await origin.git('tag', 'new');
    expect((await repository.poll(position)).changes).toMatchObject([{ branch: 'refs/tags/new' }]);
  });

  test('a branch that is named like one does not pass for it', async () => {
    const { origin, repository, poll, first } = await watched();
    await origin.git('tag', 'v1');
    await poll();
    await origin.git('switch', '-c', 'refs/tags/v1');
    const revision = await origin.commit({});
    const branch = 'refs/tags/v1';
    expect(await poll()).toEqual([]);
    expect(await repository.resolve({ ...LATEST, branch })).toEqual({ branch, revision: first });
    expect(await repository.holds({ branch, revision })).toBe(false);
    await expect(repository.resolve({ ...LATEST, branch: 'refs/tags/v11' })).rejects.toThrow('no tag "v11"');
  });
});

describe('pull requests', () => {
  const WANTED = { pullRequests: true };

  /** Commits on top of `base`, where only the ref leads. */
  async function propose(origin: TestRepository, ref: string, base: string, ...messages: string[]) {
    await origin.git('switch', '--detach', base);
    for (const message of messages) await origin.commit({ [message]: '1' }, { message });
    await origin.git('update-ref', ref, 'HEAD');
    await origin.git('switch', 'main');
    return origin.git('rev-parse', ref);
  }

  test('are seen only on request, and the first such poll fetches none', async () => {
    const { origin, poll, repository } = await watched();
    const old = await propose(origin, 'refs/pull/1/head', 'main', 'old');
    expect(await poll()).toEqual([]);
    expect(await poll(WANTED)).toEqual([]);
    expect(await repository.knownRevisions([old])).toEqual(new Set());

    await propose(origin, 'refs/pull/1/head', old, 'more');
    await propose(origin, 'refs/pull/1/merge', old, 'merge');
    await propose(origin, 'refs/merge-requests/2/head', 'main', 'one', 'two');
    expect((await poll(WANTED)).map(({ branch, comments }) => `${branch} ${comments}`)).toEqual([
      'refs/merge-requests/2/head one',
      'refs/merge-requests/2/head two',
      'refs/pull/1/head more',
    ]);
    expect(await poll(WANTED)).toEqual([]);
    expect(await repository.branches()).toEqual(['main']);
  });

  test('one from a branch has all its commits, and one that was merged meanwhile has none', async () => {
    const { origin, poll } = await watched();
    await poll(WANTED);
    await origin.git('merge', await propose(origin, 'refs/pull/1/head', 'main', 'merged'));
    await origin.git('branch', 'topic', await propose(origin, 'refs/pull/2/head', 'main', 'one', 'two'));
    const proposed = (await poll(WANTED)).filter(({ branch }) => branch?.startsWith('refs/'));
    expect(proposed.map(({ comments }) => comments)).toEqual(['one', 'two']);
  });

  test('one that cannot be fetched holds up nothing else', async () => {
    const { origin, repository } = await watched();
    const { position } = await repository.poll(null, WANTED);
    await origin.git('update-ref', 'refs/pull/1/head', 'main^{tree}');
    await propose(origin, 'refs/pull/2/head', 'main', 'sound');
    const { changes, warning } = await repository.poll(position, WANTED);
    expect(changes).toMatchObject([{ comments: 'sound' }]);
    expect(warning).toContain('Cannot fetch refs/pull/1/head');
  });
});
