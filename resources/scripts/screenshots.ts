// Runs a small farm for a minute, and photographs it for the README and the manual.
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { chromium, expect, type Page } from '@playwright/test';
import { startManyProjects } from '../../e2e/bench/growth/many-projects.ts';
import { TestFarm } from '../../e2e/support/farm.ts';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { systemChromium } from './chromium.ts';

const LARGEST_BYTES = 250_000;

const FARM = `
project: { name: Widget }
repositories:
  widget: { type: git, url: ../widget, pollInterval: 1h }
workers:
  desk: { type: local }
  rack-1: { type: local }
  rack-2: { type: local }
locks:
  database: { scope: master }
builders:
  unit:
    workers: [desk]
    steps:
      - { type: checkout }
      - { type: compile, command: sh task compile 2 }
      - { type: test, command: sh check }
  integration:
    workers: [rack-1]
    steps:
      - { type: checkout }
      - { name: migrate, command: sh task migrate 1 }
      - { name: scenarios, command: sh task scenarios 5, locks: [database] }
  upgrade:
    workers: [rack-2]
    steps:
      - { type: checkout }
      - { type: compile, command: sh task compile 3 }
      - { name: old-data, command: sh task old-data 2, locks: [database] }
  docs:
    workers: [desk]
    steps:
      - { type: checkout }
      - { name: manual, command: sh task manual 3 }
schedulers:
  on-commit: { type: change, builders: [unit, integration, upgrade, docs] }
`;

const PROJECT = {
  task: 'echo "$1: started"; sleep "$2"; echo "$1: done"',
  'price.sh': 'total() { echo $(( ($1 * $2 * (100 - $3) + 50) / 100 )); }\n',
  check: String.raw`. ./price.sh
count=0 status=0
expect() {
  count=$((count + 1)) got=$(total $2)
  sleep 0.2
  [ "$got" = "$3" ] && echo "ok $count - $1" && return
  printf '\033[31mnot ok %d - %s\033[m\n#   total %s: expected %s, got %s\n' $count "$1" "$2" "$3" "$got"
  status=1
}
echo 1..8
expect 'an empty basket is free' '0 250 0' 0
expect 'one item costs its price' '1 250 0' 250
expect 'items add up' '4 250 0' 1000
expect 'a discount lowers the total' '4 250 10' 900
expect 'half a cent rounds up' '1 995 10' 896
expect 'less than half a cent rounds down' '1 999 10' 899
expect 'a full discount makes it free' '3 250 100' 0
expect 'large orders do not overflow' '90000 99900 0' 8991000000
exit $status`,
};

async function playHistory(farm: TestFarm): Promise<void> {
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  async function commit(author: string, message: string, files: Record<string, string>): Promise<void> {
    await repository.commit(files, { author, message });
    await farm.client.post('/repositories/widget/poll');
  }

  await repository.commit(PROJECT);
  await farm.start(FARM);
  await farm.client.post('/repositories/widget/poll');
  await commit('maintainer', 'Describe discounts in the manual', { 'manual.md': '# Discounts' });
  for (const builder of ['unit', 'integration', 'upgrade', 'docs']) await farm.buildWhen(builder, 1);

  await commit('contributor', 'Simplify the rounding of totals', {
    'price.sh': 'total() { echo $(( $1 * $2 * (100 - $3) / 100 )); }\n',
    // Long enough for the pictures to be taken while the lock is held.
    task: `[ "$1" = scenarios ] && sleep 600; ${PROJECT.task}`,
  });
  for (const builder of ['unit', 'docs']) await farm.buildWhen(builder, 2);
  await farm.buildWhen('upgrade', 2, ({ steps }) => steps.some(({ state }) => state === 'waiting'));
}

/** Breaks two of five projects, and leaves a third building. */
async function playProjects(farm: TestFarm): Promise<void> {
  async function push(
    project: string,
    author: string,
    message: string,
    files: Record<string, string>,
  ): Promise<void> {
    await (await TestRepository.create(join(farm.folder, project))).commit(files, { author, message });
    await farm.client.post(`/repositories/${project}/poll`);
  }

  await push('gateway', 'contributor', 'Drop the timeout wrapper', {
    'test.sh': String.raw`echo 1..1; [ $2 != 24 ] && echo ok 1 && exit
printf 'not ok 1 - retries a request after a timeout\n# expected 3 attempts, got 1\n'; exit 1`,
  });
  await push('billing', 'reviewer', 'Accept amounts as text', {
    'types.sh': `echo "invoice.ts:41: error: 'amount' is not a number"; exit 2`,
  });
  await farm.until(async () =>
    (await farm.list<{ state: string }>('/builders')).every(({ state }) => state === 'idle'),
  );
  await push('widget', 'maintainer', 'Draw charts on a canvas', { 'test.sh': 'sleep 600' });
  await farm.until(async () => (await farm.list<{ running: unknown[] }>('/builders'))[2].running.length > 0);
}

async function photograph(
  farm: TestFarm,
  page: Page,
  name: string,
  path: string,
  text: string,
): Promise<void> {
  const file = `docs/images/${name}.png`;
  await page.goto((await farm.client.post<{ url: string }>('/sign-in-links', { path })).url);
  await page.getByText(text).first().waitFor();
  await page.screenshot({ path: file });
  expect((await stat(file)).size, `the size of ${file}`).toBeLessThan(LARGEST_BYTES);
}

const farm = await TestFarm.create();
const many = await startManyProjects(3000);
const browser = await chromium.launch(systemChromium);
try {
  // A failing step prints the environment, and the pictures should not show this machine's.
  farm.env = { HOME: farm.folder, HEADRACE_HOME: farm.home, PATH: '/usr/local/bin:/usr/bin:/bin' };
  const page = await browser.newPage({
    viewport: { width: 1440, height: 810 },
    deviceScaleFactor: 4 / 3,
    reducedMotion: 'reduce',
    locale: 'en-GB',
  });
  await playHistory(farm);
  await photograph(farm, page, 'waterfall', '/', 'Simplify the rounding');
  await farm.cli('bisect', '1', '--wait');
  await photograph(farm, page, 'build', '/builders/unit/builds/2', '+total()');
  await playProjects(many);
  await photograph(many, page, 'projects', '/', 'is not a number');
} finally {
  await browser.close();
  await farm.dispose();
  await many.dispose();
}
