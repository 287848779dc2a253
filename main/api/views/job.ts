import type { BuilderDefinition, Farm } from '../../model/farm.ts';
import { noWorkerHas } from '../../model/labels.ts';
import type { BuilderView } from '../../model/views/builds/builder.ts';
import { NOT_RUN_HERE } from '../../model/workflow.ts';
import { reasonNotRunHere } from '../../workflows/permission.ts';

/** The fields of a builder's view that apply only to a workflow's job. `workers` are those that have its labels. */
export function presentJob(
  builder: BuilderDefinition,
  workers: readonly string[],
  { repositories }: Pick<Farm, 'repositories'>,
): Pick<BuilderView, 'workflow' | 'notRunHere'> {
  const { name, pipeline, requires = [] } = builder;
  if (!pipeline?.job) return { workflow: null, notRunHere: null };
  const reason =
    workers.length === 0
      ? noWorkerHas(requires)
      : reasonNotRunHere(builder, repositories.get(pipeline.repository)?.pipeline)?.slice(
          `${NOT_RUN_HERE}: `.length,
        );
  return { workflow: name.split('/', 2).join('/'), notRunHere: reason ?? null };
}
