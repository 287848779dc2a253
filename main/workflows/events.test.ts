import { expect, test } from 'vitest';
import type { EventFilter } from '../model/workflow.ts';
import { reasonNotToStart } from './events.ts';

const written = { file: 'ci.yml', line: 1, text: 'push' };

test.each<[EventFilter, string, string[], boolean]>([
  [{}, 'refs/tags/v1', [], true],
  [{}, 'refs/pull/1/head', [], false],
  [{ branches: ['main'] }, 'refs/tags/main', [], false],
  [{ tags: ['v*'] }, 'main', [], false],
  [{ tags: ['v[12].[0-9]+'] }, 'refs/tags/v1.10', [], true],
  [{ tags: ['v[12].[0-9]+'] }, 'refs/tags/v1x10', [], false],
  [{ branches: ['feature/*'] }, 'feature/a/b', [], false],
  [{ branches: ['r/**', '!r/**-alpha'] }, 'r/1-alpha', [], false],
  [{ branches: ['r/**', '!r/**-alpha', 'r/1-*'] }, 'r/1-alpha', [], true],
  [{ 'branches-ignore': ['wip'] }, 'wip', [], false],
  [{ paths: ['**/*.jsx?'] }, 'main', ['a.js'], true],
  [{ 'paths-ignore': ['docs/**'] }, 'main', ['docs/a'], false],
  [{ 'paths-ignore': ['docs/**'] }, 'main', ['docs/a', 'b'], true],
  [{ paths: ['src/**'] }, 'refs/tags/v1', [], true],
])('with the filter %j, a push to %s of %j starts the workflow: %s', (push, branch, files, starts) => {
  expect(reasonNotToStart({ push, written }, { branch, files }) === undefined).toBe(starts);
});
