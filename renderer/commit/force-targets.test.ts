import { expect, test } from 'vitest';
import { forceTargets } from './force-targets.ts';

const BUILDERS = [
  { name: 'pages', repositories: ['site', 'widget'] },
  { name: 'tidy', repositories: [] },
  { name: 'widget/lint', repositories: ['widget'] },
];

test('a commit is offered to the builders whose first checkout is of its repository', () => {
  expect(forceTargets('site', BUILDERS)).toEqual(['pages']);
  expect(forceTargets('other', BUILDERS)).toEqual([]);
});

test('a whole pipeline is offered before its builders', () => {
  expect(forceTargets('widget', BUILDERS)).toEqual(['widget', 'widget/lint']);
});
