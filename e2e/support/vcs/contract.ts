import { existsSync } from 'node:fs';
import { chmod, mkdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { BuildDetail } from '../../../main/model/views/builds/build.ts';
import type { ChangeView } from '../../../main/model/views/starting/change.ts';
import type { TryPreview } from '../../../main/model/views/starting/try.ts';
import { ROOT, TestFarm } from '../farm.ts';
import { gate } from '../gate.ts';
import { type Origin, Shell, type System, writeFiles } from './origin.ts';

const PICTURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 1, 2, 0xff, 0xfe, 13, 10]);
const METADATA = '^([.](git|svn|hg|bzr|arch-ids|headrace)|_darcs|CVS|[{]arch[}])$';
/** Prints a tree as JSON: each file's content, with a mark for what is not a plain file, and whether the tree has version control metadata. */
const LIST = `
  const fs = require('fs'), files = {};
  let hasMetadata = false;
  (function visit(prefix) {
    for (const name of fs.readdirSync(prefix || '.')) {
      const path = prefix + name, stats = fs.lstatSync(path);
      if (/${METADATA}/.test(name)) hasMetadata = true;
      else if (stats.isDirectory()) visit(path + '/');
      else if (stats.isSymbolicLink()) files[path] = '-> ' + fs.readlinkSync(path);
      else if (!/^[.](#|p4config)/.test(name)) files[path] = (stats.mode & 0o100 ? '* ' : '') + fs.readFileSync(path, 'latin1');
    }
  })('');
  console.log(JSON.stringify({ files, hasMetadata }));`;

