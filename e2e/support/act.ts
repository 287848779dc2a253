import { join } from 'node:path';
import { execa } from 'execa';

/** The conformance suite records where this version differs from GitHub. */
const VERSION = '0.2.87';

/** nektos/act from conda-forge. It runs jobs on this machine itself, in a namespace that has no network. */
export class Act {
  private constructor(private readonly folder: string) {}

  /** All that it writes stays in `folder`. */
  static async install(folder: string): Promise<Act> {
    const flags = ['--yes', '--quiet', '--override-channels', '--channel=conda-forge'];
    await execa('micromamba', ['create', ...flags, `--prefix=${join(folder, 'act')}`, `act=${VERSION}`]);
    return new Act(folder);
  }

  /** Sends a push to one workflow of a repository. `output` is what act printed, and `logFile` takes that instead. */
  async push(repository: string, workflow: string, { flags = [] as string[], logFile = '' } = {}) {
    const act = [
      ...[join(this.folder, 'act/bin/act'), 'push', `--workflows=.github/workflows/${workflow}`],
      ...['--platform=ubuntu-latest=-self-hosted', '--action-offline-mode', '--no-cache-server'],
      '--container-daemon-socket=-',
    ];
    const { failed, all = '' } = await execa('unshare', ['--map-root-user', '--net', ...act, ...flags], {
      cwd: repository,
      extendEnv: false,
      env: { PATH: process.env.PATH, HOME: this.folder, ACT_DISABLE_VERSION_CHECK: '1' },
      stdin: 'ignore',
      stdout: logFile ? { file: logFile } : 'pipe',
      buffer: !logFile,
      all: !logFile,
      reject: false,
      timeout: 80_000,
    });
    return { passed: !failed, output: String(all) };
  }
}
