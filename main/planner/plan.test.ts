import { describe, expect, test } from 'vitest';
import { cyclesAmong } from './dependency-order.ts';
import { planRebuild } from './plan-rebuild.ts';
import { planBuilds } from './plan.ts';

const buildersOf = (graph) => new Map(Object.entries(graph).map(([name, needs]) => [name, { name, needs }]));
const builders = buildersOf({ lint: [], test: [], pack: ['lint', 'test'], ship: ['pack'], docs: [] });

test('asking for a builder brings in what it needs, each before those that need it', () => {
  expect(
    planBuilds(['docs', 'ship', 'test'], builders).map(({ builder, isAsked }) => [builder, isAsked]),
  ).toEqual([
    ['docs', true],
    ['lint', false],
    ['test', true],
    ['pack', false],
    ['ship', true],
  ]);
});

test("a definition that comes with the request is planned in place of the farm's, and is kept", () => {
  const own = buildersOf({ pack: ['docs'] });
  expect(planBuilds(['pack'], builders, own)).toEqual([
    { builder: 'docs', needs: [], isAsked: false },
    { builder: 'pack', needs: ['docs'], isAsked: true, definition: own.get('pack') },
  ]);
});

test('a chain may be longer than the call stack', () => {
  const chain = Array.from({ length: 20_000 }, (_, index) => [`b${index}`, index ? [`b${index - 1}`] : []]);
  expect(planBuilds(['b19999'], buildersOf(Object.fromEntries(chain)))).toHaveLength(20_000);
});

test('each cycle is named once', () => {
  const graph = { a: ['b'], b: ['c', 'a'], c: ['a'], fine: ['a'], self: ['self'] };
  expect(cyclesAmong(Object.keys(graph), (name) => graph[name])).toEqual([
    ['a', 'b', 'c', 'a'],
    ['self', 'self'],
  ]);
});

describe('a rebuild', () => {
  const after = (...passed) =>
    planBuilds(['docs', 'ship'], builders).map((request) =>
      passed.includes(request.builder) ? { ...request, reuses: { build: 1, result: 'success' } } : request,
    );
  const inShort = (plan) => plan.map(({ builder, reuses }) => (reuses ? `(${builder})` : builder)).join(' ');

  test('of one builder reuses what it needs, and leaves out the rest', () => {
    const plan = planRebuild(after('docs', 'lint', 'test', 'pack', 'ship'), ['ship']);
    expect([inShort(plan), plan[0].needs]).toEqual(['(pack) ship', []]);
  });

  test('of the failed builders keeps all that passed', () => {
    const all = [...builders.keys()];
    expect(inShort(planRebuild(after('docs', 'lint'), ['test', 'pack', 'ship'], all))).toBe(
      '(docs) (lint) test pack ship',
    );
  });

  test('builds again what it needs and cannot reuse', () => {
    expect(inShort(planRebuild(after('lint'), ['ship']))).toBe('(lint) test pack ship');
  });
});
