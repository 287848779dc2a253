import type { Scaling } from '../../model/farm.ts';
import type { Phase } from './managed-instance.ts';

/** What matters about an instance when the farm decides how many to have. */
export interface Standing {
  readonly phase: Phase;
  readonly isBusy: boolean;
  /** Whether a new one may take its place. */
  readonly givesWay: boolean;
  /** Why it is to get no more builds, if so. */
  readonly retirement: string | undefined;
  /** How much longer it may go without a build. */
  readonly idleMsLeft: number;
}

export interface ScalingDecision<Member> {
  /** Those on their way online that a waiting build counts on. */
  readonly awaited: Member[];
  readonly toEnd: { member: Member; reason: string }[];
  readonly toStart: number;
}

/** `paused` while it backs off. `wary` after that, until a start succeeds. */
export type Caution = 'none' | 'wary' | 'paused';

/** How many instances that are not online can be counted on: those on their way, and new ones. */
export function headroomOf(members: readonly Standing[], scaling: Scaling, caution: Caution): number {
  return members.filter(isComing).length + roomFor(members, scaling, caution);
}

/** `members` are oldest first. `demand` is how many beyond those online would each get a build now. */
export function planFleet<Member extends Standing>(
  members: readonly Member[],
  demand: number,
  scaling: Scaling | undefined,
  caution: Caution,
): ScalingDecision<Member> {
  const awaited = members.filter(isComing).slice(0, demand);
  const unused = members.filter((member) => isAlive(member) && !member.isBusy && !awaited.includes(member));
  const toEnd = unused.flatMap((member) => {
    const reason = member.retirement ?? (member.idleMsLeft <= 0 ? 'no build needs it' : undefined);
    return reason === undefined ? [] : [{ member, reason }];
  });
  const toStart = scaling ? Math.min(demand - awaited.length, roomFor(members, scaling, caution)) : 0;
  return { awaited, toEnd, toStart };
}

function isAlive({ phase }: Standing): boolean {
  return phase !== 'stopping' && phase !== 'gone';
}

function isComing({ phase, isBusy, retirement }: Standing): boolean {
  return (phase === 'starting' || phase === 'away') && !isBusy && retirement === undefined;
}

/** One that is stopping still counts, since it still costs. */
function roomFor(members: readonly Standing[], { maxInstances }: Scaling, caution: Caution): number {
  const room = Math.max(0, maxInstances - members.filter(({ givesWay }) => !givesWay).length);
  if (caution === 'none') return room;
  return caution === 'wary' && !members.some(({ phase }) => phase === 'starting') ? Math.min(room, 1) : 0;
}
