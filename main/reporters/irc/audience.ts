import { createHash } from 'node:crypto';
import { UserError } from '../../errors/user-error.ts';
import { isPass } from '../../model/result.ts';
import type { Report } from '../../sdk/report.ts';
import type { Reporter } from '../../sdk/reporter.ts';
import { eventsOf } from './events.ts';
import { asChannel, fold, isChannel, isSame } from './names.ts';
import type { IrcOptions } from './options.ts';

export interface Channel {
  readonly name: string;
  readonly key?: string;
}

/** Somebody waits for the build of one builder in one set. It outlasts a build that is retried. */
interface Watch {
  readonly target: string;
  readonly builder: string;
  readonly buildset: number;
  /** If one of these builders does not pass, the watched one is skipped, so that result is announced instead. */
  readonly needs?: readonly string[];
}

/** What people have told the bot, as changes to its options. */
interface AudienceState {
  /** A hash of the options that this state changes. Editing those options discards the state. */
  readonly basis: string;
  readonly joined: readonly Channel[];
  readonly left: readonly string[];
  readonly notified: readonly { target: string; events: readonly string[] }[];
  readonly watches: readonly Watch[];
}

const MAX_JOINED = 20;
const MAX_NOTIFIED = 100;
const MAX_WATCHES = 500;

/**
 * Knows which channels and nicks get which reports. It keeps this in the reporter's state, so a restart forgets
 * nothing.
 */
export class Audience {
  constructor(private readonly reporter: Pick<Reporter<IrcOptions>, 'options' | 'state' | 'passes'>) {}

  /** The channels of farm.yaml that the bot has not been told to leave. Their keys may name secrets. */
  configured(): Channel[] {
    const { left } = this.read();
    return this.reporter.options.channels
      .map(({ name, key }) => ({ name: asChannel(name), key }))
      .filter(({ name }) => !left.includes(fold(name)));
  }

  /** The channels that `join` has added. Their keys are plain text. */
  joined(): readonly Channel[] {
    return this.read().joined;
  }

  channels(): string[] {
    return [...this.configured(), ...this.joined()].map(({ name }) => name);
  }

  /** A channel of farm.yaml that is joined again gets its own key back. */
  join(channel: Channel): void {
    const { left, joined } = this.read();
    const others = joined.filter(({ name }) => !isSame(name, channel.name));
    const isConfigured = this.reporter.options.channels.some(({ name }) =>
      isSame(asChannel(name), channel.name),
    );
    if (isConfigured) this.write({ left: left.filter((name) => !isSame(name, channel.name)) });
    else if (others.length < MAX_JOINED) this.write({ joined: [...others, channel] });
    else throw new UserError('conflict', `I have joined ${MAX_JOINED} channels. Have me leave one first.`);
  }

  leave(channel: string): void {
    const { left, joined, notified, watches } = this.read();
    const isConfigured = this.configured().some(({ name }) => isSame(name, channel));
    this.write({
      left: isConfigured ? [...left, fold(channel)] : left,
      joined: joined.filter(({ name }) => !isSame(name, channel)),
      notified: notified.filter(({ target }) => !isSame(target, channel)),
      watches: watches.filter(({ target }) => !isSame(target, channel)),
    });
  }

  eventsFor(target: string): readonly string[] {
    const own = this.read().notified.find((each) => isSame(each.target, target));
    return own?.events ?? (isChannel(target) ? this.reporter.options.notifyEvents : []);
  }

  notify(target: string, events: readonly string[]): void {
    const others = this.read().notified.filter((each) => !isSame(each.target, target));
    const own = events.length > 0 || isChannel(target) ? [{ target, events }] : [];
    if (others.length + own.length > MAX_NOTIFIED)
      throw new UserError(
        'conflict',
        `I already notify ${MAX_NOTIFIED} channels and people, which is my limit.`,
      );
    this.write({ notified: [...others, ...own] });
  }

  /** A request that is cancelled in the queue leaves its watch behind, until newer ones push that out. */
  watch(watch: Watch): void {
    const others = this.read().watches.filter((each) => JSON.stringify(each) !== JSON.stringify(watch));
    this.write({ watches: [...others, watch].slice(-MAX_WATCHES) });
  }

  endWatches(report: Report): void {
    const { watches } = this.read();
    const open = watches.filter((watch) => !isAnswer(report, watch));
    if (open.length < watches.length) this.write({ watches: open });
  }

  watchersOf(report: Report): string[] {
    return this.read().watches.flatMap((watch) => (isAnswer(report, watch) ? watch.target : []));
  }

  /** The channels and nicks that are to hear a report, each once, however many of its subscriptions match. */
  of(report: Report): string[] {
    const events = this.reporter.passes(report) ? eventsOf(report) : [];
    const people = this.read().notified.flatMap(({ target }) => (isChannel(target) ? [] : target));
    const subscribers = [...this.channels(), ...people].filter((target) =>
      this.eventsFor(target).some((event) => events.includes(event)),
    );
    const targets = report.kind === 'test' ? this.channels() : [...subscribers, ...this.watchersOf(report)];
    return [...new Map(targets.map((target) => [fold(target), target])).values()];
  }

  private read(): AudienceState {
    const { host, channels, notifyEvents, operators } = this.reporter.options;
    const basis = createHash('sha256')
      .update(JSON.stringify([host, channels, notifyEvents, operators]))
      .digest('base64url');
    const stored = this.reporter.state.get() as AudienceState | undefined;
    return stored?.basis === basis ? stored : { basis, joined: [], left: [], notified: [], watches: [] };
  }

  private write(changes: Partial<AudienceState>): void {
    this.reporter.state.set({ ...this.read(), ...changes });
  }
}

function isAnswer(report: Report, { builder, buildset, needs = [] }: Watch): boolean {
  if (report.kind !== 'finished' || !report.build.buildsets.includes(buildset)) return false;
  const { build } = report;
  return build.builder === builder || (needs.includes(build.builder) && !isPass(build.result));
}
