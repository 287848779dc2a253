import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { CommanderError } from 'commander';
import { UserError } from '../errors/user-error.ts';
import { installationAt } from '../files/installation.ts';
import { createProgram } from './program.ts';
import { watchStdout } from './terminal/failing-stdout.ts';

const FAILED = 1;
const USAGE_ERROR = 2;

watchStdout();

// The script is usually the launcher. In a commit hook that an earlier release installed, it is this file.
const script = realpathSync(process.argv[1] ?? __filename);

createProgram(installationAt(join(__dirname, '..', '..')), script)
  // On the app's runtime, commander would otherwise expect the arguments of an Electron app.
  .parseAsync(process.argv, { from: 'node' })
  .catch((error: unknown) => (process.exitCode = explain(error)));

/** Prints an error, and gives the exit status. An internal error is rethrown, so that its stack is shown. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : USAGE_ERROR;
  // A system error, such as an unwritable home, names its path in the message, so a stack would add nothing.
  const isFromSystem = error instanceof Error && 'syscall' in error;
  if (!(error instanceof UserError || isFromSystem)) throw error;
  console.error(error.message);
  return error instanceof UserError && ['invalid', 'missing'].includes(error.kind) ? USAGE_ERROR : FAILED;
}
