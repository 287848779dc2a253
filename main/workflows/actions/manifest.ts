import type { JobStep, Template } from '../../model/workflow.ts';

export type Stage = 'pre' | 'main' | 'post';

/** What runs at each stage: a script of the action's, or an entrypoint of its image. The conditions are expressions. */
type Stages = Readonly<Partial<Record<Stage | 'preIf' | 'postIf', string>>>;

export interface JavaScriptRuns extends Stages {
  readonly using: 'node12' | 'node16' | 'node20' | 'node24';
}

export interface DockerRuns extends Stages {
  readonly using: 'docker';
  /** `docker://` and a name, or the path of a Dockerfile from the action's folder. */
  readonly image: string;
  readonly args?: readonly Template[];
  readonly env?: Template;
}

export interface CompositeRuns {
  readonly using: 'composite';
  readonly steps: readonly JobStep[];
  /** A mapping. */
  readonly outputs: Template;
}

/** An action's `action.yml`. */
export interface ActionManifest {
  readonly inputs: Readonly<
    Record<string, { readonly default?: Template; readonly deprecationMessage?: string }>
  >;
  readonly runs: JavaScriptRuns | DockerRuns | CompositeRuns;
}
