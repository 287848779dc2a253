import type { MissingEntry } from '../errors/missing-entry.ts';
import { UserError } from '../errors/user-error.ts';
import { explainMissing } from '../model/views/farm/unapplied-config.ts';
import type { Client } from './client.ts';

/** The error that the API would give for an entry that a client did not find in one of the master's lists. */
export async function explainedByMaster(
  client: Client,
  { kind, statement, advice }: MissingEntry,
): Promise<UserError> {
  return new UserError(kind, explainMissing(await client.get('/farm'), statement, advice));
}

/** Says that a list is empty, and blames `farm.yaml` if the master could not apply it. */
export async function explainEmptyList(client: Client, statement: string, advice?: string): Promise<string> {
  return explainMissing(await client.get('/farm'), statement, advice);
}
