import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { systemClock } from '../../concurrency/clock.ts';
import { messageOf, UserError } from '../../errors/user-error.ts';
import type { Report } from '../../sdk/report.ts';
import { type Delivery, type ReportTransport, Rejection, type Reporter } from '../../sdk/reporter.ts';
import { Audience, type Channel } from './audience.ts';
import { answer } from './commands.ts';
import { type Request, requestIn } from './hearing.ts';
import { createClient, type Message } from './library.ts';
import { toFewLines } from './lines.ts';
import { Link } from './link.ts';
import { isChannel, isSame } from './names.ts';
import { identify } from './nickserv.ts';
import { type IrcOptions, serverOf } from './options.ts';
import { Session } from './session.ts';
import { announcementOf, LATE_MS } from './wording.ts';

const MAX_LINES = 8;
/** With more lines than this waiting, commands are ignored, so that a flood of them cannot hold up reports. */
const MAX_BACKLOG = 16;

/** Announces reports, and answers commands. */
export class Bot implements ReportTransport {
  private readonly audience: Audience;
  private readonly link: Link;
  private readonly label: string;
  /** Commands are answered in order, though `join` waits for the server. */
  private answering = Promise.resolve();
  private unanswered = 0;

  constructor(private readonly reporter: Reporter<IrcOptions>) {
    const { host, port } = serverOf(reporter.options);
    this.label = `${host}:${port}`;
    this.audience = new Audience(reporter);
    this.link = new Link({
      label: this.label,
      connect: () => this.connect(),
      onWelcome: (session) => this.onWelcome(session),
      warn: (message) => reporter.warn(message),
    });
  }

  async send(report: Report, delivery: Delivery): Promise<string | undefined> {
    // A late report of a start is dropped, since the build is probably over.
    if (report.kind === 'started' && systemClock.now() - Date.parse(report.at) > LATE_MS) return undefined;
    if (report.kind === 'test') this.link.retryNow();
    const session = await this.link.current();
    const targets = this.audience.of(report);
    const errors: string[] = [];
    for (const target of targets.filter((each) => !delivery.settled.includes(each))) {
      delivery.signal.throwIfAborted();
      const error = await this.announce(session, target, announcementOf(report, systemClock.now()));
      if (error) errors.push(error);
      delivery.settle([target]);
    }
    this.audience.endWatches(report);
    if (errors.length > 0) throw new Rejection(errors.join(' '));
    return `Connected to ${this.label} as ${session.nick}, and spoke in ${targets.join(', ') || 'no channel'}.`;
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private async connect(): Promise<Session> {
    const { options, home } = this.reporter;
    const { nick, caFile, serverPassword, lineInterval } = options;
    const settings = {
      ...serverOf(options),
      nick,
      ca: caFile === undefined ? undefined : await readFile(resolve(home, caFile)),
      serverPassword: serverPassword && (await this.reporter.reveal(serverPassword)),
      lineIntervalMs: lineInterval * 1000,
    };
    return new Session(await createClient(), settings);
  }

  private async onWelcome(session: Session): Promise<void> {
    const { nick, password } = this.reporter.options;
    session.listen((message) => this.hear(session, message));
    const errors = [password && (await identify(session, nick, await this.reporter.reveal(password)))];
    for (const channel of this.audience.channels()) errors.push(await this.enter(session, channel));
    this.reporter.recover();
    if (errors.some(Boolean)) this.reporter.warn(errors.filter(Boolean).join(' '));
  }

  /** Joins a channel unless the bot is in it. Gives the error message if that fails. */
  private async enter(session: Session, name: string): Promise<string | undefined> {
    if (session.isIn(name)) return undefined;
    const isIt = (channel: Channel): boolean => isSame(channel.name, name);
    const template = this.audience.configured().find(isIt)?.key;
    const key = template ? await this.reporter.reveal(template) : this.audience.joined().find(isIt)?.key;
    const reply = await session.exchange(name, [key ? `JOIN ${name} ${key}` : `JOIN ${name}`]);
    return reply && `${name} cannot be joined: ${reply}.`;
  }

  /** Speaks to a channel or a nick. Gives the error message for a channel; a nick that is offline just misses it. */
  private async announce(session: Session, target: string, texts: string[]): Promise<string | undefined> {
    const joinError = isChannel(target) ? await this.enter(session, target) : undefined;
    if (joinError) return joinError;
    const reply = await session.exchange(target, this.messages(target, texts));
    return reply && isChannel(target) ? `${target} cannot be spoken in: ${reply}.` : undefined;
  }

  private messages(target: string, texts: string[]): string[] {
    const more = `The rest is at ${this.reporter.controls.url()}`;
    return toFewLines(texts, target, MAX_LINES, more).map((line) => `PRIVMSG ${target} :${line}`);
  }

  private hear(session: Session, message: Message): void {
    const [channel = '', kicked = ''] = message.params;
    if (message.command === 'KICK' && isSame(kicked, session.nick))
      this.reporter.warn(
        `${message.nick} kicked the bot from ${channel}. It returns with its next announcement.`,
      );

    const request = requestIn(message, session.nick);
    if (!request || this.unanswered + session.backlog > MAX_BACKLOG) return;
    this.unanswered += 1;
    this.answering = this.answering
      .then(() => (session.backlog > MAX_BACKLOG ? undefined : this.runCommand(session, request)))
      .catch((error: unknown) =>
        this.reporter.warn(`A command of ${request.nick} failed: ${messageOf(error)}`),
      )
      .finally(() => (this.unanswered -= 1));
  }

  private async runCommand(session: Session, { said, ...speaker }: Request): Promise<void> {
    const { audience, reporter } = this;
    const texts = await answer(said, {
      ...{ ...speaker, audience, options: reporter.options, controls: reporter.controls },
      farm: () => reporter.farm(),
      join: async (channel) => {
        const isKnown = audience.channels().some((name) => isSame(name, channel.name));
        if (!session.isIn(channel.name) || !isKnown) audience.join(channel);
        const error = await this.enter(session, channel.name);
        if (error && !isKnown) audience.leave(channel.name);
        if (error) throw new UserError('failed', error);
      },
      leave(channel) {
        audience.leave(channel);
        session.send(`PART ${channel}`);
      },
    });
    for (const line of this.messages(speaker.target, texts)) session.send(line);
  }
}
