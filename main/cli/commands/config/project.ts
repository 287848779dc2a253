import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import type { Client } from '../../../client/client.ts';
import { InvalidConfig } from '../../../config/invalid-config.ts';
import { noSuch } from '../../../errors/nearest-name.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { FoundPipeline, NewProject, ProjectProposal } from '../../../model/views/project.ts';
import { collect } from '../../arguments.ts';
import { connect, readingCommand } from '../../connect.ts';
import { plain, print } from '../../terminal/output.ts';
import { reportSubmission } from '../../terminal/progress.ts';
import { pushPlanText } from '../../terminal/push-plan.ts';

interface Options {
  name?: string;
  worker?: string[];
  secret?: string[];
  history?: NewProject['history'];
  writePipeline?: boolean;
  dryRun?: boolean;
  master?: string;
}

const LOCAL_WORKER_WARNING =
  "No grant binds a command on a local worker, which can read the farm's home and its secrets. Use one only if you trust everyone who can push to this repository.";

export function addProject(program: Command): void {
  const project = program.command('project').description('add a project to the farm');
  readingCommand(project, 'add [location]', 'add a folder (by default this one) or a git URL, and build it')
    .option('--name <name>', "the project's name (default: from the location)")
    .option('--worker <name>', 'a worker that its pipeline may use; may be repeated (default: all)', collect)
    .option(
      '--secret <name>',
      'grant its pipeline this secret, on the refs that are shown; may be repeated',
      collect,
    )
    .option(
      '--write-pipeline',
      'write the proposed steps into the folder as a .headrace.yaml, and not into farm.yaml',
    )
    .addOption(
      new Option(
        '--history <choice>',
        'what to do with the builds of a deleted project of this name',
      ).choices(['continue', 'new']),
    )
    .option('--dry-run', 'only show what was found')
    .option('--wait', 'follow the first builds, and exit with 1 if one does not pass')
    .action(async (given: string | undefined, options: Options, command: Command) => {
      const client = await connect(command);
      const place = given ?? '.';
      const location = options.master === undefined && existsSync(place) ? resolve(place) : place;
      const proposal = await client.post('/projects/proposal', { location });
      const body = projectOf(proposal, options);
      const say = command.opts().json ? console.error : console.log;
      say([describe(proposal, body), await localWarning(client, body)].filter(Boolean).join('\n\n') + '\n');
      if (proposal.pipeline?.plan.errors.length) throw new InvalidConfig(proposal.pipeline.plan.errors);
      if (options.dryRun) {
        print(command, proposal, () => 'Nothing was changed.');
        return;
      }

      const { buildset } = await client.post('/projects', body);
      say(`Added ${body.name} to farm.yaml.`);
      if (body.writePipeline || proposal.pipeline?.isCommitted === false)
        say(`Commit the .headrace.yaml in ${plain(body.url)}, and each commit is built by it.`);
      if (buildset === null) print(command, { buildset }, () => 'There is nothing to build yet.');
      else await reportSubmission(command, client, buildset);
    });
}

function projectOf({ name, url, recipes, pipeline }: ProjectProposal, options: Options): NewProject {
  const { worker: workers, secret: secrets = [], writePipeline } = options;
  const project = { name: options.name ?? name, url, history: options.history, writePipeline };
  const used = pipeline?.secrets.map((each) => each.name) ?? [];
  const unused = secrets.find((secret) => !used.includes(secret));
  if (unused !== undefined)
    throw new UserError('invalid', `In its pipeline, ${noSuch('secret', unused, used)}`);
  if (pipeline) return { ...project, steps: [], pipeline: grantFor(pipeline, options) };

  const [recipe] = recipes;
  if (!recipe?.evidence)
    throw new UserError(
      'invalid',
      `${url} has no build file that Headrace knows. Write a .headrace.yaml there, or add it in the app.`,
    );
  if (workers && !writePipeline)
    throw new UserError('invalid', '--worker is for a pipeline. Give --write-pipeline too.');
  return {
    ...project,
    steps: recipe.steps,
    bisect: recipe.bisect,
    ...(workers && { pipeline: { workers } }),
  };
}

/** It has all the file's locks, since without one every commit would fail. */
function grantFor({ locks, secrets }: FoundPipeline, { worker, secret }: Options): NewProject['pipeline'] {
  const granted = secrets.filter(({ name }) => secret?.includes(name));
  return {
    workers: worker,
    locks: locks.length > 0 ? locks : undefined,
    secrets: secret && Object.fromEntries(granted.map(({ name, grant }) => [name, grant])),
  };
}

function describe(
  { pipeline, recipes: [recipe] }: ProjectProposal,
  { steps, pipeline: grant }: NewProject,
): string {
  if (pipeline)
    return ['It has a .headrace.yaml.', pushPlanText(pipeline.plan), ...needsOf(pipeline, grant)].join(
      '\n\n',
    );
  const commands = steps.flatMap(({ command }) =>
    command ? `  ${plain([command].flat().map(String).join(' '))}` : [],
  );
  return [
    `Recognised as ${recipe?.label} by its ${recipe?.evidence}. The proposed commands:`,
    ...commands,
  ].join('\n');
}

function needsOf({ secrets, locks, warnings }: FoundPipeline, grant: NewProject['pipeline']): string[] {
  const lines = [
    ...secrets.map((secret) =>
      Object.hasOwn(grant?.secrets ?? {}, secret.name)
        ? `The secret ${secret.name} is granted on ${secret.refs}.`
        : `The secret ${secret.name}, which ${secret.builders.join(', ')} uses, is not granted. "--secret ${secret.name}" grants it on ${secret.refs}.`,
    ),
    ...locks.map((lock) => `The lock ${lock} is granted.`),
    ...warnings,
  ];
  return lines.length > 0 ? [lines.map(plain).join('\n')] : [];
}

async function localWarning(
  client: Client,
  { pipeline, writePipeline }: NewProject,
): Promise<string | false> {
  if (!pipeline && !writePipeline) return false;
  const { items } = await client.get('/workers');
  const granted = items.filter(({ name }) => pipeline?.workers?.includes(name) ?? true);
  return (items.length === 0 || granted.some(({ type }) => type === 'local')) && LOCAL_WORKER_WARNING;
}
