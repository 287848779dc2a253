import * as fs from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { startGitServer } from '../../e2e/support/git-server.ts';
import { filesHolding } from '../../e2e/support/live-files.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import type { BuildDetail } from '../model/views/builds/build.ts';

const PASSWORD = 'tr0ub4dor';

const farm = await BuildHarness.forFile();
await farm.start('');

async function repository(name: string, files: Record<string, string>): Promise<TestRepository> {
  const created = await TestRepository.create(join(farm.folder, 'repos', name));
  await created.commit(files);
  return created;
}

/** Commits `target`'s HEAD as the only submodule of `owner`. */
async function link(owner: TestRepository, path: string, url: string, target: TestRepository): Promise<void> {
  fs.writeFileSync(join(owner.folder, '.gitmodules'), `[submodule "a.b"]\npath = ${path}\nurl = ${url}\n`);
  fs.mkdirSync(join(owner.folder, path), { recursive: true });
  const commit = await target.git('rev-parse', 'HEAD');
  await owner.git('update-index', '--add', '--cacheinfo', `160000,${commit},${path}`);
  await owner.commit({});
}

function configure(url: string, builders: Record<string, string>, rest = ''): Promise<void> {
  const entries = Object.entries(builders).map(
    ([name, steps]) => `${name}: { workers: [w], steps: [${steps}] }`,
  );
  return farm.reconfigure(`
workers: { w: { type: local } }
repositories: { app: { type: git, url: "${url}", pollInterval: 1h } }
builders: { ${entries.join(', ')} }
${rest}`);
}

const folderOf = (builder: string): string => join(farm.home, 'workers/w', builder, 'build');

/** What the build's folder holds, without the insides of any `.git`. */
function treeOf({ builder, result, text }: BuildDetail): string {
  expect(result, text).toBe('success');
  const paths = fs.readdirSync(folderOf(builder), { recursive: true, encoding: 'utf8' });
  return paths
    .filter((path) => !path.includes('.git/') && !path.endsWith('.gitmodules'))
    .sort()
    .join(' ');
}

/** Serves the repositories to whoever has the password, and gives their URL. */
async function serve(admits: (agent: string) => boolean = () => true): Promise<string> {
  const { port, stop } = await startGitServer(
    join(farm.folder, 'repos'),
    (headers) => headers.authorization === `Basic ${btoa(`ci:${PASSWORD}`)}` && admits(headers['user-agent']),
  );
  onTestFinished(stop);
  return `http://ci:${PASSWORD}@127.0.0.1:${port}`;
}

test('submodules follow each revision exactly, as their URL changes and they come and go', async () => {
  const [app, lib, deep, fork] = await Promise.all(
    ['app', 'lib', 'deep', 'fork'].map((name) => repository(name, { [`${name}.c`]: name })),
  );
  await link(lib, 'ñ deep', '../deep', deep);
  await link(app, 'libs/x', '../lib', lib);
  await app.git('branch', 'first');
  await link(app, 'libs/x', fork.folder, fork);
  await app.git('branch', 'forked');
  await app.git('rm', '--quiet', 'libs/x');
  await app.commit({ '.gitmodules': null });
  await app.git('branch', 'without');
  await app.commit({ 'libs/x/vendored.c': '' });
  await configure(app.folder, {
    update: '{ type: checkout, submodules: true }, { command: git status --porcelain; git submodule status }',
    export: '{ type: checkout, submodules: true, mode: export }',
    plain: '{ type: checkout }',
  });

  const first = await farm.build('update', { branch: 'first' });
  expect(treeOf(first)).toBe(
    '.git app.c libs libs/x libs/x/.git libs/x/lib.c libs/x/ñ deep libs/x/ñ deep/.git libs/x/ñ deep/deep.c',
  );
  expect(await farm.text(first, 'shell')).toMatch(/^ [\da-f]{40} libs\/x.*\n$/);
  const forked = '.git app.c libs libs/x libs/x/.git libs/x/fork.c';
  for (const [branch, tree] of [
    ['forked', forked],
    ['without', '.git app.c'],
    ['forked', forked],
    ['main', '.git app.c libs libs/x libs/x/vendored.c'],
  ]) {
    const build = await farm.build('update', { branch });
    expect(treeOf(build)).toBe(tree);
    expect((await farm.rows(build, 'checkout')).join()).not.toContain('Trying again');
  }
  expect(treeOf(await farm.build('export', { branch: 'first' }))).toBe(
    'app.c libs libs/x libs/x/lib.c libs/x/ñ deep libs/x/ñ deep/deep.c',
  );
  expect(treeOf(await farm.build('plain', { branch: 'first' }))).toBe('.git app.c libs libs/x');
});

test("a relative submodule of a developer's clone is found beside the clone's origin", async () => {
  const [top, part] = [await repository('top', { a: '' }), await repository('part', { b: '' })];
  await link(top, 'part', '../part', part);
  const clone = join(farm.folder, 'desk', 'top');
  await top.git('clone', '.', clone);
  await configure(clone, { cloned: '{ type: checkout, submodules: true }' });
  expect(treeOf(await farm.build('cloned'))).toBe('.git a part part/.git part/b');
});

test('a second checkout, of another branch, leaves the build its own branch and revision', async () => {
  const origin = await repository('site', { page: '' });
  const pages = await origin.git('rev-parse', 'HEAD');
  await origin.git('branch', 'pages');
  const revision = await origin.commit({ code: '' });
  const steps = [
    '{ type: checkout }',
    '{ type: checkout, branch: pages, workdir: pages }',
    '{ name: deploy, command: git -C ../pages rev-parse HEAD, doStepIf: { branch: main } }',
  ];
  await configure(origin.folder, { site: steps.join() });
  const build = await farm.build('site');
  expect(build).toMatchObject({ branch: 'main', revision, properties: { branch: 'main' } });
  expect(await farm.text(build, 'deploy')).toBe(`${pages}\n`);
});

