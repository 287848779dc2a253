// Writes e2e/fixtures/public-names/VERSION.txt from a release's commit. Run it with "npm run fixture:names -- COMMIT".
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buildRelease } from '../../e2e/releases/build-release.ts';
import { formatNames, publicNames } from '../../e2e/releases/public-names.ts';
import { ROOT, TestFarm } from '../../e2e/support/farm.ts';

const farm = await TestFarm.create();
try {
  farm.installation = join(farm.folder, 'release');
  await buildRelease(process.argv[2] ?? 'HEAD', farm.installation, ['agent', 'cli', 'types']);
  const { version } = JSON.parse(await readFile(join(farm.installation, 'package.json'), 'utf8'));
  const folder = join(ROOT, 'e2e', 'fixtures', 'public-names');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, `${version}.txt`), formatNames(await publicNames(await farm.start('{}'))));
} finally {
  await farm.dispose();
}
