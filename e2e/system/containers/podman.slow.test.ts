import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { buildPath } from '../../../main/client/client.ts';
import { TestFarm } from '../../support/farm.ts';
import { printed } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { killAll, processesUnder } from '../../support/processes.ts';
import { TestPodman } from '../../support/services/podman.ts';

const IMAGE = 'localhost/small';
const REDIS = 'localhost/redis';
const PASSWORD = 'correct horse\nbattery staple';
const VALUE = `it's "ñ" $HOME; \\ *`;
/** Says that it has begun, and waits for a file in the build's folder. */
const HELD = 'echo begun; until [ -e go ]; do sleep 0.05; done';

const podman = await TestPodman.create();
const farm = await TestFarm.create();
const registry = createServer((_, response) => response.writeHead(404).end());
let imageId: string;

const folderOf = (builder: string) => join(farm.folder, 'work', builder, 'build');
const release = (builder: string) => farm.write(join('..', 'work', builder, 'build', 'go'), '');

async function begun(builder: string) {
  const build = { builder, number: 1 };
  await farm.force(builder);
  await printed(farm, build, 'shell', 'begun');
  return build;
}

beforeAll(async () => {
  imageId = await podman.importImage(IMAGE, {
    changes: ['ENV PATH=/opt/image:/bin', 'ENV FROM_IMAGE=yes', 'ENV UNWANTED=1', 'USER 1234'],
  });
  await podman.importImage(REDIS, {
    programs: ['/usr/bin/redis-server', '/usr/bin/redis-cli'],
    changes: ['CMD ["redis-server", "--protected-mode", "no"]'],
  });
  await (await TestRepository.create(join(farm.home, 'origin'))).commit({ file: 'shipped\n' });
  await once(registry.listen(0, '127.0.0.1'), 'listening');

  const builder = (options: object, ...steps: unknown[]) => ({
    workers: 'w',
    container: IMAGE,
    ...options,
    steps: steps.map((step) => (typeof step === 'string' ? { command: step } : step)),
  });
  const ready = 'redis-cli -p $PORT ping';
  const services = { redis: { image: REDIS, command: 'redis-server --port $PORT --bind 127.0.0.1', ready } };
  const ask = (command: string) => `printf '${command}\\r\\nQUIT\\r\\n' | nc 127.0.0.1 %(redis-port)s`;
  const sleepers = { name: 'after', command: 'ps -o args | grep "^sleep 60" || echo none', alwaysRun: true };
  Object.assign(farm.env, podman.env, { ON_WORKER: 'yes', PASSWORD });
  await farm.start(
    JSON.stringify({
      workers: { w: { type: 'local', baseDir: join(farm.folder, 'work') } },
      repositories: { origin: { type: 'git', url: 'origin', pollInterval: 0 } },
      secrets: { password: { env: 'PASSWORD' } },
      builders: {
        inside: builder(
          {
            env: {
              PATH: ['/first', '${PATH}'],
              UNWANTED: null,
              GIVEN: '%(value)s',
              CONTAINERS_CONF: '/nowhere',
            },
          },
          { type: 'checkout' },
          {
            name: 'files',
            command: 'cat file; echo made > made; echo lasts > /tmp/state; command -v git || echo no git',
          },
          { name: 'state', command: ['cat', '/tmp/state'] },
          {
            name: 'env',
            command:
              'printf "%s|" %(value)s "$GIVEN" "$PATH" "$FROM_IMAGE" "${UNWANTED-unset}" "${ON_WORKER-unset}"',
          },
          { name: 'terminal', command: 'test -t 1 && stty size', usePty: true },
          { name: 'fails', command: 'echo wrong >&2; exit 3' },
        ),
        stopped: builder(
          {},
          'setsid sleep 601 & env -i sleep 602 & trap "" TERM; echo begun; sleep 603',
          sleepers,
        ),
        silent: builder({}, { command: ['env', '-i', '/bin/sleep', '604'], timeout: 1 }, sleepers),
        secret: builder(
          { services: { db: { image: IMAGE, command: 'sleep 600', env: { KEY: '%(secret:password)s' } } } },
          {
            command: `printf %s "$KEY"%(secret:password)s > seen; echo "$KEY"; ${HELD}`,
            env: { KEY: '%(secret:password)s' },
          },
        ),
        restarted: builder({ services }, `${ask('SET kept yes')}; echo lasts > /tmp/state; ${HELD}`, {
          name: 'later',
          command: `cat /tmp/state; ${ask('GET kept')}`,
        }),
        killed: builder({ services }, HELD),
        published: builder(
          { container: undefined, services: { redis: { image: REDIS, port: 6379, ready } } },
          'redis-cli -p %(redis-port)s config get port',
        ),
        broken: builder(
          { services: { redis: { ...services.redis, command: ['redis-server', '--no-such-option', '1'] } } },
          'true',
        ),
        tools: builder(
          { tools: { bzip2: '1' } },
          'tool=$(command -v bzip2); echo $tool; bzip2 --help 2>&1 | head -1; touch $tool',
        ),
        named: builder({ container: '%(image)s' }, 'true'),
        entered: builder({ env: { GIVEN: 'a b' } }, `echo lasts > /tmp/state; ${HELD}`),
      },
    }),
  );
});

afterEach(async () => expect(await podman.containers()).toEqual([]));

