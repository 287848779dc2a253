import type { Role } from '../../model/roles.ts';
import type { Database } from '../database/database.ts';
import { digestOf } from '../digest.ts';

export interface Token {
  readonly id: number;
  readonly user: number;
  readonly label: string;
  readonly role: Role;
  readonly createdAt: number;
  readonly usedAt: number | null;
}

const SELECT = 'SELECT id, user, label, role, createdAt, usedAt FROM tokens';

export class Tokens {
  constructor(private readonly database: Database) {}

  add(secret: string, token: Omit<Token, 'id'>): Token {
    return { ...token, id: this.database.insert('tokens', { ...token, hash: digestOf(secret) }) };
  }

  find(id: number): Token | undefined {
    return this.database.get(`${SELECT} WHERE id = ?`, id);
  }

  withSecret(secret: string): Token | undefined {
    return this.database.get(`${SELECT} WHERE hash = ?`, digestOf(secret));
  }

  ofUser(user: number): Token[] {
    return this.database.all(`${SELECT} WHERE user = ? ORDER BY id`, user);
  }

  noteUse(id: number, usedAt: number): void {
    this.database.update('tokens', id, { usedAt });
  }

  remove(id: number): void {
    this.database.run('DELETE FROM tokens WHERE id = ?', id);
  }
}
