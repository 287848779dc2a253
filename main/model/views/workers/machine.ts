import { z } from 'zod';
import { MAX_INFO_BYTES, MAX_INFO_FILES } from '../../../../agent/protocol/machine.ts';

// These schemas also validate what an agent answers, hence the limits.

const name = z.string().max(256);
const space = z.object({ free: z.number().nonnegative(), total: z.number().nonnegative() });

export const vitalsView = z
  .object({
    load: z
      .number()
      .nonnegative()
      .nullable()
      .describe('The average of the last minute. On Windows it counts busy CPUs, and may be null.'),
    memory: space.describe('In bytes.'),
    disk: space.nullable().describe('In bytes, of the disk that holds `baseDir`.'),
  })
  .meta({ id: 'Vitals' });
export type VitalsView = z.infer<typeof vitalsView>;

export const inventoryView = z
  .object({
    system: name,
    tools: z.array(z.object({ name, version: name.nullable() })).max(100),
    info: z
      .array(z.object({ name, text: z.string().max(MAX_INFO_BYTES), isCut: z.boolean() }))
      .max(MAX_INFO_FILES)
      .describe('The text files in `<baseDir>/info`.'),
  })
  .meta({ id: 'Inventory' });
export type InventoryView = z.infer<typeof inventoryView>;
