import type { Command } from 'commander';
import { buildPath } from '../../../client/client.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { BRIEF_CHANGES } from '../../../model/change.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, remoteCommand } from '../../connect.ts';

/** `pin` and `unpin`. */
export function addPin(program: Command): void {
  const descriptions = { pin: 'keep a build, its logs and its artifacts for good', unpin: 'undo a pin' };
  for (const [verb, description] of Object.entries(descriptions)) {
    const command = remoteCommand(program, verb, description)
      .argument('<builder>')
      .argument('<number>', 'the build', wholeNumber);
    command.action(async (builder: string, number: number) => {
      await (await connect(command)).post(`${buildPath({ builder, number })}/${verb}?${BRIEF_CHANGES}`);
      console.log(`${buildLabel({ builder, number })} is ${verb}ned.`);
    });
  }
}
