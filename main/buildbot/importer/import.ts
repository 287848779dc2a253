import { MAX_FILE_BYTES } from '../../config/config-file.ts';
import { loadText } from '../../config/load.ts';
import { UserError } from '../../errors/user-error.ts';
import type { ImportedFarm, ImportRequest } from '../../model/views/farm/buildbot.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import { toSecretValue } from '../../secrets/secret-value.ts';
import type { Vault } from '../../secrets/vault.ts';
import { findMasterCfg, record, type RecordOptions } from './record.ts';
import { translateTask } from './translate-task.ts';

export interface ImportDeps extends Omit<RecordOptions, 'python'> {
  readonly catalog: Catalog;
  readonly vault: Vault;
  /** The farm.yaml that the result is meant for. The import does not write it. */
  readonly configFile: string;
}

/** Runs a master.cfg, and gives the farm.yaml that says the same. */
export async function importBuildbot(request: ImportRequest, deps: ImportDeps): Promise<ImportedFarm> {
  const file = await findMasterCfg(request.file);
  const recording = await record(file, { ...deps, python: request.python });
  const unchecked = await translateTask.run(recording, file, request.workers, []);
  if (Buffer.byteLength(unchecked.text) > MAX_FILE_BYTES)
    throw new UserError(
      'invalid',
      'The farm.yaml would be larger than the limit of 2 MiB. Import the builders in parts.',
    );
  const loaded = await loadText(deps.configFile, unchecked.text, deps.catalog);
  const { text, notes, secrets } = loaded.ok
    ? unchecked
    : await translateTask.run(recording, file, request.workers, loaded.errors);
  return { text, notes, secrets: await storeSecrets(secrets, deps.vault, request.storeSecrets) };
}

async function storeSecrets(
  values: Map<string, string>,
  vault: Vault,
  isWanted: boolean,
): Promise<ImportedFarm['secrets']> {
  if (!isWanted) return [...values.keys()].map((name) => ({ name, state: 'not stored' }));
  const checked = [...values].map(
    ([name, value]) => [name, toSecretValue(name, Buffer.from(value))] as const,
  );
  const taken = await vault.names();
  const secrets: ImportedFarm['secrets'] = [];
  for (const [name, value] of checked) {
    if (!taken.includes(name)) await vault.set(name, value);
    const isStored = !taken.includes(name) || (await vault.get(name).catch(() => undefined)) === value;
    secrets.push({ name, state: isStored ? 'stored' : 'taken' });
  }
  return secrets;
}
