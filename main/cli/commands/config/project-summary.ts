import type { Client } from '../../../client/client.ts';
import type { FoundPipeline, Grant, NewProject, ProjectProposal } from '../../../model/views/farm/project.ts';
import { plain } from '../../terminal/output.ts';
import { pushPlanText } from '../../terminal/push-plan.ts';

const LOCAL_WORKER_WARNING =
  "A command on a local worker can read all your files and the farm's secrets, whatever is granted. Use a local worker only if you trust everyone who can push to this repository.";

/** Says what was found in a project, and how it will be built. */
export function describeProject(
  { recipes: [recipe], workflows, buildBy }: ProjectProposal,
  found: FoundPipeline | null,
  { tools = {}, steps, pipeline: grant = {} }: NewProject,
): string {
  if (found) {
    const finding = found.grant.files ? 'It has GitHub workflows.' : 'It has a .headrace.yaml.';
    return [finding, pushPlanText(found.plan), ...needsOf(found, grant)].join('\n\n');
  }
  const commands = steps.flatMap(({ command }) =>
    command ? `  ${plain([command].flat().map(String).join(' '))}` : [],
  );
  const versions = Object.entries(tools).map((tool) => plain(tool.join(' ')));
  return [
    `Recognised as ${recipe?.label} by its ${recipe?.evidence}. The proposed commands:`,
    ...commands,
    ...(versions.length > 0
      ? [`Its tools, which a worker installs if it lacks them: ${versions.join('; ')}.`]
      : []),
    ...(workflows && buildBy === 'steps'
      ? ['Its GitHub workflows would build nothing here as they are. "--by workflows --dry-run" says why.']
      : []),
  ].join('\n');
}

function needsOf({ jobsToAllow, actions, secrets, locks, warnings }: FoundPipeline, grant: Grant): string[] {
  const lines = [
    ...jobsToAllow.map(({ name, reasons }) =>
      grant.allow?.includes(name)
        ? `The job ${name} is allowed: ${reasons.join('; ')}.`
        : `The job ${name} is off, since ${reasons.join('; ')}. "--allow ${name}" lets it run.`,
    ),
    ...(actions.length > 0
      ? [`These actions are fetched from ${grant.actionsUrl ?? 'GitHub'}: ${actions.join(', ')}.`]
      : []),
    ...secrets.map((secret) =>
      Object.hasOwn(grant.secrets ?? {}, secret.name)
        ? `The secret ${secret.name} is granted on ${secret.refs}.`
        : `The secret ${secret.name}, which ${secret.builders.join(', ')} uses, is not granted. "--secret ${secret.name}" grants it on ${secret.refs}.`,
    ),
    ...locks.map((lock) => `The lock ${lock} is granted.`),
    ...warnings,
  ];
  return lines.length > 0 ? [lines.map(plain).join('\n')] : [];
}

export async function localWarning(
  client: Client,
  { pipeline, writePipeline }: NewProject,
): Promise<string | false> {
  if (!pipeline && !writePipeline) return false;
  const { items } = await client.get('/workers');
  const granted = items.filter(({ name }) => pipeline?.workers?.includes(name) ?? true);
  return (items.length === 0 || granted.some(({ type }) => type === 'local')) && LOCAL_WORKER_WARNING;
}
