import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { UserError } from '../../errors/user-error.ts';

/** Asks a yes-or-no question. With no terminal the answer is no. */
export async function confirm(question: string): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface(process.stdin, process.stdout);
  const answer = await terminal.question(`${question} [y/N] `).finally(() => terminal.close());
  return /^y(es)?$/i.test(answer.trim());
}

/** Reads one line without echoing it, as for a password. */
export async function askUnseen(question: string): Promise<string> {
  const nowhere = new Writable({ write: (_bytes, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: nowhere, terminal: process.stdin.isTTY });
  process.stderr.write(question);
  try {
    for await (const line of lines) return line;
    throw new UserError('failed', 'Nothing was entered.');
  } finally {
    lines.close();
    process.stderr.write('\n');
  }
}