test('a detached clone is not sent again what it has', async () => {
  const app = await repository('detached', { a: '' });
  await configure(app.folder, { detached: '{ type: checkout }' });
  const revision = await app.git('rev-parse', 'HEAD');
  await farm.build('detached', { revision });
  await farm.build('detached', { revision: await app.commit({ b: 'b' }) });
  const { stdout } = await execa('git', ['count-objects', '-v'], { cwd: folderOf('detached') });
  expect(stdout).toContain('in-pack: 6\n');
});

test("a remote repository cannot take one of the master's folders as a submodule", async () => {
  const [app, secret] = await Promise.all(['remote', 'private'].map((name) => repository(name, { name })));
  await link(app, 'loot', secret.folder, secret);
  await configure(`${await serve()}/remote`, { remote: '{ type: checkout, submodules: true }' });
  const build = await farm.build('remote');
  expect(build.result).toBe('failure');
  expect(build.steps[0].text).toContain('is a folder');
});

test('a worker fetches for itself, and the password is left nowhere', async () => {
  const [app, lib] = await Promise.all(['guarded', 'guarded-lib'].map((name) => repository(name, { name })));
  await link(app, 'lib', '../guarded-lib', lib);
  let admitsWorker = true;
  const url = await serve((agent) => agent !== 'worker' || admitsWorker);
  const gitconfig = join(farm.folder, 'worker.gitconfig');
  fs.writeFileSync(gitconfig, '[credential]\nhelper = store\n[http]\nuserAgent = worker\n');
  await farm.reconfigure(`
workers: { w: { type: local } }
repositories: { app: { type: git, url: "${url}/guarded", pollInterval: 1h } }
builders:
  direct:
    workers: [w]
    env: { GIT_CONFIG_GLOBAL: ${gitconfig} }
    steps: [{ type: checkout, fetch: worker, submodules: true }, { command: touch built }]`);
  expect(treeOf(await farm.build('direct'))).toBe('.git built lib lib/.git lib/name name');

  admitsWorker = false;
  const refused = await farm.build('direct');
  expect(refused.steps[0].text).toMatch(/^w cannot read http:\/\/127.*remove "fetch: worker"/);
  expect(fs.existsSync(join(folderOf('direct'), 'built'))).toBe(true);
  expect((await farm.rows(refused, 'checkout')).join()).not.toContain(PASSWORD);
  const places = filesHolding(farm.folder, PASSWORD).filter((file) => !file.includes('/farm.yaml.history/'));
  expect(places).toEqual([join(farm.home, 'farm.yaml')]);
});

test("a submodule's absolute URL gets the password on the repository's server, and on no other", async () => {
  const [app, lib] = await Promise.all(['lender', 'borrower'].map((name) => repository(name, { name })));
  const url = await serve();
  const bare = url.replace(/ci:.*@/, '');
  await link(app, 'lib', `${bare}/borrower`, lib);
  await configure(`${url}/lender`, {
    lent: '{ type: checkout, submodules: true }, { command: git remote get-url origin; git -C lib remote get-url origin }',
  });
  const build = await farm.build('lent');
  expect(treeOf(build)).toBe('.git lib lib/.git lib/name name');
  expect(await farm.text(build, 'shell')).toBe(`${bare}/lender\n${bare}/borrower\n`);

  const offered = new Set<string | undefined>();
  const other = await startGitServer(
    join(farm.folder, 'repos'),
    ({ authorization }) => !offered.add(authorization),
  );
  onTestFinished(other.stop);
  await link(app, 'lib', `http://127.0.0.1:${other.port}/borrower`, lib);
  expect((await farm.build('lent')).result).toBe('failure');
  expect([...offered]).toEqual([undefined]);
});

test('alwaysUseLatest takes the tip for its own build and children, and for nobody else', async () => {
  const app = await repository('latest', { a: '' });
  const asked = await app.git('rev-parse', 'HEAD');
  const tip = await app.commit({ b: '' });
  await configure(
    app.folder,
    {
      latest: '{ type: checkout, alwaysUseLatest: true }, { type: trigger, schedulers: [next] }',
      child: '{ type: checkout }',
      exact: '{ type: checkout }',
    },
    `schedulers:
  next: { type: triggerable, builders: [child] }
  both: { type: change, branches: [main], treeStableTimer: 0, builders: [latest, exact] }`,
  );
  await farm.client.post('/changes', { who: 'tester', repository: 'app', branch: 'main', revision: asked });
  const builds = await Promise.all(['latest', 'child', 'exact'].map((name) => farm.buildWhen(name, 1)));
  expect(builds.map(({ properties }) => properties.got_revision)).toEqual([tip, tip, asked]);
});

test('a checkout is tried again until the repository answers, and no more often than asked', async () => {
  await repository('flaky', { a: '' });
  let isUp = false;
  await configure(`${await serve(() => isUp)}/flaky`, {
    patient: '{ type: checkout, retry: { repeats: 100, delay: 100ms } }',
    hasty: '{ type: checkout, retry: { repeats: 2, delay: 0 } }',
  });
  const hasty = await farm.build('hasty');
  expect(hasty.result).toBe('failure');
  expect((await farm.rows(hasty, 'checkout')).filter((row) => row.startsWith('Trying again'))).toHaveLength(
    2,
  );

  await farm.force('patient');
  await farm.buildWhen('patient', 1, ({ steps }) => steps[0].logs.length > 0);
  isUp = true;
  expect(treeOf(await farm.buildWhen('patient', 1))).toBe('.git a');
});
