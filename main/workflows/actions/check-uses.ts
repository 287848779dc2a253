import { UserError } from '../../errors/user-error.ts';
import { type ActionName, parseUses } from './action-name.ts';
import { refusedInputs, servedAs } from './served-actions.ts';

/** A sentence for each thing in a `uses` step that cannot work. An input that is an expression is checked when it runs. */
export function checkUses(uses: string, written: unknown): string[] {
  let name: ActionName;
  try {
    name = parseUses(uses);
  } catch (error) {
    if (error instanceof UserError) return [error.message];
    throw error;
  }
  if (name.kind !== 'remote') return [];
  if (`${name.repository}/${name.path}`.toLowerCase() === 'actions/upload-artifact/merge')
    return [`${uses} needs GitHub's artifact service. Download the artifacts, and upload them as one.`];
  const served = servedAs(name);
  if (served === undefined) return [];

  const inputs = literalsOf(written);
  const problems = refusedInputs(served, inputs);
  if (served === 'actions/checkout' && inputs.repository) problems.push(otherRepository(inputs.repository));
  return problems;
}

export function otherRepository(repository: string): string {
  return `A job checks out only its own repository, and "repository" names ${repository}. Run "git clone" for another.`;
}

function literalsOf(written: unknown): Record<string, string> {
  const entries = Object.entries(typeof written === 'object' ? (written ?? {}) : {});
  return Object.fromEntries(
    entries
      .map(([name, value]): [string, string] => [name.toLowerCase(), String(value ?? '')])
      .filter(([, value]) => !value.startsWith('${{')),
  );
}
