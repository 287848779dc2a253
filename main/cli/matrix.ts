import type { Client } from '../client/client.ts';
import { UserError } from '../errors/user-error.ts';
import type { BuildReference } from '../model/views/fields.ts';

/** The builder of that name, even one that has left `farm.yaml`, or else the builders of that matrix. */
export async function buildersCalled(client: Client, name: string): Promise<string[]> {
  try {
    await client.get('/builders/:name/builds', { params: { name }, query: { limit: 1, changes: 0 } });
    return [name];
  } catch (error) {
    if (!isMissing(error)) throw error;
    const members = (await client.get('/builders')).items.filter(({ group }) => group === name);
    if (members.length === 0) throw error;
    return members.map((builder) => builder.name);
  }
}

/** A builder's build of that number, or that of each builder of a matrix that has one. */
export async function buildsNumbered(
  client: Client,
  name: string,
  number: number,
): Promise<BuildReference[]> {
  const builders = await buildersCalled(client, name);
  if (builders.includes(name)) return [{ builder: name, number }];
  const builds: BuildReference[] = [];
  for (const builder of builders) {
    try {
      await client.briefBuild({ builder, number });
      builds.push({ builder, number });
    } catch (error) {
      if (!isMissing(error)) throw error;
    }
  }
  if (builds.length > 0) return builds;
  throw new UserError('missing', `No builder of the matrix ${JSON.stringify(name)} has a build ${number}.`);
}

function isMissing(error: unknown): boolean {
  return error instanceof UserError && error.kind === 'missing';
}
