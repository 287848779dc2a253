import { mkdir, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { isWithin } from '../protocol/path-inside.ts';
import type { CopyOptions } from '../protocol/requests.ts';
import { TreeCopier } from './tree-copier.ts';
import { removeTree } from './trees.ts';
import { unpack } from './unpack.ts';

/** The folders in which builds work. */
export class Workspace {
  readonly #baseDir: string;
  readonly #stateDir: string;
  readonly #copier = new TreeCopier();
  /** Removals, copies and unpackings under way. They outlive their connection, so later work must wait for them. */
  readonly #changes = new Set<{ target: string; done: Promise<unknown> }>();

  constructor(baseDir: string, stateDir: string) {
    this.#baseDir = baseDir;
    this.#stateDir = stateDir;
  }

  resolve(path: string): string {
    return resolve(this.#baseDir, path);
  }

  /** Resolves the path, once no folder that holds it is being removed or replaced. */
  async settled(path: string): Promise<string> {
    const absolute = this.resolve(path);
    await this.#changesDone((target) => isWithin(target, absolute));
    return absolute;
  }

  remove(path: string): Promise<void> {
    const target = this.resolve(path);
    return this.#change(target, () => removeTree(target));
  }

  async copy(from: string, to: string, options: CopyOptions): Promise<void> {
    const source = this.resolve(from);
    const target = this.resolve(to);
    if (overlap(source, target)) throw new Error('one path lies inside the other');
    await this.#change(target, async () => {
      // The source is checked first, so that the target is not deleted when there is nothing to copy.
      await stat(source);
      await mkdir(dirname(target), { recursive: true });
      await this.#copier.copy(source, target, options);
    });
  }

  unpack(archive: string, to: string, list: string): Promise<void> {
    const target = this.resolve(to);
    return this.#change(target, () => unpack(this.resolve(archive), target, this.resolve(list)));
  }

  async #change(target: string, work: () => Promise<void>): Promise<void> {
    if (overlap(target, this.#stateDir)) throw new Error("the agent's own files are there");
    const change = { target, done: this.#changesDone((other) => overlap(other, target)).then(work) };
    this.#changes.add(change);
    await change.done.finally(() => this.#changes.delete(change));
  }

  #changesDone(matters: (target: string) => boolean): Promise<unknown> {
    return Promise.allSettled(
      [...this.#changes].filter(({ target }) => matters(target)).map(({ done }) => done),
    );
  }
}

function overlap(one: string, other: string): boolean {
  return isWithin(one, other) || isWithin(other, one);
}
