import { isObject, type Template, type WorkflowJob } from '../model/workflow.ts';
import { evaluate } from './expressions.ts';
import type { LevelScope } from './job-scopes.ts';
import { asText, isTrue } from './templates.ts';

/** A claim on a concurrency group, made by a job or by its whole workflow. */
export interface GroupUse {
  readonly group: string;
  /**
   * A prefix of builder names. The builders of the build set that have this prefix hold the group together. A slash is
   * added to a name before it is compared.
   */
  readonly holder: string;
  readonly cancelsRunning: boolean;
  readonly cancelsPending: boolean;
}

/**
 * The concurrency groups of a job, of its callers, and of their workflows. Groups that have the same name do not affect
 * each other if their `namespace` differs.
 */
export function groupsOf(
  builder: string,
  job: WorkflowJob,
  scopes: readonly LevelScope[],
  namespace: string,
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
          group: `${namespace}\n${name}`,
          holder,
          cancelsRunning: isTrue(cancels),
          cancelsPending: queue !== 'max',
        },
      ];
    };
    return [...use(scope.level.workflowConcurrency, workflow), ...use(scope.level.concurrency, own)];
  });
}
