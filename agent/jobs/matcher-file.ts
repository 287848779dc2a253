import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Container } from '../protocol/containers.ts';

const MAX_BYTES = 64 * 1024;

/** The list in a file of problem matchers. An error never quotes the file, which may be any of the worker's. */
export function readMatcherFile(written: string, workspace: string, container?: Container): unknown[] {
  const path = container ? onWorker(resolve(workspace, written), container) : resolve(workspace, written);
  const stats = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
  if (path === undefined || !stats?.isFile()) throw new Error(`there is no file "${written}".`);
  if (stats.size > MAX_BYTES) throw new Error(`${written} is larger than the limit of 64 KiB.`);
  const matchers = parse(readFileSync(path, 'utf8'))?.problemMatcher;
  if (!Array.isArray(matchers)) throw new Error(`${written} is not JSON with a list "problemMatcher".`);
  return matchers;
}

function onWorker(inside: string, { mounts }: Container): string | undefined {
  for (const { path, target = path } of mounts)
    if (inside.startsWith(`${target}/`)) return path + inside.slice(target.length);
  return undefined;
}

function parse(text: string): { problemMatcher?: unknown } | null {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, '')) as { problemMatcher?: unknown } | null;
  } catch {
    return null;
  }
}
