import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import type { ChangeView } from '../../../main/model/views/starting/change.ts';
import { newFarm } from '../../support/farm-fixture.ts';

/** A farm, and a folder for repositories whose name a hook has to quote. */
export async function hookBench() {
  const farm = await newFarm();
  const folder = join(farm.folder, `it's $here`);
  await mkdir(folder);
  const who = 'dev <dev@example.org>';
  Object.assign(farm.env, {
    ...{ GIT_AUTHOR_NAME: 'dev', GIT_COMMITTER_NAME: 'dev', EMAIL: 'dev@example.org' },
    ...{ HGUSER: who, HGRCPATH: '', BRZ_EMAIL: who, XDG_CONFIG_HOME: undefined, LC_ALL: 'C.UTF-8' },
  });
  return {
    farm,
    path: (...names: string[]) => join(folder, ...names),
    /** Runs a script in the folder. The committer's environment says nothing of the farm. */
    sh: (script: string) =>
      execa('sh', ['-ec', script], {
        cwd: folder,
        env: { ...farm.env, HEADRACE_HOME: undefined },
        extendEnv: false,
      }),
    /** With time for a busy machine, unless the flags say otherwise. */
    async install(repository: string, ...flags: string[]) {
      const { exitCode, stdout, stderr } = await farm.cli(
        'hook',
        'install',
        join(folder, repository),
        '--timeout=60',
        ...flags,
      );
      if (exitCode !== 0) throw new Error(stderr);
      return stdout;
    },
    async program(file: string, script: string) {
      await mkdir(dirname(join(folder, file)), { recursive: true });
      await writeFile(join(folder, file), script, { mode: 0o755 });
    },
    /** Oldest first. */
    changes: async () => (await farm.list<ChangeView>('/changes')).reverse(),
  };
}
