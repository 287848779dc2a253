import type { BuilderDefinition } from '../model/farm.ts';
import { grantPath } from '../model/grant.ts';
import { nameInFarm, type PipelineOptions } from '../model/pipeline.ts';
import { describeRemark, NOT_RUN_HERE } from '../model/workflow.ts';
import { matcher } from '../patterns/globs.ts';

/** Why a job does not run on this farm, whatever its workers. Undefined if it may, or if the builder is no job. */
export function reasonNotRunHere(
  { name, group, pipeline }: BuilderDefinition,
  { allow = [], skip = [] }: Pick<PipelineOptions, 'allow' | 'skip'> = {},
  howToAllow?: string,
): string | undefined {
  if (!pipeline?.job) return undefined;
  const { repository, job } = pipeline;
  const short = (full: string): string => full.slice(nameInFarm(repository, '').length);
  // A glob may name the builder, its matrix, a caller or the workflow.
  const parts = short(name).split('/');
  const names = [short(group ?? name), ...parts.map((_, at) => parts.slice(0, at + 1).join('/'))];
  const isNamed = (globs: readonly string[]): boolean => globs.length > 0 && matcher(globs)(names);

  const [unsupported] = job.unsupported;
  const [risk] = job.risks;
  if (isNamed(skip)) return `${NOT_RUN_HERE}: it is in ${grantPath(repository, 'skip')}`;
  if (unsupported) return `${NOT_RUN_HERE}: ${describeRemark(unsupported)}`;
  if (!risk || isNamed(allow)) return undefined;
  const remedy =
    howToAllow ?? `. To run it, add "${short(group ?? name)}" to ${grantPath(repository, 'allow')}`;
  return `${NOT_RUN_HERE}: ${describeRemark(risk)}${remedy}`;
}
