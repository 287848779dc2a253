import type { Command } from 'commander';
import { connect, readingCommand } from '../../connect.ts';
import { print } from '../../terminal/output.ts';
import { assignmentHint } from './assign.ts';

export function addInvite(worker: Command): void {
  readingCommand(
    worker,
    'invite <name>',
    'show the command that connects an inbound worker, and add the worker if it is new',
  )
    .option('--renew', 'make a new token, and disconnect any machine that uses the old token')
    .action(async (name: string, { renew }: { renew?: boolean }, command: Command) => {
      const client = await connect(command);
      const isKnown = (await client.get('/workers')).items.some((each) => each.name === name);
      const invitation = await (isKnown
        ? client.post('/workers/:name/invitation', { renew }, { params: { name } })
        : client.post('/inbound-workers', { name }));
      const offer = isKnown ? undefined : await assignmentHint(client, name);
      print(command, invitation, () =>
        [
          `${isKnown ? '' : `Added ${name} to farm.yaml. `}On that machine, install Headrace and run:`,
          `  ${invitation.command}`,
          ...(invitation.warning === null ? [] : [invitation.warning]),
          ...(offer ? [offer] : []),
        ].join('\n\n'),
      );
    });
}
