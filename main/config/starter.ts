import { createFile } from '../files/create-file.ts';

const STARTER = `# A Headrace farm. Saving this file applies it, and "headrace checkconfig" checks it.
# To build a project at each commit, uncomment the examples and adapt them.

# A failed step halts its build, a script stops at its first failing line, and CI=true is set.
strict: true

workers:
  here: { type: local }

repositories:
  # widget: { type: git, url: ~/code/widget }

builders:
  # full:
  #   workers: [here]
  #   steps:
  #     - { type: checkout, repository: widget }
  #     - { type: compile, command: make }
  #     - { type: test, command: make check }

schedulers:
  # on-commit: { type: change, repository: widget, treeStableTimer: 10s, builders: [full] }
`;

/** Makes the home and a first `farm.yaml`. Gives false, and changes nothing, if there is one already. */
export function writeStarter(file: string): Promise<boolean> {
  return createFile(file, STARTER);
}
