import type { Command } from 'commander';
import { UserError } from '../../../errors/user-error.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { BRIEF_CHANGES } from '../../../model/change.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, remoteCommand } from '../../connect.ts';

export function addCancel(program: Command): void {
  const command = remoteCommand(program, 'cancel', 'stop a running build, or cancel a queued request')
    .argument('[builder]')
    .argument('[number]', 'the build to stop', wholeNumber)
    .option('--request <id>', 'a request, as "headrace queue" lists it', wholeNumber);

  command.action(
    async (builder: string | undefined, number: number | undefined, { request }: { request?: number }) => {
      if (request !== undefined && builder === undefined) {
        const client = await connect(command);
        await client.post('/queue/:id/cancel', {}, { params: { id: request } });
        console.log(`Request ${request} is cancelled.`);
      } else if (request === undefined && builder !== undefined && number !== undefined) {
        const client = await connect(command);
        const params = { name: builder, number };
        await client.post('/builders/:name/builds/:number/stop', {}, { params, query: BRIEF_CHANGES });
        console.log(`${buildLabel({ builder, number })} is stopping.`);
      } else {
        throw new UserError('invalid', 'Give either a builder and a build number, or --request.');
      }
    },
  );
}
