import { createHash } from 'node:crypto';
import { mkdir, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { shellQuote } from '../../agent/protocol/shell-quote.ts';
import { UserError } from '../errors/user-error.ts';
import { renameFile } from '../files/rename-file.ts';
import { exists, readIfPresent, replaceFile } from './files.ts';
import type { Launch } from './system.ts';

export const MARK = '# Written by "headrace hook install", and taken out by "headrace hook remove".';

const KEPT = '.before-headrace';
const SHELL_SCRIPT = /^#! ?((?:\/usr)?\/bin\/(?:env )?(?:ba|da)?sh(?: -[eux]+)?)[ \t]*\n/;
const FINDS_OWN_FILE = /\b(?:BASH_SOURCE|readlink|realpath)\b/;

export function shellLine({ argv, env }: Launch, ...more: string[]): string {
  const variables = Object.entries(env).map(([name, value]) => `${name}=${quote(value)}`);
  return [...variables, ...[...argv, ...more].map(quote)].join(' ');
}

function quote(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : shellQuote(word);
}

/** Refuses a hook that could not be installed without overwriting something. */
export async function checkInstallable(file: string): Promise<void> {
  await requireUnedited(file);
  if ((await isForeign(file)) && (await exists(file + KEPT)))
    throw new UserError(
      'conflict',
      `Both ${file} and ${file}${KEPT} are hooks of yours. Join them or delete one, and try again.`,
    );
}

/**
 * Makes `file` a hook that runs the one which was there, and then `line` with the same arguments and input.
 * A gate is a hook whose failure stops git, so that `line` need not run once the other has failed.
 */
export async function installScript(
  file: string,
  line: string,
  { hasInput = false, isGate = false } = {},
): Promise<string> {
  await checkInstallable(file);
  await mkdir(dirname(file), { recursive: true });
  const kept = file + KEPT;
  const mustMove = await isForeign(file);
  const own = await readIfPresent(mustMove ? file : kept);
  // One script often serves as several hooks, and tells which by its own name. Sourcing keeps that name, but would
  // mislead a script that looks for its own file, or asks whether it is sourced.
  const shell = FINDS_OWN_FILE.test(own) ? undefined : SHELL_SCRIPT.exec(own)?.[1];
  const earlier = shell ? `${shell} -c '. "$0${KEPT}"' "$0"` : `"$0${KEPT}"`;
  const feed = hasInput ? `{ [ -z "$input" ] || printf '%s\\n' "$input"; } | ` : '';
  const script = [
    '#!/bin/sh',
    MARK,
    ...(hasInput ? ['input=$(cat)'] : []),
    'status=0',
    `if [ -x "$0${KEPT}" ]; then ${feed}${earlier} "$@" || ${isGate ? 'exit' : 'status=$?'}; fi`,
    `${feed}${line} "$@" || status=$?`,
    'exit $status\n',
  ];
  if (mustMove) await renameFile(file, kept);
  await replaceFile(file, withChecksum(script.join('\n')), 0o777);
  if (!(await exists(kept))) return `Wrote ${file}.`;
  const caution = shell ? '' : ' If yours decides by its own name, make it accept that one.';
  return `Wrote ${file}. It first runs yours, which is now ${kept}.${caution}`;
}

export async function removeScript(file: string): Promise<string[]> {
  if (!(await isOurs(file))) return [];
  await requireUnedited(file);
  if (await exists(file + KEPT)) {
    await renameFile(file + KEPT, file);
    return [`Put your own ${file} back.`];
  }
  await rm(file);
  return [`Deleted ${file}.`];
}

async function isOurs(file: string): Promise<boolean> {
  return (await readIfPresent(file)).startsWith(`#!/bin/sh\n${MARK}\n`);
}

function withChecksum(script: string): string {
  return `${script}# Checksum: ${createHash('sha256').update(script).digest('hex').slice(0, 16)}\n`;
}

async function requireUnedited(file: string): Promise<void> {
  const script = await readIfPresent(file);
  if (!(await isOurs(file)) || script === withChecksum(script.replace(/# Checksum: .*\n$/, ''))) return;
  throw new UserError(
    'conflict',
    `${file} has been edited since it was installed. Move your lines to ${file}${KEPT}, delete it, and try again.`,
  );
}

async function isForeign(file: string): Promise<boolean> {
  return (await exists(file)) && !(await isOurs(file));
}

export function requirePosixShell(system: string): void {
  if (process.platform === 'win32')
    throw new UserError(
      'invalid',
      `The hook for ${system} needs a POSIX shell. Call "headrace sendchange" from your own.`,
    );
}
