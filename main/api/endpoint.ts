import type { RouteConfig } from '@hono/zod-openapi';
import type { Context, Hono } from 'hono';
import { z } from 'zod';
import { type Schemas, schemasOf } from '../contract/contract.ts';
import type { Answer, JsonRoute, Parsed, Route } from '../contract/types.ts';
import { validate } from '../errors/validate.ts';
import type { Role } from '../model/roles.ts';
import type { Identity } from '../users/identities.ts';
import { requireRole } from './auth/permission.ts';
import { redacted } from './auth/redact.ts';
import { jsonPieces, type Lazy } from './http/lazy-json.ts';
import { problemView } from './http/problem.ts';
import { readBody } from './http/request-body.ts';
import { streamedBody } from './http/streamed-body.ts';

interface Specification<Body> {
  /** The least role that a caller needs. Whatever reads the master's disk or its settings is for `admin`. */
  readonly role: Role;
  readonly summary: string;
  readonly maxBodyBytes?: number;
  readonly status?: 201 | 202;
  /**
   * Every route but a GET goes into the audit log, with its summary and the names in its path. This adds
   * something of the body that is no secret. `false` is for a route that changes nothing.
   */
  readonly audit?: false | ((body: Body) => string);
}

interface Input<R extends Route> {
  readonly params: Parsed<R, 'params'>;
  readonly query: Parsed<R, 'query'>;
  readonly body: Parsed<R, 'body'>;
  readonly caller: Identity;
  readonly context: Context;
}

/** The handler of a route that does not answer with JSON makes the whole response. */
type Output<R extends Route> = R extends JsonRoute ? Answer<R> | Lazy<Answer<R>> : Response;

const PARAMETERS = { whole: 'address', part: 'parameter' };
const MAX_BODY_BYTES = 8 * 1024 * 1024;

export interface Endpoint {
  addTo(app: Hono): void;
  describe(): Promise<RouteConfig>;
}

/** Implements a route of the contract, whose schemas validate the request and describe it in OpenAPI. */
export function endpoint<R extends Route>(
  route: R,
  { role, summary, maxBodyBytes = MAX_BODY_BYTES, status, audit }: Specification<Parsed<R, 'body'>>,
  handle: (input: Input<R>) => NoInfer<Output<R>> | Promise<NoInfer<Output<R>>>,
): Endpoint {
  let schemas: Schemas | undefined;
  const [method = '', path = ''] = route.split(' ');
  const describe = ({ params, query, body, upload, answer }: Schemas): RouteConfig => ({
    method: method.toLowerCase() as 'get',
    path: path.replace(/:(\w+)(\{.*?\})?/g, '{$1}'),
    summary,
    description: `Needs the role "${role}".`,
    'x-role': role,
    request: {
      params,
      query,
      body: body ? { content: json(body) } : upload ? { content: raw(upload) } : undefined,
    },
    responses: {
      [status ?? 200]: {
        description: summary,
        content: typeof answer === 'string' ? raw(answer) : json(answer),
      },
      default: {
        description: 'An error',
        content: { 'application/problem+json': { schema: problemView } },
      },
    },
  });
  const serve = async (context: Context): Promise<Response> => {
    const { params, query, body, answer } = (schemas ??= await schemasOf(route));
    const input = {
      caller: requireRole(context, role),
      params: params && validate(params, context.req.param(), PARAMETERS),
      query: query && validate(query, context.req.query(), PARAMETERS),
      body: body && (await readBody(context, body, maxBodyBytes)),
      context,
    } as Input<R>;
    const result = await handle(input);
    if (method !== 'GET' && audit !== false) {
      const subject = [Object.values<string>(context.req.param()).join(' '), audit?.(input.body)];
      context.set('auditEntry', { action: summary, subject: subject.filter(Boolean).join(': ') });
    }
    if (typeof answer === 'string') return result as Response;
    const pieces = jsonPieces(result, (value) => redacted(JSON.stringify(value), input.caller));
    return context.body(streamedBody(pieces), status ?? 200, { 'content-type': 'application/json' });
  };
  return {
    describe: () => schemasOf(route).then(describe),
    addTo: (app) => void app.on(method, path, serve),
  };
}

function raw(mediaType: string): Record<string, { schema: z.ZodType }> {
  return { [mediaType]: { schema: z.string() } };
}

function json(schema: z.ZodType): Record<string, { schema: z.ZodType }> {
  return { 'application/json': { schema } };
}
