import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { TestFarm } from '../support/farm.ts';
import { TestRepository } from '../support/git-repository.ts';

const REPOSITORY = 'customer-facing-payments-and-invoicing-platform-monorepo';
const WORKER = 'rack-seventeen-second-floor-linux-x86-64-large-memory-01';
const TESTS = 'integration-tests-against-the-staging-database-with-sanitizers';
const HOLDS = 'migrate-every-customer-schema-in-the-european-region-overnight';
const WAITS = 'publish-the-quarterly-reconciliation-report-to-the-data-warehouse';
const LOCK = 'shared-staging-database-cluster-in-the-european-region';
const STEP = 'run-the-whole-suite-with-address-and-undefined-behaviour-sanitizers';
const USER = 'maximiliana-featherstonehaugh-cholmondeley';
const BRANCH = 'feature/PAY-12345-round-every-invoice-line-to-the-nearest-cent-before-summing';
const TEST =
  'InvoiceRoundingTest.roundsEveryLineToTheNearestCentBeforeSumming_whenTheCurrencyHasThreeDecimals';
const FILE = 'src/main/java/org/example/payments/invoicing/rounding/InvoiceLineRoundingStrategyFactory.java';
const SUBJECT =
  'Round every invoice line to the nearest cent before summing, so that the total agrees with the printed lines';

const CONFIG = `
project: { name: The payments and invoicing platform's build farm }
repositories:
  ${REPOSITORY}: { type: git, url: ../${REPOSITORY}, pollInterval: 0 }
  site: { type: git, url: ../site, pollInterval: 0, pipeline: { files: '.github/workflows/*', workers: [${WORKER}] } }
workers:
  ${WORKER}: { type: local, labels: [large-memory-and-fast-local-disk, staging-network-access] }
  laptop-behind-the-office-firewall-that-dials-in-to-the-master: { type: inbound }
locks:
  ${LOCK}: { scope: master }
builders:
  ${TESTS}:
    description: ${SUBJECT}
    workers: ${WORKER}
    steps:
      - { type: checkout, repository: ${REPOSITORY} }
      - { type: compile, command: 'echo "${FILE}:1:1: warning: ${SUBJECT}"' }
      - { type: upload, src: src }
      - { type: test, name: ${STEP}, coverage: lcov.info, command: 'cp covered lcov.info; cat tap; ! grep -q "not ok" tap' }
  ${HOLDS}: { workers: ${WORKER}, locks: [${LOCK}], steps: [{ command: echo migrating; sleep 600 }] }
  ${WAITS}: { workers: ${WORKER}, locks: [${LOCK}], steps: [{ command: 'true' }] }
reporters:
  mail-to-the-payments-team-and-everyone-who-is-on-call:
    { type: mail, from: ci@example.org, relayhost: '127.0.0.1:1', sendToInterestedUsers: false }
schedulers:
  every-push-to-any-branch-of-the-payments-platform: { type: change, repository: ${REPOSITORY}, branches: ['**'], builders: [${TESTS}] }
  once-in-four-years-on-the-leap-day: { type: nightly, month: 2, dayOfMonth: 29, hour: 3, builders: [${WAITS}] }
`;

const JOB = 'build-the-documentation-site-in-every-supported-language';
const WORKFLOW = `on: push
jobs:
  ${JOB}:
    runs-on: ubuntu-latest
    steps: [{ name: '${SUBJECT}', run: 'echo "## ${SUBJECT}" >> $GITHUB_STEP_SUMMARY' }]
  check-every-link-with-the-browsers-of-windows: { runs-on: windows-latest, steps: [{ run: 'true' }] }
  publish-to-the-content-delivery-network: { needs: ${JOB}, runs-on: ubuntu-latest, steps: [{ run: 'true' }] }`;

export interface Stop {
  path: string;
  /** A text that shows once all has loaded. */
  shows: string;
  /** A field to fill in, and then Enter. */
  enter?: [label: string, text: string];
  /** A button to press, which opens a dialog. */
  press?: string;
}

/**
 * Two repositories, a red topic branch, a workflow, a held lock and a queue, in which every name is very long.
 * It gives every screen and the dialogs that show a name.
 */
