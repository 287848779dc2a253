import type { Command } from 'commander';
import { buildParams } from '../../../client/client.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, readingCommand } from '../../connect.ts';
import { reportSubmission } from '../../terminal/progress.ts';

export function addRebuild(program: Command): void {
  const command = readingCommand(program, 'rebuild', 'build the same source again')
    .argument('<builder>')
    .argument('<number>', 'the build to repeat', wholeNumber)
    .option('--failed', "instead, every builder that failed in that build's set")
    .option('--wait', 'follow the build, and exit with 1 if it does not pass');

  command.action(async (builder: string, number: number, { failed }: { failed?: boolean }) => {
    const client = await connect(command);
    const build = { builder, number };
    const { buildset } = failed
      ? await client.post(
          '/buildsets/:id/rebuild',
          { failedOnly: true },
          { params: { id: (await client.briefBuild(build)).buildset } },
        )
      : await client.post('/builders/:name/builds/:number/rebuild', {}, { params: buildParams(build) });
    await reportSubmission(command, client, buildset);
  });
}
