// Writes e2e/fixtures/home-vN, a small home in today's format. Run it with "npm run fixture:home".
import { cp, mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT, TestFarm } from '../../e2e/support/farm.ts';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { dumpAnonymously } from '../../e2e/support/home-dump.ts';
import { findHome } from '../../main/files/home.ts';
import { migrations } from '../../main/store/database/migrations.ts';

const CONFIG = `workers:
  here: { type: local }
repositories:
  widget: { type: git, url: ./widget, pollInterval: 0 }
schedulers:
  on-commit: { type: change, builders: full }
  patient: { type: change, treeStableTimer: 36500d, builders: full }
  after: { type: triggerable, builders: child }
builders:
  full:
    workers: here
    steps:
      - type: checkout
      - { type: test, command: sh check.sh, logEnviron: false }
      - { type: upload, src: check.sh }
  parent:
    workers: here
    steps: [{ type: trigger, schedulers: after, waitForFinish: true }]
  child:
    workers: here
    steps: [{ command: echo hello, logEnviron: false }]
`;

const PASSING = 'echo 1..1; echo ok 1 - adds\n';
const FAILING = 'echo 1..2; echo ok 1 - adds; echo not ok 2 - carries; exit 1\n';
const PATCH = '--- /dev/null\n+++ b/notes.txt\n@@ -0,0 +1 @@\n+tried\n';

async function live(farm: TestFarm): Promise<void> {
  const origin = await TestRepository.create(join(farm.home, 'widget'));
  await origin.commit({ 'check.sh': '' });
  const { client } = await farm.start(CONFIG);
  await client.post('/repositories/widget/poll');
  for (const [index, script] of [PASSING, FAILING].entries()) {
    await origin.commit({ 'check.sh': script });
    await client.post('/repositories/widget/poll');
    await farm.buildWhen('full', index + 1);
  }
  await client.post('/try', { builders: ['full'], patch: Buffer.from(PATCH).toString('base64') });
  await farm.buildWhen('full', 3);
  await farm.build('parent');
  await client.post('/builders/full/builds/1/pin');
  await client.post('/builders/child/pause');
  await farm.force('child');
  await farm.stop();
}

const farm = await TestFarm.create();
try {
  await live(farm);
  const home = findHome(farm.home);
  const dump = dumpAnonymously(home.database, [farm.folder, ROOT]);
  const fixture = findHome(join(ROOT, 'e2e', 'fixtures', `home-v${migrations.length}`));
  await rm(fixture.folder, { recursive: true, force: true });
  await mkdir(fixture.folder, { recursive: true });
  await writeFile(join(fixture.folder, 'headrace.sql'), dump);
  await cp(home.config, fixture.config);
  await cp(home.artifacts, fixture.artifacts, { recursive: true, filter: (path) => path !== home.drafts });
  console.log(`Wrote ${fixture.folder}`);
} finally {
  await farm.dispose();
}
