import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Git } from '../vcs/git/run-git.ts';
import { describeSections } from './editing/sections.ts';
import { addEntryTask, nameRepositoryTask } from './editing/tasks.ts';
import type { LiveConfig } from './live-config.ts';

const NAME = 'sample';
const FOLDER = 'sample-project';

/** Puts a small git project in the home, and a builder for it in `farm.yaml`. Gives the builder's name. */
export async function addSample(
  config: Pick<LiveConfig, 'file' | 'current' | 'edit'>,
  template: string,
): Promise<string> {
  await createProject(template, join(dirname(config.file), FOLDER));
  await config.edit(async (original) => {
    const { farm, catalog } = config.current;
    const worker = [...farm.workers.values()].find(({ type }) => type === 'local')?.name ?? 'this-machine';
    const steps = [
      { type: 'checkout', repository: NAME },
      { type: 'compile', command: scriptCommand('build.sh', process.platform) },
      { type: 'test', command: scriptCommand('test.sh', process.platform) },
    ];
    const entries = [
      ['workers', worker, { type: 'local' }],
      ['repositories', NAME, { type: 'git', url: FOLDER, pollInterval: '5s' }],
      ['builders', NAME, { workers: [worker], ...(!farm.strict && { strict: true }), bisect: true, steps }],
      ['schedulers', NAME, { type: 'change', repository: NAME, builders: [NAME] }],
    ] as const;
    let text = farm.repositories.has(NAME)
      ? original
      : await nameRepositoryTask.run(original, describeSections(catalog));
    for (const [section, name, value] of entries)
      if (!farm[section].has(name)) text = await addEntryTask.run(text, section, name, value);
    return { text, note: 'Added the sample project' };
  });
  return NAME;
}

/** Windows has no `sh` on its PATH, but git brings one for its aliases. */
export function scriptCommand(script: string, platform: NodeJS.Platform): string {
  return platform === 'win32' ? `git -c alias.sh=!sh sh ${script}` : `sh ${script}`;
}

async function createProject(template: string, folder: string): Promise<void> {
  if (existsSync(join(folder, '.git'))) return;
  await cp(template, folder, { recursive: true });
  const git = new Git(folder);
  const settings = ['user.name=Headrace', 'user.email=headrace@localhost', 'commit.gpgSign=false'];
  await git.run(['init', '--quiet', '--initial-branch=main']);
  await git.run(['add', '--all']);
  await git.run([
    ...settings.flatMap((setting) => ['-c', setting]),
    'commit',
    '--no-verify',
    '-m',
    'Add the greeter',
  ]);
}
