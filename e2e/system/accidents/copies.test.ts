import { randomBytes } from 'node:crypto';
import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { MIRROR_DAMAGE } from '../../support/mirror-damage.ts';

const farm = await sharedFarm();
await farm.start('');
let projects = 0;

/** A new repository with one commit, which has been built, and a builder that prints its files. */
async function project(mode: string) {
  const name = `project${++projects}`;
  const origin = await TestRepository.create(join(farm.folder, name));
  await origin.commit({ file: 'first\n' });
  await farm.reconfigure(`
workers: { here: { type: local, baseDir: ${farm.folder}/work } }
repositories: { ${name}: { type: git, url: ${origin.folder}, pollInterval: 0 } }
builders: { ${name}: { workers: here, steps: [{ type: checkout, mode: ${mode} }, { command: cat * }] } }`);
  async function output(number?: number) {
    const build = await (number ? farm.buildWhen(name, number) : farm.build(name));
    expect(build).toMatchObject({ result: 'success', text: '' });
    return farm.text(build, 'shell');
  }
  await output();
  const mirrors = join(farm.home, 'mirrors');
  const mirror = join(
    mirrors,
    (await readdir(mirrors)).find((each) => each.startsWith(`${name}-`)),
  );
  return { name, origin, output, mirror, clone: join(farm.folder, 'work', name, 'build') };
}

test('whatever damages the mirror, the next build passes', async () => {
  const { output, mirror } = await project('clobber');
  for (const [name, damage] of Object.entries(MIRROR_DAMAGE)) {
    await damage(mirror);
    expect(await output(), name).toBe('first\n');
  }
});

test.each(['a zeroed config', 'a pack with a damaged end'])('a queued try survives %s', async (damage) => {
  const { name, origin, output, mirror } = await project('clobber');
  await writeFile(join(origin.folder, 'added'), 'new\n');
  await origin.git('add', 'added');
  const patch = join(farm.folder, 'patch');
  await writeFile(patch, `${await origin.git('diff', 'HEAD')}\n`);
  await farm.client.post(`/builders/${name}/pause`);
  const base = await origin.git('rev-parse', 'HEAD');
  const submitted = await farm.cli('try', '--diff', patch, '--baserev', base, '-p', '1', '-b', name);
  expect(submitted).toMatchObject({ exitCode: 0 });
  await MIRROR_DAMAGE[damage](mirror);
  await farm.client.post(`/builders/${name}/resume`);
  expect(await output(2)).toBe('new\nfirst\n');
});

test("whatever damages a worker's clone, the next build passes", async () => {
  const { origin, output, clone } = await project('update');
  for (const [name, damage] of Object.entries(MIRROR_DAMAGE)) {
    await damage(join(clone, '.git'));
    await origin.commit({ file: name });
    expect(await output(), name).toBe(name);
  }
});

test('a clone that gets its commits one by one stays within twice its packed size', async () => {
  const { origin, output, clone } = await project('update');
  const sizeOf = async (folder: string) => {
    const report = await origin.git('-C', folder, 'count-objects', '-v');
    return Number(/size-pack: (\d+)/.exec(report)[1]) + Number(/size: (\d+)/.exec(report)[1]);
  };
  let file = randomBytes(50_000).toString('hex').replace(/.{50}/g, '$&\n');
  const sizes = [];
  for (let commit = 0; commit < 6; commit++) {
    await origin.commit({ file: (file += `${commit}\n`) });
    await output();
    sizes.push(await sizeOf(clone));
  }
  await origin.git('gc', '--quiet');
  expect(Math.max(...sizes)).toBeLessThan(2 * (await sizeOf(origin.folder)));
});
