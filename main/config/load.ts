import { readFile, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { messageOf, UserError } from '../errors/user-error.ts';
import { decode, type DecodedFile } from '../files/encoding.ts';
import { findHome } from '../files/home.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import type { Catalog, Configuration } from '../sdk/catalog.ts';
import { FileVault } from '../secrets/file-vault.ts';
import { checkDeviceNames } from './checks/check-device-names.ts';
import { checkEntries, checkFolders, checkMissingMail } from './checks/check-farm.ts';
import { checkLabels } from './checks/check-labels.ts';
import { checkLocks } from './checks/check-locks.ts';
import { checkNeeds } from './checks/check-needs.ts';
import { checkSideEffects } from './checks/check-side-effects.ts';
import { MAX_FILE_BYTES } from './config-file.ts';
import { loadPlugins } from './plugins/plugins.ts';
import { readFarm } from './reading/read-farm.ts';
import { Reader } from './reading/reader.ts';
import { isMapping } from './reading/schema-walk.ts';
import { sections } from './schema/sections.ts';
import { errorInLine, formatPath } from './yaml/yaml-source.ts';
import { locateTask, readYamlTask } from './yaml/yaml-tasks.ts';

/** Warnings are found on request, since the master runs the file whatever they are. */
export type Loaded =
  | { ok: true; configuration: Configuration; warnings(): Promise<ConfigError[]> }
  | { ok: false; errors: ConfigError[] };

const LISTED_ERRORS = 100;
const TOO_LARGE = 'it is larger than the limit of 2 MiB';

/** The plugins that each configuration was made with, as JSON. */
const pluginsOf = new WeakMap<Configuration, string>();

/** Loads a `farm.yaml`. `onRead` is called with each file that the outcome depends on, just before it is read. */
export async function loadFile(
  file: string,
  builtIns: Catalog,
  onRead?: (file: string) => void,
): Promise<Loaded> {
  onRead?.(file);
  let decoded: DecodedFile;
  try {
    if ((await stat(file)).size > MAX_FILE_BYTES) throw new Error(TOO_LARGE);
    decoded = decode(await readFile(file));
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const message = isMissing
      ? `there is no such file in ${dirname(file)}. "headrace init" makes one.`
      : `it cannot be read: ${messageOf(error)}.`;
    return unreadable(file, message);
  }
  const error = encodingError(file, decoded);
  return error ? { ok: false, errors: [error] } : loadText(file, decoded.text, builtIns, { onRead });
}

/** Loads text that is to replace the file's. It reuses the plugins of `earlier` if both list the same ones. */
export async function loadDraft(
  file: string,
  draft: DecodedFile,
  builtIns: Catalog,
  earlier?: Configuration,
): Promise<Loaded> {
  if (draft.text.length > MAX_FILE_BYTES) return unreadable(file, `it cannot be saved: ${TOO_LARGE}.`);
  const error = encodingError(file, draft);
  return error ? { ok: false, errors: [error] } : loadText(file, draft.text, builtIns, { earlier });
}

/** The error for a file that is not Unicode. */
export function encodingError(file: string, { text, isUnicode }: DecodedFile): ConfigError | undefined {
  const offset = text.indexOf('\uFFFD');
  if (isUnicode || offset < 0) return undefined;
  // Nothing says which code page it is, and a wrong guess would change commands and paths silently.
  const message = 'this character is not UTF-8. Save the file as UTF-8.';
  const line = text.slice(0, offset).split('\n').length;
  return errorInLine({ file, text, line, offset }, [], message);
}

export async function loadText(
  file: string,
  text: string,
  builtIns: Catalog,
  { onRead, earlier }: { onRead?: (file: string) => void; earlier?: Configuration } = {},
): Promise<Loaded> {
  const reader = new Reader();
  try {
    const { value, syntaxErrors, isReadable } = await readYamlTask.run(file, text);
    const content = value ?? {};
    if (!isMapping(content)) reader.report([], 'expected sections such as "workers:" and "builders:"');
    else if (isReadable) {
      const configuration = await readConfiguration(reader, file, content, builtIns, { onRead, earlier });
      const warnings = async (): Promise<ConfigError[]> => {
        const found = [...(await checkSideEffects(configuration)), ...(await checkLabels(configuration))];
        return found.length > 0
          ? locateTask.run(
              file,
              text,
              found.map((each) => reader.asWritten(each)),
            )
          : [];
      };
      if (reader.issues.length + syntaxErrors.length === 0) return { ok: true, configuration, warnings };
    }
    const located = reader.issues.length > 0 ? await locateTask.run(file, text, reader.issues) : [];
    return { ok: false, errors: listErrors([...syntaxErrors, ...located]) };
  } catch (error) {
    if (error instanceof UserError) return unreadable(file, error.message);
    throw error;
  }
}

async function readConfiguration(
  reader: Reader,
  file: string,
  content: Record<string, unknown>,
  builtIns: Catalog,
  { onRead, earlier }: { onRead?: (file: string) => void; earlier?: Configuration },
): Promise<Configuration> {
  const plugins = reader.read(sections.plugins, content.plugins ?? undefined, ['plugins']) ?? [];
  const isLoaded = earlier && pluginsOf.get(earlier) === JSON.stringify(plugins);
  const catalog = isLoaded
    ? earlier.catalog
    : await loadPlugins(reader, builtIns, dirname(file), plugins, onRead);
  // A damaged vault is reported by the build or command that needs it.
  const storedSecrets = await new FileVault(findHome(dirname(file)).secrets).names().catch(() => []);
  const configuration = { farm: await readFarm(reader, catalog, content, storedSecrets), catalog };
  pluginsOf.set(configuration, JSON.stringify(plugins));
  await checkAcrossEntries(reader, configuration);
  return configuration;
}

async function checkAcrossEntries(reader: Reader, configuration: Configuration): Promise<void> {
  const broken = reader.issues.map(({ path }) => formatPath(path));
  const isBroken = (part: string): boolean => broken.some((path) => path.startsWith(part));
  // A broken entry is left out of the farm, so errors that its absence causes elsewhere would mislead.
  if (['plugins', 'repositories', 'workers', 'schedulers'].some(isBroken)) return;
  const checks = [
    checkEntries,
    checkFolders,
    checkDeviceNames,
    checkNeeds,
    checkLocks,
    ...(isBroken('reporters') ? [] : [checkMissingMail]),
  ];
  for (const check of checks) {
    for await (const { path, message } of check(configuration)) {
      if (reader.isFull) return;
      if (!isBroken(`${path.slice(0, 2).join('.')}.steps`)) reader.report(path, message);
    }
  }
}

/**
 * The first errors, in the file's order. An error under an anchor is listed once, however often the anchor is used.
 */
export function listErrors(found: ConfigError[]): ConfigError[] {
  const byPlace = Map.groupBy(found, ({ line, column, message }) => `${line}:${column}:${message}`);
  const errors = [...byPlace.values()]
    .flatMap((same) => same.slice(0, 1))
    .sort((a, b) => a.line - b.line || a.column - b.column);
  const next = errors[LISTED_ERRORS];
  if (!next) return errors;
  const message = `more errors follow. Correct the ${LISTED_ERRORS} above first.`;
  return [...errors.slice(0, LISTED_ERRORS), { ...next, path: '', message }];
}

function unreadable(file: string, message: string): Loaded {
  return { ok: false, errors: [{ file, line: 1, column: 1, path: '', message, excerpt: '' }] };
}
