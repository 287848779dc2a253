import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { printBlock } from '../config/editing/print.ts';
import { InvalidConfig } from '../config/invalid-config.ts';
import { messageOf, UserError } from '../errors/user-error.ts';
import { DEFAULT_PIPELINE_FILE } from '../model/pipeline.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import type { NewProject } from '../model/views/farm/project.ts';
import { readPipeline } from '../pipelines/read-pipeline.ts';
import type { Configuration } from '../sdk/catalog.ts';
import { fileWith } from './found-pipeline.ts';

const HEADER = `# How Headrace builds this repository. Each commit is built by its own copy of this file.
# "headrace plan" shows what a push would build, and "headrace try" builds it before you push.
`;

/** The project's `url` if that is a git working folder on this machine. */
export function gitFolderAt(url: string): string | undefined {
  return isAbsolute(url) && existsSync(join(url, '.git')) ? url : undefined;
}

/** The path of the file to write. It throws if there is no such place, or if the file is there already. */
export function placeForPipeline(url: string): string {
  if (gitFolderAt(url) === undefined)
    throw new UserError(
      'invalid',
      `A ${DEFAULT_PIPELINE_FILE} is written only into a git working folder. Give that folder.`,
    );
  const file = join(url, DEFAULT_PIPELINE_FILE);
  if (existsSync(file))
    throw new UserError('conflict', `There is already a ${file}. Add the project by that file.`);
  return file;
}

/** Checks the steps as they were sent, so that an error's path leads to the step in the form. */
export async function errorsInPipeline(
  project: NewProject,
  { catalog }: Configuration,
): Promise<ConfigError[]> {
  const text = printBlock(
    { builders: { [project.name]: { tools: project.tools, steps: project.steps } } },
    0,
    true,
  );
  return [...(await readPipeline([fileWith(text)], { repository: project.name, catalog })).errors];
}

/** Writes a project's steps into its working folder as a pipeline with one builder. Gives the file's path. */
export async function writePipeline(project: NewProject, configuration: Configuration): Promise<string> {
  const file = placeForPipeline(project.url);
  const errors = await errorsInPipeline(project, configuration);
  if (errors.length > 0) throw new InvalidConfig(errors);
  await writeFile(file, pipelineText(project), { flag: 'wx' }).catch((error: unknown) => {
    throw new UserError('failed', `${file} cannot be written: ${messageOf(error)}`);
  });
  return file;
}

function pipelineText({ tools, steps, bisect }: NewProject): string {
  const [{ type, mode = 'copy', ...others } = {}] = steps;
  // A pipeline's builder begins with such a checkout anyway.
  const isImplied =
    type === 'checkout' && mode === 'copy' && Object.keys(others).length === 0 && steps.length > 1;
  const short = steps
    .slice(isImplied ? 1 : 0)
    .map((step) =>
      Object.keys(step).length === 1 && typeof step.command === 'string' ? step.command : step,
    );
  return (
    HEADER + printBlock({ builders: { build: { ...(bisect && { bisect }), tools, steps: short } } }, 0, true)
  );
}
