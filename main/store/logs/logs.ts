import { type Chunk, unpackBlock } from '../../../agent/protocol/output-block.ts';
import type { Announce } from '../../model/events.ts';
import { type Database, required } from '../database/database.ts';
import { BACKGROUND, type EffectKey } from '../builds/effects.ts';
import { advanceColours, type Colours } from './colours.ts';
import { LogGroups } from './groups.ts';
import { advanceRows, type RowCursor } from './rows.ts';

export interface Log {
  readonly id: number;
  readonly step: number;
  readonly name: string;
  readonly kind: 'text' | 'html' | 'markdown';
  readonly rows: number;
  readonly bytes: number;
  readonly complete: number;
  /** 1 once retention has deleted its output. */
  readonly deleted: number;
}

export type Cursor = RowCursor & Colours;

export interface Block {
  readonly id: number;
  /** Where the log stood before this block. */
  readonly cursor: Cursor;
  readonly chunks: Chunk[];
}

/** Holds what a step captured, for as long as it may be replayed. */
export const HIDDEN_LOG = '';
/** Holds the files that a step's commands collected, for as long as it may be replayed. */
export const FILES_LOG = '.';
/** Holds the workflow commands that the agent has forwarded, for as long as their step may be replayed. */
export const COMMANDS_LOG = '..';

const HIDDEN_LOGS = [HIDDEN_LOG, FILES_LOG, COMMANDS_LOG];

const START: Cursor = { rows: 0, open: null, length: 0, frame: 0, active: {}, partial: '' };
const SELECT = 'SELECT id, step, name, kind, rows, bytes, complete, deleted FROM logs';

/** Logs, as the gzip blocks in which they arrive. */
export class Logs {
  readonly groups: LogGroups;

  constructor(
    private readonly database: Database,
    private readonly announce: Announce,
  ) {
    this.groups = new LogGroups(database, announce);
  }

  /**
   * Adds a block, and creates the log if this is its first. A caller that has already unpacked the block passes its
   * `chunks`.
   */
  append(step: number, name: string, effect: number, data: Buffer, chunks = unpackBlock(data)): Block {
    const log =
      this.database.get<{ id: number; bytes: number; cursor: string }>(
        'SELECT id, bytes, cursor FROM logs WHERE step = ? AND name = ?',
        step,
        name,
      ) ?? this.create(step, name);
    const cursor = JSON.parse(log.cursor) as Cursor;
    const id = this.database.insert('logBlocks', {
      log: log.id,
      effect,
      rowsBefore: cursor.rows,
      cursor: log.cursor,
      data,
    });

    let { bytes } = log;
    for (const chunk of chunks) {
      advanceRows(cursor, chunk);
      advanceStyle(cursor, chunk.stream, chunk.bytes);
      if (chunk.stream !== 'header') bytes += chunk.bytes.length;
    }
    this.database.run(
      'UPDATE logs SET rows = ?, bytes = ?, cursor = ?, storedBytes = storedBytes + ? WHERE id = ?',
      ...[cursor.rows, bytes, JSON.stringify(cursor), data.length, log.id],
    );
    if (!HIDDEN_LOGS.includes(name)) this.announce({ type: 'log', id: log.id });
    return { id, cursor: JSON.parse(log.cursor) as Cursor, chunks };
  }

  /** Appends the block after `after` in one step's log to another step's log of that name. Gives its id, if there is one. */
  copyBlockAfter(after: number, name: string, from: number, to: number): number | undefined {
    const block = this.database.get<{ id: number; data: Buffer }>(
      `SELECT id, data FROM logBlocks
       WHERE log = (SELECT id FROM logs WHERE step = ? AND name = ?) AND id > ? ORDER BY id LIMIT 1`,
      ...[from, name, after],
    );
    if (block) this.append(to, name, 0, block.data);
    return block?.id;
  }

  setKind(step: number, name: string, kind: Log['kind']): void {
    this.database.run('UPDATE logs SET kind = ? WHERE step = ? AND name = ?', kind, step, name);
  }

  /** The logs of a step stay open for as long as it has a background command. */
  completeAll(step: number): void {
    this.database.run('DELETE FROM logs WHERE step = ? AND name IN (?, ?, ?)', step, ...HIDDEN_LOGS);
    const sql = `UPDATE logs SET complete = 1
      WHERE step = ? AND NOT EXISTS (SELECT 1 FROM effects WHERE step = logs.step AND sequence = ?) RETURNING id`;
    for (const id of this.database.ids(sql, step, BACKGROUND)) this.announce({ type: 'log', id });
  }

  get(id: number): Log {
    return required(this.database.get<Log>(`${SELECT} WHERE id = ?`, id), `log ${id}`);
  }

  ofStep(step: number): Log[] {
    return this.database.all(
      `${SELECT} WHERE step = ? AND name NOT IN (?, ?, ?) ORDER BY id`,
      step,
      ...HIDDEN_LOGS,
    );
  }

  /** What one effect wrote to its step's logs, in the order in which it arrived. */
  *ofEffect({ step, sequence }: EffectKey): Generator<[log: string, block: Block]> {
    const sql = `SELECT name, (
        SELECT id FROM logBlocks WHERE log = logs.id AND effect = @sequence AND id > @after ORDER BY id LIMIT 1
      ) AS block FROM logs WHERE step = @step AND block IS NOT NULL ORDER BY block LIMIT 1`;
    for (let after = 0; ;) {
      const next = this.database.get<{ name: string; block: number }>(sql, { step, sequence, after });
      if (!next) return;
      yield [next.name, this.blockWithId(next.block)];
      after = next.block;
    }
  }

  blockWithId(id: number): Block {
    return required(this.block('id = ?', id), `block ${id}`);
  }

  /** The block in which a row begins. */
  blockOfRow(log: number, row: number): Block | undefined {
    return this.block('log = ? AND rowsBefore <= ? ORDER BY rowsBefore DESC, id DESC', log, row);
  }

  blockAfter(log: number, id: number): Block | undefined {
    return this.block('log = ? AND id > ? ORDER BY id', log, id);
  }

  blockBefore(log: number, id: number): Block | undefined {
    return this.block('log = ? AND id < ? ORDER BY id DESC', log, id);
  }

  private create(step: number, name: string): { id: number; bytes: number; cursor: string } {
    const cursor = JSON.stringify(START);
    this.announce({ type: 'step', id: step });
    return { id: this.database.insert('logs', { step, name, cursor }), bytes: 0, cursor };
  }

  private block(condition: string, ...parameters: (number | string)[]): Block | undefined {
    const sql = `SELECT id, cursor, data FROM logBlocks WHERE ${condition} LIMIT 1`;
    const row = this.database.get<{ id: number; cursor: string; data: Buffer }>(sql, ...parameters);
    return row && { id: row.id, cursor: JSON.parse(row.cursor) as Cursor, chunks: unpackBlock(row.data) };
  }
}

/** A header comes between commands, and one command's colours should not reach the next. */
export function advanceStyle(colours: Colours, stream: Chunk['stream'], bytes: Buffer): void {
  if (stream === 'header') Object.assign(colours, { active: {}, partial: '' });
  else advanceColours(colours, bytes);
}
