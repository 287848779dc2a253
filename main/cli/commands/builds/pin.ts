import type { Command } from 'commander';
import { buildParams } from '../../../client/client.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { BRIEF_CHANGES } from '../../../model/source/change.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, remoteCommand } from '../../connect.ts';
import { buildsNumbered } from '../../matrix.ts';

/** `pin` and `unpin`. */
export function addPin(program: Command): void {
  const descriptions = {
    pin: 'keep a build, its logs and its artifacts, whatever the retention limits say',
    unpin: 'let the retention limits apply to a pinned build again',
  };
  for (const verb of ['pin', 'unpin'] as const) {
    const command = remoteCommand(program, verb, descriptions[verb])
      .argument('<builder>')
      .argument('<number>', 'the build', wholeNumber);
    command.action(async (builder: string, number: number) => {
      const client = await connect(command);
      for (const build of await buildsNumbered(client, builder, number)) {
        await client.post(
          `/builders/:name/builds/:number/${verb}`,
          {},
          { params: buildParams(build), query: BRIEF_CHANGES },
        );
        console.log(`${buildLabel(build)} is ${verb}ned.`);
      }
    });
  }
}
