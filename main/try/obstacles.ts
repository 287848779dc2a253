import type { BuilderDefinition, Farm, StepDefinition } from '../model/farm.ts';
import { type GrantSubject, withGrantedWorkers } from '../model/grant.ts';
import { noWorkerHas } from '../model/labels.ts';
import { policyOf, type Trust } from '../model/policy.ts';
import { secretsAmong } from '../model/template.ts';
import { checkSecrets } from '../pipelines/plan-push.ts';
import type { Pipeline } from '../pipelines/read-pipeline.ts';
import type { Fits } from '../queue/unservable.ts';

interface ObstacleContext {
  readonly farm: Farm;
  readonly repository: string;
  readonly pipeline: Pipeline;
  readonly trust: Trust;
  readonly fits: Fits;
}

/** The subject of a try's grant, which is the same whoever tries. */
export function trySubject(repository: string): GrantSubject {
  return { repository, branch: null, kind: 'try', trust: 'trusted' };
}

/** Why a builder is sure to fail or to wait for good in a try, whatever the work is. Undefined if it may pass. */
export function whyNotInTry(builder: BuilderDefinition, context: ObstacleContext): string | undefined {
  const { farm, repository, pipeline, trust } = context;
  const { getsSecrets, isConfined } = policyOf({ kind: 'try', trust });
  const [refused] = builder.pipeline
    ? checkSecrets(pipeline, [builder.name], farm, trySubject(repository))
    : [];
  if (refused) return `it uses a secret at ${refused.file}:${refused.line}, and a try gets none`;

  // A step with a condition may well be skipped, so only the others count.
  const steps = builder.steps.filter(({ doStepIf, sideEffects }) => doStepIf === true && !sideEffects);
  const templates = [builder.env, builder.services, steps.map(({ options }) => options)];
  const [secret] = getsSecrets || builder.pipeline ? [] : secretsAmong(templates);
  if (secret !== undefined) return `it uses the secret "${secret}", and an untrusted try gets none`;

  const onMaster = isConfined ? steps.find(usesMaster) : undefined;
  if (onMaster)
    return `its step "${onMaster.name}" uses the master's machine, which an untrusted try may not`;
  const orphan = steps.find(
    ({ type, options: { from } }) => type === 'download' && (from === 'parent' || from === 'upstream'),
  );
  if (orphan)
    return `its step "${orphan.name}" takes the artifacts of a build that starts it, and a try has none`;
  return whyNoWorker(builder, isConfined, context);
}

function usesMaster({ type, options }: StepDefinition): boolean {
  if (type === 'download') return options.from === undefined;
  return type === 'upload' ? options.dest !== undefined : type === 'masterShell';
}

function whyNoWorker(
  builder: BuilderDefinition,
  isConfined: boolean,
  { farm, fits }: ObstacleContext,
): string | undefined {
  const { requires = [], pipeline } = builder;
  const workers = withGrantedWorkers(builder, farm)?.workers.filter((name) => fits(name, requires)) ?? [];
  if (workers.length === 0) {
    // A workflow's job that no worker fits is skipped when its turn comes, and says so itself.
    if (pipeline?.job) return undefined;
    return requires.length > 0 ? noWorkerHas(requires) : 'it has no worker';
  }
  const isWelcome = !isConfined || workers.some((name) => farm.workers.get(name)?.allowUntrusted);
  return isWelcome ? undefined : 'none of its workers takes an untrusted try';
}
