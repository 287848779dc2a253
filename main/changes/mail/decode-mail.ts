import { Readable } from 'node:stream';
import { text as join } from 'node:stream/consumers';
import { decodeText } from '../../parsers/decode-text.ts';
import type { CommitMail } from '../../sdk/change-source.ts';

const MAX_SUBJECT = 4096;

/** Undoes MIME, and whatever an editor or a mailbox did to the file. */
export async function decodeMail(saved: Buffer): Promise<CommitMail> {
  if (saved.length === 0) throw new Error('it is empty');
  const { default: PostalMime } = await import('postal-mime');
  const bytes = declaresLegacyCharset(saved) ? saved : await asUtf8(saved);
  const source = bytes
    .toString('latin1')
    .replace(/\r\n?/g, '\n')
    // What an editor or an mbox puts before a message.
    .replace(/^(?:\xef\xbb\xbf)?\s*(?:From .*\n)?/, '');
  const { from, subject = '', headers, text = '' } = await PostalMime.parse(Buffer.from(source, 'latin1'));
  return {
    from: { name: from?.name ?? '', address: from?.address ?? '' },
    subject: subject.replace(/\s+/g, ' ').slice(0, MAX_SUBJECT),
    headers: Object.fromEntries(headers.toReversed().map(({ key, value }) => [key, value])),
    text,
  };
}

/** CVS passes on bytes as they were typed, and its mailers declare no encoding or a wrong one. */
function declaresLegacyCharset(bytes: Buffer): boolean {
  const charset = /^content-type:(?:.|\r?\n[ \t]){0,200}?\bcharset="?([\w-]+)/im.exec(
    bytes.toString('latin1'),
  )?.[1];
  return charset !== undefined && !/^(?:utf-?8|(?:us-)?ascii)$/i.test(charset);
}

async function asUtf8(bytes: Buffer): Promise<Buffer> {
  const text = await join(decodeText(Readable.from([bytes])));
  return Buffer.from(text.replace(/\bcharset="?(?:us-)?ascii"?/i, 'charset=utf-8'));
}
