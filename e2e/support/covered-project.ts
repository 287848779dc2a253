import { join } from 'node:path';
import type { FarmDriver } from './farm-driver.ts';
import { TestRepository } from './git-repository.ts';

const PRICE = 'exports.price = (count) => {\n  return count * 3;\n};\n';

/** Adds four lines, of which no test runs the last three. The second is line 3 of the file. */
export const GUARDED_PRICE = PRICE.replace(
  '  return',
  "  if (count < 0) {\n    console.error('negative');\n    throw new Error('<b>negative</b>');\n  }\n  return",
);

const TEST = `require('node:test')('three for each', () => {
  require('node:assert').equal(require('../src/price.js').price(2), 6);
});
`;

const NODE_COVERAGE = [
  ...[process.execPath, '--test', '--experimental-test-coverage', '--test-reporter=tap'],
  ...['--test-reporter-destination=stdout', '--test-reporter=lcov', '--test-reporter-destination=lcov.info'],
];

/** Starts a farm whose builder `unit` runs a project's tests with Node's own coverage. All of its three lines are covered. */
export async function startCoveredProject(farm: FarmDriver, sections: object = {}): Promise<TestRepository> {
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  await origin.commit({ 'src/price.js': PRICE, 'test/price.test.js': TEST });
  const steps = [{ type: 'checkout' }, { type: 'test', command: NODE_COVERAGE, coverage: ['lcov.info'] }];
  await farm.start(
    JSON.stringify({
      // The default home on macOS has a space too.
      workers: { here: { type: 'local', baseDir: join(farm.folder, 'work folder') } },
      repositories: { shop: { type: 'git', url: origin.folder, pollInterval: 0 } },
      builders: { unit: { workers: 'here', steps } },
      ...sections,
    }),
  );
  return origin;
}