afterAll(async () => {
  registry.close();
  await farm.stop();
  await podman.dispose();
  await farm.dispose();
});

test("the steps run in one container, on the build's folder, with the image's environment", async () => {
  const build = await farm.build('inside', { properties: { value: VALUE } });
  expect(build).toMatchObject({ result: 'failure', text: 'fails: exit code 3' });
  expect(build.steps[0]).toMatchObject({ name: 'container', text: `${IMAGE} (${imageId.slice(7, 19)})` });
  expect(await farm.text(build, 'files')).toBe('shipped\nno git\n');
  expect(await farm.text(build, 'state')).toBe('lasts\n');
  expect(await farm.text(build, 'env')).toBe(`${VALUE}|${VALUE}|/first:/opt/image:/bin|yes|unset|unset|`);
  expect(await farm.text(build, 'terminal')).toBe('40 120\n');
  expect(await farm.text(build, 'fails')).toBe('wrong\n');
  expect(statSync(join(folderOf('inside'), 'made')).uid).toBe(process.getuid());
});

test("a builder's tools come first on PATH in its container, which cannot change them", async () => {
  const output = await farm.text(await farm.build('tools'), 'shell');
  expect(output).toContain(`${farm.folder}/work/.tools/`);
  expect(output).toContain('bzip2, a block-sorting file compressor');
  expect(output).toContain('Read-only file system');
});

test('Stop ends every process of the command inside the container, which lasts for the steps that always run', async () => {
  const build = await begun('stopped');
  await farm.client.post(`${buildPath(build)}/stop`);
  expect(await farm.buildWhen('stopped', 1)).toMatchObject({ result: 'cancelled' });
  expect(await farm.text(build, 'after')).toBe('none\n');
});

test('a timeout ends a command that has cleared its environment', async () => {
  const build = await farm.build('silent');
  expect(build.text).toContain('without output');
  expect(await farm.text(build, 'after')).toBe('none\n');
});

test('a secret reaches the container, and is on no command line of the machine', async () => {
  const build = await begun('secret');
  const commandLines = readdirSync('/proc').flatMap((pid) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, 'utf8');
    } catch {
      return [];
    }
  });
  await release('secret');
  await farm.buildWhen('secret', 1);
  expect(commandLines.filter((line) => line.includes('--env=KEY\0'))).toHaveLength(2);
  expect(commandLines.filter((line) => line.includes(PASSWORD))).toEqual([]);
  expect(readFileSync(join(folderOf('secret'), 'seen'), 'utf8')).toBe(PASSWORD + PASSWORD);
  expect(await farm.text(build, 'shell')).not.toContain('horse');
});

test('the container and a service from an image outlive a killed master', async () => {
  const build = await begun('restarted');
  await farm.stop('SIGKILL');
  await farm.start();
  await release('restarted');
  expect(await farm.buildWhen('restarted', 1)).toMatchObject({ result: 'success' });
  expect(await farm.text(build, 'later')).toBe('lasts\n$3\r\nyes\r\n+OK\r\n');
  expect((await farm.text(build, 'redis')).match(/Ready to accept/g)).toHaveLength(1);
});

test('a killed agent leaves no container behind, and its build is run again', async () => {
  await begun('killed');
  const before = await podman.containers();
  expect(before).toHaveLength(2);
  killAll(processesUnder(farm.folder).filter(({ argv }) => argv.includes('daemon')));
  expect(await farm.buildWhen('killed', 1)).toMatchObject({ result: 'retry' });
  expect((await podman.containers()).filter((name) => before.includes(name))).toEqual([]);
  await release('killed');
  expect(await farm.buildWhen('killed', 2)).toMatchObject({ result: 'success' });
});

test("an image's own command runs, and a free port of the worker leads to its fixed one", async () => {
  const build = await farm.build('published');
  expect(build.properties['redis-port']).not.toBe(6379);
  expect(await farm.text(build, 'shell')).toBe('port\n6379\n');
});

test('an image that ends before it is ready fails the build with its last line', async () => {
  const build = await farm.build('broken');
  expect(build.text).toMatch(/^redis: ended before it was ready \(exit code 1\): Bad directive/);
});

test('an image that cannot be pulled is an exception that says why', async () => {
  const image = `127.0.0.1:${registry.address().port}/missing`;
  const build = await farm.build('named', { properties: { image } });
  expect(build.result).toBe('exception');
  expect(build.text).toContain(`Worker w cannot get the image ${image}.`);
});

test("a property cannot make an option of an image's name", async () => {
  const build = await farm.build('named', { properties: { image: '--help' } });
  expect(build.result).toBe('exception');
  expect(build.text).toContain('"--help": expected the name of an image');
});

test("headrace shell enters the build's container, and afterwards a new one of its image", async () => {
  const script = 'echo "$PWD|$GIVEN|$FROM_IMAGE|$(cat /tmp/state 2>/dev/null)"; exit 7';
  const enter = () => farm.cli('shell', 'entered', '1', '--', 'sh', '-c', script);
  await begun('entered');
  expect(await enter()).toMatchObject({ exitCode: 7, stdout: `${folderOf('entered')}|a b|yes|lasts` });
  await release('entered');
  await farm.buildWhen('entered', 1);
  expect(await enter()).toMatchObject({ exitCode: 7, stdout: `${folderOf('entered')}|a b|yes|` });
});
