import { expect, test } from 'vitest';
import type { ResourceShare } from '../../model/resource.ts';
import { Ledger } from './ledger.ts';

const folder = (builddir: string): ResourceShare[] => [
  { resource: { kind: 'folder', worker: 'mac', builddir }, mode: 'counting', count: 1 },
];

test('folders whose names differ only in case fit one build between them', () => {
  const ledger = new Ledger(() => 1, [{ build: 1, shares: folder('.pipelines/app/Test') }]);
  expect(ledger.obstacles(folder('.pipelines/app/test'))).toHaveLength(1);
  expect(ledger.obstacles(folder('.pipelines/app/lint'))).toEqual([]);
});
