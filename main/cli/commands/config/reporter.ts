import type { Command } from 'commander';
import { explainEmptyList } from '../../../client/explain-missing.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { ReporterView } from '../../../model/views/farm/reporter.ts';
import { connect, readingCommand, remoteCommand } from '../../connect.ts';
import { plain, print, relative, table } from '../../terminal/output.ts';

export function addReporter(program: Command): void {
  const reporter = program.command('reporter').description('see and test the reporters');

  readingCommand(
    reporter,
    'list',
    'list the reporters, each with its unsent reports and its last error',
  ).action(async (_options, command: Command) => {
    const client = await connect(command);
    const page = await client.get('/reporters');
    const text =
      page.items.length > 0
        ? describe(page.items)
        : await explainEmptyList(client, 'There are no reporters.', 'Add some to farm.yaml.');
    print(command, page, () => text);
  });

  remoteCommand(reporter, 'test <name>', 'send a test report, and wait for the answer').action(
    async (name: string, _options, command: Command) => {
      const client = await connect(command);
      const { delivered, message } = await client.post('/reporters/:name/test', {}, { params: { name } });
      if (!delivered) throw new UserError('failed', plain(message));
      console.log(plain(message));
    },
  );

  for (const [action, description, done] of [
    ['retry', "retry a reporter's unsent reports now", 'Trying again.'],
    ['discard', "delete a reporter's unsent reports", 'Nothing waits now.'],
  ] as const) {
    remoteCommand(reporter, `${action} <name>`, description).action(
      async (name: string, _options, command: Command) => {
        const client = await connect(command);
        await client.post(`/reporters/:name/${action}`, {}, { params: { name } });
        console.log(done);
      },
    );
  }
}

function describe(reporters: readonly ReporterView[]): string {
  const rows = reporters.map(({ name, state, pending, sentAt, summary }) => [
    ...[name, state, String(pending)],
    relative(sentAt) || 'never',
    plain(summary),
  ]);
  const errors = reporters.flatMap(({ name, error, errorAt }) =>
    error === null ? [] : `\n${name}, ${relative(errorAt)}: ${plain(error)}`,
  );
  const headings = ['reporter', 'state', 'waiting', 'last sent', 'sends'];
  return [table(headings, rows, ''), ...errors].join('\n');
}
