import { expect, test } from 'vitest';
import { canMount } from '../support/small-disk.ts';
import { runCampaign } from './campaign.ts';

test.skipIf(!canMount)(
  'the farm keeps its promises through a few faults of every kind',
  { timeout: 300_000 },
  async () => {
    const { injected, joined, checkedLogs, skipped, reused, handedOn, restored } = await runCampaign({
      seed: 1,
      faults: 24,
    });
    expect(Math.min(...Object.values(injected))).toBeGreaterThan(0);
    expect(joined).toBeGreaterThan(0);
    expect(checkedLogs).toBeGreaterThan(0);
    expect(Math.min(skipped, reused, handedOn, restored)).toBeGreaterThan(0);
  },
);
