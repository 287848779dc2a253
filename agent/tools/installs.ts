import { createHash, randomBytes } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { removeTree } from '../files/trees.ts';
import { type Activation, ROOT_PREFIX } from './micromamba.ts';

/** This file is written last, so a prefix without it is unfinished. Its mtime is the time of the latest use. */
const RECORD = 'headrace.json';
const PREFIX_NAME = /^[\da-f]{12}-[\da-f]{6}$/;

const UNUSED_MS = 30 * 24 * 3600_000;
/** A build may have been given a prefix since the master listed those in use. */
const JUST_USED_MS = 10 * 60_000;

interface InstallRecord extends Activation {
  /** The version of every package in the prefix. */
  versions: Record<string, string>;
  /** The size, time and mode of each file that the packages brought. */
  files: Record<string, string>;
}

export interface Install extends InstallRecord {
  prefix: string;
}

/**
 * The installs of one set of tools, in the current folder. A prefix cannot be moved, and may be in use when it is
 * found damaged, so each attempt gets a new one.
 */
export class Installs {
  readonly #key: string;

  constructor(description: unknown) {
    const text = JSON.stringify([process.platform, process.arch, description]);
    this.#key = createHash('sha256').update(text).digest('hex').slice(0, 12);
  }

  /** An install whose files are as they were made. */
  find(): Install | undefined {
    for (const prefix of prefixes(this.#key)) {
      const record = intactRecord(prefix);
      if (!record) continue;
      utimesSync(join(prefix, RECORD), new Date(), new Date());
      return { ...record, prefix };
    }
    return undefined;
  }

  get isDamaged(): boolean {
    return prefixes(this.#key).some((prefix) => existsSync(join(prefix, RECORD)));
  }

  newPrefix(): string {
    return resolve(`${this.#key}-${randomBytes(3).toString('hex')}`);
  }
}

/** What conda records of an installed package. */
interface Package {
  name: string;
  version: string;
  files: string[];
  extracted_package_dir?: string;
}

export function packagesIn(prefix: string): Package[] {
  const folder = join(prefix, 'conda-meta');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')) as Package);
}

export function finishInstall(prefix: string, activation: Activation): void {
  const packages = packagesIn(prefix);
  // Python writes its compiled files again as it sees fit.
  const paths = packages.flatMap(({ files }) => files).filter((path) => !path.endsWith('.pyc'));
  const record: InstallRecord = {
    ...activation,
    versions: Object.fromEntries(packages.map(({ name, version }) => [name, version])),
    files: Object.fromEntries(paths.map((path) => [path, stampOf(join(prefix, path))])),
  };
  writeFileSync(join(prefix, RECORD), JSON.stringify(record));
}

/**
 * micromamba checks a downloaded archive, but would trust a damaged copy that it has unpacked. A cache of packages
 * that the worker's settings name is not the agent's to clean.
 */
export async function removeUnpackedPackages(prefix: string): Promise<void> {
  for (const { extracted_package_dir: folder = '' } of packagesIn(prefix)) {
    if (resolve(folder).startsWith(resolve(ROOT_PREFIX) + sep)) await removeTree(folder);
  }
}

/** Deletes the prefixes that are unfinished, damaged or long unused. No other install may be under way. */
export async function removeStaleInstalls(inUse: readonly string[]): Promise<void> {
  const startedAt = performance.timeOrigin;
  for (const prefix of prefixes('').filter((each) => !inUse.includes(each))) {
    const idleMs = startedAt - (statSync(join(prefix, RECORD), { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (idleMs > UNUSED_MS || (idleMs > JUST_USED_MS && !intactRecord(prefix))) await removeTree(prefix);
  }
}

function prefixes(key: string): string[] {
  return readdirSync('.')
    .filter((name) => PREFIX_NAME.test(name) && name.startsWith(key))
    .map((name) => resolve(name));
}

function intactRecord(prefix: string): InstallRecord | undefined {
  try {
    const record = JSON.parse(readFileSync(join(prefix, RECORD), 'utf8')) as InstallRecord;
    const isIntact = Object.entries(record.files).every(
      ([path, stamp]) => stampOf(join(prefix, path)) === stamp,
    );
    return isIntact ? record : undefined;
  } catch {
    return undefined;
  }
}

function stampOf(file: string): string {
  const stats = lstatSync(file, { throwIfNoEntry: false });
  return !stats || stats.isDirectory() ? '' : `${stats.size} ${stats.mtimeMs} ${stats.mode}`;
}
