import type { Client } from '../../client/client.ts';
import { formatError } from '../../config/invalid-config.ts';
import type { RepositoryView } from '../../model/views/starting/change.ts';
import type { ConfigError } from '../../model/views/farm/farm.ts';
import { plain } from './output.ts';

/** The errors in the pipelines of the default branches. */
export async function fetchPipelineErrors(
  client: Client,
  repositories: readonly RepositoryView[],
): Promise<{ repository: string; errors: ConfigError[] }[]> {
  const found = await Promise.all(
    repositories
      .filter(({ hasPipelineErrors }) => hasPipelineErrors)
      .map(async ({ name }) => {
        const { errors } = await client.get('/repositories/:name/status', { params: { name } });
        return errors ? [{ repository: name, errors }] : [];
      }),
  );
  return found.flat();
}

/** Strips control characters, since the errors quote a commit's text, which must not control the terminal. */
export function errorsText(errors: readonly ConfigError[]): string {
  return errors.map((error) => plain(formatError(error))).join('\n');
}
