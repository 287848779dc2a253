import { stripVTControlCharacters } from 'node:util';
import { oneLine } from '../../sdk/report.ts';

/** A line has 510 bytes, of which the server needs this many for ":nick!user@host PRIVMSG ", and " :". */
const ROOM = 510 - (1 + 30 + 1 + 11 + 1 + 63 + 9 + 2);

/** No line begins with other people's text, which another bot in the channel might take for a command. */
const CONTINUED = '… ';

/** Text as lines that reach `target` whole, with no CTCP, colour or other control code. */
export function toLines(text: string, target: string): string[] {
  const room = ROOM - Buffer.byteLength(target);
  const lines: string[] = [];
  let rest = oneLine(stripVTControlCharacters(text).replace(/\p{Bidi_Control}/gu, ''));
  while (Buffer.byteLength(rest) > room) {
    // This stops short of a character that does not fit.
    const { read } = new TextEncoder().encodeInto(rest, new Uint8Array(room));
    const space = rest.lastIndexOf(' ', read);
    const end = space > CONTINUED.length ? space : read;
    lines.push(rest.slice(0, end));
    rest = CONTINUED + rest.slice(end).trimStart();
  }
  return rest ? [...lines, rest] : lines;
}

/** A line for each text if there is room for that. Otherwise they run together, and `more` tells of what is cut. */
export function toFewLines(texts: readonly string[], target: string, most: number, more: string): string[] {
  const apart = texts.flatMap((text) => toLines(text, target));
  if (apart.length <= most) return apart;
  const together = toLines(texts.join(' | ').slice(0, (most + 1) * ROOM), target);
  return together.length <= most ? together : [...together.slice(0, most - 1), ...toLines(more, target)];
}
