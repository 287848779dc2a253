import { messageOf } from '../errors.ts';
import type { Container } from '../protocol/containers.ts';
import { type Exchange, withoutSecrets } from '../protocol/exchange.ts';
import {
  type ForwardedCommand,
  hasRoomForMask,
  MAX_FORWARDED_BYTES,
  TOO_MANY_MASKS,
} from '../protocol/forwarded-commands.ts';
import { type Marker, MARKER_START, parseMarker } from '../protocol/log-markers.ts';
import { MASK } from '../protocol/masking/masker.ts';
import { MAX_COMMAND_BYTES } from './command-lines.ts';
import { parseCommand, type WorkflowCommand } from './command-syntax.ts';
import type { Job } from './job-table.ts';
import { readMatcherFile } from './matcher-file.ts';

/** What a command can do, in the stream that printed it. */
export interface CommandEffects {
  print(bytes: Buffer): void;
  mark(marker: Marker): void;
  /** Hides a value in the rest of this process's output. */
  mask(value: string): void;
  forward(command: ForwardedCommand): void;
  /** Forwards a command so that the master gets it in its place among the step's output. */
  forwardInOrder(command: ForwardedCommand): void;
}

type Handler = (command: WorkflowCommand, effects: CommandEffects) => void;

/** GitHub masks a longer token, so that later output cannot learn it from the log. */
const LONGEST_SHOWN_TOKEN = 6;
const MAX_PLACE_LENGTH = 1000;

/** Carries out the workflow commands of one process, by the rules of GitHub's runner. */
export class WorkflowCommands {
  readonly #job: Job;
  readonly #exchange: Exchange;
  readonly #container: Container | undefined;
  #isEchoing: boolean;
  /** While it is set, only a command of this name is heeded. */
  #stopToken: string | undefined;
  #forwardedBytes = 0;
  #hasFailed = false;

  /** The commands that write their own output to the log. */
  readonly #shown: Readonly<Record<string, Handler>> = {
    'add-mask': (command, effects) => this.#addMask(command, effects),
    'stop-commands': (command, effects) => this.#stop(command, effects),
    group: ({ data }, effects) => effects.mark({ kind: 'group', text: data.replace(/[\r\n]+/g, ' ') }),
    endgroup: (_, effects) => effects.mark({ kind: 'endgroup', text: '' }),
    error: (command, effects) => effects.mark(annotation('error', command)),
    warning: (command, effects) => effects.mark(annotation('warning', command)),
    notice: (command, effects) => effects.mark(annotation('notice', command)),
    debug: ({ data }, effects) => {
      if (this.#exchange.isDebugging) effects.mark({ kind: 'debug', text: data });
    },
  };

