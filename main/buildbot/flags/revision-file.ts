import { createHash } from 'node:crypto';
import { UserError } from '../../errors/user-error.ts';
import { decode } from '../../files/encoding.ts';
import { readLimited } from '../../files/read-limited.ts';

const MAX_BYTES = 16 * 2 ** 20;

/** The newest patch of `darcs changes --context`: its name, author, date and indented log. */
const DARCS_PATCH = /^\s*Context:\s+\[([^\n]*)\n([^\n]*)\*([*-])(\d{14})((?:\n [^\n]*)*)\n?\]/;

/** The revision in a file. Of a Darcs context, that is the hash of its newest patch. */
export async function readRevisionFile(file: string): Promise<string> {
  const bytes = await readLimited(file, 'revision file', MAX_BYTES);
  const [patch, name = '', author = '', sign, date = '', log = ''] =
    DARCS_PATCH.exec(bytes.toString('latin1')) ?? [];
  if (patch) {
    const identity = [name, author, date, log.replaceAll('\n ', ''), sign === '-' ? 't' : 'f'].join('');
    return createHash('sha1').update(identity, 'latin1').digest('hex');
  }
  const revision = decode(bytes).text.trim();
  if (revision !== '' && !revision.includes('\n')) return revision;
  throw new UserError('invalid', `The revision file ${file} must hold one line, or a Darcs context.`);
}
