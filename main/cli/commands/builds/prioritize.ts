import type { Command } from 'commander';
import { signedNumber, wholeNumber } from '../../arguments.ts';
import { connect, remoteCommand } from '../../connect.ts';

export function addPrioritize(program: Command): void {
  const command = remoteCommand(program, 'prioritize', 'move a waiting request to the front of the queue')
    .argument('<request>', 'as "headrace queue" lists it', wholeNumber)
    .option(
      '--priority <minutes>',
      'instead of moving it to the front, queue it as if it had waited this many more minutes',
      signedNumber,
    );

  command.action(async (id: number, options: { priority?: number }) => {
    const client = await connect(command);
    const body = { priority: options.priority ?? ('first' as const) };
    const { builder, priority } = await client.post('/queue/:id/priority', body, { params: { id } });
    console.log(`Request ${id}, for ${builder}, has priority ${priority}.`);
  });
}
