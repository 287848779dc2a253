import { createHash } from 'node:crypto';
import { posix, win32 } from 'node:path';
import { z } from 'zod';
import { isFailure } from '../../model/result.ts';
import {
  type JobStep,
  type Json,
  type JsonObject,
  objectOf,
  type Template,
  type WorkflowJob,
} from '../../model/workflow.ts';
import { toFileSearch } from '../../patterns/globs.ts';
import type { Step, StepOutcome } from '../../sdk/step.ts';
import { evaluate, evaluateTexts, holds, type JobStatus, type Scope } from '../../workflows/expressions.ts';
import { asText } from '../../workflows/templates.ts';
import { resultOfTask, taskCommand } from '../commands/agent-task.ts';
import type { StepContext } from '../step/run-step.ts';
import type { JobState, StepResult } from './job-state.ts';

/** The names of a job's folders, inside its builder's folder. */
export const WORKSPACE = 'build';
export const TEMP = 'temp';

/** The fields of the `github` context that hold the path of a file, as `github.env` holds that of GITHUB_ENV. */
const FILES_IN_CONTEXT = ['env', 'path', 'output', 'state', 'step_summary'];

/** The scope in which a step runs, which is either the job itself or a composite action. */
export interface Frame {
  /** The path of step ids from the job down to this step. The step's saved state is stored under it. */
  readonly key: string;
  /** These variables override the job's. */
  readonly env: Readonly<Record<string, string>>;
  readonly steps: Record<string, StepResult>;
  /** These replace the job's contexts of the same names, except `github` and `job`, which are merged. */
  readonly contexts: JsonObject;
  /** The step's outputs. The code that runs the step adds to them. */
  readonly outputs: Record<string, string>;
  /** The time limit of each command, in seconds. */
  readonly maxTime?: number;
  status(): JobStatus;
}

type StepRunner = (run: JobRun, step: JobStep, parent: Frame) => Promise<StepOutcome>;

/** A workflow's job, during one step of its build. */
export class JobRun {
  constructor(
    readonly step: Step,
    readonly context: StepContext,
    readonly job: WorkflowJob,
    readonly state: JobState,
    private readonly runner: StepRunner,
  ) {}

  get paths(): JobState['paths'] {
    return this.state.paths;
  }

  /** The functions for the worker's paths. */
  get path(): typeof posix {
    return this.state.os === 'win32' ? win32 : posix;
  }

  /** The values of the farm's secrets that the job was given, by name. */
  secrets(): Record<string, string> {
    return Object.fromEntries(this.state.secrets.map((name) => [name, this.context.secrets.valueOf(name)]));
  }

  /** The frame of the job itself. */
  frame(): Frame {
    const status = this.status();
    return { key: '', env: {}, steps: this.state.steps, contexts: {}, outputs: {}, status: () => status };
  }

  /** The frame of a step, before its `env` is evaluated. */
  stepFrame(step: JobStep, parent: Frame): Frame {
    const key = `${parent.key}/${step.id}`;
    const files = FILES_IN_CONTEXT.map((name) => [name, this.stepFile(key, `.github_${name}`)] as const);
    const github = { ...objectOf(parent.contexts.github), ...Object.fromEntries(files), action: step.id };
    return {
      ...parent,
      key,
      contexts: { ...parent.contexts, github },
      outputs: {},
    };
  }

  /** A file of the job's temporary folder that belongs to the step whose frame has this key. */
  stepFile(key: string, suffix: string): string {
    const name = createHash('sha256').update(key).digest('hex').slice(0, 16);
    return this.path.join(this.paths.temp, name + suffix);
  }

  async withEnv(step: JobStep, frame: Frame): Promise<Frame> {
    return { ...frame, env: { ...frame.env, ...(await this.texts(step.env, frame)) } };
  }

  runStep(step: JobStep, parent: Frame): Promise<StepOutcome> {
    return this.runner(this, step, parent);
  }

  contexts(frame: Frame): JsonObject {
    const { contexts, env } = this.state;
    return {
      ...contexts,
      ...frame.contexts,
      github: { ...objectOf(contexts.github), ...objectOf(frame.contexts.github) },
      job: { ...objectOf(contexts.job), status: frame.status(), ...objectOf(frame.contexts.job) },
      env: { ...env, ...frame.env },
      steps: frame.steps,
    };
  }

  evaluate(template: Template | undefined, frame: Frame): Promise<Json> {
    return this.withScope(frame, (scope) => evaluate(template, scope));
  }

  async text(template: Template | undefined, frame: Frame): Promise<string> {
    return asText(await this.evaluate(template, frame));
  }

  texts(mapping: Template | undefined, frame: Frame): Promise<Record<string, string>> {
    return this.withScope(frame, (scope) => evaluateTexts(mapping, scope));
  }

  holds(condition: string, frame: Frame): Promise<boolean> {
    return this.withScope(frame, (scope) => holds(condition, scope));
  }

  /**
   * Expressions are evaluated synchronously, but `hashFiles` has to wait for the worker. So the evaluation is
   * abandoned at each hash that is missing, and repeated once that hash is known.
   */
  private async withScope<Value>(frame: Frame, work: (scope: Scope) => Value): Promise<Value> {
    const hashes = new Map<string, string>();
    const missing: string[] = [];
    const hashFiles = (patterns: string[]): string => {
      const hash = hashes.get(patterns.join('\n'));
      if (hash !== undefined) return hash;
      missing.push(patterns.join('\n'));
      throw new Error('The files are still to be hashed.');
    };
    for (;;) {
      try {
        return work({ contexts: this.contexts(frame), status: frame.status(), hashFiles });
      } catch (error) {
        const patterns = missing.pop();
        if (patterns === undefined) throw error;
        hashes.set(patterns, await this.hashFiles(patterns));
      }
    }
  }

  private async hashFiles(patterns: string): Promise<string> {
    const globs = patterns
      .split('\n')
      .map((pattern) =>
        pattern
          .trim()
          .replace(this.paths.workspace + this.path.sep, '')
          .replace(/\/$/, ''),
      )
      .filter(Boolean)
      .flatMap((glob) => [glob, `${glob}/**`]);
    const command = taskCommand(this.state, 'hashFiles', { files: toFileSearch(globs) }, WORKSPACE);
    return resultOfTask<'hashFiles'>(await this.step.capture(command), z.string().max(64));
  }

  /**
   * The status is read from the store and not journalled. A replay sees the same value unless the build was
   * stopped, and a stop ends the step anyway.
   */
  private status(): JobStatus {
    const { store, build } = this.context;
    if (store.builds.get(build.id).stopReason !== null) return 'cancelled';
    return store.steps.ofBuild(build.id).some(({ result }) => result && isFailure(result))
      ? 'failure'
      : 'success';
  }
}
