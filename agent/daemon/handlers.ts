import { mkdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import type { CommandTable } from '../commands/command-table.ts';
import { findEngine } from '../containers/engine.ts';
import { diskUsageKiB } from '../files/disk-usage.ts';
import type { IncomingFiles } from '../files/incoming-files.ts';
import { listPage, readPiece } from '../files/outgoing-files.ts';
import type { Workspace } from '../files/workspace.ts';
import { findFreePort } from '../machine/free-port.ts';
import { takeInventory } from '../machine/inventory.ts';
import { lacksSpace } from '../machine/test-write.ts';
import { readVitals } from '../machine/vitals.ts';
import type { Handlers } from './peer.ts';

export const DONE = { result: null };

export function commandHandlers(
  commands: CommandTable,
): Pick<Handlers, 'sync' | 'start' | 'read' | 'stop' | 'forget'> {
  return {
    async sync({ keep }) {
      await commands.forgetAllBut(keep);
      return { result: { running: commands.running } };
    },
    start({ id, epoch, spec, succession }) {
      commands.start(id, epoch, spec, succession);
      return DONE;
    },
    async read({ id, offset }) {
      const askedAt = Date.now();
      const { records, end } = await commands.read(id, offset);
      return { result: { end, askedAt, answeredAt: Date.now() }, payload: records };
    },
    stop({ id, epoch }) {
      commands.stop(id, epoch);
      return DONE;
    },
    forget: ({ id }) => commands.forget(id).then(() => DONE),
  };
}

export function fileHandlers(
  workspace: Workspace,
  incoming: IncomingFiles,
): Pick<Handlers, 'remove' | 'copy' | 'unpack' | 'createFile' | 'appendToFile' | 'closeFile' | 'makeFolder'> {
  return {
    remove: ({ path }) => workspace.remove(path).then(() => DONE),
    copy: ({ from, to, ...options }) => workspace.copy(from, to, options).then(() => DONE),
    unpack: ({ archive, to, list }) => workspace.unpack(archive, to, list).then(() => DONE),
    async createFile({ path, ...permissions }) {
      return { result: { file: incoming.create(await workspace.settled(path), permissions) } };
    },
    appendToFile({ file }, bytes) {
      incoming.append(file, bytes);
      return DONE;
    },
    async closeFile({ file, keep }) {
      if (keep) await incoming.keep(file);
      else incoming.drop(file);
      return DONE;
    },
    async makeFolder({ path }) {
      await mkdir(await workspace.settled(path), { recursive: true });
      return DONE;
    },
  };
}

export function readingHandlers(workspace: Workspace): Pick<Handlers, 'listFiles' | 'readFile' | 'measure'> {
  return {
    async listFiles({ query, after }) {
      return { result: await listPage({ ...query, root: await workspace.settled(query.root) }, after) };
    },
    async readFile(piece) {
      return { result: null, payload: await readPiece({ ...piece, path: workspace.resolve(piece.path) }) };
    },
    async measure({ path }) {
      return { result: { kib: await diskUsageKiB(await workspace.settled(path)) } };
    },
  };
}

/** A master asks for the vitals every few seconds, so `onVitals` can do a regular check without a timer. */
export function machineHandlers(
  baseDir: string,
  onVitals: () => void,
): Pick<Handlers, 'vitals' | 'inventory' | 'freePort' | 'containerEngine' | 'testWrite'> {
  return {
    async vitals() {
      onVitals();
      return { result: await readVitals(baseDir) };
    },
    inventory: async () => ({ result: await takeInventory(baseDir) }),
    freePort: async () => ({ result: { port: await findFreePort() } }),
    containerEngine: async () => ({ result: await findEngine() }),
    testWrite({ bytes, folder = baseDir }) {
      const folders = new Set([baseDir, tmpdir(), folder]);
      return { result: { isFull: [...folders].some((each) => lacksSpace(each, bytes)) } };
    },
  };
}
