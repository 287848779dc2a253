import type { Command } from 'commander';
import { wholeNumber } from '../../arguments.ts';
import { connect, readingCommand } from '../../connect.ts';
import { plain, print, relative, table } from '../../terminal/output.ts';

export function addAudit(program: Command): void {
  const command = readingCommand(program, 'audit', 'print the audit log, newest first')
    .option('--who <name>', 'only the actions of this user')
    .option('--limit <count>', 'how many entries to list', wholeNumber, 50);

  command.action(async ({ who, limit }: { who?: string; limit: number }) => {
    const page = await (await connect(command)).get('/audit', { query: { limit, who: who || null } });
    const rows = page.items.map((entry) =>
      [relative(entry.time), entry.who, entry.address, entry.action, entry.subject].map(plain),
    );
    print(command, page, () =>
      table(['when', 'who', 'from', 'action', 'subject'], rows, 'Nothing is recorded.'),
    );
  });
}
