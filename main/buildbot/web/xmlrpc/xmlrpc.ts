import { buffer } from 'node:stream/consumers';
import type { Handler } from 'hono';
import { bodyOf } from '../../../api/http/request-body.ts';
import { streamedBody } from '../../../api/http/streamed-body.ts';
import { baseUrlOf } from '../../../api/status/links.ts';
import type { Farm } from '../../../model/farm.ts';
import { Fault } from './fault.ts';
import { answer, type MethodDeps } from './methods.ts';
import { readCall } from './read-call.ts';
import { writeAnswer, writeFault } from './write-answer.ts';

export interface XmlRpcDeps {
  readonly store: MethodDeps['store'];
  readonly farm: () => Farm;
}

const MAX_CALL_BYTES = 64 * 1024;

/** Buildbot's XML-RPC server. It only reads. */
export function xmlRpc({ store, farm }: XmlRpcDeps): Handler {
  return async (context) => {
    const xml = (await buffer(bodyOf(context, MAX_CALL_BYTES))).toString();
    const baseUrl = baseUrlOf(context, farm());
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
