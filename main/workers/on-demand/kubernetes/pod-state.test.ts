import { expect, test } from 'vitest';
import { endOf, obstacleOf, pod } from './pod-state.ts';

test.each([
  ['Back-off pulling image "gcc"', false],
  ['Back-off pulling image "gcc": ErrImagePull: pull QPS exceeded', false],
  ['Back-off pulling image "gcc": ErrImagePull: 429 Too Many Requests', false],
  ['Back-off pulling image "gc": ErrImagePull: docker.io/library/gc:latest: not found', true],
])("a pod that says '%s' is given up: %s", (message, isGivenUp) => {
  const containerStatuses = [{ state: { waiting: { reason: 'ImagePullBackOff', message } } }];
  const waiting = pod.parse({ metadata: { name: 'p' }, status: { containerStatuses } });
  expect(obstacleOf(waiting)).toBe(`ImagePullBackOff: ${message}`);
  expect(endOf(waiting) !== undefined).toBe(isGivenUp);
});
