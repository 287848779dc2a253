import type { BuilderDefinition } from '../model/farm.ts';
import { type Database, required } from './database/database.ts';
import { digestOf } from './digest.ts';

/** The definitions of builders that came with their requests. Equal ones are stored once, and share an id. */
export class Definitions {
  constructor(private readonly database: Database) {}

  add(definition: BuilderDefinition): number {
    const json = JSON.stringify(definition);
    const digest = digestOf(json);
    const [known] = this.database.ids('SELECT id FROM definitions WHERE digest = ?', digest);
    return known ?? this.database.insert('definitions', { digest, json });
  }

  get(id: number): BuilderDefinition {
    const row = this.database.get<{ json: string }>('SELECT json FROM definitions WHERE id = ?', id);
    return JSON.parse(required(row, `definition ${id}`).json) as BuilderDefinition;
  }
}
