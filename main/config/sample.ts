import { existsSync } from 'node:fs';
import { cp, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { DEFAULT_PIPELINE_FILE } from '../model/pipeline.ts';
import { Git } from '../vcs/git/run-git.ts';
import { describeSections } from './editing/sections.ts';
import { addEntryTask, nameRepositoryTask, setOptionTask } from './editing/tasks.ts';
import type { LiveConfig } from './live-config.ts';

const NAME = 'sample';
const FOLDER = 'sample-project';

/** Puts a small git project with a pipeline in the home, and adds it to `farm.yaml`. Gives its name. */
export async function addSample(
  config: Pick<LiveConfig, 'file' | 'current' | 'edit'>,
  template: string,
): Promise<string> {
  // An earlier release gave the sample a builder in farm.yaml, which goes on serving it.
  if (config.current.farm.builders.has(NAME)) return NAME;
  await createProject(template, join(dirname(config.file), FOLDER));
  await config.edit(async (original) => {
    const { farm, catalog } = config.current;
    const worker = [...farm.workers.values()].find(({ type }) => type === 'local')?.name ?? 'this-machine';
    let text = original;
    if (!farm.workers.has(worker)) text = await addEntryTask.run(text, 'workers', worker, { type: 'local' });
    if (!farm.repositories.has(NAME)) {
      text = await nameRepositoryTask.run(text, describeSections(catalog));
      text = await addEntryTask.run(text, 'repositories', NAME, {
        type: 'git',
        url: FOLDER,
        pollInterval: '5s',
      });
    }
    if (!farm.repositories.get(NAME)?.pipeline)
      text = await setOptionTask.run(text, ['repositories', NAME, 'pipeline'], { workers: [worker] });
    return { text, note: 'Added the sample project' };
  });
  return NAME;
}

/** Windows has no `sh` on its PATH, but git brings one for its aliases. */
export function scriptCommand(script: string, platform: NodeJS.Platform): string {
  return platform === 'win32' ? `git -c alias.sh=!sh sh ${script}` : `sh ${script}`;
}

function pipelineFor(platform: NodeJS.Platform): string {
  const sh = (script: string): string => scriptCommand(script, platform);
  return `# How Headrace builds this project. Each commit is built by its own copy of this file.
builders:
  lint:
    steps:
      - ${sh('-n greet.sh')}
  test:
    bisect: true
    steps:
      - { type: compile, command: ${sh('build.sh')} }
      - { type: test, command: ${sh('test.sh')} }
  package:
    needs: [lint, test]
    steps:
      - { type: compile, command: ${sh('build.sh')} }
      - { type: upload, src: out/greet }
`;
}

async function createProject(template: string, folder: string): Promise<void> {
  const pipelineFile = join(folder, DEFAULT_PIPELINE_FILE);
  if (existsSync(join(folder, '.git')) && existsSync(pipelineFile)) return;
  await cp(template, folder, { recursive: true, force: false });
  await writeFile(pipelineFile, pipelineFor(process.platform));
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
