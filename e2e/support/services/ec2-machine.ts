import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, symlink, writeFile } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { execa } from 'execa';
import { parse } from 'yaml';
import { startSshd } from '../sshd.ts';
import { killMarked, markFor } from './fake-containers.ts';

interface Boot {
  readonly folder: string;
  readonly name: string;
  readonly userData: string;
  readonly authorizedKeys: string;
  readonly port: number;
  onShutdown(): void;
}

/** Does with user data what cloud-init's reference says, for a machine that is a real sshd on loopback. */
export async function bootMachine({ folder, name, userData, authorizedKeys, port, onShutdown }: Boot) {
  if (!userData.startsWith('#cloud-config\n')) throw new Error('cloud-init would not read this.');
  const { ssh_keys: keys, write_files: files } = parse(userData, { version: '1.1' });
  const tools = await toolsIn(join(folder, 'bin'));
  await writeFile(join(folder, 'host-key'), keys.ed25519_private, { mode: 0o600 });
  const sshd = await startSshd({
    config: [`HostKey ${join(folder, 'host-key')}`, `AuthorizedKeysFile ${authorizedKeys}`],
    hostKeyTypes: ['ecdsa'],
    env: { ...markFor(name), PATH: process.env.PATH ?? '' },
  });

  const shutdowns = createServer((call) => {
    call.destroy();
    onShutdown();
  }).listen(join(folder, 'power'));
  const script = files.find(({ path }) => path.startsWith('/var/lib/cloud/scripts/per-boot/'));
  await writeFile(join(folder, 'per-boot'), script.content, { mode: parseInt(script.permissions, 8) });
  const env = { PATH: tools, ...markFor(name) };
  await once(spawn('/bin/sh', ['per-boot'], { cwd: folder, env, stdio: 'ignore' }), 'exit');

  const doors = [shutdowns];
  return {
    async listenOn(address: string) {
      const door = createServer((outer) => {
        const inner = connect(sshd.port, '127.0.0.1').on('error', () => outer.destroy());
        outer
          .on('error', () => inner.destroy())
          .pipe(inner)
          .pipe(outer);
      });
      doors.push(door);
      await once(door.listen(port, address), 'listening');
    },
    async switchOff() {
      for (const door of doors) door.close();
      await sshd.stop();
      killMarked(name);
    },
  };
}

/** All that a boot script finds on its PATH, so that the only `shutdown` is one that tells the stand-in. */
async function toolsIn(folder: string): Promise<string> {
  await mkdir(folder, { recursive: true });
  for (const tool of ['rm', 'mkdir', 'id', 'chmod', 'sleep'])
    await symlink((await execa('sh', ['-c', `command -v ${tool}`])).stdout, join(folder, tool));
  const tell = `exec '${process.execPath}' -e 'require("net").connect("power")'`;
  await writeFile(join(folder, 'shutdown'), `#!/bin/sh\n${tell}\n`, { mode: 0o755 });
  return folder;
}
