import { isSame } from './names.ts';
import type { Session } from './session.ts';

const SERVICE = 'NickServ';
const TIMEOUT_MS = 15_000;
/** OFTC's NickServ takes the password before the account. */
const OFTC = /\.oftc\.net$/i;
const LOGGED_IN = '900';
const NO_SUCH_NICK = '401';

// Services answer in prose. These fit Atheme's, Anope's and OFTC's, and not the greeting that each sends unasked.
const ACCEPTED =
  /(now|successfully) (identified|recogni[sz]ed|logged in)|already (identified|logged in)|password accepted/i;
const REFUSED = /invalid|incorrect|(not|n't) (a )?registered|failed|denied/i;

/** Signs in with NickServ, and gives the error message if that fails. It waits, since a channel may require it. */
export async function identify(
  session: Session,
  nick: string,
  password: string,
): Promise<string | undefined> {
  const answered = session.next(({ command, nick: sender, params }) => {
    const text = params.at(-1) ?? '';
    if (command === 'NOTICE') return isSame(sender, SERVICE) && (ACCEPTED.test(text) || REFUSED.test(text));
    return command === LOGGED_IN || (command === NO_SUCH_NICK && isSame(params[1] ?? '', SERVICE));
  }, AbortSignal.timeout(TIMEOUT_MS));
  const withAccount = OFTC.test(session.serverName) ? `${password} ${nick}` : `${nick} ${password}`;
  session.send(`PRIVMSG ${SERVICE} :IDENTIFY ${isSame(session.nick, nick) ? password : withAccount}`);

  const answer = await answered;
  if (!answer) return `${SERVICE} did not confirm the password.`;
  if (answer.command === NO_SUCH_NICK) return `There is no ${SERVICE} on this network. Remove "password".`;
  const text = answer.params.at(-1) ?? '';
  if (answer.command === LOGGED_IN || ACCEPTED.test(text)) return undefined;
  return `${SERVICE} said "${text.replaceAll('\x02', '').replaceAll(password, '…')}". Check "password".`;
}
