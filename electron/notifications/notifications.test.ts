import { EventEmitter } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Notifications } from './notifications.ts';

vi.mock('electron', () => ({
  Notification: class extends EventEmitter {
    static isSupported = (): boolean => true;
    show(): void {
      this.emit('failed', {}, 'Notifications are not allowed');
    }
  },
}));

test('a system that refuses notifications is reported once', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const reported: string[] = [];
  const notifications = new Notifications('', vi.fn(), ({ message }) => reported.push(message));
  for (const title of ['full #1 failed', 'full #2 failed']) {
    notifications.add({ kind: 'failed', title, body: '', path: '/' });
    vi.runAllTimers();
  }
  expect(reported).toEqual(['The system did not show a notification: Notifications are not allowed']);
});
