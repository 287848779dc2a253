import type { NoteView } from '../model/views/builds/activity.ts';
import type { Database } from './database/database.ts';

export type Note = Omit<NoteView, 'time'> & { readonly time: number };

/** What happened to the farm itself, for the waterfall. The `worker` and `farm` events tell of new ones. */
export class Notes {
  constructor(private readonly database: Database) {}

  addReload(time: number): void {
    this.database.insert('notes', { time, kind: 'reload', worker: null, text: '' });
  }

  /** Only a change is noted, so neither a restart of the master nor a failed retry adds anything. */
  addWorkerState(time: number, worker: string, kind: 'online' | 'offline', text: string): void {
    const last = this.database.get<Note>(
      'SELECT * FROM notes WHERE worker = ? ORDER BY id DESC LIMIT 1',
      worker,
    );
    if (last?.kind !== kind) this.database.insert('notes', { time, kind, worker, text });
  }

  /** Newest first. */
  between(from: number, until: number, limit: number): Note[] {
    const sql = 'SELECT * FROM notes WHERE time >= ? AND time < ? ORDER BY time DESC, id DESC LIMIT ?';
    return this.database.all(sql, from, until, limit);
  }
}
