import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { TestFarm } from '../support/farm.ts';
import { TestRepository } from '../support/git-repository.ts';

const CONFIG = `
repositories:
  site: { type: git, url: ../site, pollInterval: 0 }
  widget: { type: git, url: ../widget, pollInterval: 0 }
workers:
  here: { type: local }
builders:
  pages:
    workers: here
    steps: [{ type: checkout, repository: site }]
  unit:
    workers: here
    matrix: { node: [22, 24] }
    bisect: true
    steps:
      - { type: checkout, repository: widget }
      - { type: test, command: sh test.sh }
  package:
    workers: here
    needs: unit
    steps: [{ type: checkout, repository: widget }]
schedulers:
  widget: { type: change, repository: widget, builders: [package] }
  site: { type: change, repository: site, treeStableTimer: 2h, builders: [pages] }
`;

export const PASSES = 'echo 1..1; echo ok 1 - rounds up';

/** It passes once the file `mended` is in the farm's folder, so that a rebuild of the same commit can pass. */
const fails = (farm: TestFarm): string =>
  `if test -f '${join(farm.folder, 'mended')}'; then ${PASSES}; else echo 1..1; echo not ok 1 - rounds up; exit 1; fi`;

/**
 * Two projects. On `widget`, bob has broken main after a commit that passed. `site` has passed, on a commit that was
 * only forced. The owner commits as ann.
 */
export async function startProjects(farm: TestFarm) {
  const [site, widget] = await Promise.all(
    ['site', 'widget'].map((name) => TestRepository.create(join(farm.folder, name))),
  );
  await writeFile(join(farm.folder, '.gitconfig'), '[user]\nemail = ann@example.org\n');
  const forced = await site.commit({ 'index.html': '' }, { message: 'Start the site\n\nIt has one page.' });
  await widget.commit({ 'test.sh': PASSES }, { message: 'Add a test' });
  await farm.start(CONFIG);
  const poll = (name: string) => farm.client.post(`/repositories/${name}/poll`);
  await Promise.all([poll('site'), poll('widget')]);
  await Promise.all([farm.build('pages'), farm.build('package')]);
  const broken = await widget.commit(
    { 'test.sh': fails(farm) },
    { message: 'Round <b>down</b>', author: 'bob' },
  );
  await poll('widget');
  await farm.finished(3);
  return { site, widget, poll, forced, broken };
}
