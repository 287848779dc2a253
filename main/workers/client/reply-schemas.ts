import { z } from 'zod';
import type { Method, Reply, Result } from '../../../agent/protocol/requests.ts';
import { inventoryView, vitalsView } from '../../model/views/workers/machine.ts';

const name = z.string().max(256);
const path = z.string().max(4096);
const explanation = z.string().transform((text) => text.slice(0, 4096));
const count = z.int().nonnegative();
/** The limit is the latest time that a block of output can store, which is well within what a `Date` can hold. */
const at = count.max(2 ** 48);
const nothing = z.null();

const commandEnd = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('exited'), code: z.int(), at }),
  z.object({ kind: z.literal('killed'), signal: name, at }),
  z.object({ kind: z.enum(['timeout', 'maxTime', 'stopped']), at }),
  z.object({ kind: z.literal('unstartable'), reason: explanation, at }),
  z.object({ kind: z.literal('diskFull'), folder: explanation, at }),
  z.object({ kind: z.literal('skipped') }),
  z.object({ kind: z.literal('lost') }),
]);

const facts = z.object({
  epoch: name,
  os: name,
  arch: name,
  hostname: name,
  cpus: count,
  nodeVersion: name,
  baseDir: path,
  // Only a shell in a build's folder needs the PATH, so one that is too long is dropped and does not fail the
  // connection.
  searchPath: z.string().max(32_768).optional().catch(undefined),
  agentCommand: z.array(path).max(8).optional(),
});

const treeEntry = z.object({
  path,
  kind: z.enum(['file', 'folder', 'other']),
  size: count,
  executable: z.boolean(),
  inode: z.number(),
  linksTo: path.optional(),
});

export const replySchema: z.ZodType<Reply> = z.union([
  z.object({ serial: count, error: explanation }),
  z.object({ serial: count, result: z.unknown() }),
]);

export const resultSchemas: { [M in Method]: { parse(result: unknown): Result<M> } } = {
  hello: z.object({ version: name, facts }),
  ping: nothing,
  sync: z.object({ running: count }),
  goodbye: nothing,
  start: nothing,
  read: z.object({ end: commandEnd.nullable(), askedAt: at, answeredAt: at }),
  stop: nothing,
  forget: nothing,
  remove: nothing,
  copy: nothing,
  unpack: nothing,
  createFile: z.object({ file: count }),
  appendToFile: nothing,
  closeFile: nothing,
  makeFolder: nothing,
  listFiles: z.object({ entries: z.array(treeEntry), hasMore: z.boolean() }),
  readFile: nothing,
  measure: z.object({ kib: count }),
  vitals: vitalsView,
  inventory: inventoryView,
  freePort: z.object({ port: z.int().min(1).max(65_535) }),
  containerEngine: z.object({
    program: z.enum(['docker', 'podman']),
    user: z.string().regex(/^\d{1,10}:\d{1,10}$/),
  }),
  testWrite: z.object({ isFull: z.boolean() }),
};
