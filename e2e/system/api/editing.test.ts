import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type {
  ConfigOutline,
  ConfigText,
  ConfigVersion,
  EditPreview,
} from '../../../main/model/views/farm/config.ts';
import type { Section } from '../../../main/model/views/shape.ts';
import type { TestFarm } from '../../support/farm.ts';
import { newFarm, startFarm } from '../../support/farm-fixture.ts';
import { gate } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';

const FARM = `# mine
workers:
  here: { type: local }
builders:
  a: &a
    workers: [here]   # the only one
    steps: [{ command: echo 007 }]
  b: { <<: *a }
`;

const fileOf = (farm: TestFarm) => readFile(join(farm.home, 'farm.yaml'), 'utf8');

/** An edit that changes nothing yet, as a form begins with. */
async function open(farm: TestFarm, section: string, name: string | null) {
  const { entries } = await farm.client.get<ConfigOutline>('/config/entries');
  const entry = entries.find((each) => each.section === section && each.name === name);
  return { section, name, value: entry?.value as object, replaces: { name, version: entry?.version } };
}

async function save(farm: TestFarm, section: string, name: string | null, changes: object) {
  return farm.client.post('/config/edits', { ...(await open(farm, section, name)), ...changes });
}

test('a form saves beside edits made elsewhere, but never over them, and every version can be restored', async () => {
  const farm = await startFarm(FARM);
  const [worker, builder] = [await open(farm, 'workers', 'here'), await open(farm, 'builders', 'b')];
  const { version } = await farm.client.get<ConfigText>('/config/text');
  const byHand = FARM.replace('*a }', '*a, category: x }');
  await farm.write('farm.yaml', byHand);

  await expect(farm.client.post('/config/edits', builder)).rejects.toThrow('"b" was changed elsewhere');
  await expect(farm.client.post('/config/text', { text: FARM, version })).rejects.toThrow(
    'changed elsewhere',
  );
  await farm.client.post('/config/edits', { ...worker, value: { type: 'local', maxBuilds: 2 } });
  expect(await fileOf(farm)).toBe(byHand.replace('local', 'local, maxBuilds: 2'));

  const versions = await farm.list<ConfigVersion>('/config/versions');
  expect(versions.map(({ note }) => note)).toEqual([
    'Edited the worker here',
    'Edited outside Headrace',
    'First version',
  ]);
  const present = await farm.client.get<ConfigText>('/config/text');
  await farm.client.post(`/config/versions/${versions[2].id}/restore`, { version: present.version });
  expect(await fileOf(farm)).toBe(FARM);
});

test('what would break the farm, or reach further than it says, is refused', async () => {
  const farm = await startFarm(FARM);
  await expect(save(farm, 'workers', 'here', { value: undefined })).rejects.toThrow(
    'used by builders.a, builders.b',
  );
  await expect(save(farm, 'builders', 'b', { name: 'a' })).rejects.toThrow('already a builder "a"');
  await expect(save(farm, 'builders', 'b', { name: '../x' })).rejects.toThrow('name has up to 100');
  const reserved = { section: 'locks', name: '__proto__', value: {} };
  await expect(farm.client.post('/config/edits', reserved)).rejects.toThrow('"__proto__" is reserved');
  await expect(save(farm, 'builders', 'b', { name: '__proto__' })).rejects.toThrow('"__proto__" is reserved');
  await expect(save(farm, 'builders', 'a', { value: undefined })).rejects.toThrow('anchor that is in use');
  await expect(save(farm, 'workers', 'here', { value: { type: 'ssh' } })).rejects.toThrow(
    '"host" is missing',
  );
  await expect(farm.client.post('/config/edits', { section: 'lock', name: 'x', value: {} })).rejects.toThrow(
    '"locks"',
  );

  const edit = await open(farm, 'builders', 'a');
  const shared = { ...edit, value: { ...edit.value, priority: 1 } };
  await expect(farm.client.post('/config/edits', shared)).rejects.toThrow('also change builders.b');
  expect(await fileOf(farm)).toBe(FARM);
  const { alsoChanges } = await farm.client.post<EditPreview>('/config/edits/preview', shared);
  await farm.client.post('/config/edits', { ...shared, alsoChanges });
  expect(await fileOf(farm)).toContain('priority: 1');
});

