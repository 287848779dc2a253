import { text as readAll } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { withSecrets } from '../../../../agent/protocol/exchange.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { CollectedFile } from '../../../sdk/step.ts';
import { addToLog } from '../../step/own-logs.ts';
import { runtimeOf } from '../../step/step-api.ts';
import { parseAssignments, parseFolders } from '../file-commands.ts';
import type { Frame, JobRun } from '../job-run.ts';
import type { Assignment } from './process-output.ts';

export const FILES = [
  'GITHUB_ENV',
  'GITHUB_PATH',
  'GITHUB_OUTPUT',
  'GITHUB_STATE',
  'GITHUB_STEP_SUMMARY',
] as const;
type FileVariable = (typeof FILES)[number];

/** The job's state is limited, because it is stored after each step and its variables are sent with each command. */
const MAX_STATE_LENGTH = 4 * 1024 * 1024;

/**
 * Matches about 128 KiB of whole lines. A secret is masked within a line, and masking much more at once would block
 * the event loop.
 */
const SUMMARY_PIECE = /[^]{0,131072}[^\n]*\n/g;

const ALLOWS_UNSAFE = 'ACTIONS_ALLOW_UNSECURE_COMMANDS';

/** Applies what a process has written to GITHUB_ENV or another of its files. */
export async function applyFile(
  run: JobRun,
  frame: Frame,
  variable: FileVariable,
  file: CollectedFile,
): Promise<void> {
  const { step, state } = run;
  if (file.state === 'too large') {
    const message = `${variable} is larger than the limit of 1 MiB. Put large values in a file.`;
    if (variable !== 'GITHUB_STEP_SUMMARY') throw new UserError('failed', message);
    step.addDiagnostic({
      severity: 'error',
      message: 'The summary is larger than the limit of 1 MiB, and is left out.',
    });
    return;
  }
  const text = withSecrets(await readAll(file.read()), run.secrets());
  if (variable === 'GITHUB_STEP_SUMMARY') {
    await addSummary(run, text);
    return;
  }
  checkRoom(run, frame, text.length);
  if (variable === 'GITHUB_PATH') addToPath(run, parseFolders(text));
  else assign(run, frame, variable, parseAssignments(variable, text, state.os));
}

/** The steps of a composite action share the log, and each begins a paragraph of its own. */
async function addSummary({ step, context }: JobRun, text: string): Promise<void> {
  for (const [content] of `${text.trimEnd()}\n\n`.matchAll(SUMMARY_PIECE)) {
    addToLog(context, runtimeOf(step), { kind: 'markdown', name: 'summary', content });
    await nextTurn(undefined, { signal: step.signal });
  }
}

/** Applies the deprecated workflow commands, such as `::set-output`. */
export function applyCommands(run: JobRun, frame: Frame, assignments: readonly Assignment[]): void {
  if (assignments.length === 0) return;
  const unsafe = assignments.find(({ name }) => name === 'set-env' || name === 'add-path');
  if (unsafe && { ...run.state.env, ...frame.env }[ALLOWS_UNSAFE]?.toLowerCase() !== 'true')
    throw new UserError(
      'failed',
      `As on GitHub, "::${unsafe.name}" is disabled. Write to GITHUB_ENV or GITHUB_PATH, or set ${ALLOWS_UNSAFE} to true.`,
    );
  checkRoom(run, frame, JSON.stringify(assignments).length);
  const named = (name: Assignment['name']): Assignment[] => assignments.filter((each) => each.name === name);
  const valuesOf = (name: Assignment['name']): Record<string, string> =>
    Object.fromEntries(named(name).map(({ key, value }) => [key, value]));
  assign(run, frame, 'GITHUB_OUTPUT', valuesOf('set-output'));
  assign(run, frame, 'GITHUB_STATE', valuesOf('save-state'));
  assign(run, frame, 'GITHUB_ENV', valuesOf('set-env'));
  addToPath(
    run,
    named('add-path')
      .map(({ value }) => value)
      .filter(Boolean)
      .reverse(),
  );
}

function checkRoom({ context, state }: JobRun, frame: Frame, length: number): void {
  if (JSON.stringify([state, context.environment.path, frame.outputs]).length + length > MAX_STATE_LENGTH)
    throw new UserError(
      'failed',
      "The job's variables and outputs are larger than the limit of 4 MiB in all.",
    );
}

export function addToPath({ context: { environment } }: JobRun, folders: readonly string[]): void {
  if (folders.length > 0) environment.path = [...new Set([...folders, ...(environment.path ?? [])])];
}

function assign(
  { step, state }: JobRun,
  frame: Frame,
  variable: FileVariable,
  values: Record<string, string>,
): void {
  if (variable === 'GITHUB_OUTPUT') Object.assign(frame.outputs, values);
  else if (variable === 'GITHUB_STATE') state.saved[frame.key] = { ...state.saved[frame.key], ...values };
  else {
    const { NODE_OPTIONS: refused, ...allowed } = values;
    if (refused !== undefined) step.note('As on GitHub, NODE_OPTIONS cannot be set through GITHUB_ENV.');
    Object.assign(state.env, allowed);
  }
}
