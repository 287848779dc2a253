import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { freePort } from './free-port.ts';

// sshd runs itself again for each connection, and so insists on an absolute path.
const SSHD = '/usr/sbin/sshd';

export interface SshdOptions {
  /** Lines of sshd_config, outside any `Match` block. They win over the defaults. */
  config?: string[];
  /** The types of the host keys, as `ssh-keygen -t` names them. */
  hostKeyTypes?: string[];
  /** Variables that every session gets. */
  env?: Record<string, string>;
}

export interface Sshd {
  readonly port: number;
  readonly user: string;
  readonly identityFile: string;
  /** The fingerprint of the first host key, which `knownHostsLine` names too. */
  readonly fingerprint: string;
  readonly knownHostsLine: string;
  /** The `HOME` of every session. sshd still starts them in the account's own folder. */
  readonly remoteHome: string;
  /** Ends sshd and its sessions. A process that has detached itself runs on, as on a real host. */
  stop(): Promise<void>;
  /** Kills sshd and its sessions, and starts it again on the same port. */
  restart(): Promise<void>;
}

/** Starts the real sshd on loopback, with throwaway keys, for the current user. */
export async function startSshd(options: SshdOptions = {}): Promise<Sshd> {
  const folder = await mkdtemp(join(tmpdir(), 'sshd-'));
  const removeFolder = () => rm(folder, { recursive: true, force: true, maxRetries: 5 });
  try {
    const { configFile, hostKey, identityFile, remoteHome } = await prepare(folder, options);
    const [type, key] = (await readFile(`${hostKey}.pub`, 'utf8')).split(/\s/);
    const [, fingerprint = ''] = (await execa('ssh-keygen', ['-l', '-f', hostKey])).stdout.split(' ');
    let server = await listen(configFile);
    const { port } = server;
    return {
      port,
      user: userInfo().username,
      identityFile,
      fingerprint,
      knownHostsLine: `[127.0.0.1]:${port} ${type} ${key}`,
      remoteHome,
      stop: () => server.end().then(removeFolder),
      async restart() {
        await server.end();
        server = await listen(configFile, port);
      },
    };
  } catch (error) {
    await removeFolder();
    throw error;
  }
}

async function prepare(folder: string, { config = [], hostKeyTypes = ['ed25519'], env }: SshdOptions) {
  const remoteHome = join(folder, 'home');
  await mkdir(remoteHome);
  if (userInfo().uid === 0) await mkdir('/run/sshd', { recursive: true, mode: 0o755 });

  const identityFile = await generateKey(join(folder, 'identity'), 'ed25519');
  const hostKeys = await Promise.all(hostKeyTypes.map((type) => generateKey(join(folder, type), type)));
  const variables = Object.entries({ HOME: remoteHome, ...env }).map((pair) =>
    JSON.stringify(pair.join('=')),
  );
  const configFile = join(folder, 'sshd_config');
  const lines = [
    ...config,
    ...hostKeys.map((file) => `HostKey "${file}"`),
    `AuthorizedKeysFile "${identityFile}.pub"`,
    `SetEnv ${variables.join(' ')}`,
    'ListenAddress 127.0.0.1',
    'PidFile none',
    'StrictModes no',
    'UsePAM no',
    'PermitUserRC no',
    'PasswordAuthentication no',
    'KbdInteractiveAuthentication no',
  ];
  await writeFile(configFile, `${lines.join('\n')}\n`);
  return { configFile, hostKey: hostKeys[0], identityFile, remoteHome };
}

async function generateKey(file: string, type: string): Promise<string> {
  const size = type === 'rsa' ? ['-b', '2048'] : [];
  await execa('ssh-keygen', ['-q', '-t', type, ...size, '-N', '', '-C', '', '-f', file]);
  return file;
}

/** Newer versions shut out an address that keeps failing, as tests do. Older ones reject the option. */
async function withoutPenalties(configFile: string): Promise<string[]> {
  const option = ['-o', 'PerSourcePenalties=no'];
  const { failed } = await execa(SSHD, ['-t', '-f', configFile, ...option], { reject: false });
  return failed ? [] : option;
}

async function listen(configFile: string, wanted?: number): Promise<{ port: number; end(): Promise<void> }> {
  const flags = ['-D', '-e', '-f', configFile, ...(await withoutPenalties(configFile))];
  for (;;) {
    const port = wanted ?? (await freePort());
    const sshd = execa(SSHD, [...flags, '-p', String(port)], {
      stdin: 'ignore',
      stdout: 'ignore',
      buffer: false,
      reject: false,
    });
    let log = '';
    const listening = new Promise<void>((resolve) => {
      sshd.stderr.on('data', (chunk) => {
        log += chunk;
        if (log.includes('Server listening on')) resolve();
      });
    });
    const failure = await Promise.race([listening, sshd]);
    if (!failure) {
      let ended: Promise<void> | undefined;
      const end = async () => {
        await killTree(sshd.pid as number);
        await sshd;
      };
      return { port, end: () => (ended ??= end()) };
    }
    // Another test may have taken the port in the moment that it was free.
    if (!log.includes('Address already in use')) throw new Error(`${failure.shortMessage}\n${log}`);
  }
}

/** Each session leads a process group of its own, so only the chain of parents finds them all. */
async function killTree(pid: number): Promise<void> {
  // A stopped process cannot start a child after its children are listed.
  signal(pid, 'SIGSTOP');
  const { stdout } = await execa('pgrep', ['-P', String(pid)], { lines: true, reject: false });
  await Promise.all(stdout.map((child) => killTree(Number(child))));
  signal(pid, 'SIGKILL');
}

function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
