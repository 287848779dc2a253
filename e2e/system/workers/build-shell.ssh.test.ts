import { copyFile, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, describe, expect, test } from 'vitest';
import { ROOT } from '../../support/farm.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { gate } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { startSshd } from '../../support/sshd.ts';
import { inTerminal } from '../../support/terminal.ts';

const SECRET = 'hunter2-hunter2';
const AWKWARD = `it's $(touch made) "so" !`;
const PROMPT = /[#$] $/;
const HEADRACE = [process.execPath, join(ROOT, 'dist', 'headrace.cjs')];

const sshd = await startSshd();
afterAll(() => sshd.stop());
const farm = await sharedFarm();
const held = gate(farm, 'held');
await (await TestRepository.create(join(farm.home, 'origin'))).commit({ file: 'shipped' });
await copyFile(sshd.identityFile, join(farm.home, 'my 100% key'));
farm.env.TOKEN_SOURCE = SECRET;

const config = (hostKey = sshd.fingerprint) => `
secrets: { token: { env: TOKEN_SOURCE } }
repositories: { origin: { type: git, url: origin } }
workers:
  local: { type: local, umask: '027', baseDir: ${farm.folder}/local }
  command: { type: command, command: [sh], umask: '027', baseDir: ${farm.folder}/command }
  ssh:
    type: ssh
    host: 127.0.0.1
    user: ${sshd.user}
    port: ${sshd.port}
    identityFile: my 100% key
    hostKey: ${hostKey}
    umask: '027'
    baseDir: ${farm.folder}/ssh
builders:
  on:
    matrix: { worker: [local, command, ssh] }
    env: { FROM_BUILDER: '%(said)s', PATH: [/opt/tools, '\${PATH}'], TOKEN: 'Bearer %(secret:token)s' }
    steps:
      - type: checkout
      - { name: first, command: 'printf %s "$PATH"', env: { STEP: first } }
      - { name: broken, command: exit 3, workdir: "build/it's here", env: { STEP: broken } }
      - { name: last, command: 'true', env: { STEP: last } }
      - { name: keep, type: upload, src: file }
  green:
    workers: local
    steps: [{ command: 'true' }, { command: 'true', env: { STEP: last } }, { type: treeSize }]
  gated: { workers: local, steps: [{ command: 'test %(buildnumber)s = 1 || { ${held.wait}; }' }] }
  idle: { workers: local, steps: [{ type: masterShell, command: 'true' }] }
`;
await farm.start(config());

describe.each(['local', 'command', 'ssh'])('on a worker of type %s', (worker) => {
  const builder = `on-${worker}`;
  const folder = join(farm.folder, worker, builder, 'build');
  const shell = (...args: string[]) => farm.cli('shell', builder, '1', ...args);

  test("a command runs where the failed step did, with that step's variables and no secret", async () => {
    const build = await farm.build(builder, { properties: { said: AWKWARD } });
    const print =
      'console.log(JSON.stringify([process.cwd(), process.umask(), process.argv[1], process.env]))';
    const { stdout, stderr } = await shell('--', process.execPath, '-e', print, AWKWARD);
    const [cwd, umask, argument, env] = JSON.parse(stdout);
    expect([cwd, umask, argument]).toEqual([join(folder, "it's here"), 0o027, AWKWARD]);
    expect(env).toMatchObject({
      STEP: 'broken',
      FROM_BUILDER: AWKWARD,
      PATH: await farm.text(build, 'first'),
    });
    expect(stdout).not.toContain(SECRET);
    expect(stderr).toBe('Left out, as secret: TOKEN.');
  });

  test('--step chooses, and input and exit status pass through', async () => {
    const script = 'echo "$STEP$GIT_DIR in $PWD"; cat file; exit 7';
    const piped = await execa(HEADRACE[0], [HEADRACE[1], 'shell', builder, '1', '--step', 'checkout'], {
      env: { ...farm.env, SHELL: '/bin/sh' },
      input: script,
      reject: false,
    });
    expect([piped.stdout, piped.exitCode]).toEqual([` in ${folder}\nshipped`, 7]);

    const upload = await shell('--step', 'keep', '--', 'printenv', 'STEP');
    expect(upload.stdout).toBe('last');
    expect(upload.stderr).toContain('"keep" has run no command on the worker, so this is where "last" ran.');
  });

  test('a terminal gets an interactive shell, in which Ctrl-C ends only the command', async () => {
    const terminal = inTerminal([...HEADRACE, 'shell', builder, '1', '--step', 'first'], farm.env);
    await terminal.shows(`${builder} #1, step first: ${worker}:${folder}`);
    await terminal.shows(PROMPT);
    terminal.type('sh -c \'echo "$STEP: $(stty size)"; exec sleep 600\'\r');
    await terminal.shows('first: 30 100');
    terminal.type('\x03');
    await terminal.shows(PROMPT);
    terminal.type('exit 5\r');
    expect(await terminal.status()).toBe(5);
  });

  test('a folder that is gone is said to be', async () => {
    await rm(join(folder, "it's here"), { recursive: true });
    const { stdout, stderr, exitCode } = await shell('--', 'pwd');
    expect([stdout, exitCode]).toEqual(['', 1]);
    expect(stderr).toContain(`The folder ${folder}/it's here is gone from ${worker}.`);
  });
});

test('the secret is not stored for the shell', async () => {
  for (const file of ['headrace.db', 'headrace.db-wal'])
    expect((await readFile(join(farm.home, file))).includes(SECRET)).toBe(false);
});

test('a build that passed gives its last command', async () => {
  await farm.build('green');
  expect(await farm.client.get('/builders/green/builds/1/shell')).toMatchObject({
    step: 'shell-2',
    laterUse: null,
  });
});

test('a later build in the folder is warned of, while it runs and afterwards', async () => {
  await farm.build('gated');
  const second = await farm.force('gated');
  await farm.buildWhen('gated', 2, () => true);
  const warning = async () => (await farm.cli('shell', 'gated', '1', '--', 'true')).stderr;
  expect(await warning()).toContain('Warning: gated #2 is using this folder now.');
  await held.open();
  await farm.finished(second);
  expect(await warning()).toContain('Warning: gated #2 has used this folder since');
});

test('a wrong call says what is wrong', async () => {
  await farm.build('idle');
  for (const [args, exitCode, message] of [
    [['on-local', '1', '--step', 'frist'], 2, 'Did you mean "first"?'],
    [['on-local', '9'], 2, 'has no build 9'],
    [['idle', '1'], 1, 'idle #1 has run no command on its worker'],
    [['green', '1', '--', 'no-such-tool'], 1, '"no-such-tool" was not found'],
  ] as const) {
    expect(await farm.cli('shell', ...args)).toMatchObject({
      exitCode,
      stderr: expect.stringContaining(message),
    });
  }
});

test("another home's master cannot have a command run here", async () => {
  const remote = ['--home', join(farm.folder, 'other'), '--master', farm.url, '--token', farm.token];
  const { exitCode, stderr } = await farm.cli('shell', 'on-command', '1', ...remote, '--', 'true');
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining("only from its master's machine")]);
});

test('a host that does not show the pinned key is refused, whatever known_hosts says', async () => {
  await farm.write('known_hosts', `${sshd.knownHostsLine}\n`);
  await farm.write('ssh_config', `UserKnownHostsFile ${farm.home}/known_hosts\nStrictHostKeyChecking no\n`);
  const run = () => farm.cli('shell', 'on-ssh', '1', '--step', 'last', '--', 'echo', 'in');

  await farm.reconfigure(config(`SHA256:${'A'.repeat(43)}\n    sshConfig: ssh_config`));
  expect(await run()).toMatchObject({
    exitCode: 255,
    stdout: '',
    stderr: expect.stringContaining('Host key verification failed'),
  });

  await farm.reconfigure(config().replace(/hostKey: .*/, 'sshConfig: ssh_config'));
  expect((await run()).stdout).toBe('in');
});
