import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import type { Client } from '../../../client/client.ts';
import { InvalidConfig } from '../../../config/invalid-config.ts';
import { noSuch } from '../../../errors/nearest-name.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { FoundPipeline, Grant, NewProject, ProjectProposal } from '../../../model/views/farm/project.ts';
import { collect } from '../../arguments.ts';
import { connect, readingCommand } from '../../connect.ts';
import { plain, print } from '../../terminal/output.ts';
import { reportSubmission } from '../../terminal/progress.ts';
import { describeProject, localWarning } from './project-summary.ts';

interface Options {
  name?: string;
  by?: ProjectProposal['buildBy'];
  allow?: string[];
  actionsUrl?: string;
  worker?: string[];
  secret?: string[];
  history?: NewProject['history'];
  writePipeline?: boolean;
  dryRun?: boolean;
  master?: string;
}

export function addProject(program: Command): void {
  const project = program.command('project').description('add a project to the farm');
  readingCommand(project, 'add [location]', 'add a folder (by default this one) or a git URL, and build it')
    .option('--name <name>', "the project's name (default: from the location)")
    .addOption(
      new Option(
        '--by <source>',
        'build it from its .headrace.yaml, its GitHub workflows, or proposed steps (default: the first of these that it has)',
      ).choices(['pipeline', 'workflows', 'steps']),
    )
    .option(
      '--allow <job>',
      'allow a workflow job that is listed as needing permission; may be repeated',
      collect,
    )
    .option('--actions-url <url>', "the server or folder from which its workflows' actions are fetched")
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
      const found = await chosenPipeline(client, proposal, options);
      const body = projectOf(proposal, found, options);
      const say = command.opts().json ? console.error : console.log;
      if (proposal.subfolder !== null)
        say(
          plain(
            `${proposal.subfolder} is part of ${proposal.url}, so that whole repository is added, and its steps run at the top.\n`,
          ),
        );
      if (proposal.addedAs !== null)
        say(
          `The farm has this repository already, as ${proposal.addedAs}. A second entry builds each commit twice.\n`,
        );
      say(
        [describeProject(proposal, found, body), await localWarning(client, body)]
          .filter(Boolean)
          .join('\n\n') + '\n',
      );
      if (found?.plan.errors.length) throw new InvalidConfig(found.plan.errors);
      if (options.dryRun) {
        print(command, proposal, () => 'Nothing was changed.');
        return;
      }

      const { buildset } = await client.post('/projects', body);
      say(`Added ${body.name} to farm.yaml.`);
      if (body.writePipeline || found?.isCommitted === false)
        say(`Commit the .headrace.yaml in ${plain(body.url)}, and each commit is built by it.`);
      if (buildset === null) print(command, { buildset }, () => 'There is nothing to build yet.');
      else await reportSubmission(command, client, buildset);
    });
}

/**
 * The pipeline that will build the project, or null if proposed steps will. Workflows are planned again with the
 * options' grant.
 */
async function chosenPipeline(
  client: Client,
  proposal: ProjectProposal,
  { by, writePipeline, allow, worker: workers }: Options,
): Promise<FoundPipeline | null> {
  const { url, buildBy } = proposal;
  const source = by ?? (writePipeline && buildBy === 'workflows' ? 'steps' : buildBy);
  if (source === 'steps') return null;
  const found = proposal[source];
  if (!found)
    throw new UserError(
      'invalid',
      `${url} has no ${source === 'pipeline' ? '.headrace.yaml' : 'committed workflows'}.`,
    );
  if (source === 'pipeline') return found;
  return { ...found, plan: await client.post('/projects/plan', { url, pipeline: { allow, workers } }) };
}

function requireAmong(
  kind: string,
  given: readonly string[] = [],
  known: readonly { name: string }[] = [],
): void {
  const names = known.map(({ name }) => name);
  const unknown = given.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new UserError('invalid', `In its pipeline, ${noSuch(kind, unknown, names)}`);
}

function projectOf(
  { name, url, recipes }: ProjectProposal,
  found: FoundPipeline | null,
  options: Options,
): NewProject {
  const { worker: workers, writePipeline } = options;
  const project = { name: options.name ?? name, url, history: options.history, writePipeline };
  requireAmong('secret', options.secret, found?.secrets);
  requireAmong('job to allow', options.allow, found?.jobsToAllow);
  if (options.actionsUrl !== undefined && !found?.grant.files)
    throw new UserError('invalid', '--actions-url is for GitHub workflows. Give --by workflows too.');
  if (found) return { ...project, steps: [], pipeline: grantFor(found, options) };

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
    tools: recipe.tools,
    steps: recipe.steps,
    bisect: recipe.bisect,
    ...(workers && { pipeline: { workers } }),
  };
}

function grantFor({ grant, secrets }: FoundPipeline, { worker, secret, allow, actionsUrl }: Options): Grant {
  const granted = secrets.filter(({ name }) => secret?.includes(name));
  return {
    ...grant,
    workers: worker,
    secrets: secret && Object.fromEntries(granted.map(({ name, grant: refs }) => [name, refs])),
    allow,
    actionsUrl: actionsUrl !== undefined && existsSync(actionsUrl) ? resolve(actionsUrl) : actionsUrl,
  };
}
