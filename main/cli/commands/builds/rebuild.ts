import type { Command } from 'commander';
import { buildParams, type Client } from '../../../client/client.ts';
import type { BuildReference } from '../../../model/views/fields.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, readingCommand } from '../../connect.ts';
import { buildsNumbered } from '../../matrix.ts';
import { reportSubmission } from '../../terminal/progress.ts';

export function addRebuild(program: Command): void {
  const command = readingCommand(program, 'rebuild', 'build the same source again')
    .argument('<builder>')
    .argument('<number>', 'the build to repeat', wholeNumber)
    .option('--failed', "rebuild every builder that failed in that build's build set")
    .option('--wait', 'follow the build, and exit with 1 if it does not pass');

  command.action(async (builder: string, number: number, { failed }: { failed?: boolean }) => {
    const client = await connect(command);
    const builds = await buildsNumbered(client, builder, number);
    const submitted = await (failed ? rebuildFailed(client, builds) : rebuild(client, builds));
    let hasFailed = false;
    for (const buildset of submitted) {
      await reportSubmission(command, client, buildset);
      hasFailed ||= process.exitCode === 1;
    }
    if (hasFailed) process.exitCode = 1;
  });
}

async function rebuild(client: Client, builds: BuildReference[]): Promise<number[]> {
  const submitted: number[] = [];
  for (const build of builds) {
    const answer = await client.post(
      '/builders/:name/builds/:number/rebuild',
      {},
      { params: buildParams(build) },
    );
    submitted.push(answer.buildset);
  }
  return submitted;
}

async function rebuildFailed(client: Client, builds: BuildReference[]): Promise<number[]> {
  const sets = new Set<number>();
  for (const build of builds) sets.add((await client.briefBuild(build)).buildset);
  const submitted: number[] = [];
  for (const id of sets)
    submitted.push(
      (await client.post('/buildsets/:id/rebuild', { failedOnly: true }, { params: { id } })).buildset,
    );
  return submitted;
}
