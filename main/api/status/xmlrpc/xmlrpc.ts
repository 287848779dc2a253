import { buffer } from 'node:stream/consumers';
import type { Handler } from 'hono';
import type { Store } from '../../../store/store.ts';
import { bodyOf } from '../../http/request-body.ts';
import { streamedBody } from '../../http/streamed-body.ts';
import type { Presenter } from '../../views/presenter.ts';
import { baseUrlOf } from '../links.ts';
import { Fault } from './fault.ts';
import { answer } from './methods.ts';
import { readCall } from './read-call.ts';
import { writeAnswer, writeFault } from './write-answer.ts';

const MAX_CALL_BYTES = 64 * 1024;

/** Buildbot's XML-RPC server. It only reads. */
export function xmlRpc({ store, presenter }: { store: Store; presenter: Presenter }): Handler {
  return async (context) => {
    const xml = (await buffer(bodyOf(context, MAX_CALL_BYTES))).toString();
    const baseUrl = baseUrlOf(context, presenter.definitions);
    const send = (pieces: Iterator<string>): Response =>
      context.body(streamedBody(pieces), 200, { 'content-type': 'text/xml; charset=utf-8' });
    try {
      return send(writeAnswer(answer({ store, baseUrl }, readCall(xml))));
    } catch (error) {
      if (error instanceof Fault) return send(writeFault(error));
      throw error;
    }
  };
}
