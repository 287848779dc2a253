import type { Command } from 'commander';
import { buildParams, type Client } from '../../../client/client.ts';
import { UserError } from '../../../errors/user-error.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { buildState } from '../../../model/build-state.ts';
import { BRIEF_CHANGES } from '../../../model/source/change.ts';
import type { BuildBrief } from '../../../model/views/builds/build.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, remoteCommand } from '../../connect.ts';
import { buildsNumbered } from '../../matrix.ts';

export function addCancel(program: Command): void {
  const command = remoteCommand(program, 'cancel', 'stop a running build, or cancel a queued request')
    .argument('[builder]')
    .argument('[number]', 'the build to stop', wholeNumber)
    .option('--request <id>', 'the id of a request to cancel, as "headrace queue" lists it', wholeNumber);

  command.action(
    async (builder: string | undefined, number: number | undefined, { request }: { request?: number }) => {
      if (request !== undefined && builder === undefined) {
        const client = await connect(command);
        await client.post('/queue/:id/cancel', {}, { params: { id: request } });
        console.log(`Request ${request} is cancelled.`);
      } else if (request === undefined && builder !== undefined && number !== undefined) {
        const client = await connect(command);
        for (const build of await buildsToStop(client, builder, number)) {
          await client.post(
            '/builders/:name/builds/:number/stop',
            { keepCleanUp: !build.stopping },
            { params: buildParams(build), query: BRIEF_CHANGES },
          );
          console.log(
            build.stopping
              ? `${buildLabel(build)} was stopping already. Its clean-up is now stopped too.`
              : `${buildLabel(build)} is stopping. Its alwaysRun steps still run, unless you cancel it again.`,
          );
        }
      } else {
        throw new UserError('invalid', 'Give either a builder and a build number, or --request.');
      }
    },
  );
}

/**
 * Picks the builds of a matrix to stop. Running builds come first, so that a first cancel interrupts no clean-up. If
 * all have finished, all are returned, so that the master reports the error.
 */
async function buildsToStop(client: Client, name: string, number: number): Promise<BuildBrief[]> {
  const builds: BuildBrief[] = [];
  for (const build of await buildsNumbered(client, name, number)) builds.push(await client.briefBuild(build));
  const { running, stopping } = Object.groupBy(builds, buildState);
  return running ?? stopping ?? builds;
}
