import { expect } from 'vitest';
import { toyFarm, toyProject } from '../../e2e/support/toy-project.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';

/** A running farm with the toy project as its repository `app`. */
export async function farmWith(builders, more = {}) {
  const farm = await BuildHarness.forTest();
  const repository = await toyProject(farm, 'app');
  await farm.start(toyFarm(builders, more));
  return { farm, repository };
}

/** A farm whose builder `app` bisects its failures, and has passed once on main. */
export async function greenFarm(builder = {}, more = {}) {
  const started = await farmWith({ app: { bisect: true, ...builder } }, more);
  expect(await started.farm.build('app')).toMatchObject({ result: 'success' });
  return started;
}
