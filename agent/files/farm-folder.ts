import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { hasHadDaemon } from '../daemon/epoch.ts';
import { farmIdOf, STATE_ROOT } from '../protocol/installation.ts';

/** A folder in `baseDir`, whose one entry is the id of the farm that builds directly in `baseDir`. */
const CLAIM = '.headrace-farm';

/**
 * The folder that holds a farm's build folders. The first farm to use a `baseDir` gets `baseDir` itself, and any
 * other gets a folder inside it, since two farms may have builders of the same name.
 */
export function farmFolder(baseDir: string, farmId: string): string {
  const separate = join(baseDir, `farm-${farmId}`);
  const isClaimant = (): boolean => existsSync(join(baseDir, CLAIM, farmId));
  const isUndecided = !existsSync(join(baseDir, CLAIM)) && !existsSync(separate);
  if (isUndecided && mayClaim(baseDir, farmId)) claim(baseDir, farmId);
  if (isClaimant()) return baseDir;
  mkdirSync(separate, { recursive: true });
  return separate;
}

/** Older agents made no claim, so their state folders show which farms have built here. */
function mayClaim(baseDir: string, farmId: string): boolean {
  const root = join(baseDir, STATE_ROOT);
  const all = readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const own = all.filter(({ name }) => farmIdOf(name) === farmId);
  return own.length === all.length || own.some(({ name }) => hasHadDaemon(join(root, name)));
}

/** A rename never replaces a folder that has an entry, so only one of two simultaneous claims succeeds. */
function claim(baseDir: string, farmId: string): void {
  const draft = mkdtempSync(join(baseDir, `${CLAIM}.`));
  try {
    mkdirSync(join(draft, farmId));
    renameSync(draft, join(baseDir, CLAIM));
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(join(baseDir, CLAIM))) throw error;
  }
}