test('a file that was broken from the start is repaired as text, in its own encoding', async () => {
  const farm = await newFarm();
  const encode = (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  await farm.write('farm.yaml', encode(FARM.replace('[here]', '[here')));
  await farm.start();
  const { text, version } = await farm.client.get<ConfigText>('/config/text');
  await expect(farm.client.post('/config/text', { text, version })).rejects.toThrow(/farm.yaml:\d/);
  await farm.client.post('/config/text', { text: FARM, version });
  expect(await readFile(join(farm.home, 'farm.yaml'))).toEqual(encode(FARM));
  expect((await farm.build('b')).result).toBe('success');
});

test('renames keep builds, queued requests, holds and waiting changes, and wait for a running build', async () => {
  const farm = await newFarm();
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  await repository.commit({ a: '1' });
  await farm.start(`
repositories: { widget: { type: git, url: ${repository.folder}, pollInterval: 0 } }
workers: { here: { type: local } }
builders:
  ports: { matrix: { worker: [here] }, steps: [{ type: checkout }, { command: "sleep %(nap:-0)s" }] }
schedulers:
  commits: { type: change, importantFiles: [code], builders: [ports-here] }
`);
  await farm.force('ports-here', { properties: { nap: 600 } });
  await farm.buildWhen('ports-here', 1, ({ steps }) => steps[1].startedAt !== null);
  for (const [section, name] of [
    ['builders', 'ports'],
    ['workers', 'here'],
    ['repositories', 'widget'],
  ])
    await expect(save(farm, section, name, { name: 'x' })).rejects.toThrow('while ports-here #1 is using it');
  await farm.client.post('/builders/ports-here/builds/1/stop');
  await farm.buildWhen('ports-here', 1);

  await farm.client.post('/builders/ports-here/pause');
  await farm.client.post('/workers/here/pause');
  const queued = await farm.force('ports-here', { properties: { nap: 0 } });
  const unimportant = await repository.commit({ notes: '1' });
  await farm.client.post('/repositories/widget/poll');
  const unseen = await repository.commit({ code: '1' });

  await save(farm, 'workers', 'here', { name: 'desk' });
  await save(farm, 'builders', 'ports', { name: 'all' });
  await save(farm, 'schedulers', 'commits', { name: 'pushes' });
  await save(farm, 'repositories', 'widget', { name: 'gadget' });
  await farm.client.post('/repositories/gadget/poll');

  expect(await farm.show({ builder: 'all-desk', number: 1 })).toMatchObject({ worker: 'desk' });
  expect(await farm.list('/changes')).toMatchObject([{ repository: 'gadget' }, { repository: 'gadget' }]);
  expect(await farm.list('/builders')).toMatchObject([{ name: 'all-desk', paused: true }]);
  expect(await farm.list('/workers')).toMatchObject([{ name: 'desk', hold: 'paused' }]);
  await farm.client.post('/builders/all-desk/resume');
  await farm.client.post('/workers/desk/resume');
  expect(await farm.finished(queued)).toMatchObject({
    result: 'success',
    builds: [{ builder: 'all-desk', number: 2 }],
  });
  const { changes } = await farm.buildWhen('all-desk', 3);
  expect(changes.map(({ revision }) => revision).sort()).toEqual([unimportant, unseen].sort());
});

test('a builder is not renamed while a build may trigger it, and then downloads follow its name', async () => {
  const farm = await newFarm();
  const go = gate(farm, 'go');
  await farm.start(`workers: { here: { type: local } }
builders:
  parent: { workers: here, steps: [{ command: '${go.wait}' }, { type: trigger, schedulers: kids, waitForFinish: true }] }
  child: { workers: here, steps: [{ command: 'true' }] }
  gather: { workers: here, steps: [{ type: download, from: upstream, builder: child }] }
schedulers: { kids: { type: triggerable, builders: child } }
`);
  await farm.force('parent');
  await farm.buildWhen('parent', 1, ({ steps }) => steps[0].state === 'running');
  await expect(save(farm, 'builders', 'child', { name: 'kid' })).rejects.toThrow(
    'while parent #1 is using it',
  );
  await go.open();
  await farm.buildWhen('parent', 1);
  await save(farm, 'builders', 'child', { name: 'kid' });
  expect(await fileOf(farm)).toContain('from: upstream, builder: kid');
});

test("a builder cannot take a name whose builds are another's", async () => {
  const farm = await startFarm(FARM);
  await Promise.all([farm.build('a'), farm.build('b')]);
  await save(farm, 'builders', 'b', { value: undefined });
  await expect(save(farm, 'builders', 'a', { name: 'b' })).rejects.toThrow('its builds are still kept');
  expect(await fileOf(farm)).toContain('  a: &a');
});

test('a stored secret follows a rename and a restore, is never shown, and is erased with its entry', async () => {
  const farm = await startFarm(FARM);
  await farm.client.post('/secrets/key', { value: 'hunter2-hunter2' });
  const steps = [{ command: 'test %(secret:key)s = hunter2"-"hunter2' }];
  await farm.client.post('/config/edits', {
    section: 'builders',
    name: 'c',
    value: { workers: 'here', steps },
  });
  const outline = await save(farm, 'secrets', 'key', { name: 'token' });
  expect(outline).toMatchObject({ storedSecrets: ['token'] });
  expect(JSON.stringify(outline) + (await fileOf(farm))).not.toContain('hunter2-hunter2');
  expect((await farm.build('c')).result).toBe('success');

  const [afterRename, beforeRename] = await farm.list<ConfigVersion>('/config/versions');
  const restore = async ({ id }: ConfigVersion) => {
    const { version } = await farm.client.get<ConfigText>('/config/text');
    await farm.client.post(`/config/versions/${id}/restore`, { version });
    return (await farm.client.get<ConfigOutline>('/config/entries')).storedSecrets;
  };
  await save(farm, 'builders', 'c', { name: 'd' });
  const stale = farm.client.post(`/config/versions/${beforeRename.id}/restore`, { version: 'stale' });
  await expect(stale).rejects.toThrow('changed elsewhere');
  expect(await farm.client.get('/config/entries')).toMatchObject({ storedSecrets: ['token'] });
  expect(await restore(beforeRename)).toEqual(['key']);
  expect(await farm.build('c')).toMatchObject({ result: 'success', number: 2 });
  expect(await restore(afterRename)).toEqual(['token']);

  await save(farm, 'builders', 'c', { value: undefined });
  expect(await save(farm, 'secrets', 'token', { value: undefined })).toMatchObject({ storedSecrets: [] });
});

test("a plugin's step is in the forms and in the JSON Schema, and the settings can be edited", async () => {
  const farm = await newFarm();
  await farm.write(
    'plugin.ts',
    `import { definePlugin, defineStep, text, z } from 'headrace/plugin';
     const greet = defineStep({ options: z.object({ whom: text() }), plan: () => ({ command: 'true' }) });
     export default definePlugin({ steps: { greet } });`,
  );
  await farm.start(FARM);
  await save(farm, 'general', null, { value: { project: { name: 'Widget' }, plugins: ['./plugin.ts'] } });
  expect(await fileOf(farm)).toBe(`${FARM}\nproject:\n  name: Widget\n\nplugins: [./plugin.ts]\n`);
  expect(JSON.stringify(await farm.list<Section>('/config/sections'))).toContain('"label":"Whom"');
  const schema = await farm.client.get('/config/schema');
  expect(JSON.stringify(schema)).toContain('"whom"');
  expect(JSON.parse((await farm.cli('checkconfig', '--schema')).stdout)).toEqual(schema);
  expect(await farm.client.get('/openapi.json')).toHaveProperty(['paths', '/config/edits']);
});
