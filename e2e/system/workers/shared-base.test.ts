import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';

test("two farms with one baseDir and one builder's name never see each other's files", async () => {
  const [first, second] = [await newFarm(), await newFarm()];
  const base = join(first.folder, 'shared');
  const config = (name: string) => `
    workers: { box: { type: local, baseDir: ${base} } }
    builders:
      full: { workers: box, steps: [{ command: "touch ${name}; pwd; ls" }] }`;
  const seenBy = async (farm) => (await farm.text(await farm.build('full'), 'shell')).trim().split('\n');

  await first.start(config('one'));
  expect(await seenBy(first)).toEqual([join(base, 'full/build'), 'one']);
  await second.start(config('two'));
  expect(await seenBy(second)).toEqual([expect.stringMatching(/\/shared\/farm-\w+\/full\/build$/), 'two']);
  expect(await seenBy(first)).toEqual([join(base, 'full/build'), 'one']);
});

test('commands on the master run in the home, though another farm had that home before', async () => {
  const farm = await newFarm();
  await farm.write('.headrace/0badf00d-(master)/epoch', '');
  await farm.start(`
    workers: { here: { type: local } }
    builders: { full: { workers: here, steps: [{ type: masterShell, command: pwd }] } }`);
  expect(await farm.text(await farm.build('full'), 'masterShell')).toBe(`${farm.home}\n`);
});
