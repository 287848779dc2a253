import { existsSync } from 'node:fs';
import { mkdir, readdir, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { COPY_LIFETIME_MS } from '../model/run.ts';
import { sendFolder } from './send-folder.ts';

const farm = await BuildHarness.forFile();
await farm.start(`
workers:
  plain: { type: local, baseDir: ${farm.folder}/plain }
  fast: { type: local, baseDir: ${farm.folder}/fast, labels: [gpu] }`);
const folder = join(farm.folder, 'work');
await mkdir(folder);
await writeFile(join(folder, 'a.txt'), 'one\n');
await writeFile(join(folder, 'b.txt'), 'two\n');

async function submit(body: object, client = farm.client): Promise<number> {
  const tree = await sendFolder(farm.client, folder, farm.home);
  return (await client.post('/runs', { folder, tree, command: ['true'], ...body })).buildset;
}

const run = async (body: object) => farm.show((await farm.finished(await submit(body))).builds[0]);

test('a second run goes to the worker that has the copy, is sent what changed, and finds what was made', async () => {
  const first = await run({ requires: ['gpu'], command: ['echo kept > made.o'] });
  expect(first).toMatchObject({ worker: 'fast', run: true, steps: [{ text: '2 files sent' }, {}] });
  await writeFile(join(folder, 'b.txt'), '%(secret:key)s\n');

  const second = await run({
    command: ['grep', '-hF', '-e', 'kept', '-e', '%(secret:key)s', 'made.o', 'b.txt'],
  });
  expect(second).toMatchObject({ worker: 'fast', result: 'success', steps: [{ text: '1 file sent' }, {}] });
  expect(await farm.text(second, 'command')).toBe('kept\n%(secret:key)s\n');
});

test('the master is sent no file that it has', async () => {
  const upload = vi.spyOn(farm.client, 'upload');
  await sendFolder(farm.client, folder, farm.home);
  expect(upload.mock.calls.map(([route]) => route)).toEqual(['/runs/trees/:tree']);
  upload.mockRestore();
});

test("a farm's home is never sent, whether it is the folder itself or is named through a link", async () => {
  const project = join(farm.folder, 'project');
  const [home, link] = [join(project, 'farm'), join(farm.folder, 'link-to-farm')];
  await mkdir(project);
  const withoutHome = await sendFolder(farm.client, project, home);
  await mkdir(home);
  await writeFile(join(home, 'key'), 'secret\n');
  await symlink(home, link);

  expect(await sendFolder(farm.client, project, link)).toBe(withoutHome);
  await expect(sendFolder(farm.client, home, home)).rejects.toThrow("is the farm's home");
});

test('a clean run that fails is listed as a run, and is no builder, problem or rebuild', async () => {
  const build = await run({ clean: true, command: ['test -e made.o || exit 3'] });
  expect(build).toMatchObject({ result: 'failure', properties: { exit_status: 3 } });
  expect(await farm.client.get('/try')).toMatchObject({
    recent: [],
    runs: [{ reason: 'test -e made.o || exit 3' }, {}, {}],
  });
  expect([await farm.list('/builders'), await farm.list('/problems')]).toEqual([[], []]);
  await expect(farm.client.post(`/buildsets/${build.buildset}/rebuild`)).rejects.toThrow(
    'Run its command again',
  );
});

test.each([
  [{ worker: 'fats' }, 'Did you mean "fast"?'],
  [{ requires: ['gpu', 'big'] }, 'No worker has all the labels "gpu", "big"'],
  [{ worker: 'plain', requires: ['gpu'] }, 'plain does not have the label "gpu"'],
  [{ get: ['../a.txt'] }, 'inside the folder'],
  [{ workdir: '/tmp' }, 'inside the folder'],
  [{ tree: '0'.repeat(64) }, 'did not arrive whole'],
])('the run %j is refused', async (body, message) => {
  await expect(submit(body)).rejects.toThrow(message);
});

test('a list or a pack that is not what it claims is refused', async () => {
  const send = (route: string) => farm.client.upload(route, Readable.from(['nonsense']));
  await expect(send(`/runs/trees/${'0'.repeat(64)}`)).rejects.toThrow('did not arrive whole');
  const tree = await sendFolder(farm.client, folder, farm.home);
  await expect(send(`/runs/trees/${tree}/files`)).rejects.toThrow('did not arrive whole');
});

test('only an administrator may run a command', async () => {
  await expect(submit({}, (await farm.addUser('dev', 'force')).client)).rejects.toThrow('admin');
});

test('the copies of a folder are deleted once it has had no run for two weeks', async () => {
  const copies = async () => {
    await farm.client.post('/storage/clean');
    const trees = await readdir(join(farm.home, 'cache-store/working-folders/trees'));
    const [copy = 'none'] = await readdir(join(farm.folder, 'fast/.run'));
    return { trees: trees.length, hasCopy: existsSync(join(farm.folder, 'fast/.run', copy)) };
  };
  farm.clock.advance(2 * 3600_000);
  expect(await copies()).toEqual({ trees: 1, hasCopy: true });
  farm.clock.advance(COPY_LIFETIME_MS);
  // Retention believes such a jump of the clock only once it has lasted a day.
  await copies();
  farm.clock.advance(25 * 3600_000);
  // The jump may have cost the worker its connection, and an offline one is left for a later cleaning.
  await farm.until(async () => !(await copies()).hasCopy);
  expect(await copies()).toEqual({ trees: 0, hasCopy: false });
});
