import { expect, test } from 'vitest';
import { builtIns } from '../../built-ins.ts';
import { errorsOf, farmOf } from '../load.fixture.ts';
import { checkDeviceNames } from './check-device-names.ts';

const farmWith = (worker: string, builddir: string) => `
workers: { w: ${worker} }
builders: { a: { workers: [w], builddir: ${builddir}, steps: [{ command: make }] } }
`;
const WINDOWS = '{ type: ssh, host: box, shell: cmd }';

test.each(['aux', 'CON', 'out/nul.d', 'com1'])(
  'the folder %s is refused only for Windows',
  async (folder) => {
    expect(await errorsOf(farmWith(WINDOWS, folder))).toEqual([expect.stringContaining('for a device')]);
    expect(await errorsOf(farmWith('{ type: ssh, host: box }', folder))).toEqual([]);
  },
);

test('a name that only begins like a device is allowed', async () => {
  expect(await errorsOf(farmWith(WINDOWS, 'console/com10'))).toEqual([]);
});

test("a Windows master minds its local workers' and its mirrors' folders", async () => {
  const farm = await farmOf(`
workers: { prn: { type: local }, nul: { type: local, baseDir: elsewhere } }
repositories: { aux: { type: git, url: a }, aux.js: { type: git, url: b } }
`);
  const pathsOn = (platform: NodeJS.Platform) =>
    [...checkDeviceNames({ farm, catalog: builtIns }, platform)].map(({ path }) => path.join(' '));
  expect(pathsOn('win32')).toEqual(['workers prn', 'repositories aux.js']);
  expect(pathsOn('linux')).toEqual([]);
});
