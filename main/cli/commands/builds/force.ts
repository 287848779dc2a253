import type { Command } from 'commander';
import { property, signedNumber } from '../../arguments.ts';
import { connect, readingCommand } from '../../connect.ts';
import { reportSubmission } from '../../terminal/progress.ts';

interface Options {
  branch?: string;
  revision?: string;
  reason?: string;
  priority?: number;
  clean?: boolean;
  property?: Record<string, string>;
}

export function addForce(program: Command): void {
  const command = readingCommand(
    program,
    'force <builder>',
    'start a build of a builder, or of every builder of a matrix',
  )
    .option('--branch <name>', 'the branch to build')
    .option('--revision <revision>', 'the revision to build (default: the latest)')
    .option('--reason <text>', 'the reason to show with the build')
    .option('--property <name=value>', 'set a property; may be repeated', property)
    .option('--clean', 'check out into an empty folder')
    .option(
      '--priority <minutes>',
      'queue the request as if it had already waited this many minutes',
      signedNumber,
    )
    .option('--wait', 'follow the build, and exit with 1 if it does not pass');

  command.action(
    async (builder: string, { branch, revision, reason, priority, clean, property: properties }: Options) => {
      const client = await connect(command);
      const body = { branch, revision, reason, priority, clean, properties };
      const { buildset } = await client.post('/builders/:name/force', body, { params: { name: builder } });
      await reportSubmission(command, client, buildset);
    },
  );
}
