import { z } from 'zod';
import { template } from '../model/options.ts';
import { defineStep } from '../sdk/step.ts';

export const treeSize = defineStep({
  options: z
    .object({ workdir: template().default('build').describe('The folder to measure.') })
    .describe('Measures a folder.'),

  async run(step) {
    const kib = await step.worker.diskUsageKiB(step.fill(step.options.workdir));
    step.setProperty('tree-size-KiB', kib);
    return { result: 'success', text: `${kib} KiB` };
  },
});
