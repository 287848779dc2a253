import type { Command } from 'commander';
import { InvalidConfig } from '../../../config/invalid-config.ts';
import { UserError } from '../../../errors/user-error.ts';
import { progressText } from '../../../model/build-state.ts';
import type { BuilderView } from '../../../model/views/builds/builder.ts';
import { describePending } from '../../../model/views/farm/pending-config.ts';
import { describeStranded } from '../../../model/views/workers/stranded.ts';
import { connect, readingCommand } from '../../connect.ts';
import { explanationText, fetchExplanations } from '../../terminal/explanation.ts';
import { badge, plain, print, relative, table } from '../../terminal/output.ts';
import { errorsText, fetchPipelineErrors } from '../../terminal/pipeline-errors.ts';
import { workerTable } from '../../terminal/worker-table.ts';
import { type CommitOptions, showCommitStatus } from './commit-status.ts';

export function addStatus(program: Command): void {
  const command = readingCommand(
    program,
    'status',
    'show what every builder and worker is doing, or the results of a commit',
  )
    .option(
      '--commit [revision]',
      "show a commit, the working folder's by default, and exit with 1 unless it passed",
    )
    .option('--wait', 'with --commit: wait until its builds have finished')
    .option('--repository <name>', "with --commit: its repository (default: the working folder's)");
  command.action(async ({ commit, ...options }: Partial<CommitOptions>) => {
    if (commit === undefined && (options.wait || options.repository !== undefined))
      throw new UserError('invalid', '--wait and --repository are about one commit. Give --commit too.');
    const client = await connect(command);
    if (commit !== undefined) return showCommitStatus(command, client, { ...options, commit });
    const [farm, { items: builders }, { items: workers }, { items: repositories }] = await Promise.all([
      client.get('/farm'),
      client.get('/builders'),
      client.get('/workers'),
      client.get('/repositories'),
    ]);
    const explanations = await fetchExplanations(
      client,
      builders.flatMap(({ lastBuild }) => lastBuild ?? []),
    );
    const pipelineErrors = await fetchPipelineErrors(client, repositories);
    print(command, { farm, builders, workers, repositories, explanations, pipelineErrors }, () =>
      [
        `${plain(farm.project.name)} at ${client.url}${farm.paused ? ' is paused' : ''}`,
        farm.databaseError && `The farm has stopped. ${plain(farm.databaseError)}`,
        farm.diskFull && `The master's disk is full. ${farm.diskFull}`,
        ...farm.strandedInstances.map((instance) => plain(describeStranded(instance))),
        farm.pendingConfig && plain(describePending(farm.pendingConfig)),
        new InvalidConfig(farm.configErrors).message,
        table(['builder', 'last build', '', 'now'], builders.map(builderRow), 'There are no builders.'),
        workerTable(workers),
        ...new Set([
          ...repositories.map(({ name, error }) => error && `Repository ${name}: ${plain(error)}`),
          ...builders.flatMap(({ missing }) => missing).map(plain),
        ]),
        ...pipelineErrors.map(
          ({ repository, errors }) =>
            `The default branch of ${repository} was not built:\n${errorsText(errors)}`,
        ),
        ...explanations.map(explanationText),
      ]
        .filter(Boolean)
        .join('\n\n'),
    );
  });
}

function builderRow({ name, lastBuild, running, queued, state, notRunHere }: BuilderView): string[] {
  const doing = running.map((build) => `#${build.number} ${plain(progressText(build))} on ${build.worker}`);
  return [
    name,
    lastBuild ? `${badge(lastBuild.result)} #${lastBuild.number}` : 'none',
    relative(lastBuild?.finishedAt ?? null),
    [
      ...(doing.length > 0 ? doing : [notRunHere === null ? state : 'not run here']),
      ...(queued > 0 ? [`${queued} queued`] : []),
    ].join(', '),
  ];
}