  /** The commands that appear in the log only after `::echo::on`. */
  readonly #silent: Readonly<Record<string, Handler>> = {
    'set-output': (command, effects) => effects.forward(this.#assignment('set-output', command)),
    'save-state': (command, effects) => effects.forward(this.#assignment('save-state', command)),
    'set-env': (command, effects) => effects.forward(this.#assignment('set-env', command)),
    'add-path': ({ data }, effects) =>
      effects.forward(this.#counted({ name: 'add-path', value: this.#sealed(data) })),
    'add-matcher': ({ data: file }, effects) =>
      effects.forwardInOrder(this.#counted({ name: 'add-matcher', file, matchers: this.#matchersIn(file) })),
    'remove-matcher': (command, effects) =>
      effects.forwardInOrder(this.#counted({ name: 'remove-matcher', owners: this.#ownersOf(command) })),
    echo: ({ data }) => {
      const value = data.trim().toLowerCase();
      if (value !== 'on' && value !== 'off') throw new Error('its value must be "on" or "off".');
      this.#isEchoing = value === 'on';
    },
  };

  constructor(job: Job, exchange: Exchange, container?: Container) {
    this.#job = job;
    this.#exchange = exchange;
    this.#container = container;
    this.#isEchoing = exchange.isDebugging;
  }

  /** Gives false if the line is left to be printed as it is. */
  process(bytes: Buffer, effects: CommandEffects): boolean {
    const line = bytes.toString().replace(/\r?\n?$/, '');
    const command = parseCommand(line);
    if (command?.name === this.#stopToken) this.#stopToken = undefined;
    const handler = command && this.#stopToken === undefined && this.#handlerOf(command.name);
    if (!handler) {
      if (!parseMarker(line)) return false;
      // The master would take this text for one of the agent's markers.
      effects.print(Buffer.concat([Buffer.from(`${MARKER_START}\\`), bytes.subarray(MARKER_START.length)]));
      return true;
    }

    try {
      // A mask has a limit of its own, past which nothing may be shown.
      if (bytes.length > MAX_COMMAND_BYTES && command.name !== 'add-mask')
        throw new Error('its line is longer than the limit of 1 MiB.');
      if (this.#isEchoing && Object.hasOwn(this.#silent, command.name)) {
        // With its escapes, a secret in the data would not be recognised.
        const head = line.slice(0, line.length - command.rawData.length);
        effects.print(Buffer.from(`${head}${command.data}\n`));
      }
      handler(command, effects);
    } catch (error) {
      this.#fail(`The command "${command.name}" failed: ${messageOf(error)}`, effects);
    }
    return true;
  }

  #handlerOf(name: string): Handler | undefined {
    return [this.#shown, this.#silent].find((handlers) => Object.hasOwn(handlers, name))?.[name];
  }

  #fail(message: string, effects: CommandEffects): void {
    effects.mark({ kind: 'error', text: message });
    if (!this.#hasFailed) effects.forward({ name: 'fail', message: this.#sealed(message).slice(0, 1000) });
    this.#hasFailed = true;
  }

  #addMask({ data, rawData }: WorkflowCommand, effects: CommandEffects): void {
    const job = this.#job;
    if (data.trim() === '') effects.mark({ kind: 'warning', text: 'An empty value cannot be masked.' });
    else if (this.#isEchoing) effects.print(Buffer.from(`::add-mask::${MASK}\n`));
    // A script that does not escape its value means the value as it is written.
    for (const value of [data, rawData, ...data.split(/[\r\n]+/)].map((text) => text.trim())) {
      if (value === '' || job.masks.has(value) || job.hasUnmaskedValue) continue;
      if (hasRoomForMask(job.masks, value)) {
        job.masks.add(value);
        effects.mask(value);
        effects.forward({ name: 'add-mask', value: this.#sealed(value) });
        continue;
      }
      this.#fail(`${TOO_MANY_MASKS} The rest of its output is dropped.`, effects);
      effects.mask(value);
      job.hasUnmaskedValue = true;
    }
  }

  #stop({ data }: WorkflowCommand, effects: CommandEffects): void {
    const token = data.toLowerCase();
    if (token === '' || token === 'pause-logging' || this.#handlerOf(token))
      throw new Error('its token must be one that other output cannot guess.');
    if (token.length > LONGEST_SHOWN_TOKEN) effects.mask(data);
    effects.print(Buffer.from(`::stop-commands::${data}\n`));
    this.#stopToken = token;
  }

  #assignment(
    name: 'set-output' | 'save-state' | 'set-env',
    { properties, data }: WorkflowCommand,
  ): ForwardedCommand {
    const key = properties.get('name');
    if (key === undefined) throw new Error(`it has no name. Write "::${name} name=NAME::VALUE".`);
    return this.#counted({ name, key: this.#sealed(key), value: this.#sealed(data) });
  }

  #ownersOf({ properties, data }: WorkflowCommand): string[] {
    const owner = properties.get('owner');
    if (owner !== undefined) return [owner];
    return this.#matchersIn(data).map((matcher) => String((matcher as { owner?: unknown } | null)?.owner));
  }

  #matchersIn(file: string): unknown[] {
    return readMatcherFile(file, this.#exchange.workspace, this.#container);
  }

  #sealed(text: string): string {
    return withoutSecrets(text, this.#exchange.secrets);
  }

  #counted(command: ForwardedCommand): ForwardedCommand {
    this.#forwardedBytes += Buffer.byteLength(JSON.stringify(command)) + 1;
    if (this.#forwardedBytes > MAX_FORWARDED_BYTES)
      throw new Error("the step's commands are larger than the limit of 4 MiB in all.");
    return command;
  }
}

function annotation(kind: Marker['kind'], { properties, data }: WorkflowCommand): Marker {
  const numberOf = (...keys: string[]): string | undefined =>
    keys.map((key) => properties.get(key)).find((value) => /^\d{1,9}$/.test(value ?? ''));
  const file = properties.get('file');
  const line = numberOf('line', 'endline');
  const column = line && numberOf('col', 'endcolumn');
  const isUsable = file !== undefined && file.length <= MAX_PLACE_LENGTH;
  return {
    kind,
    place: isUsable ? [file, line, column].filter(Boolean).join(':') : undefined,
    text: [properties.get('title'), data].filter(Boolean).join(': '),
  };
}
