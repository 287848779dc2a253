import { SaxesParser } from 'saxes';
import { decodeText } from '../../parsers/decode-text.ts';

export interface Checkin {
  who: string;
  /** The checkin's time, in seconds since 1970. */
  seconds: number;
  log: string;
  files: { name: string; revision: string }[];
}

/** Bonsai passes on control characters, which XML forbids. */
const FORBIDDEN_CHARACTERS = /[^\t\n\r\u0020-\ufffd]/g;

/** Reads what `cvsquery.cgi` answers to `xml=1`. It throws unless the answer is whole. */
export async function readAnswer(bytes: AsyncIterable<Buffer>): Promise<Checkin[]> {
  const checkins: Checkin[] = [];
  const open: string[] = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes: { who = '', date = '', rev = '' } }) => {
    if (open.push(name) === 1 && name !== 'queryResults')
      throw new Error(`its answer is <${name}>, not <queryResults>`);
    if (name === 'f') checkins.at(-1)?.files.push({ name: '', revision: rev });
    if (name !== 'ci') return;
    if (!who || !/^\d{1,11}$/.test(date)) throw new Error('its answer has a checkin with no author or date');
    checkins.push({ who: who.replace('%', '@'), seconds: Number(date), log: '', files: [] });
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', (text) => {
    const checkin = checkins.at(-1);
    const file = checkin?.files.at(-1);
    if (checkin && open.at(-1) === 'log') checkin.log += text;
    if (file && open.at(-1) === 'f') file.name += text;
  });
  parser.on('error', ({ message }) => {
    throw new Error(`its answer is not well-formed XML, at ${message.replace(/\.$/, '')}`);
  });
  for await (const text of decodeText(bytes)) parser.write(text.replace(FORBIDDEN_CHARACTERS, ''));
  parser.close();
  return checkins;
}
