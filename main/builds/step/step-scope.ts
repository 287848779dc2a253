import type { ShellPart } from '../../../agent/protocol/commands.ts';
import type { Properties } from '../../model/farm.ts';
import { fillParts, joinParts } from '../../model/template.ts';
import type { Command, StepScope } from '../../sdk/step.ts';
import { fillEnvironment, overlay } from '../commands/environment.ts';
import type { BuildSetup, BuildVariables, WithStore } from '../context.ts';

/** What a step knows without doing anything, which is all that its `plan` is given. */
export function createScope(
  { store, build, definition, secrets }: BuildSetup & BuildVariables & WithStore<'changes'>,
  name: string,
  options: unknown,
  properties: () => Properties,
): StepScope<unknown> {
  const partsOf = (template: string): ShellPart[] =>
    fillParts(template, properties(), (secret) => secrets.valueOf(secret));
  const fill = (template: string): string => joinParts(partsOf(template));
  return {
    name,
    options,
    get properties() {
      return properties();
    },
    get changedFiles() {
      return store.changes.filesOfBuild(build.id);
    },
    fill,
    fillCommand: (command) =>
      typeof command === 'string'
        ? { shell: partsOf(command), ...(definition.strict && { strict: true }) }
        : { argv: command.map(fill) },
    fillEnv: (env) => fillEnvironment(env, partsOf),
  };
}

export function withBuilderEnv(
  { definition }: BuildSetup,
  scope: StepScope<unknown>,
  command: Command,
): Command {
  return { ...command, env: overlay(command.onMaster ? {} : scope.fillEnv(definition.env), command.env) };
}
