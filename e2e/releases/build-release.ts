import { mkdir } from 'node:fs/promises';
import { execa } from 'execa';
import { ROOT } from '../support/farm.ts';

/** Builds a commit of this repository in `folder`, with the packages that its own lock file names. */
export async function buildRelease(commit: string, folder: string, targets: string[]): Promise<void> {
  const { failed } = await execa('git', ['cat-file', '-e', commit], { cwd: ROOT, reject: false });
  if (failed) throw new Error(`This clone lacks the commit ${commit}. Run "git fetch --unshallow".`);
  await mkdir(folder, { recursive: true });
  await execa('git', ['archive', commit], { cwd: ROOT }).pipe('tar', ['-x'], { cwd: folder });
  // The install scripts would fetch a Node and build every target, and neither is needed.
  await execa('npm', ['ci', '--ignore-scripts', '--prefer-offline', '--no-audit'], { cwd: folder });
  await execa(process.execPath, ['resources/scripts/build.ts', ...targets], { cwd: folder });
}
