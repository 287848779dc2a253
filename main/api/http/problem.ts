import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { InvalidConfig } from '../../config/invalid-config.ts';
import { asSentence, UserError } from '../../errors/user-error.ts';
import { configError, type ConfigError } from '../../model/views/farm/farm.ts';
import { clip } from '../../text/clip.ts';
import { Throttled } from '../../users/throttle.ts';
import { Unidentified } from '../auth/permission.ts';

export const problemView = z
  .object({ status: z.int(), title: z.string(), detail: z.string(), errors: z.array(configError).optional() })
  .meta({ id: 'Error' });

const STATUS: Record<UserError['kind'], number> = {
  invalid: 400,
  forbidden: 403,
  missing: 404,
  conflict: 409,
  failed: 502,
};

/** A message may repeat what the caller sent, which can be megabytes. */
const LONGEST_DETAIL = 4000;

export class TooLarge extends UserError {
  constructor(message: string) {
    super('invalid', message);
  }
}

export function problem(status: number, detail: string, errors?: ConfigError[]): Response {
  const body: z.infer<typeof problemView> = {
    status,
    title: STATUS_CODES[status] ?? 'Error',
    detail: errors ? detail : clip(detail, LONGEST_DETAIL),
    errors,
  };
  return new Response(JSON.stringify(body), {
    status,
    headers: { 'content-type': 'application/problem+json' },
  });
}

export function problemOf(error: UserError): Response {
  if (error instanceof TooLarge) return problem(413, error.message);
  if (error instanceof Unidentified)
    return withHeader(problem(401, error.message), 'www-authenticate', `${error.scheme} realm="Headrace"`);
  if (error instanceof Throttled)
    return withHeader(problem(429, error.message), 'retry-after', String(error.seconds));
  if (error instanceof InvalidConfig) return problem(422, error.message, error.errors);
  return problem(STATUS[error.kind], asSentence(error.message));
}

function withHeader(response: Response, name: string, value: string): Response {
  response.headers.set(name, value);
  return response;
}
