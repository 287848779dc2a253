import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { execa } from 'execa';

/** Lets Podman run without systemd, and inside a container or a small virtual machine. */
const CONTAINERS_CONF = `
[containers]
default_ulimits = ["nofile=1024:1024", "nproc=1024:1024"]
[engine]
runtime = "runc"
cgroup_manager = "cgroupfs"
events_logger = "none"
`;

/** A real Podman with a store of its own. Its images are made from this machine's programs, and none is pulled. */
export class TestPodman {
  /** Whoever has these variables uses this store. */
  readonly env: Record<string, string>;

  private constructor(private readonly folder: string) {
    this.env = {
      CONTAINERS_CONF: join(folder, 'containers.conf'),
      CONTAINERS_STORAGE_CONF: join(folder, 'storage.conf'),
    };
  }

  static async create(): Promise<TestPodman> {
    const folder = await mkdtemp(join(tmpdir(), 'podman-'));
    const podman = new TestPodman(folder);
    await writeFile(podman.env.CONTAINERS_CONF, `${CONTAINERS_CONF}tmp_dir = "${folder}/tmp"\n`);
    await writeFile(
      podman.env.CONTAINERS_STORAGE_CONF,
      `[storage]\ndriver = "vfs"\ngraphroot = "${folder}/graph"\nrunroot = "${folder}/run"\n`,
    );
    // An agent prefers Docker, which this machine may have too.
    await mkdir(join(folder, 'bin'));
    await symlink('/bin/false', join(folder, 'bin', 'docker'));
    podman.env.PATH = `${folder}/bin:${process.env.PATH}`;
    return podman;
  }

  async run(...args: string[]): Promise<string> {
    return (await execa('podman', args, { env: this.env, stdin: 'ignore' })).stdout;
  }

  /** Makes an image of BusyBox and these programs, and gives its id. `changes` are lines of a Dockerfile. */
  async importImage(
    name: string,
    { programs = [], changes = [] }: { programs?: string[]; changes?: string[] } = {},
  ) {
    const root = await this.newRoot();
    for (const program of ['/usr/bin/busybox', ...programs]) {
      const libraries = (await execa('ldd', [program], { reject: false })).stdout.match(/\/\S+/g) ?? [];
      await execa('cp', ['--dereference', '--parents', program, ...libraries, root]);
    }
    await symlink('usr/bin', join(root, 'bin'));
    const applets = (await execa('busybox', ['--list'])).stdout
      .split('\n')
      .filter((each) => each !== 'busybox');
    await Promise.all(applets.map((applet) => symlink('busybox', join(root, 'usr/bin', applet))));
    return this.import(root, name, changes);
  }

  /** Makes an image that has only links into /usr, for containers that mount this machine's. */
  async importSkeleton(name: string): Promise<string> {
    const root = await this.newRoot();
    for (const folder of ['/usr/bin', '/usr/lib', '/usr/lib64'])
      await symlink(folder.slice(1), join(root, basename(folder)));
    return this.import(root, name, []);
  }

  /** The names of all containers, running or not. */
  async containers(): Promise<string[]> {
    return (await this.run('ps', '--all', '--format={{.Names}}')).split('\n').filter(Boolean);
  }

  async dispose(): Promise<void> {
    await this.run('rm', '--all', '--force', '--time=0');
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private async newRoot(): Promise<string> {
    const root = await mkdtemp(join(this.folder, 'root-'));
    await execa('install', ['--directory', '--mode=755', root]);
    await execa('install', ['--directory', '--mode=1777', join(root, 'tmp')]);
    return root;
  }

  private async import(root: string, name: string, changes: string[]): Promise<string> {
    await execa('tar', ['-C', root, '-cf', `${root}.tar`, '.']);
    return this.run('import', '--quiet', ...changes.map((line) => `--change=${line}`), `${root}.tar`, name);
  }
}
