import type { Scaling } from '../../model/farm.ts';
import type { Phase } from './managed-instance.ts';

/** What matters about an instance when the farm decides how many to have. */
export interface InstanceState {
  readonly phase: Phase;
  readonly isBusy: boolean;
  /** Whether a new instance may take this one's place. */
  readonly isReplaceable: boolean;
  /** Why it is to get no more builds, if so. */
  readonly retirement: string | undefined;
  /** How much longer it may go without a build. */
  readonly idleMsLeft: number;
}

export interface ScalingDecision<Member> {
  /** The instances on their way online that a waiting build counts on. */
  readonly awaited: Member[];
  readonly toEnd: { member: Member; reason: string }[];
  readonly toStart: number;
}

/** After a failed start: `paused` allows no start, and then `probation` allows one at a time until one succeeds. */
export type BackoffState = 'none' | 'probation' | 'paused';

/** How many instances that are not online can be counted on: those on their way, and new ones. */
export function headroomOf(
  members: readonly InstanceState[],
  scaling: Scaling,
  backoffState: BackoffState,
): number {
  return members.filter(isComing).length + freeSlots(members, scaling, backoffState);
}

/** `members` are oldest first. `demand` is how many beyond those online would each get a build now. */
export function decideScaling<Member extends InstanceState>(
  members: readonly Member[],
  demand: number,
  scaling: Scaling | undefined,
  backoffState: BackoffState,
): ScalingDecision<Member> {
  const awaited = members.filter(isComing).slice(0, demand);
  const unused = members.filter((member) => isAlive(member) && !member.isBusy && !awaited.includes(member));
  const toEnd = unused.flatMap((member) => {
    const reason = member.retirement ?? (member.idleMsLeft <= 0 ? 'no build needs it' : undefined);
    return reason === undefined ? [] : [{ member, reason }];
  });
  const toStart = scaling ? Math.min(demand - awaited.length, freeSlots(members, scaling, backoffState)) : 0;
  return { awaited, toEnd, toStart };
}

function isAlive({ phase }: InstanceState): boolean {
  return phase !== 'stopping' && phase !== 'gone';
}

function isComing({ phase, isBusy, retirement }: InstanceState): boolean {
  return (phase === 'starting' || phase === 'away') && !isBusy && retirement === undefined;
}

/** How many more instances may be started. One that is stopping takes a slot, since it still costs. */
function freeSlots(
  members: readonly InstanceState[],
  { maxInstances }: Scaling,
  backoffState: BackoffState,
): number {
  const room = Math.max(0, maxInstances - members.filter(({ isReplaceable }) => !isReplaceable).length);
  if (backoffState === 'none') return room;
  return backoffState === 'probation' && !members.some(({ phase }) => phase === 'starting')
    ? Math.min(room, 1)
    : 0;
}
