import { isObject, type Template, type WorkflowJob } from '../model/workflow.ts';
import { evaluate } from './expressions.ts';
import type { LevelScope } from './job-scopes.ts';
import { asText, isTrue } from './templates.ts';

/** A job's, or its workflow's, use of a concurrency group. */
export interface GroupUse {
  readonly group: string;
  /** What holds the group: the builders of the build set whose names, with a slash added, begin with this. */
  readonly holder: string;
  readonly cancelsRunning: boolean;
  readonly cancelsPending: boolean;
}

/** The groups of a job, of its callers, and of their workflows. `realm` keeps apart the groups of one name. */
export function groupsOf(
  builder: string,
  job: WorkflowJob,
  scopes: readonly LevelScope[],
  realm: string,
): GroupUse[] {
  const parts = builder.split('/');
  return scopes.flatMap((scope, depth) => {
    // A builder's name has its repository, its workflow and then one part for each caller.
    const workflow = `${parts.slice(0, depth + 2).join('/')}/`;
    const own = depth === job.calls.length ? `${builder}/` : `${parts.slice(0, depth + 3).join('/')}/`;
    const use = (template: Template | undefined, holder: string): GroupUse[] => {
      const value = evaluate(template, scope);
      const { group, queue, 'cancel-in-progress': cancels } = isObject(value) ? value : { group: value };
      const name = asText(group).toLowerCase();
      if (name === '') return [];
      return [
        {
          group: `${realm}\n${name}`,
          holder,
          cancelsRunning: isTrue(cancels),
          cancelsPending: queue !== 'max',
        },
      ];
    };
    return [...use(scope.level.workflowConcurrency, workflow), ...use(scope.level.concurrency, own)];
  });
}
