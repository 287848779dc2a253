import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { beforeAll, expect, test, vi } from 'vitest';
import { fetchNode } from '../../main/cli/startup/fetch-node.ts';
import { findHome, readContact } from '../../main/files/home.ts';
import { ROOT, type TestFarm } from '../support/farm.ts';
import { newFarm, sharedFarm } from '../support/farm-fixture.ts';
import { BOTH_PASSED, runPipeline } from './pipeline.fixture.ts';

vi.setConfig({ testTimeout: 900_000, hookTimeout: 900_000 });

const FARM = `
workers: { here: { type: local } }
plugins: [./plugins/greet.ts]
builders:
  job: { workers: [here], steps: [{ type: greet }] }
`;

const { folder: downloads } = await sharedFarm();
const node20 = join(downloads, 'node-20', 'node');
const npmSettings: Record<string, string> = {};

beforeAll(async () => {
  expect(fetchNode(20, node20)).toBe(true);
  // Each farm has a home folder of its own, where npm would not find the machine's registry.
  for (const key of ['userconfig', 'globalconfig', 'cache'])
    npmSettings[`npm_config_${key}`] = (await execa`npm config get ${key}`).stdout;
});

/** A user's shell, outside the checkout, with that Node and the commands in `bin`. */
function shellOf(farm: TestFarm, node: string, bin: string) {
  const inherited = Object.entries(farm.env).filter(
    ([name]) => !/^(npm_(?!config_registry)|XDG_|NODE_ENV)/.test(name),
  );
  const system = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'));
  const PATH = [bin, dirname(node), ...system].join(delimiter);
  const env = { ...Object.fromEntries(inherited), ...npmSettings, PATH };
  return execa({ env, extendEnv: false, cwd: farm.folder, stdin: 'ignore' });
}

async function expectWorkingFarm(farm: TestFarm, shell: ReturnType<typeof shellOf>): Promise<void> {
  await farm.write('farm.yaml', FARM);
  await shell`headrace plugin new greet`;
  await execa('tsc', ['--project', join(farm.home, 'plugins')], { preferLocal: true, localDir: ROOT });
  await shell`headrace start --listen 127.0.0.1:0`;
  const { url, token } = await readContact(findHome(farm.home));
  const get = async (path: string) => fetch(url + path, { headers: { authorization: `Bearer ${token}` } });

  const [, script] = /src="\.(\/assets\/[^"]+\.js)"/.exec(await (await get('/')).text());
  expect((await get(script)).headers.get('content-type')).toContain('javascript');
  await shell`headrace force job --wait`;
  expect(await (await get('/api/v1/builders/job/builds/1/steps/greet/logs/stdio/text')).text()).toBe(
    'hello\n',
  );
  expect(await runPipeline(farm, async (...args) => (await shell('headrace', args)).stdout)).toMatch(
    BOTH_PASSED,
  );
  await shell`headrace stop`;
}

test('the packed package installs on Node 20, gets a newer Node once, and runs a farm', async () => {
  const farm = await newFarm();
  // The suite has built dist/ already, and other tests are using it.
  await execa({ cwd: ROOT })`npm pack --ignore-scripts --pack-destination ${farm.folder}`;
  const archive = (await readdir(farm.folder)).find((name) => name.endsWith('.tgz'));
  const prefix = join(farm.folder, 'global');
  const shell = shellOf(farm, node20, join(prefix, 'bin'));
  await shell`npm install --global --prefix ${prefix} ./${archive}`;

  const offline = shell({
    env: { npm_config_offline: 'true', npm_config_cache: join(farm.folder, 'empty') },
  });
  expect(await offline({ reject: false })`headrace --version`).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('install Node 22 or newer'),
  });
  expect((await shell`headrace --version`).stderr).toContain('Getting Node 24');
  expect((await offline`headrace --version`).stderr).toBe('');
  await expectWorkingFarm(farm, shell);
});

test('a git URL installs on Node 20, and runs a farm there and on a current Node', async () => {
  const farm = await newFarm();
  const project = join(farm.folder, 'project');
  await mkdir(project);
  await writeFile(join(project, 'package.json'), '{}');
  const bin = join(project, 'node_modules/.bin');
  const shell = shellOf(farm, node20, bin);
  await shell({ cwd: project })`npm install git+${pathToFileURL(ROOT).href}`;
  await expectWorkingFarm(farm, shell);

  const current = await newFarm();
  await expectWorkingFarm(current, shellOf(current, process.execPath, bin));
});
