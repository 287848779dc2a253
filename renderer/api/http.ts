import type { Answer, Argument, Body, Field, JsonRoute, Route, UrlInput } from '../../main/contract/types.ts';
import { BASE } from './base.ts';
import { setConnection } from './connection.ts';
import { routePath } from './paths.ts';

export const API = '/api/v1';

/** Everything that a request to a route may hold. */
type Input<R extends Route> = UrlInput<R> & Field<'body', Body<R>> & { signal?: AbortSignal };

/** The URL of a route, for a link, a frame or an event stream. */
export function apiUrl<R extends Route & `GET ${string}`>(
  route: R,
  ...[input]: Argument<UrlInput<R>>
): string {
  return BASE + API + routePath(route, input);
}

/** Calls the API, with the types of `main/contract/`. Rejects with a message that is fit to show. */
export function call<R extends JsonRoute>(route: R, ...[input]: Argument<Input<R>>): Promise<Answer<R>> {
  const [method = ''] = route.split(' ');
  return callMaster(method, API + routePath(route, input), input?.body, input?.signal);
}

/** Calls any path below the master's root, unchecked. Use `call` for the API's routes. */
export async function callMaster<Result>(
  method: string,
  path: string,
  body?: unknown,
  signal?: AbortSignal,
): Promise<Result> {
  const content = body !== undefined && {
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
  };
  const text = await request(BASE + path, { method, signal, ...content });
  return (text ? JSON.parse(text) : null) as Result;
}

/** Reads a route that answers with text, by its `apiUrl`. */
export function readText(url: string, signal: AbortSignal): Promise<string> {
  return request(url, { signal });
}

async function request(url: string, options: RequestInit): Promise<string> {
  const response = await fetch(url, options).catch((cause: unknown) => {
    throw new Error('Cannot reach the master. Check that it is running.', { cause });
  });
  if (response.status === 401 && url.startsWith(BASE + API)) setConnection('signed out');
  if (!response.ok) throw new Error(await describeProblem(response));
  return response.text();
}

async function describeProblem(response: Response): Promise<string> {
  // A proxy in front of the master answers with a page of its own.
  const problem = (await response.json().catch(() => null)) as { title?: string; detail?: string } | null;
  return problem?.detail ?? problem?.title ?? `The master answered with status ${response.status}.`;
}
