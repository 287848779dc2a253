import { create } from 'zustand';

type Connection = 'connected' | 'disconnected' | 'signed out';

export const useConnection = create<Connection>(() => 'connected');

export function setConnection(next: Connection): void {
  // "Signed out" lasts until the user signs in, which reloads the page.
  useConnection.setState((current) => (current === 'signed out' ? current : next), true);
}
