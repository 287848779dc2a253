import type { Command } from 'commander';
import type { Client } from '../client/client.ts';
import { UserError } from '../errors/user-error.ts';
import { BRIEF_CHANGES } from '../model/change.ts';
import { policyOfView } from '../model/policy.ts';
import type { BuildReference } from '../model/views/fields.ts';
import { wholeNumber } from './arguments.ts';

/** Adds the arguments that `chooseBuild` takes. */
export function withBuild(command: Command): Command {
  return command.argument('<builder>').argument('[number]', 'the newest build by default', wholeNumber);
}

export async function chooseBuild(
  client: Client,
  builder: string,
  number: number | undefined,
): Promise<BuildReference> {
  return { builder, number: number ?? (await newestNumber(client, builder)) };
}

/** Skips background builds: a bisection follows a red build with builds of older commits, which nobody means. */
async function newestNumber(client: Client, builder: string): Promise<number> {
  const { items } = await client.get('/builders/:name/builds', {
    params: { name: builder },
    query: BRIEF_CHANGES,
  });
  const newest = items.find((build) => !policyOfView(build).isBackground) ?? items[0];
  if (!newest)
    throw new UserError('failed', `${builder} has no builds yet. Start one with "headrace force".`);
  return newest.number;
}
