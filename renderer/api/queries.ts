import {
  type InfiniteData,
  type QueryFunction,
  type QueryKey,
  useInfiniteQuery,
  type UseInfiniteQueryResult,
  useQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import type { Answer, Argument, JsonRoute, Route, UrlInput } from '../../main/contract/types.ts';
import type { AboutView } from '../../main/model/views/farm/about.ts';
import type { BuildDetail, BuildsetView, BuildView } from '../../main/model/views/builds/build.ts';
import type { BuiltChangeView } from '../../main/model/views/starting/change.ts';
import type { FarmView } from '../../main/model/views/farm/farm.ts';
import type { BuildReference, Page } from '../../main/model/views/fields.ts';
import type { RequestView } from '../../main/model/views/starting/queue.ts';
import type { TryHistory } from '../../main/model/views/starting/try.ts';
import { API, callMaster } from './http.ts';
import { BRIEF_CHANGES, buildParams, buildPath, buildsetPath, routePath } from './paths.ts';

/** The lists that the configuration bounds, and that therefore come in one page. */
type List = 'builders' | 'locks' | 'projects' | 'reporters' | 'repositories' | 'schedulers' | 'workers';

type Subject =
  | List
  | 'audit'
  | 'branches'
  | 'build'
  | 'buildset'
  | 'change details'
  | 'changes'
  | 'coverage'
  | 'desktop'
  | 'diff'
  | 'farm'
  | 'findings'
  | 'history'
  | 'log'
  | 'machine'
  | 'master log'
  | 'me'
  | 'problems'
  | 'queue'
  | 'caches'
  | 'storage'
  | 'trends'
  | 'try'
  | 'patch'
  | 'users'
  | 'waterfall';

/** How a query's key begins. A subject stands for every query about it, and with a path for those below that. */
export type Key = readonly [subject: Subject, path?: string];

/** How long the pages of a list that was left are kept, so that Back finds it as long as it was. */
export const KEEP_PAGES_MS = 60 * 60_000;

export type PagedQuery<Data> = UseInfiniteQueryResult<Data>;

type GetRoute = JsonRoute & `GET ${string}`;

type PagedRoute = { [R in GetRoute]: Answer<R> extends Page<unknown> ? R : never }[GetRoute];

type Item<R extends Route> = Answer<R> extends Page<infer Found> ? Found : never;

/** Which builds the activity screens show. */
export type BuildFilter = Record<'builder' | 'branch', string[]> & Record<'from' | 'until', string | null>;

export interface Resource<R extends GetRoute> {
  queryKey: QueryKey;
  queryFn: QueryFunction<Answer<R>>;
}

/** Unchecked, so only for `resource`, `usePages` and `useList`, whose signatures tie a route to its answer. */
function get<Result>(path: string, signal: AbortSignal): Promise<Result> {
  return callMaster('GET', API + path, undefined, signal);
}

/** The options of a query for a route. `key` decides which events refresh it. */
export function resource<R extends GetRoute>(
  key: Key,
  route: R,
  ...[input]: Argument<UrlInput<R>>
): Resource<R> {
  const path = routePath(route, input);
  return { queryKey: [...key, path], queryFn: ({ signal }) => get(path, signal) };
}

/** The items of all the pages of a route that have been loaded. */
export function usePages<R extends PagedRoute>(
  key: Key,
  route: R,
  ...[input]: Argument<UrlInput<R>>
): PagedQuery<Item<R>[]> {
  return useInfiniteQuery({
    queryKey: [...key, routePath(route, input)],
    queryFn: ({ pageParam: cursor, signal }) =>
      get<Page<Item<R>>>(routePath(route, { ...input, query: { ...input?.query, cursor } }), signal),
    initialPageParam: '',
    getNextPageParam: (page) => page.next,
    select: joinItems,
    gcTime: KEEP_PAGES_MS,
  });
}

function joinItems<Each>({ pages }: InfiniteData<Page<Each>>): Each[] {
  return pages.flatMap((page) => page.items);
}

export function useList<Name extends List>(name: Name): UseQueryResult<Item<`GET /${Name}`>[]> {
  return useQuery({
    queryKey: [name] satisfies Key,
    queryFn: async ({ signal }) => (await get<Page<Item<`GET /${Name}`>>>(`/${name}`, signal)).items,
  });
}

export function useFarm(): UseQueryResult<FarmView> {
  return useQuery(resource(['farm'], 'GET /farm'));
}

export function useAbout(): UseQueryResult<AboutView> {
  return useQuery(resource(['farm'], 'GET /about'));
}

export function useBuild(build: BuildReference): UseQueryResult<BuildDetail> {
  const input = { params: buildParams(build), query: BRIEF_CHANGES };
  return useQuery(resource(['build', buildPath(build)], 'GET /builders/:name/builds/:number', input));
}

export function useBuildset(id: number): UseQueryResult<BuildsetView> {
  return useQuery(resource(['buildset', buildsetPath(id)], 'GET /buildsets/:id', { params: { id } }));
}

export function useHistory(name: string): PagedQuery<BuildView[]> {
  return usePages(['history'], 'GET /builders/:name/builds', { params: { name }, query: BRIEF_CHANGES });
}

export function useBranches(name: string): UseQueryResult<Page<string>> {
  return useQuery(resource(['branches'], 'GET /builders/:name/branches', { params: { name } }));
}

export function useTryHistory(): UseQueryResult<TryHistory> {
  return useQuery(resource(['try'], 'GET /try'));
}

export function useChanges(): PagedQuery<BuiltChangeView[]> {
  return usePages(['changes'], 'GET /changes', { query: BRIEF_CHANGES });
}

export function useChange(id: number): UseQueryResult<BuiltChangeView> {
  return useQuery(resource(['changes'], 'GET /changes/:id', { params: { id }, query: BRIEF_CHANGES }));
}

export function useQueue(): PagedQuery<RequestView[]> {
  return usePages(['queue'], 'GET /queue');
}
