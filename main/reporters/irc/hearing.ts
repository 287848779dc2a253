import { oneLine } from '../../sdk/report.ts';
import type { Conversation } from './conversation.ts';
import type { Message } from './library.ts';
import { isChannel, isSame } from './names.ts';

export interface Request extends Pick<Conversation, 'nick' | 'source' | 'target'> {
  readonly said: string;
}

/** Bold, colour and the like, which clients add to a nick that they complete. */
// eslint-disable-next-line no-control-regex -- IRC's formatting is made of control characters.
const FORMATTING = /\x03(\d\d?(,\d\d?)?)?|[\x02\x0f\x11\x16\x1d-\x1f]/g;

/** What a message asks of the bot, if it is private or begins "bot:". A notice or CTCP never gets an answer. */
export function requestIn(
  { command, nick, ident, hostname, params }: Message,
  ownNick: string,
): Request | undefined {
  const [to = '', raw = ''] = params;
  if (command !== 'PRIVMSG' || nick === '' || raw.startsWith('\x01') || isSame(nick, ownNick))
    return undefined;
  const text = oneLine(raw.replace(FORMATTING, ''));
  const [, addressee = '', rest = ''] = /^([^\s:,]+)\s*[:,]\s*(.*)$/.exec(text) ?? [];
  const isAddressed = isSame(addressee, ownNick);
  const isPrivate = isSame(to, ownNick);
  if (!isPrivate && !(isAddressed && isChannel(to))) return undefined;
  return {
    nick,
    source: `${nick}!${ident}@${hostname}`,
    target: isPrivate ? nick : to,
    said: isAddressed ? rest : text,
  };
}
