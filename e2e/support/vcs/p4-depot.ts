import { readFile, rename, writeFile } from 'node:fs/promises';
import type { Files } from './origin.ts';

/** What the stand-in for p4 keeps in its file. A file's content is in Base64, or null once it is deleted. */
export interface Depot {
  password?: string;
  changes: {
    number: number;
    user: string;
    desc: string;
    time: number;
    files: Record<string, string | null>;
  }[];
}

export function createDepot(port: string, password?: string): Promise<void> {
  return writeFile(port, JSON.stringify({ password, changes: [] }));
}

/** Submits files, given by depot path, and gives the number of the changelist. */
export async function submit(port: string, files: Files, desc: string): Promise<string> {
  const depot: Depot = JSON.parse(await readFile(port, 'utf8'));
  const stored = Object.entries(files).map(([path, content]) => [
    path.replace(/[%@#*]/g, encodeURIComponent),
    content && Buffer.from(content).toString('base64'),
  ]);
  const number = depot.changes.length + 1;
  const time = Math.floor(Date.now() / 1000);
  depot.changes.push({ number, user: 'tester', desc, time, files: Object.fromEntries(stored) });
  await writeFile(`${port}.new`, JSON.stringify(depot));
  await rename(`${port}.new`, port);
  return String(number);
}
