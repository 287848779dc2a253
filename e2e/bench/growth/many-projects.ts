import { join } from 'node:path';
import { execa } from 'execa';
import { findHome } from '../../../main/files/home.ts';
import type { Commit } from '../../../main/sdk/repository.ts';
import { openStore, type Store } from '../../../main/store/store.ts';
import { TestFarm } from '../../support/farm.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { addPastBuild } from '../../support/history.ts';

const PROJECTS = ['widget', 'gateway', 'storefront', 'billing', 'handbook'];
const SINGLE = ['lint', 'types', 'docs', 'package'];
const MATRIX = { os: ['linux', 'mac'], node: [20, 22, 24] };
const BRANCHES = 40;
const AUTHORS = ['maintainer', 'contributor', 'reviewer', 'intern', 'bot'];
const VERBS = ['Fix', 'Speed up', 'Document', 'Simplify', 'Test', 'Rename', 'Cache'];
const TOPICS = ['the parser', 'retries', 'the login form', 'date ranges', 'the export', 'paging'];
const MINUTE = 60_000;

type BranchCommit = Commit & { readonly branch: string };

function buildersOf(project: string): string[] {
  const matrix = MATRIX.os.flatMap((os) => MATRIX.node.map((node) => `test-${os}-${node}`));
  return [...SINGLE, ...matrix].map((name) => `${project}-${name}`);
}

/**
 * A farm of five git repositories, each with ten builders and 40 branches, whose commits have all been built. A push
 * to a main branch is built for real, and its tests are the repository's `test.sh`.
 */
export async function startManyProjects(builds: number): Promise<TestFarm> {
  const farm = await TestFarm.create();
  try {
    await farm.start('{}');
    await farm.stop();
    const store = openStore(findHome(farm.home).database, () => undefined);
    for (const project of PROJECTS) {
      const count = builds / PROJECTS.length / buildersOf(project).length;
      const commits = await createRepository(join(farm.folder, project), count);
      store.transaction(() => addHistory(store, project, commits));
    }
    store.close();
    await farm.start(JSON.stringify(configuration()));
    // A start passes over errors in farm.yaml, and a reload throws them.
    await farm.client.post('/config/reload');
    for (const project of PROJECTS) await farm.client.post(`/repositories/${project}/poll`);
    return farm;
  } catch (error) {
    await farm.dispose();
    throw error;
  }
}

function configuration(): object {
  const each = (entries: (project: string) => [string, object][]) =>
    Object.fromEntries(PROJECTS.flatMap(entries));
  return {
    workers: { here: { type: 'local', maxBuilds: 3 } },
    repositories: each((project) => [[project, { type: 'git', url: `../${project}`, pollInterval: 0 }]]),
    builders: each((repository) => {
      const builder = (step: object) => ({
        workers: 'here',
        steps: [{ type: 'checkout', repository }, step],
      });
      const needsOf = (name: string) =>
        name === 'package' ? [`${repository}-lint`, `${repository}-test`] : undefined;
      return [
        [
          `${repository}-test`,
          {
            ...builder({ type: 'test', command: 'sh test.sh %(os)s %(node)s' }),
            matrix: MATRIX,
            bisect: true,
          },
        ],
        ...SINGLE.map((name): [string, object] => [
          `${repository}-${name}`,
          { ...builder({ name, command: `test ! -f ${name}.sh || sh ${name}.sh` }), needs: needsOf(name) },
        ]),
      ];
    }),
    schedulers: each((repository) => [
      [repository, { type: 'change', repository, defaultBranch: true, builders: buildersOf(repository) }],
    ]),
  };
}

/** Gives the commits, oldest first. Each of the last commits of main has a branch with one commit. */
async function createRepository(folder: string, count: number): Promise<BranchCommit[]> {
  const repository = await TestRepository.create(folder);
  const onMain = count - (BRANCHES - 1);
  const script = Array.from({ length: count }, (_, at) => {
    const [verb, topic, author] = [VERBS, TOPICS, AUTHORS].map(
      (list) => list[(at + folder.length) % list.length],
    );
    const branch =
      at < onMain ? 'main' : `${author}/${verb} ${topic} ${at}`.toLowerCase().replaceAll(' ', '-');
    const seconds = Math.floor((Date.now() - (count - at + 1) * 5 * MINUTE) / 1000);
    const parent = at < onMain ? at : at - (BRANCHES - 1) + 1;
    return [
      `commit refs/heads/${branch}\nmark :${at + 1}`,
      `committer ${author} <${author}@example.org> ${seconds} +0000`,
      `data <<END\n${verb} ${topic}\nEND`,
      parent > 0 ? `from :${parent}\n` : 'M 644 inline test.sh\ndata <<END\necho 1..1; echo ok 1\nEND\n',
    ].join('\n');
  });
  await execa('git', ['fast-import', '--quiet'], { cwd: folder, input: script.join('\n') });
  await repository.git('reset', '--hard');
  const log = await repository.git(
    'log',
    '--all',
    '--source',
    '--date-order',
    '--reverse',
    '--format=%H|%P|%an <%ae>|%ct|%s|%S',
  );
  return log.split('\n').map((line, at) => {
    const [revision, parent, who, seconds, summary, ref] = line.split('|');
    const branch = at < onMain ? 'main' : ref.replace('refs/heads/', '');
    return {
      revision,
      parents: parent ? [parent] : [],
      who,
      summary,
      committedAt: Number(seconds) * 1000,
      branch,
    };
  });
}

/** Every ninth commit, counted from the newest, fails a test on one builder. */
function addHistory(store: Store, repository: string, commits: BranchCommit[]): void {
  store.refs.setDefaultBranch(repository, 'main');
  for (const [at, commit] of commits.entries()) {
    const { revision, branch, who, summary: comments, committedAt } = commit;
    const source = { repository, branch, revision };
    const details = { who, comments, committedAt, category: null, files: ['src/index.js'] };
    store.commits.add(repository, commit);
    const { id } = store.changes.add(
      { ...source, ...details, onDefaultBranch: branch === 'main' },
      committedAt,
    );
    for (const builder of buildersOf(repository)) {
      const fails = (commits.length - at) % 9 === 0 && builder.endsWith('mac-24');
      const outcome = fails
        ? { result: 'failure', failing: ['paging'], counts: { failed: 1 } }
        : { counts: { passed: 1 } };
      const work = { steps: { checkout: 2000, test: MINUTE }, tests: { paging: 10 }, changes: [id] };
      addPastBuild(store, { ...source, ...work, ...outcome, builder, startedAt: committedAt });
    }
  }
}
