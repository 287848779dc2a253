import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { TreeCopier } from '../files/tree-copier.ts';
import { removeTree } from '../files/trees.ts';
import { rename } from '../protocol/rename.ts';
import type { TaskRequest } from '../protocol/tasks.ts';
import { placeIn } from './places.ts';

/**
 * Records which build's kept folders are in a working folder. The folders of other trust levels are stored beside
 * this record.
 */
interface Owner {
  build: number;
  level: string;
  paths: string[];
}

/** The kept folders of one checkout, in one builder's folder. */
class KeptFolders {
  readonly workdir: string;
  readonly #folder: string;

  constructor(builddir: string, workdir: string) {
    this.workdir = resolve(builddir, workdir);
    this.#folder = resolve(builddir, '.kept', encodeURIComponent(workdir));
  }

  get owner(): Owner | undefined {
    try {
      return (
        (JSON.parse(fs.readFileSync(join(this.#folder, 'owner.json'), 'utf8')) as Owner | null) ?? undefined
      );
    } catch {
      return undefined;
    }
  }

  set owner(owner: Owner | undefined) {
    fs.mkdirSync(this.#folder, { recursive: true });
    fs.writeFileSync(join(this.#folder, 'owner.json'), JSON.stringify(owner ?? null));
  }

  placeOf(level: string, path = ''): string {
    return join(this.#folder, level, encodeURIComponent(path));
  }
}

/** Before a checkout, moves the kept folders out of its way, to the level of the build that last had them. */
export async function putAwayKept({ workdir, previousBuild }: TaskRequest<'putAwayKept'>): Promise<null> {
  const folders = new KeptFolders('.', workdir);
  const { owner } = folders;
  if (!owner) return null;
  for (const path of owner.paths) {
    const place = folderAt(folders.workdir, path);
    if (!place) continue;
    // A build without `keep` has been here since, and may have been less trusted.
    if (owner.build < previousBuild) await removeTree(place);
    else await replace(folders.placeOf(owner.level, path), place);
  }
  folders.owner = undefined;
  return null;
}

/** After a checkout, brings back the folders of the build's own level, or else copies those of a higher one. */
export async function bringBackKept(request: TaskRequest<'bringBackKept'>): Promise<null> {
  const { workdir, paths, build, levels, isClean } = request;
  const [level = ''] = levels;
  const folders = new KeptFolders('.', workdir);
  if (isClean) await removeTree(folders.placeOf(level));
  // The owner is recorded first, so that files left by a stopped build are never taken for those of another trust
  // level.
  folders.owner = { build, level, paths };
  for (const path of paths) {
    const kept = folders.placeOf(level, path);
    if (!isClean && !fs.existsSync(kept)) await copyFromOthers(request, path, kept);
    if (fs.existsSync(kept)) await merge(kept, placeIn(folders.workdir, path));
  }
  await removeTree(folders.placeOf(level));
  return null;
}

async function copyFromOthers(
  request: TaskRequest<'bringBackKept'>,
  path: string,
  to: string,
): Promise<void> {
  const { builddir, idleSince } = request.branchFolder;
  const folders = new KeptFolders(builddir, request.workdir);
  const { owner } = folders;
  const isIdle = owner !== undefined && owner.build === idleSince && owner.paths.includes(path);
  for (const level of request.levels) {
    const from =
      isIdle && owner.level === level ? folderAt(folders.workdir, path) : folders.placeOf(level, path);
    if (!from || !fs.existsSync(from)) continue;
    const draft = `${to}.draft`;
    await removeTree(draft);
    fs.mkdirSync(dirname(draft), { recursive: true });
    const isCopied = await new TreeCopier().copy(from, draft).then(
      () => true,
      () => false,
    );
    // A build that has started there meanwhile may have changed the files.
    if (isCopied && folders.owner?.build === owner?.build) await rename(draft, to);
    return;
  }
}

/** Gives the place of a kept path if it is a real folder. A link does not count, since it may lead anywhere. */
function folderAt(workdir: string, path: string): string | undefined {
  try {
    const place = placeIn(workdir, path);
    return fs.lstatSync(place).isDirectory() ? place : undefined;
  } catch {
    return undefined;
  }
}

async function replace(target: string, source: string): Promise<void> {
  await removeTree(target);
  fs.mkdirSync(dirname(target), { recursive: true });
  await rename(source, target);
}

/** Moves the contents of `source` into `target`, except for the paths that the checkout has already put there. */
async function merge(source: string, target: string): Promise<void> {
  const present = fs.lstatSync(target, { throwIfNoEntry: false });
  if (!present) {
    fs.mkdirSync(dirname(target), { recursive: true });
    await rename(source, target);
  } else if (present.isDirectory() && fs.lstatSync(source).isDirectory()) {
    for (const name of fs.readdirSync(source)) await merge(join(source, name), join(target, name));
  }
}
