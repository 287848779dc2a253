import { posix, win32 } from 'node:path';
import { Readable } from 'node:stream';
import { UserError } from '../../errors/user-error.ts';
import { whySecretIsDenied } from '../../model/grant.ts';
import { describeRemark, type JsonObject, objectOf } from '../../model/workflow.ts';
import type { Step } from '../../sdk/step.ts';
import { required } from '../../store/database/database.ts';
import { evaluateTexts } from '../../workflows/expressions.ts';
import type { JobBuilder } from '../../workflows/job-builders.ts';
import { scopesOf } from '../../workflows/job-scopes.ts';
import { ancestorsOf } from '../../workflows/needs.ts';
import type { StepContext } from '../step/run-step.ts';
import { TEMP, WORKSPACE } from './job-run.ts';
import type { JobState } from './job-state.ts';

const SYSTEMS: Readonly<Record<string, string>> = { linux: 'Linux', darwin: 'macOS', win32: 'Windows' };
/** Actions keep their downloads here, from one job of the builder to the next. */
const TOOL_CACHE = 'tools';
const EVENT_FILE = 'event.json';

/** Gives a job empty folders, its secrets and its contexts. */
export async function setUpJob(step: Step, context: StepContext, builder: JobBuilder): Promise<JobState> {
  const { store, build, worker, configuration } = context;
  const { job } = builder.pipeline;
  if (job.error !== undefined) throw new UserError('failed', job.error);
  const notes = job.ignored.map((remark) => `Unlike on GitHub, ${describeRemark(remark)}.`);
  const { names, secrets } = await readSecrets(step, context, builder, notes);
  if (notes.length > 0) step.note(notes.join('\n'));

  const request = required(store.requests.ofBuild(build.id).at(-1), `the request of build ${build.id}`);
  const subject = {
    request,
    builder,
    ancestors: ancestorsOf(store, request),
    properties: step.properties,
    secrets,
  };
  const shared = [...scopesOf(store, configuration.farm, subject)].at(-1)?.contexts ?? {};
  const github = objectOf(shared.github);

  const { os, arch, baseDir, agentCommand } = await step.once('folders', async () => {
    const inBuilder = (...parts: string[]): string => posix.join(builder.builddir, ...parts);
    await Promise.all([
      ...[WORKSPACE, TEMP].map((folder) => worker.remove(inBuilder(folder), step.signal)),
      worker.makeFolder(inBuilder(TOOL_CACHE), step.signal),
    ]);
    const payload = Buffer.from(JSON.stringify(github.event, null, 2));
    await worker.write(inBuilder(TEMP, EVENT_FILE), () => Readable.from([payload]), step.signal);
    return worker.facts(step.signal);
  });
  if (!agentCommand)
    throw new UserError(
      'conflict',
      `The agent of ${build.worker} is too old for workflows. It is replaced once it is idle.`,
    );

  const path = os === 'win32' ? win32 : posix;
  const folder = path.join(baseDir, builder.builddir);
  const paths = { builder: folder, workspace: path.join(folder, WORKSPACE), temp: path.join(folder, TEMP) };
  const contexts = {
    ...shared,
    github: { ...github, workspace: paths.workspace, event_path: path.join(paths.temp, EVENT_FILE) },
    runner: {
      ...{ name: build.worker, os: SYSTEMS[os] ?? os, arch: arch === 'ia32' ? 'X86' : arch.toUpperCase() },
      ...{
        temp: paths.temp,
        tool_cache: path.join(folder, TOOL_CACHE),
        workspace: folder,
        environment: 'self-hosted',
      },
      ...(String(step.properties.ACTIONS_STEP_DEBUG) === 'true' && { debug: '1' }),
    },
    job: { services: servicesOf(step, builder) },
  };
  const env = {};
  for (const template of job.env)
    Object.assign(env, evaluateTexts(template, { contexts: { ...contexts, env } }));
  context.environment.os = os;
  return {
    os,
    agentCommand,
    paths,
    contexts,
    env,
    secrets: names,
    steps: {},
    saved: {},
    posts: [],
    masks: [],
    matchers: [],
  };
}

/**
 * Reads the job's secrets. As on GitHub, one that the job may not have is empty, and the reason is added to
 * `notes`.
 */
async function readSecrets(
  step: Step,
  { store, build, policy, configuration: { farm } }: StepContext,
  { pipeline: { job, repository } }: JobBuilder,
  notes: string[],
): Promise<{ names: string[]; secrets: JsonObject }> {
  const subject = { ...store.buildsets.get(build.buildset), repository };
  const ofFarm = new Map([...farm.secrets.keys()].map((name) => [name.toUpperCase(), name]));
  const named = job.secrets.filter((name) => name !== '*');
  const names: string[] = [];
  const secrets: Record<string, string> = { GITHUB_TOKEN: '' };
  for (const wanted of new Set([
    'GITHUB_TOKEN',
    ...named,
    ...(job.secrets.includes('*') ? ofFarm.keys() : []),
  ])) {
    const name = ofFarm.get(wanted) ?? wanted;
    const denial = policy.matchesGrants
      ? whySecretIsDenied(farm, subject, name)
      : `${policy.label} gets no secret`;
    if (denial === undefined) {
      secrets[wanted] = await step.secret(name);
      names.push(name);
    } else if (named.includes(wanted)) notes.push(`secrets.${wanted} is empty, since ${denial}.`);
  }
  return { names, secrets };
}

function servicesOf({ properties }: Step, { pipeline }: JobBuilder): JsonObject {
  return Object.fromEntries(
    Object.entries(pipeline.job.servicePorts ?? {}).map(([name, ports]) => {
      const entries = ports.map(
        ({ container, host }) => [container, host ?? String(properties[`${name}-port`])] as const,
      );
      return [name, { ports: Object.fromEntries(entries) }];
    }),
  );
}
