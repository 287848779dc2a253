import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { z } from 'zod';
import { notificationKinds } from './bridge/channels.ts';

const bounds = z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() });

/** A value that is damaged, or from another version, falls back to its default, and the others are kept. */
const schema = z.object({
  muted: z.array(z.enum(notificationKinds)).catch([]),
  notifiesOfAllBranches: z.boolean().catch(false),
  window: z.object({ bounds, maximized: z.boolean() }).nullable().catch(null),
  remote: z.object({ url: z.url(), isOpen: z.boolean() }).nullable().catch(null),
});

type Values = z.infer<typeof schema>;

/** What the app remembers apart from the farm. The file is tiny, and must be written before a quit goes on. */
export class Preferences {
  private values: Values;

  constructor(private readonly file: string) {
    try {
      this.values = schema.parse(JSON.parse(readFileSync(file, 'utf8')));
    } catch {
      this.values = schema.parse({});
    }
  }

  get current(): Readonly<Values> {
    return this.values;
  }

  change(change: Partial<Values>): void {
    this.values = { ...this.values, ...change };
    writeFileSync(`${this.file}.new`, JSON.stringify(this.values));
    renameSync(`${this.file}.new`, this.file);
  }
}
