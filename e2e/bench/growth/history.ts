import assert from 'node:assert/strict';
import { findHome } from '../../../main/files/home.ts';
import { openStore } from '../../../main/store/store.ts';
import { addPastBuild } from '../../support/history.ts';
import { type Figures, growth, printTable } from '../figures.ts';
import { median, repeat, timed } from '../measure.ts';
import { Headrace } from '../peers/headrace.ts';

const BUILDERS = Array.from({ length: 10 }, (_, at) => `b${at}`);
const TESTS = Object.fromEntries(Array.from({ length: 10 }, (_, at) => [`suite > test ${at}`, 10 * at]));
const MINUTE = 60_000;
const BUILD = '/builders/b0/builds/500';

/** What each screen asks for when it opens. */
const SCREENS = {
  Waterfall: ['/waterfall', '/builders', '/queue'],
  'Waterfall, far back': ['/waterfall?cursor=2000'],
  'Waterfall of a builder and branch': ['/waterfall?builder=b3&branch=release'],
  'Waterfall of a branch with no builds': ['/waterfall?branch=none'],
  Grid: ['/grid'],
  'Recent builds': ['/builds'],
  'Builders and overview': ['/builders', '/farm'],
  Builder: ['/builders/b0', '/builders/b0/builds'],
  Build: [BUILD, `${BUILD}/tests`, `${BUILD}/explanation`, `${BUILD}/artifacts`, `${BUILD}/diagnostics`],
  Trends: ['/builders/b0/trends', '/builders/b0/slowest-tests'],
  'Test history': ['/builders/b0/test-history?suite=suite&name=test+1'],
  Problems: ['/problems', '/flaky-tests', '/mutes'],
  Changes: ['/changes', '/repositories'],
  'Queue, locks and schedulers': ['/queue', '/locks', '/schedulers'],
  Workers: ['/workers', '/workers/here/builds'],
  Settings: ['/storage', '/audit'],
};

/** Ten builders have built each commit, in three steps and ten tests. */
export async function history(): Promise<void> {
  const peers: Headrace[] = [];
  try {
    for (const builds of [10_000, 100_000]) {
      const builders = BUILDERS.map((name) => [name, { worker: 'here', commands: [['true']] }]);
      peers.push(await Headrace.start(Object.fromEntries(builders)));
      await peers.at(-1).stopMaster();
      fill(findHome(peers.at(-1).farm.home).database, builds);
    }
    const columns: Figures[] = [{}, {}];
    // The two take turns, so that a slow spell of the machine falls on both.
    async function compare(name: string, times: number, work: (peer: Headrace) => Promise<number>) {
      const rounds = await repeat(times, () => repeat(peers.length, (at) => work(peers[at])));
      columns.forEach((figures, at) => (figures[`${name} (ms)`] = median(rounds.map((round) => round[at]))));
    }

    await compare('Start to API', 5, (peer) => peer.stopMaster().then(() => peer.startMaster()));
    for (const peer of peers) await peer.workersOnline();
    for (const [screen, routes] of Object.entries(SCREENS)) {
      await compare(screen, 41, ({ api }) =>
        timed(() => Promise.all(routes.map((route) => api.text(route)))),
      );
    }
    // A builder's status is that of main, and its very last build is of the other branch.
    assert.equal((await peers[1].api.json('/builders/b9')).lastBuild.number, 9999);
    printTable({ '10,000 builds': columns[0], '100,000 builds': columns[1] }, growth);
  } finally {
    for (const peer of peers) await peer.dispose();
  }
}

function fill(database: string, builds: number): void {
  const store = openStore(database, () => undefined);
  const commits = builds / BUILDERS.length;
  store.transaction(() => {
    for (let commit = 1; commit <= commits; commit++) {
      const startedAt = Date.now() - (commits - commit + 1) * 10 * MINUTE;
      const branch = commit % 10 === 0 ? 'release' : 'main';
      const source = {
        repository: null,
        revision: `commit ${commit}`,
        branch,
        onDefaultBranch: branch === 'main',
      };
      const details = {
        who: 'dev',
        category: null,
        files: ['main.c'],
        comments: 'Mend it',
        committedAt: startedAt,
      };
      const { id: change } = store.changes.add({ ...source, ...details }, startedAt);
      for (const builder of BUILDERS) {
        const steps = { checkout: 2000, compile: MINUTE, test: MINUTE };
        const result = commit % 20 === 0 ? 'failure' : 'success';
        const past = { builder, branch, startedAt, result, steps, tests: TESTS, counts: { passed: 10 } };
        addPastBuild(store, { ...past, changes: [change], hasLogs: true });
      }
    }
  });
  store.close();
}
