import type { Command } from 'commander';
import { buildPath } from '../../../client/client.ts';
import { BRIEF_CHANGES } from '../../../model/change.ts';
import type { BuildView } from '../../../model/views/build.ts';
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
    const build = buildPath({ builder, number });
    const subject = failed
      ? `/buildsets/${(await client.get<BuildView>(`${build}?${BRIEF_CHANGES}`)).buildset}`
      : build;
    const { buildset } = await client.post<{ buildset: number }>(`${subject}/rebuild`, {
      failedOnly: failed,
    });
    await reportSubmission(command, client, buildset);
  });
}
