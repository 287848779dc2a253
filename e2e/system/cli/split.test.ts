import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { untilOnline } from '../../support/farm-state.ts';
import { ROOT } from '../../support/farm.ts';
import { TestRepository } from '../../support/git-repository.ts';

/** Each batch waits until the other has begun, so that each worker has one. */
const RUNNER = `
touch "$HEADRACE_HOME/begun-$1"
until test -e "$HEADRACE_HOME/begun-a.t" -a -e "$HEADRACE_HOME/begun-b.t"; do sleep 0.02; done
echo 1..1; echo "$(cat "$1") - $1"
`;

test('a try is split with its edits on every worker, and --wait tells of each batch', async () => {
  const farm = await newFarm();
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  await origin.commit({ 'run.sh': RUNNER, 'a.t': 'not ok', 'b.t': 'not ok' });
  await farm.start(`
workers:
  one: { type: local, baseDir: ${farm.folder}/one }
  two: { type: local, baseDir: ${farm.folder}/two }
repositories: { origin: { type: git, url: ${origin.folder}, pollInterval: 0 } }
builders:
  suite:
    workers: [one, two]
    steps: [{ type: checkout }, { type: test, split: { files: '*.t' }, command: 'sh run.sh %(files)s' }]`);
  // The build begins on the first worker that is online.
  await untilOnline(farm);
  await origin.git('clone', '.', '../copy');
  for (const file of ['a.t', 'b.t']) await writeFile(join(farm.folder, 'copy', file), 'ok');

  const command = [join(ROOT, 'dist/headrace.cjs'), 'try', '--builder', 'suite', '--wait'];
  const { stdout } = await execa(process.execPath, command, {
    cwd: join(farm.folder, 'copy'),
    env: farm.env,
  });
  expect(stdout).toMatch(/suite #1 +two joins/);
  expect(stdout).toMatch(/success test \(batch \d\) .* 1 passed +\(1 file on two\)/);
  expect(stdout).toContain('2 passed; 2 files on 2 workers');
  const build = await farm.show({ builder: 'suite', number: 1 });
  expect(build).toMatchObject({
    result: 'success',
    try: true,
    parts: [{ worker: 'one' }, { worker: 'two' }],
  });
});
