import type { z } from 'zod';

/** What the contract holds for one route. */
export interface Schemas {
  readonly params?: z.ZodObject;
  readonly query?: z.ZodObject;
  /** A request with no body counts as `{}`. */
  readonly body?: z.ZodType;
  /** The media type of a body that is not JSON, which the handler reads by itself. */
  readonly upload?: string;
  /** A schema for JSON, or else a media type. */
  readonly answer: z.ZodType | string;
}

/**
 * Building all schemas would slow the master's start, so each file is loaded only when the search for a route reaches
 * it. The farm's routes come first, since every client calls them first.
 */
const PARTS = [
  async () => (await import('./farm/farm.ts')).farmSchemas,
  async () => (await import('./farm/about.ts')).aboutSchemas,
  async () => (await import('./builds/activity.ts')).activitySchemas,
  async () => (await import('./builds/artifacts.ts')).artifactsSchemas,
  async () => (await import('./farm/audit.ts')).auditSchemas,
  async () => (await import('./farm/buildbot.ts')).buildbotSchemas,
  async () => (await import('./builds/builders.ts')).buildersSchemas,
  async () => (await import('./builds/builds.ts')).buildsSchemas,
  async () => (await import('./builds/caches.ts')).cachesSchemas,
  async () => (await import('./starting/changes.ts')).changesSchemas,
  async () => (await import('./farm/config.ts')).configSchemas,
  async () => (await import('./results/coverage.ts')).coverageSchemas,
  async () => (await import('./events.ts')).eventsSchemas,
  async () => (await import('./results/findings.ts')).findingsSchemas,
  async () => (await import('./results/flaky.ts')).flakySchemas,
  async () => (await import('./workers/inbound-workers.ts')).inboundWorkersSchemas,
  async () => (await import('./builds/logs.ts')).logsSchemas,
  async () => (await import('./farm/master-log.ts')).masterLogSchemas,
  async () => (await import('./farm/own-account.ts')).ownAccountSchemas,
  async () => (await import('./results/problems.ts')).problemsSchemas,
  async () => (await import('./results/project-status.ts')).projectStatusSchemas,
  async () => (await import('./farm/projects.ts')).projectsSchemas,
  async () => (await import('./starting/pushed-changes.ts')).pushedChangesSchemas,
  async () => (await import('./starting/queue.ts')).queueSchemas,
  async () => (await import('./farm/reporters.ts')).reportersSchemas,
  async () => (await import('./starting/runs.ts')).runsSchemas,
  async () => (await import('./farm/secrets.ts')).secretsSchemas,
  async () => (await import('./builds/shell.ts')).shellSchemas,
  async () => (await import('./results/status.ts')).statusSchemas,
  async () => (await import('./farm/storage.ts')).storageSchemas,
  async () => (await import('./builds/trends.ts')).trendsSchemas,
  async () => (await import('./starting/try.ts')).trySchemas,
  async () => (await import('./farm/users.ts')).usersSchemas,
  async () => (await import('./workers/worker-access.ts')).workerAccessSchemas,
  async () => (await import('./workers/worker-details.ts')).workerDetailsSchemas,
  async () => (await import('./workers/workers.ts')).workersSchemas,
] as const;

type Merged<Parts, Whole = unknown> = Parts extends readonly [() => Promise<infer Part>, ...infer Rest]
  ? Merged<Rest, Whole & Part>
  : Whole;

/** The server validates with these schemas, and its handlers and all clients take their types from them. */
export type Contract = Merged<typeof PARTS>;

/** `route` is a method and a path, such as `GET /builders/:name`. */
export async function schemasOf(route: string): Promise<Schemas> {
  for (const load of PARTS) {
    const part: Partial<Record<string, Schemas>> = await load();
    const schemas = part[route];
    if (schemas) return schemas;
  }
  throw new Error(`The contract has no route ${route}.`);
}
