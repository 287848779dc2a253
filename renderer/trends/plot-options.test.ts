import { expect, test } from 'vitest';
import { layersOf } from './layers.ts';
import { describePlot } from './plot-options.ts';

test('a line has a gap where a value is missing, and a value between two gaps is a dot', () => {
  const values = [1, 2, null, 3, null, 4, 5, null, 6];
  const measure = { kind: 'coverage', name: 'Coverage', unit: 'percent', values, parts: [] };
  const builds = values.map((_, number) => ({ number, result: 'success' }));
  const { options, data } = describePlot(
    { measure, builds, layers: layersOf(measure) },
    { getPropertyValue: () => '' },
  );
  const line = options.series[1];

  expect(data[1]).toEqual(values);
  expect(line.spanGaps).toBeFalsy();
  expect(line.points.filter({ data }, 1, false)).toEqual([3, 8]);
});
