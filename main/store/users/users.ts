import type { Role } from '../../model/roles.ts';
import type { Database } from '../database/database.ts';

export interface User {
  readonly id: number;
  readonly name: string;
  readonly role: Role;
  /** Null for a user who has only tokens. */
  readonly passwordHash: string | null;
  readonly createdAt: number;
}

export class Users {
  constructor(private readonly database: Database) {}

  add(user: Omit<User, 'id'>): void {
    this.database.insert('users', user);
  }

  find(id: number): User | undefined {
    return this.database.get('SELECT * FROM users WHERE id = ?', id);
  }

  /** Ignores the case of the name. */
  named(name: string): User | undefined {
    return this.database.get('SELECT * FROM users WHERE name = ?', name);
  }

  all(): User[] {
    return this.database.all('SELECT * FROM users ORDER BY name');
  }

  update(id: number, fields: Partial<Pick<User, 'role' | 'passwordHash'>>): void {
    this.database.update('users', id, fields);
  }

  remove(id: number): void {
    this.database.run('DELETE FROM users WHERE id = ?', id);
  }
}
