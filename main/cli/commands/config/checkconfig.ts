import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { formatError, InvalidConfig } from '../../../config/invalid-config.ts';
import type { Loaded } from '../../../config/load.ts';
import { findHome } from '../../../files/home.ts';
import { plural } from '../../../text/plural.ts';
import { homeOf } from '../../connect.ts';
import { loadConfig } from '../../load-config.ts';
import { print } from '../../terminal/output.ts';

export function addCheckconfig(program: Command): void {
  const command = program
    .command('checkconfig [file]')
    .description('list every error and warning in farm.yaml')
    .option('--json', 'print JSON')
    .option('--schema', "print its JSON Schema, with its plugins' types, for editors");
  command.action(
    async (given: string | undefined, { json, schema }: { json?: boolean; schema?: boolean }) => {
      const isFile = given !== undefined && !statSync(given, { throwIfNoEntry: false })?.isDirectory();
      const file = isFile ? resolve(given) : (given ? findHome(given) : homeOf(command)).config;

      const loaded = await loadConfig(file);
      if (schema) return printSchema(loaded);
      if (!loaded.ok) {
        if (json) print(command, { ok: false, errors: loaded.errors, warnings: [] }, () => '');
        throw new InvalidConfig(loaded.errors);
      }
      const { builders, workers, schedulers } = loaded.configuration.farm;
      const counts = Object.entries({ builder: builders, worker: workers, scheduler: schedulers }).map(
        ([noun, { size }]) => plural(size, noun),
      );
      const warnings = await loaded.warnings();
      if (!json) for (const warning of warnings) console.error(`Warning: ${formatError(warning)}`);
      print(command, { ok: true, errors: [], warnings }, () => `${file} is valid: ${counts.join(', ')}.`);
    },
  );
}

/** A schema is most wanted while the file is wrong, so it falls back on the built-in types. */
async function printSchema(loaded: Loaded): Promise<void> {
  const [{ jsonSchemaOf }, { describeSections }, { builtIns }] = await Promise.all([
    import('../../../config/editing/json-schema.ts'),
    import('../../../config/editing/sections.ts'),
    import('../../../built-ins.ts'),
  ]);
  if (!loaded.ok)
    console.error('The file is missing or has errors, so this schema has no types from plugins.');
  console.log(
    JSON.stringify(jsonSchemaOf(describeSections(loaded.ok ? loaded.configuration.catalog : builtIns))),
  );
}
