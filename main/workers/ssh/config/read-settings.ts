import { userInfo } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { UserError } from '../../../errors/user-error.ts';
import type { Destination } from '../destination.ts';
import { matchesPatterns } from '../patterns.ts';
import { platform } from '../platform.ts';
import { readIfPresent, userFolder } from '../user-files.ts';
import { type Directive, errorAt, parseDirectives } from './directives.ts';
import { includedFiles } from './included-files.ts';
import { Settings } from './settings.ts';

const MAX_INCLUDE_DEPTH = 16;
const MATCH_EXEC_SECONDS = 10;

export interface ConfigSource {
  /** Replaces both the user's and the system's file, like `ssh -F`. */
  readonly file?: string;
  readonly signal: AbortSignal;
}

/** Collects what the SSH configuration says about a destination. */
export async function readSettings(destination: Destination, source: ConfigSource): Promise<Settings> {
  const settings = new Settings(destination);
  const first = new Pass(settings, source, false);
  await first.run();
  if (first.sawFinal) {
    // The second pass matches against the real name, which it may no longer change.
    settings.add({ keyword: 'hostname', values: ['%h'], where: destination.host });
    await new Pass(settings, source, true).run();
  }
  return settings;
}

/** One reading of the files from top to bottom. */
class Pass {
  sawFinal = false;

  constructor(
    private readonly settings: Settings,
    private readonly source: ConfigSource,
    private readonly isFinal: boolean,
  ) {}

  async run(): Promise<void> {
    const { file } = this.source;
    if (file === undefined) {
      await this.read(join(userFolder(), 'config'), userFolder(), 0);
      await this.read(join(platform.systemFolder(), 'ssh_config'), platform.systemFolder(), 0);
    } else if (!(await this.read(file, userFolder(), 0))) {
      throw new UserError('missing', `${file} does not exist. Create it, or correct the worker's sshConfig.`);
    }
  }

  /** Says whether the file exists. */
  private async read(file: string, includeFolder: string, depth: number): Promise<boolean> {
    const text = await readIfPresent(file);
    let applies = true;
    for (const directive of parseDirectives(text ?? '', file)) {
      if (directive.keyword === 'host') applies = this.matchesHost(directive);
      else if (directive.keyword === 'match') applies = await this.matchesCriteria(directive);
      else if (!applies) continue;
      else if (directive.keyword === 'include') await this.include(directive, includeFolder, depth + 1);
      else this.settings.add(directive);
    }
    return text !== undefined;
  }

  private async include(directive: Directive, folder: string, depth: number): Promise<void> {
    if (depth > MAX_INCLUDE_DEPTH) {
      throw errorAt(directive, 'Include is nested too deeply. Check that no file includes itself.');
    }
    for (const pattern of directive.values) {
      const files = await includedFiles(this.settings.expandPath(pattern, directive), folder);
      for (const file of files) await this.read(file, folder, depth);
    }
  }

  private matchesHost({ values }: Directive): boolean {
    return matchesPatterns(values, this.isFinal ? this.settings.hostName : this.settings.destination.host);
  }

  private async matchesCriteria(directive: Directive): Promise<boolean> {
    const words = [...directive.values];
    this.sawFinal ||= words.some((word) => word.toLowerCase() === 'final');
    const takeArgument = (): string => {
      const argument = words.shift();
      if (argument !== undefined) return argument;
      throw errorAt(directive, 'the last criterion of Match lacks a value. Add it.');
    };
    for (let word = words.shift(); word !== undefined; word = words.shift()) {
      const holds = await this.holds(word.replace(/^!/, '').toLowerCase(), takeArgument, directive);
      this.settings.hasUnknownMatch ||= holds === 'unsupported';
      if (holds === 'unsupported' || holds === word.startsWith('!')) return false;
    }
    return true;
  }

  private async holds(
    criterion: string,
    takeArgument: () => string,
    directive: Directive,
  ): Promise<boolean | 'unsupported'> {
    const { settings } = this;
    switch (criterion) {
      case 'all':
        return true;
      case 'canonical':
      case 'final':
        return this.isFinal;
      case 'host':
        return matchesPatterns(takeArgument().toLowerCase().split(','), settings.hostName);
      case 'originalhost':
        return matchesPatterns(
          takeArgument().toLowerCase().split(','),
          settings.destination.host.toLowerCase(),
        );
      case 'user':
        return matchesPatterns(takeArgument().split(','), settings.user);
      case 'localuser':
        return matchesPatterns(takeArgument().split(','), userInfo().username);
      case 'exec':
        return this.succeeds(settings.expand(takeArgument(), directive), directive);
      default:
        return 'unsupported';
    }
  }

  private async succeeds(command: string, directive: Directive): Promise<boolean> {
    const { signal } = this.source;
    const { failed, timedOut } = await execa(command, {
      shell: platform.shell(),
      stdio: 'ignore',
      reject: false,
      timeout: MATCH_EXEC_SECONDS * 1000,
      cancelSignal: signal,
      killDescendants: true,
    });
    signal.throwIfAborted();
    if (!timedOut) return !failed;
    throw errorAt(directive, `\`${command}\` ran for over ${MATCH_EXEC_SECONDS} s. Make it end sooner.`);
  }
}
