import {
  isObject,
  type JsonObject,
  listOf,
  objectOf,
  type Remark,
  type WorkflowJob,
} from '../model/workflow.ts';
import { checkUses } from './actions/check-uses.ts';
import type { ParsedWorkflow } from './parse/github-parser.ts';
import { flatSteps } from './parse/steps.ts';
import { asText, secretsIn, toCondition, wrap } from './templates.ts';

export type Review = Pick<WorkflowJob, 'secrets' | 'hasSideEffects' | 'unsupported' | 'risks' | 'ignored'>;

const BACKGROUND_KEYS = ['background', 'wait', 'wait-all', 'cancel'];
const NEEDLESS_KEYS = ['snapshot', 'cancel-timeout-minutes'];
const ASKS_FOR_OIDC = 'it asks for an OIDC token, which only GitHub can give';

/** Finds what a job asks for that the farm cannot give, or should not give unasked. */
export function reviewJob({ file, document, lines }: ParsedWorkflow, id: string, job: JsonObject): Review {
  const at = (path: string, text: string): Remark => ({ file, line: lines.get(path) ?? 1, text });
  const own = `jobs.${id}`;
  const { steps, ...rest } = job;
  const written = flatSteps(steps).map(([step, index]) => [`${own}.steps.${index}`, step] as const);

  const parts = [
    ['env', document.env] as const,
    ...Object.entries(rest).map(([key, value]) => [`${own}.${key}`, value] as const),
    ...written.map(([path, step]) => [path, [step, wrap(toCondition(step.if))]] as const),
  ];
  const secrets = parts.flatMap(([path, part]) => secretsIn(part).map((name) => ({ path, name })));

  const permissionsPath = job.permissions === undefined ? 'permissions' : `${own}.permissions`;
  const permissions = job.permissions ?? document.permissions;
  const writes = Object.entries(isObject(permissions) ? permissions : { everything: permissions })
    .filter(([, level]) => asText(level).startsWith('write'))
    .map(([scope]) =>
      scope === 'id-token'
        ? at(`${permissionsPath}.id-token`, ASKS_FOR_OIDC)
        : at(permissionsPath, `it has the permission to write ${scope}`),
    );
  const oidc = writes.filter(({ text }) => text === ASKS_FOR_OIDC);
  const deploys =
    job.environment === undefined ? [] : [at(`${own}.environment`, 'it deploys to an environment')];

  return {
    secrets: [...new Set(secrets.map(({ name }) => name))],
    hasSideEffects: writes.length + deploys.length > 0,
    unsupported: [
      ...written.flatMap(([path, step]) =>
        step.uses === undefined
          ? []
          : checkUses(asText(step.uses), step.with).map((text) => at(path, text.replace(/\.$/, ''))),
      ),
      ...written.flatMap(([path, step]) =>
        BACKGROUND_KEYS.filter((key) => key in step).map((key) =>
          at(path, `a step's "${key}" is not supported`),
        ),
      ),
      ...(secretsIn(job.services).length > 0
        ? [at(`${own}.services`, 'a service cannot have a secret')]
        : []),
    ],
    risks: [
      ...writes,
      ...deploys,
      ...written.flatMap(([path, { run }]) =>
        /(?<![\w-])sudo\s/.test(asText(run)) ? at(path, 'it uses sudo') : [],
      ),
      ...secrets
        .filter(({ name }) => name !== 'GITHUB_TOKEN')
        .map(({ path, name }) =>
          at(path, name === '*' ? 'it uses all secrets' : `it uses the secret ${name}`),
        ),
    ],
    ignored: [
      ...oidc.map((remark) => ({ ...remark, text: 'a job gets no OIDC token' })),
      ...deploys.map((remark) => ({ ...remark, text: "an environment's rules and secrets do not apply" })),
      ...written.flatMap(([path, { run }]) =>
        job.container === undefined && leavesAptToAsk(asText(run))
          ? at(path, 'apt fails if it has to ask, unless the worker sets APT::Get::Assume-Yes')
          : [],
      ),
      ...listOf(steps).flatMap((step, index) =>
        'parallel' in objectOf(step)
          ? at(`${own}.steps.${index}`, 'the steps of "parallel" run one by one')
          : [],
      ),
      ...(document['run-name'] === undefined ? [] : [at('run-name', '"run-name" has no effect')]),
      ...NEEDLESS_KEYS.flatMap((key) => (key in job ? at(`${own}.${key}`, `"${key}" has no effect`) : [])),
      ...(job.uses !== undefined && job.strategy !== undefined
        ? [at(`${own}.strategy`, '"fail-fast" and "max-parallel" do not apply to the calls of a workflow')]
        : []),
    ],
  };
}

/** GitHub's machines answer apt's questions with yes, so many workflows leave out "-y". */
function leavesAptToAsk(script: string): boolean {
  return script
    .replaceAll('\\\n', ' ')
    .split(/[\n;&]/)
    .map((command) => command.split(/\s+/))
    .some(
      (words) =>
        words.some((word) => word === 'apt' || word === 'apt-get') &&
        words.includes('install') &&
        !words.some((word) => /^(-[a-z]{0,9}(y|qq)|--yes|--assume-yes)/.test(word)),
    );
}

/** A job of a reusable workflow also has all that was found in its callers. */
export function joinReviews(reviews: readonly Review[]): Review {
  return {
    secrets: [...new Set(reviews.flatMap(({ secrets }) => secrets))],
    hasSideEffects: reviews.some(({ hasSideEffects }) => hasSideEffects),
    unsupported: reviews.flatMap(({ unsupported }) => unsupported),
    risks: reviews.flatMap(({ risks }) => risks),
    ignored: reviews.flatMap(({ ignored }) => ignored),
  };
}
