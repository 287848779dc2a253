import type { Client } from '../../main/client/client.ts';
import type { FarmEvent } from '../../main/model/events.ts';
import { isPass } from '../../main/model/result.ts';
import type { BuildView } from '../../main/model/views/builds/build.ts';
import type { DesktopChoices } from '../bridge/channels.ts';
import { explainFailure } from '../master/explain-failure.ts';
import type { FarmSnapshot } from '../tray/farm-status.ts';
import { type Announcement, announcementOf, fixOf } from './announcement.ts';
import { isOnDefaultBranch, isOwn, type Work } from './audience.ts';

type Choices = Pick<DesktopChoices, 'muted' | 'notifiesOfAllBranches'>;

/** Decides which of one master's events the user is told of. */
export class Announcer {
  /**
   * The number of the last failure that concerned the user, for each builder and branch other than the default one.
   * A builder's own status tells only of fixes on the default branch.
   */
  private readonly failures = new Map<string, number>();

  constructor(private readonly choices: () => Choices) {}

  /** `before` is the farm as it was before the event. */
  async announcementOf(
    event: FarmEvent,
    before: FarmSnapshot,
    client: Client,
  ): Promise<Announcement | undefined> {
    const announcement =
      announcementOf(event, before.builders) ??
      (event.type === 'build' ? await this.fixBy(event.build, client) : undefined);
    if (!announcement) return undefined;
    const { kind, work, failed } = announcement;
    if (work && !isOnDefaultBranch(work, before)) {
      // `fixBy` announces a fix on another branch, and only if the user was told of the failure.
      if (kind === 'fixed') return undefined;
      if (!this.choices().notifiesOfAllBranches && !(await isOwn(work, client).catch(() => true)))
        return undefined;
      if (failed) this.failures.set(keyOf(work), failed.number);
    }
    if (this.choices().muted.includes(kind)) return undefined;
    return explainFailure(client, announcement).catch(() => announcement);
  }

  private async fixBy(build: BuildView, client: Client): Promise<Announcement | undefined> {
    const { builder, number, repository, branch, result } = build;
    const failed = this.failures.get(keyOf(build));
    if (failed === undefined || !repository || !branch || result === null || !isPass(result))
      return undefined;
    // A rebuild of an older commit passes too, and fixes nothing.
    const status = await client
      .get('/repositories/:name/status', { params: { name: repository }, query: { branch } })
      .catch(() => undefined);
    if (!status?.builds.some((each) => each.builder === builder && each.number === number)) return undefined;
    this.failures.delete(keyOf(build));
    return fixOf(build, failed, ` on ${branch}`);
  }
}

function keyOf({ builder, branch }: Pick<Work, 'builder' | 'branch'>): string {
  return JSON.stringify([builder, branch]);
}
