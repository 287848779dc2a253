import { posix } from 'node:path';
import { sliced } from '../concurrency/sliced.ts';
import type { ParsedReport } from './formats/read-report.ts';

/** A build's folders. `checkout` and `workdir` are relative to the builder's folder. */
export interface Folders {
  /** The builder's folder, relative to the worker's base folder. */
  readonly builddir: string;
  readonly checkout: string;
  readonly workdir: string;
}

const ABSOLUTE = /^([a-z]:)?\//i;
/** Matches a path in an installed Python package, since Python's tests often run on such a copy of the source. */
const INSTALLED = /(^|\/)(site|dist)-packages\//;
/** These bound the work for one name. */
const MAX_FOLDERS_ABOVE_REPORT = 8;
const MAX_SEGMENTS = 32;

/**
 * Finds the files of a repository behind the names in a report. Each tool has its own kind of name: an absolute path,
 * one from the folder that it ran in, a Java package, or a Go import path. Here, a path that begins with "/" and is
 * not a name from a report starts at the builder's folder.
 */
export class SourceTree {
  private readonly files = new Set<string>();
  private readonly byName = new Map<string, string[]>();
  private readonly root: string;
  private readonly workdir: string;

  private constructor(private readonly folders: Folders) {
    this.root = posix.join('/', folders.checkout, '/');
    this.workdir = this.placesOf(withSlashes(folders.workdir), ['/'])[0] ?? this.root;
  }

  /** `paths` are the files of the commit, or none where they are not known. */
  static async of(folders: Folders, paths: readonly string[]): Promise<SourceTree> {
    const tree = new SourceTree(folders);
    for await (const path of sliced(paths)) {
      const file = tree.root + path;
      const namesakes = tree.byName.get(posix.basename(file)) ?? [];
      namesakes.push(file);
      tree.byName.set(posix.basename(file), namesakes);
      tree.files.add(file);
    }
    return tree;
  }

  /** The path in the repository for each name in a report, which lies at `location` in the workdir. Files outside the checkout have none. */
  async locate(report: ParsedReport, location: string): Promise<Map<string, string>> {
    const reportFile = posix.join(this.workdir, location);
    // In a repository of several packages, a tool ran in one of the folders above its report.
    const bases = [...new Set([...foldersAbove(reportFile), this.workdir, this.root])];
    const roots = report.roots.map(withSlashes);
    const starts = [...new Set([...roots.flatMap((root) => this.placesOf(root, bases)), ...bases])];
    const usualStarts = [...roots.flatMap((root) => this.placesOf(root, [this.workdir])), this.workdir];

    const found = new Map<string, string>();
    for await (const name of sliced(report.coverage.paths)) {
      const file = this.placesOf(withSlashes(name), starts).find((place) => this.files.has(place));
      if (file) found.set(name, file);
    }
    // A report that has none of the checkout's paths was made in another place, as in a container.
    const isFromElsewhere = found.size === 0;

    const paths = new Map<string, string>();
    for await (const name of sliced(report.coverage.paths)) {
      const path = withSlashes(name);
      const [place] = this.placesOf(path, usualStarts);
      const hasOtherStart = report.hasImportPaths || INSTALLED.test(path) || (isFromElsewhere && !place);
      const file =
        found.get(name) ??
        (hasOtherStart ? this.findTail(path, bases, reportFile) : this.endingWith(path, reportFile)) ??
        // A file that the commit lacks keeps its path, since it may be generated or part of a submodule.
        place;
      if (file?.startsWith(this.root)) paths.set(name, file.slice(this.root.length));
    }
    return paths;
  }

  /** What a path may stand for. An absolute one must go through the checkout, whatever the worker's base folder is. */
  private placesOf(path: string, starts: readonly string[]): string[] {
    if (!ABSOLUTE.test(path)) return starts.map((start) => posix.join(start, path));
    const checkout = posix.join('/', this.folders.builddir, this.root);
    const [, ...parts] = posix.join(path, '/').split(checkout);
    return parts.map((_, index) => posix.resolve(this.root, parts.slice(index).join(checkout)));
  }

  /** The file for the longest end of a path whose beginning is not the repository's. */
  private findTail(path: string, bases: readonly string[], reportFile: string): string | undefined {
    const segments = path.split('/').filter(Boolean).slice(-MAX_SEGMENTS);
    for (; segments.length > 0; segments.shift()) {
      const tail = segments.join('/');
      const file =
        this.placesOf(tail, bases).find((place) => this.files.has(place)) ??
        // A bare file name is too little to go by.
        (segments.length > 1 ? this.endingWith(tail, reportFile) : undefined);
      if (file) return file;
    }
    return undefined;
  }

  /** Finds the file whose path ends with `tail`. If several do, the file nearest to the report wins. */
  private endingWith(tail: string, reportFile: string): string | undefined {
    const ending = `/${tail}`;
    const matches = this.byName.get(posix.basename(tail))?.filter((file) => file.endsWith(ending)) ?? [];
    for (const folder of foldersAbove(reportFile)) {
      const near = matches.find((file) => file.startsWith(folder));
      if (near) return near;
    }
    return matches[0];
  }
}

function withSlashes(name: string): string {
  return name.replaceAll('\\', '/').replace(/^file:\/\//, '');
}

/** Nearest first, each with a slash at its end. */
function foldersAbove(file: string): string[] {
  const segments = file.split('/').slice(0, -1);
  const count = Math.min(segments.length, MAX_FOLDERS_ABOVE_REPORT);
  return Array.from({ length: count }, (_, up) => `${segments.slice(0, segments.length - up).join('/')}/`);
}
