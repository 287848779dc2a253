import type { Command } from 'commander';
import { path } from '../../../client/client.ts';
import { connect, remoteCommand } from '../../connect.ts';

/** `pause` and `resume`. */
export function addPause(program: Command): void {
  const descriptions = { pause: 'start no more builds, of one builder or of all', resume: 'undo a pause' };
  for (const [verb, description] of Object.entries(descriptions)) {
    const command = remoteCommand(program, `${verb} [builder]`, description);
    command.action(async (builder: string | undefined) => {
      await (
        await connect(command)
      ).post(builder === undefined ? `/farm/${verb}` : path`/builders/${builder}/${verb}`);
      console.log(`${builder ?? 'The farm'} is ${verb}d.`);
    });
  }
}
