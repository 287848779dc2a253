import { UserError } from '../errors/user-error.ts';
import { parseWorkflowFile } from '../workflows/parse/parse-task.ts';
import { failedReading, fileError, type FileFormat, MAX_BUILDERS } from './format.ts';

/** Reads a GitHub workflow. Its jobs get only the secrets that are granted, so naming any other secret is no error. */
export const readGithubWorkflow: FileFormat = async (file, text, context, textOf) => {
  const { repository, farm, defaultBranch, remoteWorkflows } = context;
  const { readWorkflow } = await import('../workflows/read-workflow.ts');
  try {
    const reading = await readWorkflow(await parseWorkflowFile(file, text), {
      ...{ repository, defaultBranch, maxBuilders: MAX_BUILDERS },
      runsOn: farm?.repositories.get(repository)?.pipeline?.runsOn,
      async open(path) {
        const other = await textOf(path);
        return other === undefined ? undefined : parseWorkflowFile(path, other);
      },
      async fetch(name, isVouchedFor) {
        if (!remoteWorkflows)
          throw new UserError(
            'missing',
            'the master fetches it once it has the project, and its jobs may then run',
          );
        const { commit, text: fetched } = await remoteWorkflows.fetch(name, isVouchedFor);
        return { commit, workflow: await parseWorkflowFile(`${name.repository}/${name.path}`, fetched) };
      },
    });
    return { ...reading, secrets: [] };
  } catch (error) {
    if (error instanceof UserError) return failedReading([fileError(file, error.message)]);
    throw error;
  }
};
