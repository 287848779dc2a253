import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import type { LogView } from '../../main/model/views/builds/log.ts';

export interface Summary {
  step: string;
  log: LogView;
}

/** What the steps of a workflow's job have written to GITHUB_STEP_SUMMARY. */
export function summariesOf({ steps }: Pick<BuildDetail, 'steps'>): Summary[] {
  return steps.flatMap(({ name, logs }) =>
    logs.filter(({ kind }) => kind === 'markdown').map((log) => ({ step: name, log })),
  );
}