/** What every version control system must do. The tests run in order, on one repository. */
export function versionControlContract(system: System): void {
  const odd = system.isAscii ? 'src/n a.txt' : 'src/ñ a.txt';
  const first = { 'a.txt': 'one\n', 'gone.txt': 'bye\n', 'logo.png': PICTURE.toString('latin1') };
  const second = { 'a.txt': 'two\n', 'logo.png': first['logo.png'], [odd]: 'odd\n' };
  const onTopic = { ...second, 'a.txt': 'topic\n', 'only.txt': 'here\n' };
  const revisions = { first: '', second: '', onTopic: '' };
  let farm: TestFarm;
  let origin: Origin;

  async function treeOf(build: BuildDetail) {
    expect(build.result, (await farm.rows(build, 'checkout')).join('\n')).toBe('success');
    return JSON.parse(await farm.text(build, 'list'));
  }
  const newest = async (builder: string) =>
    farm.show((await farm.list<BuildDetail>(`/builders/${builder}/builds`))[0]);
  const poll = () => farm.client.post('/repositories/widget/poll');

  function tryIn(cwd: string, args: string[], input = '') {
    const command = [join(ROOT, 'dist/headrace.cjs'), 'try', '--wait', '-b', 'update', ...args];
    return execa(process.execPath, command, { cwd, input, env: farm.env, extendEnv: false, reject: false });
  }

  beforeAll(async () => {
    farm = await TestFarm.create();
    // The other clients ignore such files by default.
    await writeFiles(farm.folder, {
      '.config/git/ignore': '*.o\n',
      '.hgrc': '[ui]\nignore = ~/.hgignore\n',
      '.hgignore': 'glob:*.o\n',
    });
    farm.env.XDG_CONFIG_HOME = undefined;
    origin = await system.create(new Shell(farm));
    revisions.first = await origin.commit(origin.trunk, { ...first, 'logo.png': PICTURE }, 'First');
    const steps = (mode: string) => [
      { type: 'checkout', mode },
      { name: 'list', command: [process.execPath, '-e', LIST] },
      { name: 'make', command: 'echo made >made.o; echo edited >>a.txt; rm logo.png' },
    ];
    const builder = (mode: string, PATH?: string) => ({ workers: 'here', env: { PATH }, steps: steps(mode) });
    const builders = {
      ...Object.fromEntries(['update', 'copy', 'clobber', 'export'].map((mode) => [mode, builder(mode)])),
      bare: builder('update', '/nowhere'),
      spied: builder('update', `${join(farm.folder, 'spy')}:${farm.env.PATH}`),
    };
    const workers = { here: { type: 'local', baseDir: join(farm.folder, 'work') } };
    await farm.start(
      JSON.stringify({ workers, builders, repositories: { widget: { ...origin.entry, pollInterval: 0 } } }),
    );
    await poll();
  });
  afterAll(() => farm.dispose());

  test('a poll reports each new commit once, with its branch, author, files and message', async () => {
    expect(await farm.list('/changes')).toEqual([]);
    const files = { 'a.txt': 'two\n', 'gone.txt': null, [odd]: 'odd\n' };
    revisions.second = await origin.commit(origin.trunk, files, 'Second <b> & more');
    await origin.branch();
    revisions.onTopic = await origin.commit(
      origin.topic,
      { 'a.txt': 'topic\n', 'only.txt': 'here\n' },
      'Topic',
    );
    await poll();
    await poll();

    const changes = await farm.list<ChangeView>('/changes');
    const on = (branch: string, comments: string) =>
      changes
        .filter((change) => change.branch === branch && change.comments === comments)
        // Subversion lists a new folder too.
        .map((change) => ({ ...change, files: change.files.filter((file) => file !== 'src').sort() }));
    expect(on(origin.trunk, 'Second <b> & more')).toMatchObject([
      { revision: revisions.second, files: Object.keys(files) },
    ]);
    expect(on(origin.topic, 'Topic')).toMatchObject([
      { revision: revisions.onTopic, files: ['a.txt', 'only.txt'] },
    ]);
    expect(on(origin.trunk, 'First')).toEqual([]);
    expect(changes[0].who).toMatch(/\w/);
    expect(Math.abs(Date.parse(changes[0].when) - Date.parse(changes[0].receivedAt))).toBeLessThan(600_000);
    expect(await farm.list('/builders/update/branches')).toEqual(
      expect.arrayContaining([origin.trunk, origin.topic]),
    );
  });

  test('update goes to any branch and revision, undoes edits, and keeps what was built', async () => {
    const latest = await farm.build('update');
    expect(await treeOf(latest)).toEqual({ files: second, hasMetadata: true });
    expect(latest.branch).toBe(origin.trunk);

    const stops = [
      [origin.topic, revisions.onTopic, onTopic],
      [origin.trunk, revisions.first, first],
    ] as const;
    for (const [branch, revision, files] of stops) {
      const build = await farm.build('update', { branch, revision });
      expect((await treeOf(build)).files).toEqual({ ...files, 'made.o': 'made\n' });
      expect(build.properties.got_revision).toBe(revision);
    }
  });

  test("later builds of a topic and of an old revision leave the default branch's status as it was", async () => {
    const status = (query = {}) => farm.client.get('/repositories/widget/status', { query });
    expect(await status()).toMatchObject({ state: 'passed', builds: [{ builder: 'update', number: 1 }] });
    expect(await status({ branch: origin.topic })).toMatchObject({
      revision: revisions.onTopic,
      builds: [{ number: 2 }],
    });
    expect(await farm.client.get('/builders/update')).toMatchObject({ lastBuild: { number: 1 } });
  });

  test.each(['copy', 'clobber', 'export'])(
    '%s gives a clean tree of any branch and revision',
    async (mode) => {
      const hasMetadata = mode !== 'export';
      const old = await farm.build(mode, { revision: revisions.first });
      expect(await treeOf(old)).toEqual({ files: first, hasMetadata });
      expect(old.properties.got_revision).toBe(revisions.first);
      expect(await treeOf(await farm.build(mode, { branch: origin.topic }))).toEqual({
        files: onTopic,
        hasMetadata,
      });
    },
  );

  test("a forcer gets each branch's own revisions, and never another branch's files under its name", async () => {
    const { client } = await farm.addUser('dev', 'force');
    const filesOf = async (branch: string, revision: string) => {
      const { buildset } = await client.post<{ buildset: number }>('/builders/copy/force', {
        branch,
        revision,
      });
      return (await treeOf(await farm.show((await farm.finished(buildset)).builds[0]))).files;
    };
    expect(await filesOf(origin.trunk, revisions.first)).toEqual(first);
    expect(await filesOf(origin.topic, revisions.onTopic)).toEqual(onTopic);
    // Where a revision is a time or a number of the whole repository, every branch has it.
    const outcome = await filesOf(origin.trunk, revisions.onTopic).catch((error: Error) => error.message);
    expect([second, expect.stringContaining('is on no branch or tag named')]).toContainEqual(outcome);
  });

  test('a branch or a revision that does not exist fails the checkout, and is named', async () => {
    for (const [name, request] of [
      ['nowhere', { branch: origin.topic.replace('topic', 'nowhere') }],
      ['never', { revision: 'never' }],
    ] as const) {
      const { result, steps } = await farm.build('clobber', request);
      expect([result, steps[0].text]).toEqual(['failure', expect.stringContaining(name)]);
    }
  });

  // A worker with no git is sent the tree instead.
  test.runIf(system.client !== 'git')('a missing client is named, with the worker', async () => {
    const { result, steps } = await farm.build('bare');
    expect(result).toBe('failure');
    expect(steps[0].text).toContain(`worker here: "${system.client}" was not found`);
  });

  test("a try builds the developer's tree exactly, and leaves nothing for the next build", async () => {
    const desk = join(farm.folder, 'desk');
    await origin.checkOut(origin.topic, desk);
    await origin.commitLocally?.(desk, { 'unpushed.txt': 'mine\n' });
    await writeFiles(desk, {
      'a.txt': 'tried\r\n',
      'only.txt': null,
      'logo.png': Buffer.concat([PICTURE, PICTURE]),
      'tools/run.sh': 'exit 0\n',
    });
    await chmod(join(desk, 'tools/run.sh'), 0o755);
    if (!['cvs', 'darcs'].includes(system.client)) await symlink('a.txt', join(desk, 'link'));
    const list = async () =>
      JSON.parse((await execa(process.execPath, ['-e', LIST], { cwd: desk })).stdout).files;
    const before = await list();
    await writeFiles(desk, { 'src/ignored.o': 'built' });

    const preview = await farm.client.post<TryPreview>('/try/preview', { folder: desk });
    expect(preview).toMatchObject({ repository: 'widget', branch: origin.topic });
    expect(preview.files).toContainEqual(
      expect.objectContaining({ path: 'tools/run.sh', status: 'untracked' }),
    );
    expect(preview.files).toContainEqual(expect.objectContaining({ path: 'only.txt', status: 'deleted' }));

    const tried = await tryIn(join(desk, 'src'), system.client === 'baz' ? ['--vc=baz'] : []);
    expect(tried.exitCode, tried.stderr + tried.stdout).toBe(0);
    expect((await treeOf(await newest('update'))).files).toEqual(before);
    expect(await list()).toEqual({ ...before, 'src/ignored.o': 'built' });

    const next = await farm.build('update', { branch: origin.topic });
    expect((await treeOf(next)).files).toEqual({ ...onTopic, 'made.o': 'made\n' });
  });

  test("a patch from the system's own diff is applied, and one that does not fit names its file", async () => {
    const desk = join(farm.folder, 'patcher');
    await origin.checkOut(origin.trunk, desk);
    await writeFiles(desk, { 'a.txt': 'patched\n' });
    const patch = (await origin.diff?.(desk)) ?? '--- a.txt\n+++ a.txt\n@@ -1 +1 @@\n-two\n+patched\n';

    const tried = await tryIn(farm.folder, ['--diff', '-', '--baserev', revisions.second], patch);
    expect(tried.exitCode, tried.stderr + tried.stdout).toBe(0);
    expect((await treeOf(await newest('update'))).files).toEqual({ ...second, 'a.txt': 'patched\n' });

    const refused = await tryIn(farm.folder, ['--diff', '-', '--branch', origin.topic], patch);
    expect([refused.exitCode, refused.stderr]).toEqual([1, expect.stringMatching(/does not apply.*a\.txt/)]);
  });

  test('after SIGKILL to the master, a checkout goes on to the same revision, and repeats no command', async () => {
    const [away, calls, spy] = [gate(farm, 'away'), join(farm.folder, 'calls'), join(farm.folder, 'spy')];
    await mkdir(spy);
    const script = `#!/bin/sh\nPATH=${farm.env.PATH}\necho "$*" >>${calls}\n${away.wait}\nexec ${system.client} "$@"\n`;
    await writeFile(join(spy, system.client), script, { mode: 0o755 });
    await farm.force('spied');
    await expect.poll(() => existsSync(calls)).toBe(true);

    await farm.stop('SIGKILL');
    await origin.commit(origin.trunk, { 'a.txt': 'three\n' }, 'Third');
    await farm.start();
    await away.open();

    expect((await treeOf(await farm.buildWhen('spied', 1))).files).toEqual(second);
    const made = (await readFile(calls, 'utf8')).split('\n');
    expect(made).toEqual([...new Set(made)]);
    await poll();
    expect(
      (await farm.list<ChangeView>('/changes')).filter(({ comments }) => comments === 'Third'),
    ).toHaveLength(1);
  });
}
