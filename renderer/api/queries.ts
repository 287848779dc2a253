import {
  useInfiniteQuery,
  useQuery,
  type InfiniteData,
  type QueryFunction,
  type UseInfiniteQueryResult,
  type UseQueryResult,
} from '@tanstack/react-query';
import type { AboutView } from '../../main/model/views/about.ts';
import type { BuildDetail, BuildsetView, BuildView } from '../../main/model/views/build.ts';
import type { BuilderView } from '../../main/model/views/builder.ts';
import type { BuiltChangeView, RepositoryView } from '../../main/model/views/change.ts';
import type { FarmView } from '../../main/model/views/farm.ts';
import type { BuildReference, Page } from '../../main/model/views/fields.ts';
import type { LockView, RequestView, SchedulerView } from '../../main/model/views/queue.ts';
import type { ReporterView } from '../../main/model/views/reporter.ts';
import type { TryHistory } from '../../main/model/views/try.ts';
import type { WorkerView } from '../../main/model/views/worker.ts';
import { get } from './http.ts';
import { buildPath, buildsetPath, namedPath, withBriefChanges, withQuery } from './paths.ts';

/** The lists that are as long as the configuration, and so come whole. */
interface Lists {
  builders: BuilderView;
  locks: LockView;
  reporters: ReporterView;
  repositories: RepositoryView;
  schedulers: SchedulerView;
  workers: WorkerView;
}

type Subject =
  | keyof Lists
  | 'audit'
  | 'branches'
  | 'build'
  | 'buildset'
  | 'change details'
  | 'changes'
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
  | 'storage'
  | 'trends'
  | 'try'
  | 'users'
  | 'waterfall';

/** A query's key. The subject alone stands for every query about it, and with a path for those below that. */
export type Key = readonly [subject: Subject, path?: string, rest?: string];

export type PagedQuery<Data> = UseInfiniteQueryResult<Data>;

type PathKey = readonly [subject: Subject, path: string, rest?: string];

function routeOf([, path, rest = '']: PathKey): string {
  return path + rest;
}

/** The options of a query for what its key names. */
export function resource<Answer>(queryKey: PathKey): { queryKey: PathKey; queryFn: QueryFunction<Answer> } {
  return { queryKey, queryFn: ({ signal }) => get<Answer>(routeOf(queryKey), signal) };
}

function useResource<Answer>(queryKey: PathKey): UseQueryResult<Answer> {
  return useQuery(resource<Answer>(queryKey));
}

export function usePages<Answer extends { next: string | null }, Data>(
  queryKey: PathKey,
  select: (data: InfiniteData<Answer>) => Data,
): PagedQuery<Data> {
  return useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam, signal }) =>
      get<Answer>(withQuery(routeOf(queryKey), { cursor: pageParam }), signal),
    initialPageParam: '',
    getNextPageParam: (page) => page.next,
    select,
  });
}

export function joinItems<Item>({ pages }: InfiniteData<Page<Item>>): Item[] {
  return pages.flatMap((page) => page.items);
}

export function useList<Name extends keyof Lists>(name: Name): UseQueryResult<Lists[Name][]> {
  return useQuery({
    queryKey: [name] satisfies Key,
    queryFn: async ({ signal }) => (await get<Page<Lists[Name]>>(`/${name}`, signal)).items,
  });
}

export function useFarm(): UseQueryResult<FarmView> {
  return useResource(['farm', '/farm']);
}

export function useAbout(): UseQueryResult<AboutView> {
  return useResource(['farm', '/about']);
}

export function useBuild(build: BuildReference): UseQueryResult<BuildDetail> {
  return useResource(['build', buildPath(build), withBriefChanges()]);
}

export function useBuildset(id: number): UseQueryResult<BuildsetView> {
  return useResource(['buildset', buildsetPath(id)]);
}

export function useHistory(builder: string): PagedQuery<BuildView[]> {
  return usePages(
    ['history', `${namedPath('builders', builder)}/builds`, withBriefChanges()],
    joinItems<BuildView>,
  );
}

export function useBranches(builder: string): UseQueryResult<Page<string>> {
  return useResource(['branches', `${namedPath('builders', builder)}/branches`]);
}

export function useTryHistory(): UseQueryResult<TryHistory> {
  return useResource(['try', '/try']);
}

export function useChanges(): PagedQuery<BuiltChangeView[]> {
  return usePages(['changes', '/changes', withBriefChanges()], joinItems<BuiltChangeView>);
}

export function useChange(id: number): UseQueryResult<BuiltChangeView> {
  return useResource(['changes', `/changes/${id}`, withBriefChanges()]);
}

export function useQueue(): PagedQuery<RequestView[]> {
  return usePages(['queue', '/queue'], joinItems<RequestView>);
}
