import { Notification } from 'electron';
import { type Announcement, asBody, summaryOf } from './announcement.ts';
import { Burst } from './burst.ts';

const MOST_KEPT = 100;

export class Notifications {
  /**
   * Notifications are kept referenced, since one that is garbage collected ignores clicks. Windows still lists one
   * after `close`.
   */
  private readonly kept: Notification[] = [];
  private readonly burst = new Burst<Announcement>((all) => this.show(summaryOf(all)));
  private lastFailure: string | undefined;

  constructor(
    private readonly icon: string,
    private readonly open: (path: string) => void,
    private readonly report: (error: Error) => void,
  ) {}

  add(announcement: Announcement): void {
    this.burst.add(announcement);
  }

  private show({ title, body, path }: Announcement): void {
    if (!Notification.isSupported()) return;
    const notification = new Notification({ title, body: asBody(body, process.platform), icon: this.icon });
    notification.on('click', () => this.open(path));
    notification.on('failed', (_event, reason) => this.onFailed(reason));
    notification.show();
    if (this.kept.push(notification) > MOST_KEPT) this.kept.shift()?.close();
  }

  /** macOS refuses every notification of an unsigned app, so the same reason is reported only once. */
  private onFailed(reason: string): void {
    if (reason === this.lastFailure) return;
    this.lastFailure = reason;
    this.report(new Error(`The system did not show a notification: ${reason}`));
  }
}
