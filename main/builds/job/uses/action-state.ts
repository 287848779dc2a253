/** What a job has done for its actions so far. It is stored with the rest of the job's state. */
export interface ActionState {
  /** The commit of each `owner/name@ref` whose files the job has. */
  readonly commits: Record<string, string>;
  /** The program that runs JavaScript, for each version that was asked for. */
  readonly nodes: Record<string, string>;
  /** The frame keys of the steps whose `pre` has been run, or skipped by its `pre-if`. */
  readonly prepared: string[];
  /** How many times the job has loaded an action. */
  loads: number;
}

export function actionStateOf({ state }: { state: { actions?: ActionState } }): ActionState {
  return (state.actions ??= { commits: {}, nodes: {}, prepared: [], loads: 0 });
}
