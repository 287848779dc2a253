import { z } from 'zod';

export const aboutView = z
  .object({
    versions: z.record(z.string(), z.string()).describe('Of Headrace, and of what it runs on.'),
    url: z.string().describe('What links to this master begin with.'),
  })
  .meta({ id: 'About' });
export type AboutView = z.infer<typeof aboutView>;
