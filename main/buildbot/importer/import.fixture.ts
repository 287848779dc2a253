import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { builtIns } from '../../built-ins.ts';
import { installationAt } from '../../files/installation.ts';
import type { ImportRequest } from '../../model/views/farm/buildbot.ts';
import { FileVault } from '../../secrets/file-vault.ts';
import { importBuildbot } from './import.ts';

type Mapping = Record<string, unknown>;
type Farm = Record<string, Record<string, Mapping & { steps: Mapping[] }>>;

interface Options extends Partial<ImportRequest> {
  /** Written beside master.cfg. */
  files?: Record<string, string | Buffer>;
  timeoutSeconds?: number;
}

/** On one line, so that a test's own text begins at line 2. */
export const PRELUDE =
  "from buildbot.plugins import *; f = util.BuildFactory(); c = BuildmasterConfig = {'workers': [worker.LocalWorker('here')], 'builders': [util.BuilderConfig(name='full', workernames=['here'], factory=f)]}";

/** Imports a whole master.cfg. `said` has each note as "KIND line: message". */
export async function importFile(text: string, { files, timeoutSeconds, ...request }: Options = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'headrace-import-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const [name, content] of Object.entries({ 'master.cfg': text, ...files })) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), content);
  }
  const vault = new FileVault(join(folder, 'secrets.json'));
  const result = await importBuildbot(
    { file: folder, python: '/usr/bin/python3', workers: 'inbound', storeSecrets: true, ...request },
    {
      recorder: installationAt(join(import.meta.dirname, '..', '..', '..')).buildbotRecorder,
      catalog: builtIns,
      configFile: join(folder, 'farm.yaml'),
      vault,
      timeoutSeconds,
    },
  );
  const said = result.notes.map(({ kind, line, message }) => `${kind.toUpperCase()} ${line}: ${message}`);
  const unfinished = said.filter((note) => !note.startsWith('NOTE'));
  return { ...result, farm: parse(result.text) as Farm, said, unfinished, folder, vault };
}

/** Imports lines that add to `c`, which has the builder "full" with the factory `f`. The outcome must load. */
export async function importLines(lines: string, options?: Options) {
  const result = await importFile(
    `${PRELUDE}${lines}\nif not f.steps: f.addStep(steps.Compile())\n`,
    options,
  );
  const error = result.said.find((note) => note.startsWith('ERROR'));
  if (error) throw new Error(`${error}\n${result.text}`);
  return { ...result, steps: result.farm.builders.full.steps };
}
