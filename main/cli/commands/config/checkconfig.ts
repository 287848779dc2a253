import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { formatError, InvalidConfig } from '../../../config/invalid-config.ts';
import type { Loaded } from '../../../config/load.ts';
import { findHome } from '../../../files/home.ts';
import { DEFAULT_PIPELINE_FILE } from '../../../model/pipeline.ts';
import type { ConfigError } from '../../../model/views/farm/farm.ts';
import { plural } from '../../../text/plural.ts';
import { homeOf } from '../../connect.ts';
import { loadConfig } from '../../load-config.ts';
import { print } from '../../terminal/output.ts';

interface Options {
  json?: boolean;
  schema?: boolean;
  pipeline?: boolean;
  repository?: string;
}

interface Findings {
  readonly errors: readonly ConfigError[];
  readonly warnings?: readonly ConfigError[];
  /** How many of each kind of thing a valid file defines. */
  readonly counts?: Record<string, number>;
}

export function addCheckconfig(program: Command): void {
  const command = program
    .command('checkconfig [file]')
    .description('list every error and warning in farm.yaml, or in a .headrace.yaml')
    .option('--json', 'print JSON')
    .option('--schema', "print the file's JSON Schema for editors, including the types that plugins add")
    .option('--pipeline', "read the file as a repository's pipeline, whatever its name")
    .option(
      '--repository <name>',
      'check a pipeline against the workers and locks that are granted to this repository',
    );
  command.action(async (given: string | undefined, { json, schema, pipeline, repository }: Options) => {
    const isPipeline =
      pipeline === true || repository !== undefined || /\.headrace\.ya?ml$/.test(given ?? '');
    const file = isPipeline ? resolve(given ?? DEFAULT_PIPELINE_FILE) : farmFile(command, given);
    const loaded = await loadConfig(isPipeline ? homeOf(command).config : file);
    if (schema) return printSchema(loaded, isPipeline);

    const findings = await (isPipeline ? findInPipeline(file, loaded, repository) : findInFarm(loaded));
    const { errors, warnings = [], counts = {} } = findings;
    if (errors.length > 0) {
      if (json) print(command, { ok: false, errors, warnings }, () => '');
      throw new InvalidConfig([...errors]);
    }
    if (!json) for (const warning of warnings) console.error(`Warning: ${formatError(warning)}`);
    const summary = Object.entries(counts).map(([noun, count]) => plural(count, noun));
    print(command, { ok: true, errors, warnings }, () => `${file} is valid: ${summary.join(', ')}.`);
  });
}

function farmFile(command: Command, given: string | undefined): string {
  if (given === undefined) return homeOf(command).config;
  return statSync(given, { throwIfNoEntry: false })?.isDirectory() ? findHome(given).config : resolve(given);
}

async function findInFarm(loaded: Loaded): Promise<Findings> {
  if (!loaded.ok) return loaded;
  const { builders, workers, schedulers } = loaded.configuration.farm;
  const counts = { builder: builders.size, worker: workers.size, scheduler: schedulers.size };
  return { errors: [], warnings: await loaded.warnings(), counts };
}

async function findInPipeline(file: string, home: Loaded, repository?: string): Promise<Findings> {
  const { checkPipeline } = await import('./check-pipeline.ts');
  const { errors, builders } = await checkPipeline(file, home, repository);
  return { errors, counts: { builder: builders.size } };
}

/** A schema is most wanted while the file is wrong, so it falls back on the built-in types. */
async function printSchema(loaded: Loaded, isPipeline: boolean): Promise<void> {
  const [{ jsonSchemaOf }, { describeSections }, { describePipeline }, { builtIns }] = await Promise.all([
    import('../../../config/editing/json-schema.ts'),
    import('../../../config/editing/sections.ts'),
    import('../../../pipelines/headrace-yaml/sections.ts'),
    import('../../../built-ins.ts'),
  ]);
  if (!loaded.ok)
    console.error('farm.yaml is missing or has errors, so this schema has no types from plugins.');
  const catalog = loaded.ok ? loaded.configuration.catalog : builtIns;
  const schema = isPipeline
    ? jsonSchemaOf(describePipeline(catalog), DEFAULT_PIPELINE_FILE)
    : jsonSchemaOf(describeSections(catalog));
  console.log(JSON.stringify(schema));
}
