import type { RouteConfig } from '@hono/zod-openapi';
import type { Context, Hono } from 'hono';
import { z } from 'zod';
import { validate } from '../errors/validate.ts';
import type { Role } from '../model/roles.ts';
import type { Identity } from '../users/identities.ts';
import { demand } from './auth/permission.ts';
import { redacted } from './auth/redact.ts';
import { jsonPieces, type Lazy } from './http/lazy-json.ts';
import { problemView } from './http/problem.ts';
import { readBody } from './http/request-body.ts';
import { streamedBody } from './http/streamed-body.ts';

interface Specification<Params, Query, Body, Answer> {
  /** The least that a caller needs. Whatever reads the master's disk or its settings is for `admin`. */
  readonly role: Role;
  readonly summary: string;
  readonly params?: z.ZodType<Params> & z.ZodObject;
  readonly query?: z.ZodType<Query> & z.ZodObject;
  /** A request with no body counts as `{}`. */
  readonly body?: z.ZodType<Body>;
  readonly maxBodyBytes?: number;
  /** A schema for JSON, or the media type of a `Response` that the handler makes. */
  readonly answer: z.ZodType<Answer> | string;
  readonly status?: 201 | 202;
  /**
   * Every route but a GET goes into the audit list, with its summary and the names in its path. This adds
   * something of the body that is no secret. `false` is for a route that changes nothing.
   */
  readonly audit?: false | ((body: NoInfer<Body>) => string);
}

interface Input<Params, Query, Body> {
  readonly params: Params;
  readonly query: Query;
  readonly body: Body;
  readonly caller: Identity;
  readonly context: Context;
}

const MAX_BODY_BYTES = 8 * 1024 * 1024;

export interface Endpoint {
  addTo(app: Hono): void;
  describe(): RouteConfig;
}

/** One route, declared once for validation, for its handler's types and for the OpenAPI document. */
export function endpoint<Params, Query, Body, Answer = Response>(
  route: `${'GET' | 'POST' | 'DELETE'} /${string}`,
  {
    role,
    summary,
    params,
    query,
    body,
    maxBodyBytes = MAX_BODY_BYTES,
    answer,
    status,
    audit,
  }: Specification<Params, Query, Body, Answer>,
  handle: (
    input: Input<Params, Query, Body>,
  ) => NoInfer<Answer | Lazy<Answer>> | Promise<NoInfer<Answer | Lazy<Answer>>>,
): Endpoint {
  const [method = '', path = ''] = route.split(' ');
  const describe = (): RouteConfig => ({
    method: method.toLowerCase() as 'get',
    path: path.replace(/:(\w+)(\{.*?\})?/g, '{$1}'),
    summary,
    description: `Needs the role "${role}".`,
    'x-role': role,
    request: { params, query, body: body && { content: json(body) } },
    responses: {
      [status ?? 200]: {
        description: summary,
        content: typeof answer === 'string' ? { [answer]: { schema: z.string() } } : json(answer),
      },
      default: {
        description: 'An error',
        content: { 'application/problem+json': { schema: problemView } },
      },
    },
  });
  const serve = async (context: Context): Promise<Response> => {
    const input = {
      caller: demand(context, role),
      params: check(params, context.req.param(), 'The path'),
      query: check(query, context.req.query(), 'The query'),
      body: (body && (await readBody(context, body, maxBodyBytes))) as Body,
      context,
    };
    const result = await handle(input);
    if (method !== 'GET' && audit !== false) {
      const subject = [Object.values<string>(context.req.param()).join(' '), audit?.(input.body)];
      context.set('deed', { action: summary, subject: subject.filter(Boolean).join(': ') });
    }
    if (typeof answer === 'string') return result as Response;
    const pieces = jsonPieces(result, (value) => redacted(JSON.stringify(value), input.caller));
    return context.body(streamedBody(pieces), status ?? 200, { 'content-type': 'application/json' });
  };
  return { describe, addTo: (app) => void app.on(method, path, serve) };
}

function json(schema: z.ZodType): Record<string, { schema: z.ZodType }> {
  return { 'application/json': { schema } };
}

function check<Value>(schema: z.ZodType<Value> | undefined, value: unknown, part: string): Value {
  return (schema && validate(schema, value, part)) as Value;
}
