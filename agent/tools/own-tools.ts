import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { findEmptyStubs } from '../machine/tools.darwin.ts';
import { shellQuote } from '../protocol/shell-quote.ts';
import type { WantedTool } from '../protocol/tasks.ts';
import { satisfies } from '../protocol/tool-versions.ts';
import { type KnownTool, knownTool } from './known-tools.ts';
import { outputOf, programAt, programsOnPath } from './programs.ts';

export interface OwnTool extends WantedTool {
  readonly known: KnownTool;
  readonly version: string;
  readonly program: string;
}

/** The first of the worker's own installations on PATH that has a wanted version. */
export async function findOwnTool(wanted: WantedTool): Promise<OwnTool | undefined> {
  const known = knownTool(wanted.name);
  if (!known) return undefined;
  const stubs = process.platform === 'darwin' ? await findEmptyStubs() : [];
  for (const candidate of known.programs.flatMap(programsOnPath)) {
    if (stubs.some((name) => candidate === `/usr/bin/${name}`)) continue;
    const version = known.version.exec((await outputOf(candidate, known.askVersion)) ?? '')?.[1];
    if (version === undefined || !satisfies(version, wanted.constraints)) continue;
    const program = await realProgram(known, candidate);
    const isWhole = program && (!known.requires || programAt(join(dirname(program), known.requires)));
    if (isWhole) return { ...wanted, known, version, program };
  }
  return undefined;
}

async function realProgram({ locate }: KnownTool, candidate: string): Promise<string | undefined> {
  if (!locate) return candidate;
  const { ask, pattern = /^(.+?)\r?$/m, rest = '' } = locate;
  const path = pattern.exec((await outputOf(candidate, ask)) ?? '')?.[1];
  return path && programAt(join(path, rest));
}

export function variablesOf({ known, program }: OwnTool): Record<string, string> {
  return {
    ...known.variables,
    ...(known.homeVariable && { [known.homeVariable]: dirname(dirname(program)) }),
  };
}

/**
 * The folders for PATH that hold just this tool. Its real one, such as /usr/bin, would also bring other versions of other
 * tools to the front. On Windows each tool has a folder to itself, and Python has pip in `Scripts` below that.
 */
export function foldersOf({ known, program }: OwnTool): string[] {
  if (process.platform === 'win32')
    return [dirname(program), join(dirname(program), 'Scripts')].filter((each) => existsSync(each));
  const folder = resolve('own', createHash('sha256').update(program).digest('hex').slice(0, 12));
  mkdirSync(folder, { recursive: true });
  for (const name of known.programs) writeLauncher(join(folder, name), program);
  for (const name of known.companions) {
    const companion = programAt(join(dirname(program), name));
    if (companion) writeLauncher(join(folder, name), companion);
  }
  return [folder];
}

/** A script and not a link, since a Python in a virtual environment looks for its settings beside its own path. */
function writeLauncher(file: string, program: string): void {
  const script = `#!/bin/sh\nexec ${shellQuote(program)} "$@"\n`;
  if (programAt(file) && readFileSync(file, 'utf8') === script) return;
  const draft = `${file}.${randomUUID()}`;
  writeFileSync(draft, script, { mode: 0o755 });
  renameSync(draft, file);
}
