import type { Readable, Writable } from 'node:stream';
import { MARKER } from '../../../agent/protocol/installation.ts';

const ANNOUNCEMENT = new RegExp(`\n${MARKER} (terminal|plain)\n`);
const MAX_PREAMBLE = 4096;

/**
 * Gives a script to a shell that reads its input, and then joins that shell to ours until it ends. A shell reads
 * ahead, so nothing more is sent until the script has announced itself.
 */
export async function relay<Ending>(
  shell: PromiseLike<Ending> & { stdin: Writable; stdout: Readable },
  script: string,
): Promise<Ending> {
  const { stdin, stdout } = process;
  let preamble = '';
  const listen = (bytes: Buffer): void => {
    preamble = preamble.slice(-MAX_PREAMBLE) + bytes.toString('latin1');
    const match = ANNOUNCEMENT.exec(preamble);
    if (!match) return;
    if (match[1] === 'terminal' && stdin.isTTY) stdin.setRawMode(true);
    stdout.write(preamble.slice(match.index + match[0].length), 'latin1');
    shell.stdout.off('data', listen).pipe(stdout);
    stdin.pipe(shell.stdin);
  };
  shell.stdout.on('data', listen);
  // The shell may end without reading all that is typed.
  shell.stdin.on('error', () => undefined).write(script);
  try {
    return await shell;
  } finally {
    if (stdin.isTTY) stdin.setRawMode(false);
    stdin.destroy();
  }
}
