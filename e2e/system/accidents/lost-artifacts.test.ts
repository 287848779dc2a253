import { readFile, rm, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { artifactFile } from '../../../main/store/builds/artifact-file.ts';
import { startFarm } from '../../support/farm-fixture.ts';

const FARM = `
workers: { here: { type: local } }
builders:
  pack:
    workers: here
    steps:
      - command: mkdir out; cd out; for name in changed cut gone sound; do echo $name >$name; done; seq 200000 >large; touch empty
      - { type: upload, src: out }
      - { type: trigger, schedulers: [later] }
  use: { workers: here, steps: [{ type: download, from: parent, src: out/large }] }
schedulers:
  later: { type: triggerable, builders: [use] }
`;
const ROUTE = '/builders/pack/builds/1/artifacts';

test('a missing or damaged artifact is never served or passed on, and is reported until it is mended', async () => {
  const farm = await startFarm(FARM);
  await farm.client.post('/builders/use/pause');
  await farm.build('pack');
  const fileOf = (name: string): string => artifactFile(join(farm.home, 'artifact-store'), 1, `out/${name}`);
  const read = async (name: string): Promise<string> => String(await farm.bytes(`${ROUTE}/out/${name}`));
  const losses = async () =>
    (await farm.list<{ path: string; loss?: string }>(ROUTE)).flatMap(({ path, loss }) =>
      loss ? `${path} ${loss}` : [],
    );
  expect(await read('large')).toMatch(/^1\n[^]*\n200000\n$/);
  await rm(fileOf('gone'));
  await truncate(fileOf('cut'), 1);
  await writeFile(fileOf('changed'), 'CHANGED\n');
  await writeFile(fileOf('large'), (await readFile(fileOf('large'))).fill(0, 4096, 8192));

  const doctor = await farm.cli('doctor');
  expect(doctor).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining('4 artifacts cannot be read'),
  });
  expect(doctor.stdout).toMatch(/^artifacts +error /m);
  expect(doctor.stdout).toContain('"out/gone" of pack #1 is missing.');
  expect(await losses()).toEqual(['out/cut damaged', 'out/gone missing']);

  await expect(read('gone')).rejects.toThrow('is gone from');
  await expect(read('cut')).rejects.toThrow('is damaged on');
  await expect(read('changed')).rejects.toThrow('is damaged on');
  expect([await read('sound'), await read('empty')]).toEqual(['sound\n', '']);
  await farm.client.post('/builders/use/resume');
  const { result, steps } = await farm.buildWhen('use', 1);
  expect([result, steps[0].text]).toEqual(['exception', expect.stringContaining('"out/large" is damaged')]);
  expect(await losses()).toHaveLength(4);

  await writeFile(fileOf('changed'), 'changed\n');
  expect(await read('changed')).toBe('changed\n');
  await writeFile(fileOf('large'), await readFile(fileOf('large')));
  await expect(read('large')).rejects.toThrow();
});
