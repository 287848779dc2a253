import { STATUS_CODES } from 'node:http';
import { UserError } from '../../errors/user-error.ts';
import { basicAuthorization } from '../../network/basic-authorization.ts';
import { reasonOf } from '../../network/reason.ts';
import { get } from '../../network/request.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { type Checkin, readAnswer } from './answer.ts';

const TIMEOUT_MS = 120_000;
const MAX_ANSWER_MIB = 32;

export interface Query {
  readonly url: string;
  readonly tree: string;
  readonly module: string;
  readonly branch: string;
  readonly cvsroot: string;
}

/** Asks a Bonsai server for the checkins since a time, in seconds. They come in no certain order. */
export async function checkinsSince(query: Query, seconds: number, signal: AbortSignal): Promise<Checkin[]> {
  const { url, tree: treeid, module, branch, cvsroot } = query;
  const { origin, pathname, username, password } = new URL(url);
  const fields = new URLSearchParams({
    ...{ treeid, module, cvsroot, branch, branchtype: 'match' },
    ...{ date: 'explicit', mindate: String(seconds), sortby: 'Date', xml: '1' },
  });
  try {
    const answer = await get(
      `${origin}${pathname.replace(/\/(?:cvsquery\.cgi)?$/, '')}/cvsquery.cgi?${fields.toString()}`,
      {
        headers: username ? { authorization: basicAuthorization({ username, password }) } : {},
        signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]),
      },
    );
    const { statusCode: status = 0 } = answer;
    if (status === 200) return await readAnswer(limited(answer));
    answer.destroy();
    throw new Error(`it answered ${status} ${STATUS_CODES[status] ?? ''}`);
  } catch (error) {
    throw new UserError('failed', `Bonsai at ${withoutPasswords(url)} cannot be polled: ${reasonOf(error)}.`);
  }
}

async function* limited(body: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const piece of body) {
    if ((size += piece.length) > MAX_ANSWER_MIB * 2 ** 20)
      throw new Error(
        `its answer is larger than the limit of ${MAX_ANSWER_MIB} MiB. Choose a smaller "module"`,
      );
    yield Buffer.from(piece);
  }
}
