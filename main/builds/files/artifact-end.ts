import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { creationMode } from '../../../agent/protocol/file-tree.ts';
import { globTester } from '../../../agent/protocol/glob-expression.ts';
import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Home } from '../../files/home.ts';
import { buildLabel } from '../../model/build-label.ts';
import type { Artifact, Artifacts } from '../../store/builds/artifacts.ts';
import type { Build } from '../../store/builds/builds.ts';
import { isDiskFull } from '../../store/database/database-file.ts';
import { isPlainPath } from '../../text/plain-path.ts';
import type { WithStore } from '../context.ts';
import type { Destination, Origin, Target } from './ends.ts';
import { writeWhole } from './write-whole.ts';

export interface ArtifactContext extends WithStore<'artifacts' | 'reportDiskFull'> {
  readonly build: Build;
  readonly home: Home;
}

const PAGE = 1000;

/** The artifacts of the running build. */
export function ownArtifacts(
  { store, build, home }: ArtifactContext,
  step: number,
  signal: AbortSignal,
): Destination {
  function add(artifact: Omit<Artifact, 'step'>, sha256?: string): void {
    signal.throwIfAborted();
    store.artifacts.add(build.id, step, artifact, sha256);
  }

  return {
    async putFile(target, open, permissions) {
      const path = pathOf(target);
      if (!isPlainPath(path))
        throw new UserError('failed', `${JSON.stringify(path)} cannot name an artifact.`);
      const file = store.artifacts.fileOf(build.id, path);
      const hash = createHash('sha256');
      async function* hashed(): AsyncGenerator<Buffer> {
        for await (const bytes of open() as AsyncIterable<Buffer>) {
          hash.update(bytes);
          yield bytes;
        }
      }
      const size = await writeWhole(file, () => Readable.from(hashed(), { objectMode: false }), {
        drafts: home.drafts,
        signal,
      }).catch((error: unknown) => {
        if (isDiskFull(error)) store.reportDiskFull();
        throw error;
      });
      add(
        { path, size, executable: (creationMode(permissions) & 0o111) !== 0, isFolder: false },
        hash.digest('hex'),
      );
    },
    putFolder(target) {
      const path = pathOf(target);
      if (isPlainPath(path)) add({ path, size: 0, executable: false, isFolder: true });
      return Promise.resolve();
    },
  };
}

/**
 * The artifacts of other builds, as one tree. A build's id stands in for the inode, to say which build each
 * artifact belongs to.
 */
export function artifactsOf(artifacts: Artifacts, builds: readonly Build[], signal: AbortSignal): Origin {
  async function* all(build: Build): AsyncGenerator<Artifact> {
    const slice = new TimeSlice();
    for (let after: string | undefined = ''; after !== undefined;) {
      const page = artifacts.after(build.id, after, PAGE);
      for (const artifact of page) {
        if (slice.isOver) await slice.next(signal);
        yield artifact;
      }
      after = page.at(-1)?.path;
    }
  }

  return {
    where: `among the artifacts of ${builds.map(buildLabel).join(', ')}`,
    async *list({ root, wanted, glob }) {
      const prefix = posix.join(root, '/').replace(/^\.\/$/, '');
      const isWanted = globTester(wanted, glob);
      const owners = new Map<string, Build>();
      for (const build of builds) {
        for await (const { path: whole, size, executable, isFolder } of all(build)) {
          const path = whole.slice(prefix.length);
          if (!`${whole}/`.startsWith(prefix) || !isWanted(path)) continue;
          const other = owners.get(path);
          if (other && !isFolder) {
            const both = `${buildLabel(other)} and ${buildLabel(build)}`;
            throw new UserError('failed', `Both ${both} have ${whole}. Choose one with "builder".`);
          }
          owners.set(path, build);
          yield { path, kind: isFolder ? 'folder' : 'file', size, executable, inode: build.id };
        }
      }
    },
    read: (path, { inode, size }) => artifacts.read(inode, { path, size }),
  };
}

function pathOf({ place, name }: Target): string {
  return posix.join(place, name);
}
