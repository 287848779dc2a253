import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { statusOf } from './farm-status.ts';

const passed = { lastResult: 'success' };
const failed = { lastResult: 'failure' };

test.each([
  [{}, [], 'idle', 'No builds yet'],
  [{}, [{}], 'idle', 'No builds yet'],
  [{}, [{}, passed, { lastResult: 'warnings' }], 'passing', 'Nothing failing'],
  [{}, [passed, { state: 'offline' }], 'offline', 'No worker online for b'],
  [{}, [{ state: 'building' }, { state: 'offline' }], 'building', 'Building: a'],
  [{}, [{ state: 'building' }, { lastResult: 'exception' }], 'failing', 'Failing: b'],
  [{}, [failed, failed, failed, failed], 'failing', 'Failing: a, b and 2 more'],
  [{ paused: true }, [passed], 'idle', 'The farm is paused'],
  [{ paused: true }, [failed], 'failing', 'Failing: a'],
  [{ configErrors: [{}] }, [passed], 'failing', 'farm.yaml has errors'],
])('a farm %j with the builders %j is %s', (farm, builders, state, summary) => {
  const snapshot = {
    farm: { paused: false, configErrors: [], ...farm },
    projects: [],
    builders: builders.map((each, index) => ({
      name: 'abcd'[index],
      state: 'idle',
      lastResult: null,
      running: [{}],
      ...each,
    })),
  };
  expect(statusOf(snapshot)).toEqual({ state, summary });
  expect(existsSync(join(import.meta.dirname, `../../resources/icons/tray/${state}.png`))).toBe(true);
});

test('a farm is failing while the pipeline of a default branch has errors', () => {
  const projects = [
    { name: 'site', pipelineError: null },
    { name: 'widget', pipelineError: { line: 1 } },
  ];
  expect(statusOf({ farm: { configErrors: [] }, builders: [], projects })).toEqual({
    state: 'failing',
    summary: 'The pipeline of widget has errors',
  });
});

test('a farm whose master does not answer is offline', () => {
  expect(statusOf().state).toBe('offline');
});
