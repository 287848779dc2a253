import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { BuildHarness } from '../../../main/builds/build-harness.fixture.ts';
import { GUARDED_PRICE, startCoveredProject } from '../../support/covered-project.ts';
import { ROOT } from '../../support/farm.ts';

test('try --wait prints the changed lines that no test ran, and coverage lists the files too; a failed try is listed as a try', async () => {
  const farm = await BuildHarness.forTest();
  const { folder } = await startCoveredProject(farm);
  const cli = async (...args: string[]) =>
    (await execa(process.execPath, [join(ROOT, 'dist', 'headrace.cjs'), ...args], { cwd: folder })).stdout;
  await farm.build('unit');
  await writeFile(join(folder, 'src', 'price.js'), GUARDED_PRICE);

  const report = [
    'Coverage of unit #2: 57.1% of 7 lines, down 42.86 from #1. Tests ran 1 of 4 changed lines.',
    '  Not covered:',
    "    src/price.js:3  console.error('negative');",
    "    src/price.js:4  throw new Error('<b>negative</b>');",
    '    src/price.js:5  }',
  ].join('\n');
  expect(await cli('try', '--wait')).toContain(report);
  const shown = await cli('coverage', 'unit');
  expect(shown).toMatch(/^src\/price\.js +57\.1% +7 +3$/m);
  expect(shown).toContain(report);

  await writeFile(join(folder, 'src', 'price.js'), 'not JavaScript');
  await expect(cli('try', '--wait')).rejects.toThrow('exit code 1');
  expect(await cli('builds')).toMatch(/^unit #3 .*failure.* try by .+; \S/m);
});
