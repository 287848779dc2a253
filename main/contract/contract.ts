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
  async () => (await import('./farm.ts')).farmSchemas,
  async () => (await import('./about.ts')).aboutSchemas,
  async () => (await import('./activity.ts')).activitySchemas,
  async () => (await import('./artifacts.ts')).artifactsSchemas,
  async () => (await import('./audit.ts')).auditSchemas,
  async () => (await import('./buildbot.ts')).buildbotSchemas,
  async () => (await import('./builders.ts')).buildersSchemas,
  async () => (await import('./builds.ts')).buildsSchemas,
  async () => (await import('./caches.ts')).cachesSchemas,
  async () => (await import('./changes.ts')).changesSchemas,
  async () => (await import('./config.ts')).configSchemas,
  async () => (await import('./coverage.ts')).coverageSchemas,
  async () => (await import('./events.ts')).eventsSchemas,
  async () => (await import('./findings.ts')).findingsSchemas,
  async () => (await import('./flaky.ts')).flakySchemas,
  async () => (await import('./inbound-workers.ts')).inboundWorkersSchemas,
  async () => (await import('./logs.ts')).logsSchemas,
  async () => (await import('./master-log.ts')).masterLogSchemas,
  async () => (await import('./own-account.ts')).ownAccountSchemas,
  async () => (await import('./problems.ts')).problemsSchemas,
  async () => (await import('./project-status.ts')).projectStatusSchemas,
  async () => (await import('./projects.ts')).projectsSchemas,
  async () => (await import('./pushed-changes.ts')).pushedChangesSchemas,
  async () => (await import('./queue.ts')).queueSchemas,
  async () => (await import('./reporters.ts')).reportersSchemas,
  async () => (await import('./runs.ts')).runsSchemas,
  async () => (await import('./secrets.ts')).secretsSchemas,
  async () => (await import('./shell.ts')).shellSchemas,
  async () => (await import('./status.ts')).statusSchemas,
  async () => (await import('./storage.ts')).storageSchemas,
  async () => (await import('./trends.ts')).trendsSchemas,
  async () => (await import('./try.ts')).trySchemas,
  async () => (await import('./users.ts')).usersSchemas,
  async () => (await import('./worker-access.ts')).workerAccessSchemas,
  async () => (await import('./worker-details.ts')).workerDetailsSchemas,
  async () => (await import('./workers.ts')).workersSchemas,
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
