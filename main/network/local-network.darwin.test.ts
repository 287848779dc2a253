import { expect, test } from 'vitest';
import { localNetworkAdvice } from './local-network.darwin.ts';

test('only on macOS does an unreachable host point to the Local Network setting', () => {
  const failure = 'connect EHOSTUNREACH 192.168.1.7:22 - Local (192.168.1.2:50123)';
  expect(localNetworkAdvice(failure, 'darwin').join()).toContain('Privacy & Security > Local Network');
  expect(localNetworkAdvice(failure, 'linux')).toEqual([]);
  expect(localNetworkAdvice('connect ECONNREFUSED 192.168.1.7:22', 'darwin')).toEqual([]);
});
