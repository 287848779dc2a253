import { basename, dirname } from 'node:path';
import { builtIns } from '../../../built-ins.ts';
import type { Loaded } from '../../../config/load.ts';
import { noSuch } from '../../../errors/nearest-name.ts';
import { UserError } from '../../../errors/user-error.ts';
import { InvalidConfig } from '../../../config/invalid-config.ts';
import { fileInFolder } from '../../../pipelines/folder-files.ts';
import type { ReadContext } from '../../../pipelines/format.ts';
import { type Pipeline, readPipeline } from '../../../pipelines/read-pipeline.ts';

/** Reads a pipeline's file with the step types of the home's farm. With a `repository`, its grant is checked too. */
export async function checkPipeline(file: string, home: Loaded, repository?: string): Promise<Pipeline> {
  const found = await fileInFolder(dirname(file), basename(file));
  if (!found) throw new UserError('missing', `There is no file ${file}.`);
  return readPipeline([found], contextOf(home, repository));
}

function contextOf(home: Loaded, repository: string | undefined): ReadContext {
  if (repository === undefined)
    return { repository: 'repository', catalog: home.ok ? home.configuration.catalog : builtIns };
  if (!home.ok) throw new InvalidConfig(home.errors);
  const { farm, catalog } = home.configuration;
  const entry = farm.repositories.get(repository);
  if (!entry)
    throw new UserError(
      'missing',
      `In farm.yaml, ${noSuch('repository', repository, farm.repositories.keys())}`,
    );
  if (!entry.pipeline)
    throw new UserError(
      'invalid',
      `The farm reads no file of ${repository}. Give it "pipeline: true" in farm.yaml.`,
    );
  return { repository, catalog, farm };
}
