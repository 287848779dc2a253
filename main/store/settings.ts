import type { Database } from './database/database.ts';

/** One JSON value that survives a restart. */
export interface Setting<Value> {
  get(): Value | undefined;
  set(value: Value): void;
  delete(): void;
}

export class Settings {
  constructor(private readonly database: Database) {}

  /** The module that owns a key decides its type. */
  of<Value>(key: string): Setting<Value> {
    const { database } = this;
    return {
      get() {
        const row = database.get<{ json: string }>('SELECT json FROM settings WHERE key = ?', key);
        return row && (JSON.parse(row.json) as Value);
      },
      set: (value) => database.run('REPLACE INTO settings VALUES (?, ?)', key, JSON.stringify(value)),
      delete: () => database.run('DELETE FROM settings WHERE key = ?', key),
    };
  }

  /** A value that is made on first use and then kept. */
  permanent(key: string, make: () => string): string {
    const setting = this.of<string>(key);
    const value = setting.get() ?? make();
    setting.set(value);
    return value;
  }
}
