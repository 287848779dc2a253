import type { Command } from 'commander';
import { connect, remoteCommand } from '../../connect.ts';
import { buildersCalled } from '../../matrix.ts';

/** `pause` and `resume`. */
export function addPause(program: Command): void {
  const descriptions = { pause: 'start no more builds, of one builder or of all', resume: 'undo a pause' };
  for (const verb of ['pause', 'resume'] as const) {
    const command = remoteCommand(program, `${verb} [builder]`, descriptions[verb]);
    command.action(async (builder: string | undefined) => {
      const client = await connect(command);
      if (builder === undefined) await client.post(`/farm/${verb}`, {});
      else
        for (const name of await buildersCalled(client, builder))
          await client.post(`/builders/:name/${verb}`, {}, { params: { name } });
      console.log(`${builder ?? 'The farm'} is ${verb}d.`);
    });
  }
}
