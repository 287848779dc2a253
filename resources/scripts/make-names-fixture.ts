// Writes e2e/fixtures/public-names/COMMIT.txt from a release's commit. Run it with "npm run fixture:names -- COMMIT".
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { buildRelease } from '../../e2e/releases/build-release.ts';
import { formatNames, publicNames } from '../../e2e/releases/public-names.ts';
import { ROOT, TestFarm } from '../../e2e/support/farm.ts';

// Several releases may have one version number.
const { stdout: commit } = await execa({ cwd: ROOT })`git rev-parse --short=7 ${process.argv[2] ?? 'HEAD'}`;
const farm = await TestFarm.create();
try {
  farm.installation = join(farm.folder, 'release');
  await buildRelease(commit, farm.installation, ['agent', 'cli', 'types']);
  const folder = join(ROOT, 'e2e', 'fixtures', 'public-names');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, `${commit}.txt`), formatNames(await publicNames(await farm.start('{}'))));
} finally {
  await farm.dispose();
}
