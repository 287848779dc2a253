import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { BADGE_FACES, faceOf } from '../../../main/api/status/badge-faces.ts';
import { BuildHarness } from '../../../main/builds/build-harness.fixture.ts';
import type { Result } from '../../../main/model/result.ts';
import { createControls } from '../../../main/reporters/controls.ts';
import { type ModelBuild, StatusModel } from '../../../main/status/model.fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { HookServer } from '../../support/hook-server.ts';
import { readerOf } from './status.fixture.ts';

const BUILDERS = ['docs', 'test'];
const PATCH = '--- /dev/null\n+++ b/idea\n@@ -0,0 +1 @@\n+an idea\n';
const MONITOR = { success: 'Success', failure: 'Failure', exception: 'Exception' };

const action = fc.record({
  type: fc.constantFrom(
    ...(['push', 'push', 'force push', 'fast-forward', 'tag', 'force', 'rebuild', 'try', 'typo'] as const),
    ...Array<'finish'>(6).fill('finish'),
  ),
  branch: fc.constantFrom('main', 'main', 'one', 'two'),
  result: fc.constantFrom<Result>('success', 'success', 'failure', 'failure', 'exception', 'cancelled'),
  pick: fc.nat(1000),
});

test('through random pushes, force pushes, rebuilds, tries and late results, every surface agrees with the model', async () => {
  // Each build waits in its last step until the test gives it a result.
  const waiting = new Map<string, (result: Result) => void>();
  const verdict = {
    options: z.object({}),
    run: (step) =>
      new Promise((resolve) => {
        waiting.set(`${step.properties.buildername} ${step.properties.buildnumber}`, (result) =>
          resolve({ result }),
        );
        step.setText('waiting');
      }),
  };
  const farm = await BuildHarness.forTest({ steps: { verdict } });
  const hooks = await new HookServer().start();
  onTestFinished(() => hooks.close());
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  const model = new StatusModel();
  model.tips.set('main', await origin.commit({ file: '' }));
  model.parents.set(model.tips.get('main'), undefined);
  const builder = '{ workers: [a, b], steps: [{ type: checkout }, { type: verdict }] }';
  await farm.start(`
    workers: { a: { type: local, maxBuilds: 2 }, b: { type: local, maxBuilds: 2 } }
    repositories: { widget: { type: git, url: ../origin, pollInterval: 0 } }
    builders: { docs: ${builder}, test: ${builder} }
    schedulers: { commits: { type: change, branches: ['**'], tags: ['v*'], builders: [test] } }
    reporters: { hook: { type: webhook, url: ${hooks.url}, mode: change } }`);
  const { client } = farm;
  const { read } = readerOf(farm as never);
  const running = () => model.builds.filter(({ result }) => result === null);
  await client.post('/repositories/widget/poll');

  let typos = 0;
  async function started(build: Omit<ModelBuild, 'number' | 'result'>): Promise<void> {
    const number =
      model.builds.filter((each) => each.builder === build.builder).length +
      (build.builder === 'docs' ? typos : 0) +
      1;
    await farm.until(() => Promise.resolve(waiting.has(`${build.builder} ${number}`)));
    model.builds.push({ ...build, number, result: null });
  }

  async function move(ref: string, revision: string): Promise<void> {
    if (model.tips.get(ref) === revision) return;
    await origin.git('update-ref', ref.startsWith('refs/') ? ref : `refs/heads/${ref}`, revision);
    model.tips.set(ref, revision);
    await client.post('/repositories/widget/poll');
    await started({ builder: 'test', ref, revision });
  }

  async function commit(parent: string): Promise<string> {
    const message = `Commit ${model.parents.size}`;
    const revision = await origin.git('commit-tree', '-p', parent, '-m', message, `${parent}^{tree}`);
    model.parents.set(revision, parent);
    return revision;
  }

  /** Whether each builder's last news of a ref was a failure, and the builds that broke or fixed a ref. */
  const wasFailing = new Map<string, boolean>();
  const turns: string[] = [];
  const fails = (build?: ModelBuild) => build?.result === 'failure' || build?.result === 'exception';
  async function finish(build: ModelBuild, result: Result): Promise<void> {
    const { builder, number, ref } = build;
    const before =
      wasFailing.get(`${builder} ${ref}`) ??
      (model.verdictOn(ref, builder) && fails(model.verdictOn(ref, builder)));
    if (result === 'cancelled') await client.post(`/builders/${builder}/builds/${number}/stop`, {});
    waiting.get(`${builder} ${number}`)(result === 'cancelled' ? 'success' : result);
    expect((await farm.buildWhen(builder, number)).result).toBe(result);
    build.result = result;
    const isNewest = model.verdictOn(ref, builder) === build;
    if (isNewest) wasFailing.set(`${builder} ${ref}`, fails(build));
    const isTurn = before === undefined ? fails(build) : isNewest && fails(build) !== before;
    if (isTurn && !build.isTry) turns.push(`${builder} ${number}`);
  }

  async function act({ type, branch, result, pick }): Promise<void> {
    const oneOf = <Item>(items: readonly Item[]) => items[pick % items.length];
    // A builder has two workers, and the model knows no queue.
    const busy = BUILDERS.map((name) => running().filter((each) => each.builder === name));
    const full = busy.find((builds) => builds.length === 2);
    if (full || (type === 'finish' && running().length > 0)) return finish(oneOf(full ?? running()), result);

    const ref = model.tips.has(branch) ? branch : 'main';
    const tip = model.tips.get(ref);
    const earlier = oneOf(model.ancestors(tip));
    if (type === 'force push') return move(branch, pick % 2 ? earlier : await commit(earlier));
    if (type === 'fast-forward') return move('main', model.tips.get(oneOf(['one', 'two'])) ?? tip);
    if (type === 'tag') return move('refs/tags/v1', earlier);
    if (type === 'force') {
      await farm.force('docs', pick % 2 ? { branch: ref } : { branch: ref, revision: earlier });
      return started({ builder: 'docs', ref, revision: pick % 2 ? tip : earlier });
    }
    if (type === 'typo') {
      typos += 1;
      const { result } = await farm.build(
        'docs',
        pick % 2 ? { branch: 'mian' } : { revision: 'f'.repeat(40) },
      );
      return expect(result).toBe('failure');
    }
    if (type === 'try') {
      await client.post('/try', { patch: btoa(PATCH), level: 1, base: tip, branch: ref, builders: ['test'] });
      return started({ builder: 'test', ref, revision: tip, isTry: true });
    }
    const original = oneOf(model.builds.filter((each) => each.result !== null));
    if (type !== 'rebuild' || !original)
      return move(branch, await commit(pick % 2 ? tip : await commit(tip)));
    await client.post(`/builders/${original.builder}/builds/${original.number}/rebuild`);
    return started(original);
  }

  const { store, config } = farm['master'].internals;
  const irc = createControls({
    ...{ store, farm: () => config.current.farm, farmUrl: () => '', filter: () => ({}) },
    engineControls: { isOnline: () => true, isPaused: () => false },
  });

  async function compare(): Promise<void> {
    const status = (query: object) => client.get('/repositories/widget/status', { query });
    expect(await status({})).toEqual({ ...model.ofRef('main'), dueAt: null });
    for (const [branch, revision] of model.tips) {
      expect(await status({ branch }), branch).toMatchObject(model.ofRef(branch));
      expect(await status({ revision }), revision).toMatchObject(model.ofCommit(revision));
      const { items } = await client.get('/builders', { query: { branch } });
      expect(items.map(({ lastBuild }) => lastBuild?.number)).toEqual(
        BUILDERS.map((name) => model.verdictOn(branch, name)?.number),
      );
    }
    const [monitor, metrics] = await Promise.all([read('/cc.xml'), read('/metrics')]);
    for (const name of BUILDERS) {
      const { number, result } = model.verdictOfBuilder(name) ?? {};
      const { lastBuild, lastResult } = await client.get(`/builders/${name}`);
      expect([lastBuild?.number, lastResult]).toEqual([number, result ?? null]);
      expect(irc.standing(name).last?.number).toBe(number);
      expect(await read(`/last_build/${name}/status.svg`)).toContain(
        `${name}: ${BADGE_FACES[faceOf(result)].message}`,
      );
      expect(monitor).toMatch(
        new RegExp(
          `name="${name}".* lastBuildStatus="${MONITOR[result] ?? 'Unknown'}" lastBuildLabel="${number ?? ''}"`,
        ),
      );
      expect(new RegExp(`builder_passing{builder="${name}"} (\\d)`).exec(metrics)?.[1]).toBe(
        result && String(Number(result === 'success')),
      );
    }
  }

  for (const each of fc.sample(action, 80)) {
    await act(each);
    await compare();
  }
  for (const build of running()) await finish(build, 'success');
  await compare();

  const failures = model.builds.filter((build) => fails(build) && !build.isTry);
  const feed = await read('/rss?num_events=200');
  const entries = [...feed.matchAll(/<link>.*builders\/(\w+)\/builds\/(\d+)<[^]*?<\/item>/g)];
  expect(entries.map(([, builder, number]) => `${builder} ${number}`).sort()).toEqual(
    failures.map(({ builder, number }) => `${builder} ${number}`).sort(),
  );
  for (const [entry, builder, number] of entries) {
    const { branch } = await farm.show({ builder, number: Number(number) });
    const isPassing = model.tips.has(branch) && model.verdictOn(branch, builder)?.result === 'success';
    expect(entry.includes('passes on this branch now'), `${builder} ${number}`).toBe(isPassing);
  }
  await farm.until(async () => (await farm.list('/reporters')).every(({ pending }) => pending === 0));
  const reported = hooks.requests.all
    .map(({ body }) => JSON.parse(body))
    .filter(({ kind }) => kind === 'finished');
  expect(turns.length).toBeGreaterThan(5);
  expect(reported.map(({ build }) => `${build.builder} ${build.number}`)).toEqual(turns);
}, 120_000);