export async function startLongNames(farm: TestFarm): Promise<Stop[]> {
  const [origin, site, unadded] = await Promise.all(
    [REPOSITORY, 'site', JOB].map((name) => TestRepository.create(join(farm.folder, name))),
  );
  const covered = `SF:${FILE}\nDA:1,1\nDA:2,0\nend_of_record\n`;
  const manifest = JSON.stringify({ scripts: { test: 'true' }, engines: { node: '>=20' } });
  await origin.commit({ [FILE]: 'a\nb\n', covered, tap: `1..1\nok 1 - ${TEST}\n`, 'package.json': manifest });
  for (const each of [site, unadded])
    await each.commit({ '.github/workflows/continuous-integration.yml': WORKFLOW }, { message: SUBJECT });
  await farm.start(CONFIG);
  await farm.addUser(USER, 'force');
  await farm.client.post(`/repositories/${REPOSITORY}/poll`);
  await farm.build(TESTS);
  await origin.git('switch', '--create', BRANCH);
  const revision = await origin.commit(
    { [FILE]: `a\n${SUBJECT} ${SUBJECT}\n`, tap: `1..1\nnot ok 1 - ${TEST}\n` },
    { message: SUBJECT, author: USER },
  );
  // The branch that is checked out is the default one.
  await origin.git('switch', 'main');
  await farm.client.post(`/repositories/${REPOSITORY}/poll`);
  const red = await farm.buildWhen(TESTS, 2);
  await farm.client.post('/repositories/site/poll');
  const job = await farm.until(async () =>
    (await farm.list<{ name: string }>('/builders')).find(({ name }) => name.endsWith(JOB)),
  );
  const run = await farm.force('site');
  await farm.finished(run);
  const patch = Buffer.from(`--- /dev/null\n+++ b/new/${FILE}\n@@ -0,0 +1 @@\n+${SUBJECT}\n`).toString(
    'base64',
  );
  const tried = await farm.client.post('/try', {
    patch,
    repository: REPOSITORY,
    builders: [TESTS],
    reason: SUBJECT,
  });
  await farm.finished(tried.buildset);
  await farm.client.post('/mutes', {
    name: `${TEST}Again`,
    builder: TESTS,
    reason: SUBJECT,
    until: new Date(Date.now() + 86_400_000).toISOString(),
  });
  await farm.force(HOLDS, { reason: SUBJECT });
  await farm.buildWhen(HOLDS, 1, ({ steps }) => steps[0]?.state === 'running');
  for (const builder of [WAITS, HOLDS]) await farm.force(builder, { reason: SUBJECT });
  await origin.git('switch', BRANCH);
  await writeFile(join(origin.folder, FILE), `${SUBJECT}\n`);

  const [builder, repository] = [`/builders/${TESTS}`, `/repositories/${REPOSITORY}`];
  const build = `${builder}/builds/2`;
  const screens = {
    '/projects': BRANCH,
    '/?view=waterfall': SUBJECT,
    '/?view=grid': SUBJECT,
    '/?view=recent': SUBJECT,
    '/?view=overview': 'queued',
    [repository]: BRANCH,
    [`${repository}?tab=commits&branch=${BRANCH}`]: SUBJECT,
    [`${repository}/commits/${revision}`]: TEST,
    '/builders': SUBJECT,
    [builder]: '#2',
    [`/builders/${encodeURIComponent(job.name)}`]: '#1',
    [`${builder}/trends`]: 'Pass rate',
    [`${builder}/trends?view=table`]: 'Pass rate',
    [`${builder}/test-history?name=${TEST}`]: '#2',
    [`${build}?step=${STEP}`]: 'not ok 1',
    [`${build}?tab=tests`]: TEST,
    [`${build}?tab=diagnostics`]: FILE,
    [`${build}?tab=coverage`]: 'InvoiceLineRounding',
    [`${build}?tab=artifacts`]: 'InvoiceLineRounding',
    [`${build}?tab=changes`]: SUBJECT,
    [`${build}?tab=properties`]: 'buildername',
    [`/builders/${HOLDS}/builds/1`]: 'migrating',
    [`/builders/${encodeURIComponent(job.name)}/builds/1`]: SUBJECT,
    [`/buildsets/${red.buildset}`]: SUBJECT,
    [`/buildsets/${run}`]: 'Not run here',
    '/problems': TEST,
    '/problems/1': SUBJECT,
    '/changes': SUBJECT,
    '/changes/1': FILE,
    '/queue': LOCK,
    '/locks': HOLDS,
    '/schedulers': 'leap-day',
    '/reporters': 'Mail through',
    '/workers': WORKER,
    [`/workers/${WORKER}`]: 'Tools',
    '/try': 'before you commit',
    '/add-project': 'Folder or repository URL',
    '/import': 'The file will be run.',
    '/settings': 'The master is running',
    '/settings/users': USER,
    '/settings/audit': 'Force a builder',
    '/about': 'Prometheus metrics',
    '/configure/builders': TESTS,
    [`/configure/builders/edit/${TESTS}`]: STEP,
    '/configure/general': 'Save',
    '/configure/yaml': 'repositories',
    '/configure/history': 'pollInterval',
    '/nowhere': 'There is no such page',
  };
  return [
    ...Object.entries(screens).map(([path, shows]) => ({ path, shows })),
    { path: '/try', enter: ['Working folder', origin.folder], shows: SUBJECT },
    { path: '/add-project', enter: ['Folder or repository URL', origin.folder], shows: 'Add and build' },
    { path: '/add-project', enter: ['Folder or repository URL', unadded.folder], shows: 'Add and build' },
    { path: `/buildsets/${tried.buildset}`, shows: 'InvoiceLineRounding' },
    { path: '/problems?show=muted', shows: TEST },
    { path: builder, press: `Custom build of ${TESTS}`, shows: 'Clean checkout' },
    { path: builder, press: `Badge of ${TESTS}`, shows: 'Copy Markdown' },
    { path: build, press: 'Shell', shows: 'headrace shell' },
    { path: '/problems/1', press: 'Mute', shows: 'Reason' },
    { path: '/problems/1', press: 'Dismiss', shows: 'Dismiss this problem?' },
    { path: '/workers', press: 'Add worker', shows: 'More options' },
    { path: '/settings', press: 'Inject a change', shows: 'Revision' },
    { path: '/settings/users', press: 'Add user', shows: 'Leave it empty' },
    { path: '/settings/users', press: `Tokens of ${USER}`, shows: 'What it is for' },
    { path: '/settings/users', press: `Password of ${USER}`, shows: 'Cancel' },
    { path: '/settings/users', press: `Remove ${USER}`, shows: 'Cancel' },
  ];
}
